#include "formats/xml.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <string.h>

enum { MOST_ELEMENTS = 2 * 1000 * 1000 };

typedef struct first_fault {
    const char *name;
    const char *text;
    pf_error *err;
    bool seen;
    int elements;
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
    if (++((first_fault *)parser->_private)->elements > MOST_ELEMENTS) {
        report(parser, xmlSAX2GetLineNumber(parser),
               "the file has over 2 million elements, which is the limit",
               "use clusters and zones");
        xmlStopParser(parser);
        return;
    }
    xmlSAX2StartElementNs(parser, name, prefix, uri, namespace_count, namespaces, attribute_count,
                          defaulted_count, attributes);
    if (parser->node)
        parser->node->_private = GINT_TO_POINTER(xmlSAX2GetLineNumber(parser));
}

xmlDoc *pf_xml_parse(const char *text, const char *name, pf_error *err)
{
    first_fault fault = {name, text, err, false, 0};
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
    xmlDoc *document = xmlCtxtReadMemory(parser, text, (int)strlen(text), NULL, "UTF-8",
                                         XML_PARSE_NONET | XML_PARSE_IGNORE_ENC);
    if (!document || !xmlDocGetRootElement(document))
        report(parser, 1, "there is no XML here", "check that it is the right file");
    if (fault.seen)
        xmlFreeDoc(g_steal_pointer(&document));
    xmlFreeParserCtxt(parser);
    return document;
}

xmlNode *pf_xml_next(xmlNode *node)
{
    xmlNode *next = xmlFirstElementChild(node);
    for (; !next && node && node->type == XML_ELEMENT_NODE; node = node->parent)
        next = xmlNextElementSibling(node);
    return next;
}

bool pf_xml_lists(const char *words, const char *word)
{
    size_t wanted = strlen(word);
    while (*words) {
        size_t length = strcspn(words, " ");
        if (length == wanted && strncmp(words, word, length) == 0)
            return true;
        words += length + (words[length] == ' ');
    }
    return false;
}

bool pf_xml_is(const xmlNode *node, const char *names)
{
    return pf_xml_lists(names, (const char *)node->name);
}

const char *pf_xml_get(const xmlNode *node, const char *attribute)
{
    for (const xmlAttr *at = node->properties; at; at = at->next)
        if (strcmp((const char *)at->name, attribute) == 0 && at->children && at->children->content)
            return (const char *)at->children->content;
    return "";
}

void pf_xml_set(xmlNode *node, const char *attribute, const char *value)
{
    xmlSetProp(node, (const xmlChar *)attribute, (const xmlChar *)value);
}

unsigned pf_xml_line(const xmlNode *node)
{
    return GPOINTER_TO_UINT(node->_private);
}
