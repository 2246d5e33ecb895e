#include "study/runner.h"

#include "base/note.h"

bool pf_runner_is_stopped(const pf_runner *runner)
{
    return runner && runner->is_stopped && runner->is_stopped(runner);
}

static void run_in_turn(const pf_runner *runner, const pf_task_list *list)
{
    for (guint i = 0; i < list->count && !pf_runner_is_stopped(runner); i++) {
        g_auto(pf_error) problems = {0};
        g_autoptr(cJSON) result =
            list->task((const char *)list->arguments + i * list->size, runner, &problems);
        list->ended(list->context, i, result, &problems);
    }
}

void pf_runner_each(const pf_runner *runner, const pf_task_list *list)
{
    g_autoptr(pf_routers) routers = runner ? NULL : pf_routers_new();
    const pf_runner plain = {.routers = routers};
    runner = runner ? runner : &plain;
    (runner->run_each ? runner->run_each : run_in_turn)(runner, list);
}

typedef struct answer {
    cJSON *result;
    pf_error *err;
} answer;

static void keep_answer(void *context, guint index, const cJSON *result, const pf_error *problems)
{
    (void)index;
    answer *own = context;
    own->result = cJSON_Duplicate(result, true);
    pf_error_copy(own->err, problems, "");
    pf_notes_copy(own->err, problems);
}

cJSON *pf_runner_call(const pf_runner *runner, pf_errand task, const void *argument, pf_error *err)
{
    answer own = {NULL, err};
    pf_runner_each(runner, &(pf_task_list){task, argument, 0, 1, 1, keep_answer, &own});
    return own.result;
}

static bool may_go_on(void *runner, double share, double now_s)
{
    (void)share, (void)now_s;
    return !pf_runner_is_stopped(runner);
}

pf_run_options pf_runner_options(const pf_runner *runner)
{
    return (pf_run_options){
        .progress = may_go_on, .context = (void *)runner, .winding_up = runner->winding_up};
}
