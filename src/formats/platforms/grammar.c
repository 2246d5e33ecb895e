/* Checks each element of a platform on its own: its place, its attributes and their values. */
#include "formats/platforms/tree.h"

#include "base/text.h"

#include <string.h>

enum { MOST_CLUSTER_HOSTS = 200000 };

typedef struct element_rule {
    const char *names;
    const char *parents;
    const char *required;
    const char *optional;
    int rank;
} element_rule;

#define ZONES "zone AS"
#define ANY_ROUTE "route bypassRoute zoneRoute ASroute bypassZoneRoute bypassASroute"

static const element_rule rules[] = {
    {"platform", "", "version", "", 0},
    {"config", "platform", "", "id", -1},
    {"prop", "config host disk link cluster actor process " ZONES, "id", "value", 0},
    {"link", ZONES, "id bandwidth", "latency sharing_policy bandwidth_file latency_file state_file",
     1},
    {"backbone", ZONES, "id bandwidth latency", "", 1},
    {ZONES, "platform " ZONES, "id routing", "", 1},
    {"host", ZONES, "id speed", "core speed_file availability_file state_file coordinates pstate",
     1},
    {"disk", "host", "read_bw write_bw", "id", 1},
    {"router", ZONES, "id", "coordinates", 1},
    {"host_link", ZONES, "id up down", "", 1},
    {"cluster", "platform " ZONES, "id radical speed bw lat",
     "prefix suffix core sharing_policy topology topo_parameters bb_bw bb_lat bb_sharing_policy "
     "router_id limiter_link loopback_bw loopback_lat",
     1},
    {"cabinet", "platform " ZONES, "id radical speed bw lat", "prefix suffix", 1},
    {"peer", "platform " ZONES, "id speed bw_in bw_out",
     "lat coordinates speed_file availability_file state_file", 1},
    {"route", ZONES, "src dst", "symmetrical", 2},
    {"bypassRoute", ZONES, "src dst", "", 2},
    {"zoneRoute ASroute", ZONES, "src dst gw_src gw_dst", "symmetrical", 2},
    {"bypassZoneRoute bypassASroute", ZONES, "src dst gw_src gw_dst", "", 2},
    {"link_ctn", ANY_ROUTE, "id", "direction", 0},
    {"trace", "platform " ZONES, "id", "file periodicity", -1},
    {"trace_connect", "platform " ZONES, "trace element", "kind", -1},
    {"actor process", "platform", "", "host function start_time kill_time on_failure", -1},
    {"argument", "actor process", "", "value", -1},
};

static const struct {
    const char *attribute;
    const char *values;
} choices[] = {
    {"routing", "Full Floyd Dijkstra DijkstraCache Cluster Vivaldi None"},
    {"sharing_policy", "SHARED SPLITDUPLEX FULLDUPLEX FATPIPE"},
    {"bb_sharing_policy", "SHARED FATPIPE"},
    {"topology", "FLAT TORUS FAT_TREE DRAGONFLY"},
    {"symmetrical", "YES NO"},
    {"direction", "UP DOWN NONE"},
    {"kind", "HOST_AVAIL SPEED LINK_AVAIL BANDWIDTH LATENCY"},
};

static const element_rule *find_rule(const xmlNode *node)
{
    for (size_t i = 0; i < G_N_ELEMENTS(rules); i++)
        if (pf_xml_is(node, rules[i].names))
            return &rules[i];
    return NULL;
}

int pf_platform_rank(const xmlNode *node)
{
    const element_rule *rule = find_rule(node);
    return rule ? rule->rank : -1;
}

static void refuse_word(const pf_platform_tree *tree, const xmlNode *node, const char *what,
                        const char *word, const char *known)
{
    g_auto(GStrv) words = g_strsplit(known, " ", -1);
    pf_suggestion suggestion = {.wanted = word};
    for (char **other = words; *other; other++)
        if (**other)
            pf_suggestion_offer(&suggestion, *other);
    pf_xml_fail(tree, node, "%s \"%s\" is not supported; %s", what, word,
                pf_suggestion_advice(&suggestion));
}

/* Also settles the letter case, on which SimGrid's parser insists. */
static void check_choice(const pf_platform_tree *tree, xmlNode *node, const char *attribute,
                         const char *values)
{
    g_auto(GStrv) words = g_strsplit(values, " ", -1);
    for (char **word = words; *word; word++) {
        if (g_ascii_strcasecmp(*word, pf_xml_get(node, attribute)) == 0) {
            pf_xml_set(node, attribute, *word);
            return;
        }
    }
    refuse_word(tree, node, attribute, pf_xml_get(node, attribute), values);
}

static void check_quantity(const pf_platform_tree *tree, xmlNode *node, const char *attribute,
                           pf_unit unit)
{
    const char *text = pf_xml_get(node, attribute);
    double value = 0;
    if (!pf_quantity_parse_simgrid(&value, text, unit) || value < 0)
        pf_xml_fail(tree, node, "%s \"%s\" is not %s", attribute, text,
                    unit == PF_UNIT_RATE ? pf_unit_example(unit) : "a time, such as 500us or 10ms");
    else if (unit == PF_UNIT_RATE && value < 1e-9)
        pf_xml_fail(tree, node, "%s \"%s\" can move nothing; give more than 0", attribute, text);
    else if (strpbrk(text, " \t"))
        pf_xml_set(node, attribute, pf_number_label(value).text);
}

bool pf_platform_radical(GArray *numbers, const char *radical)
{
    g_auto(GStrv) ranges = g_strsplit(radical, ",", MOST_CLUSTER_HOSTS + 1);
    guint64 count = 0;
    for (char **range = ranges; *range; range++) {
        g_auto(GStrv) ends = g_strsplit(*range, "-", 2);
        guint64 first = 0;
        guint64 last = 0;
        if (!ends[0] ||
            !g_ascii_string_to_unsigned(g_strstrip(ends[0]), 10, 0, G_MAXINT - 1, &first, NULL) ||
            !g_ascii_string_to_unsigned(g_strstrip(ends[1] ? ends[1] : ends[0]), 10, first,
                                        G_MAXINT - 1, &last, NULL) ||
            count + (last - first) >= MOST_CLUSTER_HOSTS)
            return false;
        count += last - first + 1;
        for (unsigned number = (unsigned)first; numbers && number <= last; number++)
            g_array_append_val(numbers, number);
    }
    return true;
}

static void check_value(const pf_platform_tree *tree, xmlNode *node, const char *attribute)
{
    const char *text = pf_xml_get(node, attribute);
    for (size_t i = 0; i < G_N_ELEMENTS(choices); i++) {
        if (strcmp(choices[i].attribute, attribute) == 0) {
            check_choice(tree, node, attribute, choices[i].values);
            return;
        }
    }
    if (pf_xml_lists("bandwidth bw bb_bw bw_in bw_out read_bw write_bw limiter_link loopback_bw",
                     attribute)) {
        check_quantity(tree, node, attribute, PF_UNIT_RATE);
    } else if (pf_xml_lists("latency lat bb_lat loopback_lat", attribute)) {
        check_quantity(tree, node, attribute, PF_UNIT_SECONDS);
    } else if (strcmp(attribute, "core") == 0) {
        g_autofree char *trimmed = g_strstrip(g_strdup(text));
        if (!g_ascii_string_to_unsigned(trimmed, 10, 1, G_MAXINT, NULL, NULL))
            pf_xml_fail(tree, node, "core \"%s\" is not a count; give 1 or more", text);
    } else if (strcmp(attribute, "radical") == 0) {
        if (!pf_platform_radical(NULL, text))
            pf_xml_fail(tree, node,
                        "radical \"%s\" is not a list of up to %d numbers; write one such as 1-4,6",
                        text, MOST_CLUSTER_HOSTS);
    }
}

static void check_attributes(const pf_platform_tree *tree, xmlNode *node, const element_rule *rule)
{
    for (const xmlAttr *at = node->properties; at; at = at->next) {
        const char *name = (const char *)at->name;
        if (!pf_xml_lists(rule->required, name) && !pf_xml_lists(rule->optional, name)) {
            g_autofree char *known = g_strjoin(" ", rule->required, rule->optional, NULL);
            refuse_word(tree, node, "the attribute", name, known);
        } else if (*pf_xml_get(node, name)) {
            check_value(tree, node, name);
        }
    }
    g_auto(GStrv) required = g_strsplit(rule->required, " ", -1);
    for (char **name = required; *name; name++)
        if (!*pf_xml_get(node, *name))
            pf_xml_fail(tree, node, "the attribute \"%s\" is missing or empty; add it", *name);
}

static void check_element(const pf_platform_tree *tree, xmlNode *node)
{
    const element_rule *rule = find_rule(node);
    if (node != tree->root && (!rule || !pf_xml_is(node->parent, rule->parents))) {
        g_autoptr(GString) known = g_string_new("");
        for (size_t i = 0; i < G_N_ELEMENTS(rules); i++)
            if (pf_xml_is(node->parent, rules[i].parents))
                g_string_append_printf(known, "%s ", rules[i].names);
        g_autofree char *what =
            g_strdup_printf("inside <%s>, the element", (const char *)node->parent->name);
        refuse_word(tree, node, what, (const char *)node->name, known->str);
        return;
    }
    if (rule)
        check_attributes(tree, node, rule);
    PF_EACH_ELEMENT (child, node)
        if (!pf_platform_is_hopeless(tree))
            check_element(tree, child);
}

void pf_platform_check_grammar(const pf_platform_tree *tree)
{
    xmlNode *root = tree->root;
    double version = 0;
    if (!pf_xml_is(root, "platform"))
        pf_xml_fail(
            tree, root,
            "this is not a SimGrid platform; it must start with <platform version=\"4.1\">");
    else if (!pf_quantity_parse(&version, pf_xml_get(root, "version"), PF_UNIT_NONE) ||
             version < 4 || version > 4.1)
        pf_xml_fail(tree, root,
                    "version \"%s\" is not 4 or 4.1; convert an older file with simgrid_update_xml",
                    pf_xml_get(root, "version"));
    else
        check_element(tree, root);
}
