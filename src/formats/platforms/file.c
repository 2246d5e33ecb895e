#include "formats/platforms/file.h"

#include "formats/io/input.h"
#include "formats/platforms/tree.h"

#include <math.h>
#include <string.h>

typedef struct link_override {
    double bandwidth;
    double latency_s;
} link_override;

static const pf_option link_options[] = {
    {.key = "bandwidth",
     .type = PF_OPT_QUANTITY,
     .unit = PF_UNIT_RATE,
     .offset = offsetof(link_override, bandwidth),
     .positive = true,
     .help = "Replaces the link's bandwidth, and any profile of it."},
    {.key = "latency",
     .type = PF_OPT_QUANTITY,
     .unit = PF_UNIT_SECONDS,
     .offset = offsetof(link_override, latency_s),
     .help = "Replaces the link's latency, and any profile of it."},
    {0}};

static const pf_table link_table = {.options = link_options, .size = sizeof(link_override)};

static const pf_option platform_options[] = {
    {.key = "file",
     .type = PF_OPT_PATH,
     .offset = offsetof(pf_platform_config, file),
     .help = "A SimGrid platform file. Without one, a platform is derived from the trace."},
    {.key = "links",
     .type = PF_OPT_MAP,
     .table = &link_table,
     .offset = offsetof(pf_platform_config, links),
     .help = "Changes to the platform's links, by id. ID_UP and ID_DOWN name one direction of a "
             "split-duplex link."},
    {0}};

const pf_table pf_platform_table = {
    .options = platform_options, .size = sizeof(pf_platform_config), .shorthand = "file"};

static void override_quantity(const pf_platform_tree *tree, xmlNode *link, const char *attribute,
                              double value)
{
    if (isnan(value))
        return;
    pf_xml_set(link, attribute, pf_number_label(value).text);
    g_autofree char *profile = g_strconcat(attribute, "_file", NULL);
    xmlUnsetProp(link, (const xmlChar *)profile);
    for (xmlNode *node = tree->root, *next = NULL; node; node = next) {
        next = pf_xml_next(node);
        if (pf_xml_is(node, "trace_connect") && !xmlFirstElementChild(node) &&
            g_ascii_strcasecmp(pf_xml_get(node, "kind"), attribute) == 0 &&
            strcmp(pf_xml_get(node, "element"), pf_xml_get(link, "id")) == 0) {
            xmlUnlinkNode(node);
            xmlFreeNode(node);
        }
    }
}

static void override_link(const pf_platform_tree *tree, const pf_section *change)
{
    const link_override *values = change->values;
    for (xmlNode *node = tree->root; node; node = pf_xml_next(node)) {
        if (pf_xml_is(node, "link backbone") && strcmp(pf_xml_get(node, "id"), change->name) == 0) {
            override_quantity(tree, node, "bandwidth", values->bandwidth);
            override_quantity(tree, node, "latency", values->latency_s);
            return;
        }
    }
    /* Only SimGrid knows what links a cluster, a cabinet or a peer makes. */
    const pf_link_change later = {
        {pf_platform_keep(tree, change->name), pf_platform_keep(tree, change->where)},
        values->bandwidth,
        values->latency_s};
    g_array_append_val(tree->platform->changes, later);
}

static pf_platform_file *platform_new(const char *name)
{
    pf_platform_file *platform = g_new(pf_platform_file, 1);
    *platform =
        (pf_platform_file){.xml = g_string_new(""),
                           .source_lines = g_array_new(FALSE, FALSE, sizeof(unsigned)),
                           .profiles = g_array_new(FALSE, FALSE, sizeof(pf_platform_profile)),
                           .disks = g_array_new(FALSE, FALSE, sizeof(pf_platform_disk)),
                           .mtus = g_array_new(FALSE, FALSE, sizeof(pf_platform_mtu)),
                           .settings = g_array_new(FALSE, FALSE, sizeof(pf_platform_setting)),
                           .changes = g_array_new(FALSE, FALSE, sizeof(pf_link_change)),
                           .cores = g_hash_table_new(g_str_hash, g_str_equal),
                           .texts = g_string_chunk_new(1024)};
    platform->name = g_string_chunk_insert(platform->texts, name);
    return platform;
}

static int build(pf_platform_file **out, const char *xml, const pf_platform_config *config,
                 pf_error *err)
{
    xmlDoc *document = pf_xml_parse(xml, config->file.text, err);
    if (!document)
        return -1;
    const pf_platform_tree tree = {platform_new(config->file.text), xmlDocGetRootElement(document),
                                   err};
    size_t before = err->count;
    for (size_t i = 0; i < config->links.count; i++)
        override_link(&tree, &config->links.items[i]);
    pf_platform_check_grammar(&tree);
    if (pf_xml_is(tree.root, "platform"))
        pf_platform_check_topology(&tree);
    if (pf_error_since(err, before) == 0)
        pf_platform_extract(&tree);
    if (pf_error_since(err, before) == 0) {
        pf_platform_note_unused(&tree);
        pf_platform_write(&tree);
        *out = tree.platform;
    } else {
        pf_platform_file_free(tree.platform);
    }
    xmlFreeDoc(document);
    return pf_error_since(err, before);
}

int pf_platform_file_read(pf_platform_file **out, const pf_platform_config *config, pf_error *err)
{
    *out = NULL;
    if (config->file.where && !g_file_test(config->file.text, G_FILE_TEST_EXISTS))
        return pf_fail(err, "%s: there is no file \"%s\"; check the path", config->file.where,
                       config->file.text);
    g_autoptr(GString) text = pf_input_read_all(config->file.text, err);
    return text ? build(out, text->str, config, err) : -1;
}

int pf_platform_file_parse(pf_platform_file **out, const char *xml,
                           const pf_platform_config *config, pf_error *err)
{
    *out = NULL;
    return build(out, xml, config, err);
}

double pf_platform_setting_or(const pf_platform_file *platform, const char *key, double usual)
{
    for (guint i = platform->settings->len; i--;)
        if (strcmp(g_array_index(platform->settings, pf_platform_setting, i).key, key) == 0)
            return g_array_index(platform->settings, pf_platform_setting, i).value;
    return usual;
}

void pf_platform_file_free(pf_platform_file *platform)
{
    if (!platform)
        return;
    for (size_t i = 0; i < platform->profiles->len; i++)
        pf_profile_free(g_array_index(platform->profiles, pf_platform_profile, i).profile);
    g_string_free(platform->xml, TRUE);
    g_array_unref(platform->source_lines);
    g_array_unref(platform->profiles);
    g_array_unref(platform->disks);
    g_array_unref(platform->mtus);
    g_array_unref(platform->settings);
    g_array_unref(platform->changes);
    g_hash_table_unref(platform->cores);
    g_string_chunk_free(platform->texts);
    g_free(platform);
}
