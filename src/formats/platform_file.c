#include "formats/platform_file.h"

#include "base/text.h"
#include "formats/input.h"
#include "formats/platform_tree.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>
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
     .help = "Changes to the platform's links, by id."},
    {0}};

const pf_table pf_platform_table = {
    .options = platform_options, .size = sizeof(pf_platform_config), .shorthand = "file"};

typedef struct first_fault {
    const char *name;
    const char *text;
    pf_error *err;
    bool seen;
} first_fault;

static void report(xmlParserCtxt *parser, int line, const char *cause, const char *remedy)
{
    first_fault *fault = parser->_private;
    if (fault->seen)
        return;
    fault->seen = true;
    const char *start = fault->text;
    for (int i = 1; i < line && strchr(start, '\n'); i++)
        start = strchr(start, '\n') + 1;
    start += strspn(start, " \t");
    pf_fail(fault->err, "%s:%d: near '%.*s': %.*s; %s", fault->name, line,
            (int)MIN(strcspn(start, "\r\n"), 60), start, (int)strcspn(cause, "\n"), cause, remedy);
}

static void on_error(void *parser, xmlError *error)
{
    if (error->level >= XML_ERR_ERROR || error->code == XML_WAR_UNDECLARED_ENTITY)
        report(parser, error->line, error->message,
               "repair the XML, or copy the file again if it is cut short");
}

/* Entities could read other files or grow without bound, and SimGrid has none. */
static void on_entity(void *parser, const xmlChar *name, int type, const xmlChar *public_id,
                      const xmlChar *system_id, xmlChar *content) // NOLINT: libxml2's signature
{
    (void)name, (void)type, (void)public_id, (void)system_id, (void)content;
    report(parser, xmlSAX2GetLineNumber(parser), "entities are not supported",
           "write their text in place");
    xmlStopParser(parser);
}

/* libxml2's own line numbers stop at 65535 for an element without text. */
static void on_element(void *context, const xmlChar *name, const xmlChar *prefix,
                       const xmlChar *uri, int namespace_count, const xmlChar **namespaces,
                       int attribute_count, int defaulted_count, const xmlChar **attributes)
{
    xmlParserCtxt *parser = context;
    xmlSAX2StartElementNs(parser, name, prefix, uri, namespace_count, namespaces, attribute_count,
                          defaulted_count, attributes);
    if (parser->node)
        parser->node->_private = GINT_TO_POINTER(xmlSAX2GetLineNumber(parser));
}

static xmlDoc *parse_xml(const char *text, bool is_unicode, const char *name, pf_error *err)
{
    first_fault fault = {name, text, err, false};
    xmlParserCtxt *parser = xmlNewParserCtxt();
    parser->_private = &fault;
    parser->sax->serror = on_error;
    parser->sax->entityDecl = on_entity;
    parser->sax->startElementNs = on_element;
    /* A declaration must open the file, but blank lines above it leave no doubt. */
    const char *start = text + strspn(text, " \t\r\n");
    g_autofree char *moved = NULL;
    if (start > text && g_str_has_prefix(start, "<?xml") && strstr(start, "?>")) {
        const char *rest = strstr(start, "?>") + 2;
        moved = g_strdup_printf("%.*s%.*s%s", (int)(rest - start), start, (int)(start - text), text,
                                rest);
        text = moved;
    }
    /* Text that was saved again in UTF-8 often keeps an older declaration. */
    bool is_utf8 = is_unicode || g_utf8_validate(text, -1, NULL);
    xmlDoc *document =
        xmlCtxtReadMemory(parser, text, (int)strlen(text), NULL, is_utf8 ? "UTF-8" : NULL,
                          XML_PARSE_NONET | (is_utf8 ? XML_PARSE_IGNORE_ENC : 0));
    if (!document || !xmlDocGetRootElement(document))
        report(parser, 1, "there is no XML here", "name a SimGrid platform file");
    if (fault.seen)
        xmlFreeDoc(g_steal_pointer(&document));
    xmlFreeParserCtxt(parser);
    return document;
}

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
    pf_suggestion suggestion = {.wanted = change->name};
    for (xmlNode *node = tree->root; node; node = pf_xml_next(node)) {
        if (!pf_xml_is(node, "link backbone"))
            continue;
        if (strcmp(pf_xml_get(node, "id"), change->name) == 0) {
            override_quantity(tree, node, "bandwidth", values->bandwidth);
            override_quantity(tree, node, "latency", values->latency_s);
            return;
        }
        pf_suggestion_offer(&suggestion, pf_xml_get(node, "id"));
    }
    pf_fail(tree->err, "%s: %s has no link \"%s\"; %s", change->where, tree->platform->name,
            change->name, pf_suggestion_advice(&suggestion));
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
                           .texts = g_string_chunk_new(1024)};
    platform->name = g_string_chunk_insert(platform->texts, name);
    return platform;
}

static int build(pf_platform_file **out, const char *xml, bool is_unicode,
                 const pf_platform_config *config, pf_error *err)
{
    xmlDoc *document = parse_xml(xml, is_unicode, config->file.text, err);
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
    bool is_unicode = false;
    g_autoptr(GString) text = pf_input_read_all(config->file.text, &is_unicode, err);
    return text ? build(out, text->str, is_unicode, config, err) : -1;
}

int pf_platform_file_parse(pf_platform_file **out, const char *xml,
                           const pf_platform_config *config, pf_error *err)
{
    *out = NULL;
    return build(out, xml, true, config, err);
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
    g_string_chunk_free(platform->texts);
    g_free(platform);
}
