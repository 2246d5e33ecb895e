/* How a study's many runs get done. The library neither forks nor catches signals: a program that
 * wants runs side by side, or safe from each other's crashes, brings a runner that does.
 *
 * Wherever a runner is asked for, NULL runs the tasks in turn in this process. Only the fast mode
 * allows that more than once. */
#ifndef PF_STUDY_RUNNER_H
#define PF_STUDY_RUNNER_H

#include "simulation/simulation.h"

typedef struct pf_runner pf_runner;

/* It may run in another process, so it answers only by its result, which may be NULL, and by its
 * problems and notes. `runner` is never NULL. */
typedef cJSON *(*pf_errand)(const void *argument, const pf_runner *runner, pf_error *err);

typedef struct pf_task_list {
    pf_errand task;
    const void *arguments; /* an array of `count`, each of `size` bytes */
    size_t size;
    guint count;
    guint jobs; /* at once; 0 for the runner's choice */
    /* Gets each task's result and its own problems and notes, in the order in which they end. */
    void (*ended)(void *context, guint index, const cJSON *result, const pf_error *problems);
    void *context;
} pf_task_list;

/* Each member may be NULL. */
struct pf_runner {
    /* Once it is stopped, it starts no more tasks. NULL runs them in turn in this process. */
    void (*run_each)(const pf_runner *runner, const pf_task_list *list);
    pf_routers *routers; /* for the tasks' simulations; NULL if each task has its own process */
    bool (*is_stopped)(const pf_runner *runner);
    /* Called in a task as it begins a run that has something to store if it is stopped. */
    void (*beginning)(void);
    void (*winding_up)(void); /* as in pf_run_options */
};

void pf_runner_each(const pf_runner *runner, const pf_task_list *list);
/* Brings back one task's result, which the caller frees, and its problems and notes. */
cJSON *pf_runner_call(const pf_runner *runner, pf_errand task, const void *argument, pf_error *err);
bool pf_runner_is_stopped(const pf_runner *runner);
/* For a task's run, which then ends when the runner is stopped. */
pf_run_options pf_runner_options(const pf_runner *runner);

#endif
