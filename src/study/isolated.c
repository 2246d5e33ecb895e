#include "study/isolated.h"

#include "formats/json.h"
#include "scenario/simulation.h"

#include <errno.h>
#include <poll.h>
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

typedef struct child {
    pid_t id; /* negative if it could not be started */
    int pipe_end;
} child;

static child start_child(cJSON *(*task)(const void *, pf_error *), const void *argument,
                         pf_error *err)
{
    int ends[2];
    if (pipe(ends) < 0) {
        pf_fail_run(err, "cannot start a process: %s", g_strerror(errno));
        return (child){-1, -1};
    }
    fflush(NULL); /* or the child would print our buffers again */
    pid_t id = fork();
    if (id == 0) {
        close(ends[0]);
        be_child(ends[1], task, argument);
    }
    if (id < 0) {
        pf_fail_run(err, "cannot start a process: %s", g_strerror(errno));
        close(ends[0]);
    }
    close(ends[1]);
    return (child){id, ends[0]};
}

static cJSON *finish_child(child started, pf_error *err)
{
    if (started.id < 0)
        return NULL;
    g_autoptr(cJSON) reply = read_reply(started.pipe_end);
    close(started.pipe_end);
    int status = 0;
    if (waitpid(started.id, &status, 0) < 0 || !reply) {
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

cJSON *pf_isolated_call(cJSON *(*task)(const void *argument, pf_error *err), const void *argument,
                        pf_error *err)
{
    return finish_child(start_child(task, argument, err), err);
}

cJSON *pf_metrics_as_json(const pf_metrics *metrics)
{
    cJSON *object = cJSON_CreateObject();
    for (size_t i = 0; i < pf_metrics_count(metrics); i++)
        cJSON_AddNumberToObject(object, pf_metrics_at(metrics, i)->name,
                                pf_metrics_at(metrics, i)->value);
    return object;
}

static cJSON *run_scenario(const void *argument, pf_error *err)
{
    const pf_run_request *request = argument;
    pf_document *document = NULL;
    pf_simulation *simulation = NULL;
    pf_run run;
    /* The process is about to end, so nothing is freed. */
    if ((request->tree
             ? pf_scenario_from_tree(&document, request->tree, request->scenario,
                                     request->assignments, err)
             : pf_scenario_read(&document, request->scenario, request->assignments, err)) < 0 ||
        pf_simulation_build(&simulation, document, err) < 0 ||
        pf_simulation_run(simulation, &(pf_run_options){0}, &run, err) < 0)
        return NULL;
    return pf_metrics_as_json(run.metrics);
}

static pf_metrics *finish_run(child started, pf_error *err)
{
    g_autoptr(cJSON) result = finish_child(started, err);
    if (!result)
        return NULL;
    pf_metrics *metrics = pf_metrics_new();
    for (const cJSON *metric = result->child; metric; metric = metric->next)
        pf_metrics_set(metrics, metric->string, metric->valuedouble);
    return metrics;
}

GPtrArray *pf_isolated_runs(const pf_run_request *requests, guint count, pf_error *err)
{
    GPtrArray *runs = g_ptr_array_new_with_free_func((GDestroyNotify)pf_metrics_free);
    g_ptr_array_set_size(runs, (int)count);
    g_autofree child *children = g_new(child, count);
    g_autofree struct pollfd *pipes = g_new(struct pollfd, count);
    guint next = 0;
    for (guint running = 0; running || next < count;) {
        for (; running < g_get_num_processors() && next < count; next++) {
            children[next] = start_child(run_scenario, &requests[next], err);
            pipes[next] = (struct pollfd){
                .fd = children[next].id < 0 ? -1 : children[next].pipe_end, .events = POLLIN};
            running += children[next].id >= 0;
        }
        /* A child writes only when it is done. */
        bool has_news = running && poll(pipes, next, -1) > 0;
        for (guint i = 0; has_news && i < next; i++) {
            if (pipes[i].revents) {
                runs->pdata[i] = finish_run(children[i], err);
                pipes[i].fd = -1;
                running--;
            }
        }
    }
    return runs;
}

pf_metrics *pf_isolated_run(const char *scenario, const char *const *assignments, pf_error *err)
{
    return finish_run(
        start_child(run_scenario, &(pf_run_request){scenario, assignments, NULL}, err), err);
}

static void clear_request(void *request)
{
    g_strfreev((char **)((pf_run_request *)request)->assignments);
}

GArray *pf_requests_new(void)
{
    GArray *requests = g_array_new(FALSE, FALSE, sizeof(pf_run_request));
    g_array_set_clear_func(requests, clear_request);
    return requests;
}

void pf_requests_add(GArray *requests, const char *scenario, const pf_attributes *first,
                     const pf_attributes *second)
{
    char **assignments = g_new0(char *, first->count + second->count + 1);
    for (size_t i = 0; i < first->count + second->count; i++) {
        const pf_attribute *item =
            i < first->count ? &first->items[i] : &second->items[i - first->count];
        assignments[i] = g_strconcat(item->key, "=", item->value, NULL);
    }
    const pf_run_request request = {scenario, (const char *const *)assignments, NULL};
    g_array_append_val(requests, request);
}

void pf_requests_add_seeds(GArray *requests, const char *scenario, const pf_attributes *set,
                           guint seeds)
{
    for (guint seed = 1; seed <= seeds; seed++) {
        const pf_label label = pf_number_label(seed);
        pf_requests_add(requests, scenario,
                        &(pf_attributes){&(pf_attribute){"seed", label.text}, 1}, set);
    }
}
