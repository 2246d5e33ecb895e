/* Takes from a sound platform what petaflow handles itself: profiles, disks, MTUs and settings. */
#include "formats/platforms/tree.h"

#include "base/note.h"
#include "base/unicode.h"
#include "formats/io/input.h"

#include <math.h>
#include <string.h>

static const struct profile_kind {
    const char *elements;
    const char *attribute;
    const char *connect_kind;
    pf_profile_target target;
    pf_unit unit;
} profile_kinds[] = {
    {"link", "bandwidth_file", "BANDWIDTH", PF_PROFILE_BANDWIDTH, PF_UNIT_RATE},
    {"link", "latency_file", "LATENCY", PF_PROFILE_LATENCY, PF_UNIT_SECONDS},
    {"link", "state_file", "LINK_AVAIL", PF_PROFILE_LINK_STATE, PF_UNIT_NONE},
    {"host peer", "state_file", "HOST_AVAIL", PF_PROFILE_HOST_STATE, PF_UNIT_NONE},
};

static void add_profile(const pf_platform_tree *tree, const xmlNode *node, const char *element,
                        pf_profile_target target, const pf_profile_source *source)
{
    g_autofree char *where = g_strdup_printf("%s:%u", tree->platform->name, pf_xml_line(node));
    pf_platform_profile entry = {target, pf_platform_keep(tree, element),
                                 pf_platform_keep(tree, where), NULL};
    if (pf_profile_parse(&entry.profile, source, tree->err) == 0)
        g_array_append_val(tree->platform->profiles, entry);
}

static void add_profile_file(const pf_platform_tree *tree, const xmlNode *node, const char *element,
                             const struct profile_kind *kind, const char *file, double period_s)
{
    g_autofree char *directory = g_path_get_dirname(tree->platform->name);
    g_autofree char *path =
        g_path_is_absolute(file) ? g_strdup(file) : g_build_filename(directory, file, NULL);
    g_autofree char *stored = pf_path_as_stored(path);
    if (!g_file_test(stored, G_FILE_TEST_IS_REGULAR)) {
        pf_xml_fail(tree, node,
                    "there is no profile \"%s\"; its path starts at the platform's folder", path);
        return;
    }
    g_autoptr(GString) text = pf_input_read_all(path, tree->err);
    if (text)
        add_profile(tree, node, element, kind->target,
                    &(pf_profile_source){text->str, path, 1, kind->unit, period_s});
}

static xmlNode *find_trace(const pf_platform_tree *tree, const char *id)
{
    xmlNode *node = tree->root;
    while (node && !(pf_xml_is(node, "trace") && strcmp(pf_xml_get(node, "id"), id) == 0))
        node = pf_xml_next(node);
    return node;
}

static void connect_trace(const pf_platform_tree *tree, const xmlNode *connect,
                          const struct profile_kind *kind)
{
    const xmlNode *trace = find_trace(tree, pf_xml_get(connect, "trace"));
    if (!trace) {
        pf_xml_fail(tree, connect, "there is no trace \"%s\"; add a <trace> with that id",
                    pf_xml_get(connect, "trace"));
        return;
    }
    const char *element = pf_xml_get(connect, "element");
    const char *periodicity = pf_xml_get(trace, "periodicity");
    double period_s = 0;
    if (*periodicity && !pf_quantity_parse(&period_s, periodicity, PF_UNIT_SECONDS)) {
        pf_xml_fail(tree, trace, "periodicity \"%s\" is not a time; give seconds, or -1 for none",
                    periodicity);
    } else if (*pf_xml_get(trace, "file")) {
        add_profile_file(tree, connect, element, kind, pf_xml_get(trace, "file"), period_s);
    } else {
        xmlChar *text = xmlNodeGetContent(trace);
        add_profile(tree, connect, element, kind->target,
                    &(pf_profile_source){(const char *)text, tree->platform->name,
                                         pf_xml_line(trace), kind->unit, period_s});
        xmlFree(text);
    }
}

static void extract_profiles(const pf_platform_tree *tree, const xmlNode *node)
{
    for (size_t i = 0; i < G_N_ELEMENTS(profile_kinds); i++) {
        const struct profile_kind *kind = &profile_kinds[i];
        const char *file = pf_xml_get(node, kind->attribute);
        const char *connect_kind =
            *pf_xml_get(node, "kind") ? pf_xml_get(node, "kind") : "HOST_AVAIL";
        if (*file && pf_xml_is(node, kind->elements))
            add_profile_file(tree, node, pf_xml_get(node, "id"), kind, file, 0);
        else if (pf_xml_is(node, "trace_connect") && strcmp(connect_kind, kind->connect_kind) == 0)
            connect_trace(tree, node, kind);
    }
}

double pf_platform_disk_size(const xmlNode *prop)
{
    double bytes = 0;
    return pf_xml_is(prop->parent, "disk") && strcmp(pf_xml_get(prop, "id"), "size") == 0 &&
                   pf_quantity_parse(&bytes, pf_xml_get(prop, "value"), PF_UNIT_BYTES) && bytes >= 0
               ? bytes
               : NAN;
}

static void extract_disk(const pf_platform_tree *tree, xmlNode *node)
{
    const char *id = pf_xml_get(node, "id");
    pf_platform_disk disk = {.host = pf_platform_keep(tree, pf_xml_get(node->parent, "id")),
                             .name = pf_platform_keep(tree, *id ? id : "/"),
                             .size_bytes = NAN};
    pf_quantity_parse(&disk.read_rate, pf_xml_get(node, "read_bw"), PF_UNIT_RATE);
    pf_quantity_parse(&disk.write_rate, pf_xml_get(node, "write_bw"), PF_UNIT_RATE);
    PF_EACH_ELEMENT (prop, node)
        disk.size_bytes = fmin(disk.size_bytes, pf_platform_disk_size(prop));
    g_array_append_val(tree->platform->disks, disk);
}

static void extract_cores(const pf_platform_tree *tree, const xmlNode *node)
{
    void *cores = GUINT_TO_POINTER(g_ascii_strtoull(pf_xml_get(node, "core"), NULL, 10));
    g_autoptr(GPtrArray) hosts = pf_platform_host_names(node);
    for (guint i = 0; i < hosts->len; i++)
        g_hash_table_insert(tree->platform->cores, (char *)pf_platform_keep(tree, hosts->pdata[i]),
                            cores);
}

static void extract_mtu(const pf_platform_tree *tree, const xmlNode *prop)
{
    const char *text = pf_xml_get(prop, "value");
    pf_platform_mtu mtu = {pf_platform_keep(tree, pf_xml_get(prop->parent, "id")), 0};
    if (pf_quantity_parse(&mtu.bytes, text, PF_UNIT_BYTES) && mtu.bytes >= 1)
        g_array_append_val(tree->platform->mtus, mtu);
    else
        pf_xml_fail(tree, prop, "the mtu \"%s\" is not a packet's size; give bytes, such as 1500",
                    text);
}

static bool read_setting(double *out, const char *text)
{
    bool is_on = pf_xml_lists("yes on true", text);
    *out = is_on;
    return is_on || pf_xml_lists("no off false", text) ||
           (pf_quantity_parse(out, text, PF_UNIT_NONE) && *out >= 0);
}

/* Other settings could write files, load plug-ins or change the clock, and none reaches SimGrid. */
static void extract_setting(const pf_platform_tree *tree, const xmlNode *prop)
{
    const char *key = pf_xml_get(prop, "id");
    const char *text = pf_xml_get(prop, "value");
    bool must_be_positive =
        pf_xml_lists("network/loopback-bw network/bandwidth-factor network/TCP-gamma", key);
    if (!must_be_positive &&
        !pf_xml_lists(
            "network/loopback-lat network/latency-factor network/weight-S network/crosstraffic",
            key)) {
        pf_note(tree->err, PF_NOTE_UNUSED_FIELD,
                "%s:%u: the SimGrid setting \"%s\" has no effect in petaflow", tree->platform->name,
                pf_xml_line(prop), key);
        return;
    }
    pf_platform_setting setting = {pf_platform_keep(tree, key), 0};
    if (read_setting(&setting.value, text) && (setting.value > 0 || !must_be_positive))
        g_array_append_val(tree->platform->settings, setting);
    else
        pf_xml_fail(tree, prop, "\"%s\" is not a usable value; give a plain number above 0", text);
}

void pf_platform_extract(const pf_platform_tree *tree)
{
    for (xmlNode *node = tree->root; node; node = pf_xml_next(node)) {
        if (*pf_xml_get(node, "core"))
            extract_cores(tree, node);
        if (pf_xml_is(node, "link host peer trace_connect"))
            extract_profiles(tree, node);
        else if (pf_xml_is(node, "disk"))
            extract_disk(tree, node);
        else if (pf_xml_is(node, "prop") && pf_xml_is(node->parent, "config"))
            extract_setting(tree, node);
        else if (pf_xml_is(node, "prop") && pf_xml_is(node->parent, "link") &&
                 strcmp(pf_xml_get(node, "id"), "mtu") == 0)
            extract_mtu(tree, node);
    }
}
