/* Tasks in processes of their own, since SimGrid takes one simulation a process. */
#ifndef PF_STUDY_PROCESSES_H
#define PF_STUDY_PROCESSES_H

#include "base/options/document.h"

/* Runs in a child. Its result may be NULL. It can load a platform only if the parent has not. */
typedef cJSON *(*pf_errand)(const void *argument, pf_error *err);

/* Brings back the task's result, which the caller frees, and its problems. */
cJSON *pf_isolated_call(pf_errand task, const void *argument, pf_error *err);

typedef struct pf_task_list {
    pf_errand task;
    const void *arguments; /* an array of `count`, each of `size` bytes */
    size_t size;
    guint count;
    guint jobs; /* at once; 0 for one a core */
    /* Gets each task's result and its own problems, in the order in which they end. */
    void (*ended)(void *context, guint index, const cJSON *result, const pf_error *problems);
    void *context;
} pf_task_list;

/* After an interrupt, it passes that on to the tasks that run, and starts no more. */
void pf_isolated_each(const pf_task_list *list);

#endif
