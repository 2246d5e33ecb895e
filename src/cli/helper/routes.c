/* petaflow-routes: holds one platform in SimGrid for another process, which it answers over its
 * standard input. It ends when that is closed. */
#include "engine/routes/messages.h"
#include "engine/simgrid/simgrid.h"

#include <signal.h>
#include <unistd.h>

static void add_host(void *hosts, const char *name)
{
    g_variant_builder_add(hosts, "^ay", name);
}

static void add_link(void *links, const pf_sg_link_facts *link)
{
    g_variant_builder_add(links, PF_MESSAGE_LINK, link->name, link->bandwidth, link->shared,
                          link->latency_s);
}

static GVariant *load(GVariant *question)
{
    const char *xml = NULL;
    g_autofree const char **settings = NULL;
    g_variant_get(question, "(^&ay^a&ay)", &xml, &settings);
    unsigned line = 0;
    g_autofree char *complaint = pf_sg_load(xml, settings, &line);
    GVariantBuilder hosts = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aay")),
                    links = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a(aydbd)"));
    if (!complaint) {
        pf_sg_each_host(add_host, &hosts);
        pf_sg_each_link(add_link, &links);
    }
    return g_variant_new("(^ayuaaya(aydbd))", complaint ? complaint : "", line, &hosts, &links);
}

static GVariant *route(GVariant *question)
{
    const char *source = NULL, *destination = NULL;
    g_variant_get(question, "(^&ay^&ay)", &source, &destination);
    GVariantBuilder links = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a(aydbd)"));
    double latency_s = 0;
    bool is_found = pf_sg_route(source, destination, &latency_s, add_link, &links);
    return g_variant_new(PF_TELL_ROUTE, is_found, latency_s, &links);
}

int main(void)
{
    /* An interrupt is meant for the other process, which may still need routes to wind up. */
    signal(SIGINT, SIG_IGN);
    for (bool has_platform = false;; has_platform = true) {
        g_autoptr(GVariant) question =
            pf_message_receive(STDIN_FILENO, has_platform ? PF_ASK_ROUTE : PF_ASK_PLATFORM);
        if (!question ||
            !pf_message_send(STDIN_FILENO, has_platform ? route(question) : load(question)))
            _exit(0); /* SimGrid's destructors may abort */
    }
}
