/* Submits requests at their times, runs one xrdcp at the destination for each, and prints the log.
 * At most a given number run at once from one site to another, and the rest wait in order. */
#include "fail.h"
#include "requests.h"
#include "site.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    tb_requests log;
    guint64 slots_per_pair;
    GPtrArray *running;
    unsigned ended;
    double origin_s;
} driver;

/* Each request has a sparse file, named by its index, in the folder that all servers export. */
static void make_files(const tb_requests *log, const char *folder)
{
    for (unsigned i = 0; i < log->count; i++) {
        g_autofree char *path = g_strdup_printf("%s/%u", folder, i);
        int file = open(path, O_WRONLY | O_CREAT | O_EXCL, 0644);
        if (file < 0 || ftruncate(file, (off_t)log->requests[i].size_bytes) < 0)
            tb_fail("cannot make %s: %s.", path, g_strerror(errno));
        close(file);
    }
}

G_NORETURN static void become_client(const tb_request *request, unsigned index)
{
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    tb_site_enter(request->destination);
    char *url = g_strdup_printf("root://%s//%u", request->source, index);
    char *streams = g_strdup_printf("%" G_GUINT64_FORMAT, request->streams);
    /* Without --streams, the data share the connection of the commands. */
    if (request->streams == 1)
        execlp("xrdcp", "xrdcp", "--nopbar", "--force", url, "/dev/null", NULL);
    else
        execlp("xrdcp", "xrdcp", "--nopbar", "--force", "--streams", streams, url, "/dev/null",
               NULL);
    tb_fail("cannot run xrdcp: %s.", g_strerror(errno));
}

static bool has_slot(const driver *run, const tb_request *request)
{
    unsigned taken = 0;
    for (unsigned i = 0; i < run->running->len; i++) {
        const tb_request *other = run->running->pdata[i];
        taken += other->source == request->source && other->destination == request->destination;
    }
    return taken < run->slots_per_pair;
}

/* Returns the time of the next submission, or infinity. */
static double start_those_due(driver *run)
{
    for (unsigned i = 0; i < run->log.count; i++) {
        tb_request *request = &run->log.requests[i];
        if (request->client)
            continue;
        double now_s = tb_now_s() - run->origin_s;
        if (request->submit_s > now_s)
            return request->submit_s;
        if (!has_slot(run, request))
            continue;
        request->start_s = now_s;
        request->client = fork();
        if (request->client < 0)
            tb_fail("cannot start a client: %s.", g_strerror(errno));
        if (request->client == 0)
            become_client(request, i);
        g_ptr_array_add(run->running, request);
    }
    return INFINITY;
}

static void collect_those_ended(driver *run)
{
    for (unsigned i = run->running->len; i-- > 0;) {
        tb_request *request = run->running->pdata[i];
        int status;
        if (waitpid(request->client, &status, WNOHANG) != request->client)
            continue;
        if (status != 0)
            tb_fail("xrdcp failed on the request %s.", request->row);
        request->end_s = tb_now_s() - run->origin_s;
        g_ptr_array_remove_index_fast(run->running, i);
        run->ended++;
    }
}

int main(int argc, char **argv)
{
    driver run = {.running = g_ptr_array_new()};
    if (argc != 4 || !g_ascii_string_to_unsigned(argv[2], 10, 1, 100, &run.slots_per_pair, NULL))
        tb_fail("give the requests, the slots for each pair (1 to 100), and the servers' folder.");
    run.log = tb_requests_read(argv[1]);
    make_files(&run.log, argv[3]);

    sigset_t child_ended;
    sigemptyset(&child_ended);
    sigaddset(&child_ended, SIGCHLD);
    sigprocmask(SIG_BLOCK, &child_ended, NULL);
    run.origin_s = tb_now_s();
    while (run.ended < run.log.count) {
        double next_s = run.origin_s + start_those_due(&run);
        struct timespec wait = tb_wait_of(fmin(next_s - tb_now_s(), 60));
        sigtimedwait(&child_ended, NULL, &wait);
        collect_those_ended(&run);
    }
    tb_requests_print_measured(&run.log);
    tb_requests_clear(&run.log);
    g_ptr_array_unref(run.running);
    return 0;
}
