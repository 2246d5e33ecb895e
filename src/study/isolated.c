#include "study/isolated.h"

#include "formats/json.h"
#include "scenario/simulation.h"

#include <errno.h>
#include <sys/wait.h>
#include <unistd.h>

static G_NORETURN void be_child(int pipe_end, cJSON *(*task)(const void *, pf_error *),
                                const void *argument)
{
    pf_error err = {0};
    cJSON *reply = cJSON_CreateObject();
    cJSON_AddItemToObject(reply, "result", task(argument, &err));
    cJSON_AddBoolToObject(reply, "run_failed", err.run_failed);
    cJSON *problems = cJSON_AddArrayToObject(reply, "problems");
    for (size_t i = 0; err.problems && i < err.problems->len; i++)
        cJSON_AddItemToArray(problems, cJSON_CreateString(err.problems->pdata[i]));
    /* _exit, so that the parent's exit handlers do not run twice. */
    _exit(dprintf(pipe_end, "%s", pf_json_text(reply, false)) < 0);
}

static cJSON *read_reply(int pipe_end)
{
    g_autoptr(GString) text = g_string_new("");
    char buffer[4096];
    for (ssize_t length; (length = read(pipe_end, buffer, sizeof buffer)) != 0;) {
        if (length > 0)
            g_string_append_len(text, buffer, length);
        else if (errno != EINTR)
            break;
    }
    return cJSON_Parse(text->str);
}

cJSON *pf_isolated_call(cJSON *(*task)(const void *argument, pf_error *err), const void *argument,
                        pf_error *err)
{
    int ends[2];
    if (pipe(ends) < 0) {
        pf_fail_run(err, "cannot start a process: %s", g_strerror(errno));
        return NULL;
    }
    fflush(NULL); /* or the child would print our buffers again */
    pid_t child = fork();
    if (child == 0) {
        close(ends[0]);
        be_child(ends[1], task, argument);
    }
    close(ends[1]);
    g_autoptr(cJSON) reply = read_reply(ends[0]);
    close(ends[0]);
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) < 0 || !reply) {
        pf_fail_run(err, "a simulation's process ended without an answer: %s",
                    WIFSIGNALED(status) ? g_strsignal(WTERMSIG(status)) : g_strerror(errno));
        return NULL;
    }
    for (const cJSON *problem = cJSON_GetObjectItem(reply, "problems")->child; problem;
         problem = problem->next)
        pf_fail(err, "%s", problem->valuestring);
    err->run_failed = err->run_failed || cJSON_IsTrue(cJSON_GetObjectItem(reply, "run_failed"));
    return cJSON_DetachItemFromObject(reply, "result");
}

cJSON *pf_metrics_as_json(const pf_metrics *metrics)
{
    cJSON *object = cJSON_CreateObject();
    for (size_t i = 0; i < pf_metrics_count(metrics); i++)
        cJSON_AddNumberToObject(object, pf_metrics_at(metrics, i)->name,
                                pf_metrics_at(metrics, i)->value);
    return object;
}

typedef struct run_request {
    const char *scenario;
    const char *const *assignments;
} run_request;

static cJSON *run_scenario(const void *argument, pf_error *err)
{
    const run_request *request = argument;
    pf_document *document = NULL;
    pf_simulation *simulation = NULL;
    pf_run run;
    /* The process is about to end, so nothing is freed. */
    if (pf_scenario_read(&document, request->scenario, request->assignments, err) < 0 ||
        pf_simulation_build(&simulation, document, err) < 0 ||
        pf_simulation_run(simulation, &(pf_run_options){0}, &run, err) < 0)
        return NULL;
    return pf_metrics_as_json(run.metrics);
}

pf_metrics *pf_isolated_run(const char *scenario, const char *const *assignments, pf_error *err)
{
    g_autoptr(cJSON) result =
        pf_isolated_call(run_scenario, &(run_request){scenario, assignments}, err);
    if (!result)
        return NULL;
    pf_metrics *metrics = pf_metrics_new();
    for (const cJSON *metric = result->child; metric; metric = metric->next)
        pf_metrics_set(metrics, metric->string, metric->valuedouble);
    return metrics;
}
