/* Names what a sound platform states and petaflow does not use, in two notes at the most. */
#include "formats/platforms/tree.h"

#include "base/note.h"

#include <math.h>
#include <string.h>

enum { MOST_NAMED = 12 };

/* Kinds of thing, each with its first place and its count. */
typedef struct tally {
    GArray *kinds;
    size_t unnamed;
} tally;

typedef struct kind {
    const char *text;
    unsigned line;
    unsigned count;
} kind;

typedef struct survey {
    const pf_platform_tree *tree;
    tally speeds;
    tally others;
    const char *first_speed;
    GHashTable *used_links;
    GHashTable *used_traces;
} survey;

static void add(const survey *found, tally *list, const xmlNode *node, const char *text)
{
    for (guint i = 0; i < list->kinds->len; i++) {
        if (strcmp(g_array_index(list->kinds, kind, i).text, text) == 0) {
            g_array_index(list->kinds, kind, i).count++;
            return;
        }
    }
    if (list->kinds->len == MOST_NAMED) {
        list->unnamed++;
        return;
    }
    const kind added = {pf_platform_keep(found->tree, text), pf_xml_line(node), 1};
    g_array_append_val(list->kinds, added);
}

static void add_named(survey *found, const xmlNode *node, const char *what, const char *name)
{
    g_autofree char *text = g_strdup_printf("the %s \"%s\"", what, name);
    add(found, &found->others, node, text);
}

static bool has(const xmlNode *node, const char *attribute)
{
    return *pf_xml_get(node, attribute);
}

/* SimGrid demands a speed of every host, so one that all share states nothing. */
static void survey_speeds(survey *found, const xmlNode *node)
{
    const char *speed = pf_xml_get(node, "speed");
    if (*speed && !found->first_speed)
        found->first_speed = speed;
    if (strchr(speed, ',') || has(node, "pstate"))
        add(found, &found->speeds, node, "power states");
    else if (*speed && strcmp(speed, found->first_speed) != 0)
        add(found, &found->speeds, node, "speeds that differ from the first host's");
    if (has(node, "speed_file") || has(node, "availability_file") ||
        strcmp(pf_xml_get(node, "kind"), "SPEED") == 0)
        add(found, &found->speeds, node, "speed profiles");
}

static bool is_routed_by(const xmlNode *node, const char *routing)
{
    return node->parent->type == XML_ELEMENT_NODE &&
           strcmp(pf_xml_get(node->parent, "routing"), routing) == 0;
}

static bool is_idle_attribute(const xmlNode *node, const char *name)
{
    if (strcmp(name, "coordinates") == 0)
        return !is_routed_by(node, "Vivaldi");
    if (!pf_xml_is(node, "cluster"))
        return false;
    bool is_flat = !has(node, "topology") || strcmp(pf_xml_get(node, "topology"), "FLAT") == 0;
    if (g_str_has_prefix(name, "bb_"))
        return !is_flat || !has(node, "bb_bw");
    if (strcmp(name, "loopback_lat") == 0)
        return !has(node, "loopback_bw");
    return is_flat && (strcmp(name, "topo_parameters") == 0 ||
                       (strcmp(name, "sharing_policy") == 0 &&
                        strcmp(pf_xml_get(node, name), "FATPIPE") == 0));
}

static bool is_used_property(const xmlNode *prop)
{
    return pf_xml_is(prop->parent, "config actor process") || /* these are noted as a whole */
           !isnan(pf_platform_disk_size(prop)) ||
           (pf_xml_is(prop->parent, "link") && strcmp(pf_xml_get(prop, "id"), "mtu") == 0);
}

static bool is_on_a_route(const survey *found, const char *link)
{
    g_autofree char *up = g_strconcat(link, "_UP", NULL);
    g_autofree char *down = g_strconcat(link, "_DOWN", NULL);
    return g_hash_table_contains(found->used_links, link) ||
           g_hash_table_contains(found->used_links, up) ||
           g_hash_table_contains(found->used_links, down);
}

static void survey_element(survey *found, xmlNode *node)
{
    const char *id = pf_xml_get(node, "id");
    bool is_in_star = is_routed_by(node, "Cluster");
    if (pf_xml_is(node, "prop") && !is_used_property(node))
        add_named(found, node, "property", id);
    else if (pf_xml_is(node, "actor process"))
        add(found, &found->others, node, "actors");
    else if (pf_xml_is(node, "host_link cabinet") && !is_in_star)
        add_named(found, node, "element", (const char *)node->name);
    else if (pf_xml_is(node, is_in_star ? "link" : "link backbone") && !is_on_a_route(found, id))
        add(found, &found->others, node, "links that are on no route");
    else if (pf_xml_is(node, "trace") && !g_hash_table_contains(found->used_traces, id))
        add(found, &found->others, node, "traces that are connected to nothing");
    /* From a latency alone, SimGrid would make a link of no bandwidth. */
    for (xmlAttr *at = node->properties, *next = NULL; at; at = next) {
        next = at->next;
        if (is_idle_attribute(node, (const char *)at->name)) {
            add_named(found, node, "attribute", (const char *)at->name);
            if (g_str_has_suffix((const char *)at->name, "_lat"))
                xmlRemoveProp(at);
        }
    }
}

static void note(const survey *found, const tally *list, pf_note_code code, const char *lead,
                 const char *advice)
{
    g_autoptr(GString) text = g_string_new("");
    for (guint i = 0; i < list->kinds->len; i++) {
        const kind *own = &g_array_index(list->kinds, kind, i);
        g_string_append_printf(text, "%s%s (", i ? ", " : "", own->text);
        if (own->count > 1)
            g_string_append_printf(text, "%u, from ", own->count);
        g_string_append_printf(text, "line %u)", own->line);
    }
    if (list->unnamed)
        g_string_append_printf(text, " and %zu more", list->unnamed);
    if (text->len)
        pf_note(found->tree->err, code, "%s: %s: %s%s", found->tree->platform->name, lead,
                text->str, advice);
}

void pf_platform_note_unused(const pf_platform_tree *tree)
{
    g_autoptr(GArray) speeds = g_array_new(FALSE, FALSE, sizeof(kind));
    g_autoptr(GArray) others = g_array_new(FALSE, FALSE, sizeof(kind));
    g_autoptr(GHashTable) links = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) traces = g_hash_table_new(g_str_hash, g_str_equal);
    survey found = {tree, {speeds, 0}, {others, 0}, NULL, links, traces};
    for (xmlNode *node = tree->root; node; node = pf_xml_next(node)) {
        if (pf_xml_is(node, "link_ctn"))
            g_hash_table_add(links, (char *)pf_xml_get(node, "id"));
        g_hash_table_add(links, (char *)pf_xml_get(node, "up"));
        g_hash_table_add(links, (char *)pf_xml_get(node, "down"));
        g_hash_table_add(traces, (char *)pf_xml_get(node, "trace"));
    }
    for (xmlNode *node = tree->root; node; node = pf_xml_next(node)) {
        survey_speeds(&found, node);
        survey_element(&found, node);
    }
    note(&found, &found.speeds, PF_NOTE_PLATFORM_LIMIT, "hosts' speeds have no effect",
         "; to make a site's jobs faster or slower, set sites.N.speed");
    note(&found, &found.others, PF_NOTE_UNUSED_FIELD, "these have no effect in petaflow", "");
}
