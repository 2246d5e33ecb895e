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
} child;

static child start_child(pf_errand task, const void *argument, pf_error *err)
{
    int ends[2];
    if (pipe(ends) < 0) {
        pf_fail_as(err, PF_ERROR_SYSTEM, "cannot start a process: %s", g_strerror(errno));
        return (child){-1, -1};
    }
    fflush(NULL); /* or the child would print our buffers again */
    pid_t parent = getpid();
    pid_t id = fork();
    if (id == 0) {
        pf_interrupt_release();
        prctl(PR_SET_PDEATHSIG, SIGTERM); /* so that none goes on alone */
        if (getppid() != parent)
            _exit(1);
        close(ends[0]);
        be_child(ends[1], task, argument);
    }
    if (id < 0) {
        pf_fail_as(err, PF_ERROR_SYSTEM, "cannot start a process: %s", g_strerror(errno));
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

static void hand_in(const pf_task_list *list, guint index, child ended, pf_error *problems)
{
    g_autoptr(cJSON) result = finish_child(ended, problems);
    list->ended(list->context, index, result, problems);
    pf_error_clear(problems);
}

/* The children that run, side by side. */
typedef struct crew {
    child *children;
    guint *indices;
    struct pollfd *pipes;
    guint count;
} crew;

static void start_task(crew *self, const pf_task_list *list, guint index)
{
    pf_error problems = {0};
    child started =
        start_child(list->task, (const char *)list->arguments + index * list->size, &problems);
    if (started.id < 0) {
        hand_in(list, index, started, &problems);
        return;
    }
    self->children[self->count] = started;
    self->indices[self->count] = index;
    self->pipes[self->count++] = (struct pollfd){.fd = started.pipe_end, .events = POLLIN};
}

static void collect_ended(crew *self, const pf_task_list *list)
{
    enum { LOOK_FOR_INTERRUPT_MS = 200 };
    for (guint i = 0; i < self->count && pf_is_interrupted(); i++)
        kill(self->children[i].id, SIGTERM);
    /* A child writes only when it is done. */
    if (!self->count || poll(self->pipes, self->count, LOOK_FOR_INTERRUPT_MS) <= 0)
        return;
    for (guint i = self->count; i-- > 0;) {
        if (!self->pipes[i].revents)
            continue;
        hand_in(list, self->indices[i], self->children[i], &(pf_error){0});
        self->count--;
        self->children[i] = self->children[self->count];
        self->indices[i] = self->indices[self->count];
        self->pipes[i] = self->pipes[self->count];
    }
}

static void run_each(const pf_runner *runner, const pf_task_list *list)
{
    (void)runner;
    guint jobs = MIN(list->jobs ? list->jobs : g_get_num_processors(), list->count);
    g_autofree child *children = g_new0(child, jobs);
    g_autofree guint *indices = g_new0(guint, jobs);
    g_autofree struct pollfd *pipes = g_new0(struct pollfd, jobs);
    crew running = {children, indices, pipes, 0};
    for (guint next = 0; running.count || (next < list->count && !pf_is_interrupted());) {
        while (running.count < jobs && next < list->count && !pf_is_interrupted())
            start_task(&running, list, next++);
        collect_ended(&running, list);
    }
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
