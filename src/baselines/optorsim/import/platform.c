/* An OptorSim grid as a platform. Its routes are the widest, and among those the shortest, which no
 * routing of SimGrid's gives; so each is written out. OptorSim leaves further ties to the order of
 * a hash table, which changes with its other settings. */
#include "baselines/optorsim/import/setup.h"

#include <math.h>

#define UNREACHED G_MAXUINT

static double megabits(const pf_optor_grid *grid, guint from, guint to)
{
    return grid->megabits[(size_t)from * grid->count + to];
}

static bool is_router(const pf_optor_site *site)
{
    return site->workers == 0 && !site->stores->len;
}

static double slowness_of(const pf_optor_grid *grid, guint from, guint to)
{
    return grid->prefers_faster_links ? 1 / megabits(grid, from, to) : 0;
}

static double widest_way_out(const pf_optor_grid *grid, const guint *before)
{
    double widest = 0;
    for (guint to = 0; to < grid->count; to++)
        for (guint from = 0; before[to] == UNREACHED && from < grid->count; from++)
            if (before[from] != UNREACHED)
                widest = fmax(widest, megabits(grid, from, to));
    return widest;
}

/* Sets each site's predecessor on a shortest way over links of at least `width`. Returns the width
 * of the widest link to a site that is left out, or 0. */
static double search(const pf_optor_grid *grid, guint source, double width, guint *before)
{
    g_autofree guint *queue = g_new(guint, grid->count);
    g_autofree guint *hops = g_new0(guint, grid->count);
    g_autofree double *slownesses = g_new0(double, grid->count);
    guint reached = 0;
    for (guint i = 0; i < grid->count; i++)
        before[i] = UNREACHED;
    before[queue[reached++] = source] = source;
    for (guint next = 0; next < reached; next++) {
        guint from = queue[next];
        for (guint to = 0; to < grid->count; to++) {
            if (megabits(grid, from, to) < width)
                continue;
            double slowness = slownesses[from] + slowness_of(grid, from, to);
            if (before[to] == UNREACHED)
                queue[reached++] = to;
            else if (hops[to] != hops[from] + 1 || slownesses[to] <= slowness)
                continue;
            before[to] = from;
            hops[to] = hops[from] + 1;
            slownesses[to] = slowness;
        }
    }
    return widest_way_out(grid, before);
}

static char *route_back(guint from, const guint *before)
{
    GString *xml = g_string_new(NULL);
    guint at = from;
    for (; before[at] != at; at = before[at])
        g_string_append_printf(xml, "<link_ctn id=\"%s\"/>",
                               pf_optor_link_name(at, before[at]).text);
    g_autofree char *links = g_string_free(xml, FALSE);
    return g_strdup_printf("    <route src=\"%s\" dst=\"%s\">%s</route>\n",
                           pf_optor_site_name(from).text, pf_optor_site_name(at).text, links);
}

static void write_routes_to(GString *xml, const pf_optor_grid *grid, guint target)
{
    g_autofree guint *before = g_new(guint, grid->count);
    g_autofree char **routes = g_new0(char *, grid->count);
    for (double width = INFINITY; width > 0;) {
        width = search(grid, target, width, before);
        for (guint from = 0; from < target; from++)
            if (!routes[from] && before[from] != UNREACHED && !is_router(&grid->sites[from]))
                routes[from] = route_back(from, before);
    }
    for (guint from = 0; from < target; from++) {
        g_string_append(xml, routes[from] ? routes[from] : "");
        g_free(routes[from]);
    }
    pf_label name = pf_optor_site_name(target);
    pf_draft_line(
        xml, "<route src=\"%s\" dst=\"%s\" symmetrical=\"NO\"><link_ctn id=\"local\"/></route>",
        name.text, name.text);
}

char *pf_optor_platform(const pf_optor_grid *grid)
{
    g_autoptr(GString) xml = g_string_new(NULL);
    for (guint i = 0; i < grid->count; i++)
        pf_draft_line(xml,
                      is_router(&grid->sites[i]) ? "<router id=\"%s\"/>"
                                                 : "<host id=\"%s\" speed=\"1Gf\"/>",
                      pf_optor_site_name(i).text);
    for (guint from = 0; from < grid->count; from++)
        for (guint to = from + 1; to < grid->count; to++)
            if (megabits(grid, from, to) > 0)
                pf_draft_line(xml, "<link id=\"%s\" bandwidth=\"%sMbps\" latency=\"0s\"/>",
                              pf_optor_link_name(from, to).text,
                              pf_number_label(megabits(grid, from, to)).text);
    pf_draft_line(xml, "<!-- Within a site, OptorSim takes no time. -->");
    pf_draft_line(xml, "<link id=\"local\" bandwidth=\"1EBps\" sharing_policy=\"FATPIPE\"/>");
    for (guint i = 0; i < grid->count; i++)
        if (!is_router(&grid->sites[i]))
            write_routes_to(xml, grid, i);
    return pf_draft_xml("Imported from an OptorSim grid. Sites are numbered by row, from 0.",
                        "Full", xml->str);
}
