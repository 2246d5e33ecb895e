#include "engine/routes/routers.h"

#include "engine/routes/messages.h"

#include <dlfcn.h>
#include <errno.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_KEPT = 8 };

struct pf_routers {
    GPtrArray *kept; /* the last used comes last */
};

struct pf_router {
    GVariant *platform, *contents; /* what it was asked first, and its answer */
    pid_t process;
    int socket;
    char *fault;
};

pf_routers *pf_routers_new(void)
{
    return g_memdup2(
        &(pf_routers){g_ptr_array_new_with_free_func((GDestroyNotify)pf_router_release)},
        sizeof(pf_routers));
}

void pf_routers_free(pf_routers *routers)
{
    g_ptr_array_unref(routers->kept);
    g_free(routers);
}

/* From the file that holds this code, so that an installation can be moved. */
static char *helper_path(void)
{
    Dl_info self = {0};
    dladdr(PF_HELPER_BUILT, &self);
    g_autofree char *file = self.dli_fname && strstr(self.dli_fname, ".so")
                                ? g_strdup(self.dli_fname)
                                : g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *folder = g_path_get_dirname(file ? file : "/");
    g_autofree char *installed = g_build_filename(folder, PF_HELPER_FROM_PROGRAM, NULL);
    return g_strdup(g_file_test(installed, G_FILE_TEST_IS_EXECUTABLE) ? installed
                                                                      : PF_HELPER_BUILT);
}

/* Spawned, since forking a program that has threads is unsafe. */
static void start(pf_router *router)
{
    g_autofree char *path = helper_path();
    int ends[2] = {-1, -1};
    int problem = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0 ? errno : 0;
    if (!problem) {
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
        posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
        problem =
            posix_spawn(&router->process, path, &actions, NULL, (char *[]){path, NULL}, environ);
        posix_spawn_file_actions_destroy(&actions);
        close(ends[1]);
    }
    router->socket = ends[0];
    if (problem)
        router->fault = g_strdup_printf(
            "%s: cannot be started to find routes (%s); check petaflow's installation", path,
            g_strerror(problem));
}

static GVariant *ask(pf_router *router, GVariant *question, const char *answer_type)
{
    GVariant *answer = pf_message_send(router->socket, question)
                           ? pf_message_receive(router->socket, answer_type)
                           : NULL;
    if (!answer && !router->fault)
        router->fault = g_strdup(
            "the process petaflow-routes ended, so routes are missing; open the simulation again");
    return answer;
}

static void stop(void *box)
{
    pf_router *router = box;
    /* Unlike closing, this reaches the helper though a forked child holds the socket too. */
    shutdown(router->socket, SHUT_RDWR);
    close(router->socket);
    while (router->process && waitpid(router->process, NULL, 0) < 0 && errno == EINTR)
        ;
    g_variant_unref(router->platform);
    g_clear_pointer(&router->contents, g_variant_unref);
    g_free(router->fault);
}

void pf_router_release(pf_router *router)
{
    if (router)
        g_rc_box_release_full(router, stop);
}

static pf_router *router_for(pf_routers *routers, GVariant *platform)
{
    for (guint i = 0; i < routers->kept->len; i++) {
        const pf_router *router = routers->kept->pdata[i];
        if (!router->fault && g_variant_equal(router->platform, platform))
            return g_ptr_array_steal_index(routers->kept, i);
    }
    if (routers->kept->len == MOST_KEPT)
        g_ptr_array_remove_index(routers->kept, 0);
    pf_router *router = g_rc_box_new0(pf_router);
    router->platform = g_variant_ref(platform);
    start(router);
    router->contents = ask(router, platform, PF_TELL_PLATFORM);
    return router;
}

char *pf_router_load(pf_router **out, pf_routers *routers, const char *xml,
                     const char *const *settings, unsigned *line)
{
    *out = NULL;
    if (!routers)
        return pf_sg_load(xml, settings, line);
    g_autoptr(GVariant) platform = g_variant_ref_sink(g_variant_new("(^ay^aay)", xml, settings));
    pf_router *router = router_for(routers, platform);
    g_ptr_array_add(routers->kept, router);
    *out = g_rc_box_acquire(router);
    const char *complaint = router->fault;
    if (!complaint)
        g_variant_get(router->contents, "(^&ayu**)", &complaint, line, NULL, NULL);
    return *complaint ? g_strdup(complaint) : NULL;
}

static void visit_links(GVariant *answer, pf_sg_link_visitor visit, void *context)
{
    g_autoptr(GVariant) links = g_variant_get_child_value(answer, g_variant_n_children(answer) - 1);
    for (size_t i = 0; i < g_variant_n_children(links); i++) {
        pf_sg_link_facts link = {0};
        gboolean is_shared = FALSE;
        g_variant_get_child(links, i, PF_MESSAGE_LINK, &link.name, &link.bandwidth, &is_shared,
                            &link.latency_s);
        link.shared = is_shared;
        visit(context, &link);
    }
}

void pf_router_list(const pf_router *router, void (*visit_host)(void *context, const char *name),
                    pf_sg_link_visitor visit_link, void *context)
{
    if (!router) {
        pf_sg_each_host(visit_host, context);
        pf_sg_each_link(visit_link, context);
        return;
    }
    g_autofree const char **hosts = NULL;
    g_variant_get_child(router->contents, 2, "^a&ay", &hosts);
    for (const char **host = hosts; *host; host++)
        visit_host(context, *host);
    visit_links(router->contents, visit_link, context);
}

bool pf_router_route(pf_router *router, const char *source, const char *destination,
                     double *latency_s, pf_sg_link_visitor visit, void *context)
{
    if (!router)
        return pf_sg_route(source, destination, latency_s, visit, context);
    g_autoptr(GVariant) answer =
        ask(router, g_variant_new("(^ay^ay)", source, destination), PF_TELL_ROUTE);
    gboolean is_found = FALSE;
    if (answer) {
        g_variant_get(answer, "(bd*)", &is_found, latency_s, NULL);
        visit_links(answer, visit, context);
    }
    return is_found;
}

const char *pf_router_fault(const pf_router *router)
{
    return router ? router->fault : NULL;
}
