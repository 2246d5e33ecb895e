#include "cli/processes/workers.h"

#include "base/note.h"
#include "cli/processes/interrupt.h"
#include "formats/io/json.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static G_NORETURN void be_child(int pipe_end, pf_errand task, const void *argument)
{
    pf_error err = {0};
    cJSON *reply = cJSON_CreateObject();
    cJSON_AddItemToObject(reply, "result", task(argument, &pf_workers, &err));
    cJSON_AddNumberToObject(reply, "code", err.code);
    cJSON *problems = cJSON_AddArrayToObject(reply, "problems");
    for (size_t i = 0; err.problems && i < err.problems->len; i++)
        cJSON_AddItemToArray(problems, cJSON_CreateString(err.problems->pdata[i]));
    /* Each is a text, under the number of its code. */
    cJSON *notes = cJSON_AddObjectToObject(reply, "notes");
    for (guint i = 0; i < pf_note_count(&err); i++)
        cJSON_AddStringToObject(notes, pf_number_label(pf_note_at(&err, i)->code).text,
                                pf_note_at(&err, i)->text);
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
    guint index; /* of its task */
} child;

static child start_child(const pf_task_list *list, guint index, pf_error *err)
{
    int ends[2] = {-1, -1};
    fflush(NULL); /* or the child would print our buffers again */
    pid_t parent = getpid();
    pid_t id = pipe(ends) < 0 ? -1 : fork();
    if (id == 0) {
        pf_interrupt_release();
        prctl(PR_SET_PDEATHSIG, SIGTERM); /* so that none goes on alone */
        if (getppid() != parent)
            _exit(1);
        close(ends[0]);
        be_child(ends[1], list->task, (const char *)list->arguments + index * list->size);
    }
    if (id < 0) {
        pf_fail_as(err, PF_ERROR_SYSTEM, "cannot start a process: %s", g_strerror(errno));
        close(ends[0]);
    }
    close(ends[1]);
    return (child){id, ends[0], index};
}

static cJSON *finish_child(child started, pf_error *err)
{
    g_autoptr(cJSON) reply = read_reply(started.pipe_end);
    close(started.pipe_end);
    int status = 0;
    bool has_ended = waitpid(started.id, &status, 0) >= 0;
    if (!has_ended || !reply) {
        pf_fail_as(err, PF_ERROR_SYSTEM, "a simulation's process ended without an answer: %s",
                   !has_ended            ? g_strerror(errno)
                   : WIFSIGNALED(status) ? g_strsignal(WTERMSIG(status))
                                         : "it was stuck, or ran out of memory");
        return NULL;
    }
    for (const cJSON *problem = cJSON_GetObjectItem(reply, "problems")->child; problem;
         problem = problem->next)
        pf_fail_as(err, (pf_error_code)pf_json_number_of(reply, "code"), "%s",
                   problem->valuestring);
    for (const cJSON *note = cJSON_GetObjectItem(reply, "notes")->child; note; note = note->next) {
        pf_note_code code = (pf_note_code)g_ascii_strtoull(note->string, NULL, 10);
        if (!pf_note_add_tally(err, code, note->valuestring))
            pf_note(err, code, "%s", note->valuestring);
    }
    return cJSON_DetachItemFromObject(reply, "result");
}

static void collect_ended(GArray *children, const pf_task_list *list)
{
    enum { LOOK_FOR_INTERRUPT_MS = 200 };
    g_autofree struct pollfd *pipes = g_new(struct pollfd, children->len);
    for (guint i = 0; i < children->len; i++) {
        const child *own = &g_array_index(children, child, i);
        pipes[i] = (struct pollfd){.fd = own->pipe_end, .events = POLLIN};
        if (pf_is_interrupted())
            kill(own->id, SIGTERM);
    }
    /* A child writes only when it is done. */
    if (poll(pipes, children->len, LOOK_FOR_INTERRUPT_MS) <= 0)
        return;
    for (guint i = children->len; i-- > 0;) {
        if (!pipes[i].revents)
            continue;
        const child ended = g_array_index(children, child, i);
        g_auto(pf_error) problems = {0};
        g_autoptr(cJSON) result = finish_child(ended, &problems);
        list->ended(list->context, ended.index, result, &problems);
        g_array_remove_index_fast(children, i);
    }
}

static void run_each(const pf_runner *runner, const pf_task_list *list)
{
    guint jobs = list->jobs ? list->jobs : g_get_num_processors();
    g_autoptr(GArray) children = g_array_new(FALSE, FALSE, sizeof(child));
    for (guint next = 0; next < list->count && !pf_runner_is_stopped(runner); next++) {
        g_auto(pf_error) problems = {0};
        const child started = start_child(list, next, &problems);
        if (started.id < 0)
            list->ended(list->context, next, NULL, &problems);
        else
            g_array_append_val(children, started);
        while (children->len == jobs)
            collect_ended(children, list);
    }
    while (children->len)
        collect_ended(children, list);
}

static bool is_stopped(const pf_runner *runner)
{
    (void)runner;
    return pf_is_interrupted();
}

/* Until then a signal ends the worker at once. The terminal and the parent may each send one. */
static void catch_interrupts(void)
{
    pf_interrupt_catch(false);
}

const pf_runner pf_workers = {.run_each = run_each,
                              .is_stopped = is_stopped,
                              .beginning = catch_interrupts,
                              .winding_up = pf_interrupt_be_patient};
