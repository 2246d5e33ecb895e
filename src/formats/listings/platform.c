/* An inventory's platform: its graph if it has one, and else a star. */
#include "base/note.h"
#include "formats/listings/inventory.h"
#include "formats/platforms/derive.h"

#include <math.h>

#define STAR_LATENCY "5ms"
#define UNKNOWN_LATENCY_S 5e-3

/* At the speed of light in glass, along the great circle. NAN without coordinates. */
static double latency_between(const pf_listed_site *a, const pf_listed_site *b)
{
    const double radians = G_PI / 180, earth_m = 6371e3, light_m_s = 2e8;
    double cosine = sin(a->latitude * radians) * sin(b->latitude * radians) +
                    cos(a->latitude * radians) * cos(b->latitude * radians) *
                        cos((a->longitude - b->longitude) * radians);
    return round(acos(CLAMP(cosine, -1, 1)) * earth_m / light_m_s * 1e6) / 1e6;
}

static pf_label gigabits(double bandwidth)
{
    pf_label label;
    g_snprintf(label.text, sizeof label.text, "%sGbps", pf_number_label(bandwidth * 8 / 1e9).text);
    return label;
}

static void write_spoke(const pf_inventory *inventory, GString *xml, pf_id id)
{
    const char *name = pf_names_text(inventory->site_names, id);
    const pf_listed_site *site = pf_inventory_site(inventory, id);
    double seen = fmax(site->seen_in, site->seen_out);
    double bandwidth = fmax(ceil(seen / PF_COMMON_BANDWIDTH), 1) * PF_COMMON_BANDWIDTH;
    bandwidth = isnan(site->bandwidth) ? bandwidth : site->bandwidth;
    pf_draft_assume(inventory->draft,
                    !isnan(site->bandwidth)
                        ? "A site's link has the highest bandwidth that is listed for its elements."
                    : seen > PF_COMMON_BANDWIDTH
                        ? "A site's bandwidth is its listed traffic, read as Mb/s and rounded up "
                          "to 10 Gb/s. That is use, not capacity."
                        : "A site has 10 Gb/s each way.",
                    name);
    pf_draft_assume(inventory->draft, "A site is 5 ms from a core that never fills.", name);
    pf_draft_line(xml, "<host id=\"%s\" speed=\"1Gf\"/>", name);
    pf_draft_line(xml, "<link id=\"%s_out\" bandwidth=\"%s\" latency=\"" STAR_LATENCY "\"/>", name,
                  gigabits(bandwidth).text);
    pf_draft_line(xml, "<link id=\"%s_in\" bandwidth=\"%s\" latency=\"" STAR_LATENCY "\"/>", name,
                  gigabits(bandwidth).text);
    pf_draft_line(xml, "<host_link id=\"%s\" up=\"%s_out\" down=\"%s_in\"/>", name, name, name);
}

static void attach_strays(pf_inventory *inventory, pf_error *err)
{
    g_autofree guint *degrees = g_new0(guint, inventory->sites->len);
    pf_id hub = PF_NONE;
    for (guint i = 0; i < 2 * inventory->links->len; i++) {
        pf_id end = g_array_index(inventory->links, pf_listed_link, i / 2).ends[i % 2];
        hub = ++degrees[end] > degrees[hub] ? end : hub;
    }
    for (pf_id id = 1; id < inventory->sites->len; id++) {
        const pf_listed_site *site = pf_inventory_site(inventory, id);
        if (site->is_in_graph && !isnan(site->bandwidth))
            pf_note(err, PF_NOTE_UNUSED_FIELD,
                    "%s: its listed \"bandwidth\" is left out, since the graph gives its links",
                    pf_names_text(inventory->site_names, id));
        if (site->is_in_graph)
            continue;
        pf_draft_assume(inventory->draft,
                        "A site that is not in the graph hangs on its best-connected node.",
                        pf_names_text(inventory->site_names, id));
        g_array_append_vals(inventory->links, &(pf_listed_link){{id, hub}, site->bandwidth, NAN},
                            1);
    }
}

static char *link_name(const pf_inventory *inventory, const pf_listed_link *link)
{
    return g_strconcat(pf_names_text(inventory->site_names, link->ends[0]), "-",
                       pf_names_text(inventory->site_names, link->ends[1]), NULL);
}

static void complete(const pf_inventory *inventory, pf_listed_link *link)
{
    g_autofree char *name = link_name(inventory, link);
    if (isnan(link->bandwidth)) {
        link->bandwidth = PF_COMMON_BANDWIDTH;
        pf_draft_assume(inventory->draft, "A link without a speed has 10 Gb/s each way.", name);
    }
    if (!isnan(link->latency_s))
        return;
    link->latency_s = latency_between(pf_inventory_site(inventory, link->ends[0]),
                                      pf_inventory_site(inventory, link->ends[1]));
    pf_draft_assume(inventory->draft,
                    isnan(link->latency_s)
                        ? "A link without coordinates at both ends takes 5 ms."
                        : "A link's latency is its great circle at 200 km a millisecond.",
                    name);
    link->latency_s = isnan(link->latency_s) ? UNKNOWN_LATENCY_S : link->latency_s;
}

/* SimGrid takes one route between two hosts. The list does not own the links. */
static GPtrArray *merge_parallel_links(const pf_inventory *inventory)
{
    g_autoptr(GHashTable) pairs = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    GPtrArray *merged = g_ptr_array_new();
    for (guint i = 0; i < inventory->links->len; i++) {
        pf_listed_link *link = &g_array_index(inventory->links, pf_listed_link, i);
        complete(inventory, link);
        g_autofree char *key = g_strdup_printf("%u %u", MIN(link->ends[0], link->ends[1]),
                                               MAX(link->ends[0], link->ends[1]));
        pf_listed_link *twin = g_hash_table_lookup(pairs, key);
        if (twin) {
            g_autofree char *name = link_name(inventory, twin);
            twin->bandwidth += link->bandwidth;
            pf_draft_assume(
                inventory->draft,
                "Edges between the same two nodes are one link, of their summed speeds.", name);
        } else {
            g_hash_table_insert(pairs, g_steal_pointer(&key), link);
            g_ptr_array_add(merged, link);
        }
    }
    return merged;
}

static void write_graph(pf_inventory *inventory, GString *xml)
{
    g_autoptr(GPtrArray) links = merge_parallel_links(inventory);
    g_autoptr(GString) routes = g_string_new("");
    for (pf_id id = 1; id < inventory->sites->len; id++)
        pf_draft_line(xml, "<host id=\"%s\" speed=\"1Gf\"/>",
                      pf_names_text(inventory->site_names, id));
    for (guint i = 0; i < links->len; i++) {
        const pf_listed_link *link = links->pdata[i];
        g_autofree char *name = link_name(inventory, link);
        pf_draft_line(
            xml,
            "<link id=\"%s\" bandwidth=\"%s\" latency=\"%sus\" sharing_policy=\"SPLITDUPLEX\"/>",
            name, gigabits(link->bandwidth).text,
            pf_number_label(round(link->latency_s * 1e6)).text);
        pf_draft_line(routes,
                      "<route src=\"%s\" dst=\"%s\"><link_ctn id=\"%s\" direction=\"UP\"/></route>",
                      pf_names_text(inventory->site_names, link->ends[0]),
                      pf_names_text(inventory->site_names, link->ends[1]), name);
    }
    g_string_append(xml, routes->str);
    pf_draft_assume(inventory->draft, "Traffic takes the route of fewest hops.", NULL);
    pf_draft_count(inventory->draft, "links", links->len);
}

int pf_inventory_draft_platform(pf_inventory *inventory, pf_error *err)
{
    enum { MOST_IN_GRAPH = 2000 };
    guint count = inventory->sites->len - 1;
    bool has_graph = inventory->links->len > 0;
    const char *path = inventory->draft->read->pdata[0];
    if (!count)
        return pf_fail(err,
                       "%s: names no site or storage element; give nodes, rows with an rse, or "
                       "rows with src_rse, dest_rse and distance",
                       path);
    if (has_graph && count > MOST_IN_GRAPH)
        return pf_fail(err, "%s: has %u nodes, and the limit is %d; leave some out", path, count,
                       MOST_IN_GRAPH);
    g_autoptr(GString) xml = g_string_new("");
    pf_draft_count(inventory->draft, "sites", count);
    if (has_graph) {
        attach_strays(inventory, err);
        write_graph(inventory, xml);
    }
    for (pf_id id = 1; !has_graph && id <= count; id++)
        write_spoke(inventory, xml, id);
    pf_draft_assume(inventory->draft, "Hosts compute at 1 Gflop/s.", NULL);
    g_autofree char *comment = pf_draft_assumptions_text(inventory->draft, "\n     ");
    inventory->draft->platform = pf_draft_xml(comment, has_graph ? "Floyd" : "Cluster", xml->str);
    return 0;
}
