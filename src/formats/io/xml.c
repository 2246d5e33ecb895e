#include "formats/io/xml.h"

#include "base/values/units.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <string.h>

enum { MOST_ELEMENTS = 2 * 1000 * 1000, MOST_ATTRIBUTES = 8 * 1000 * 1000 };
/* libxml2 compares each of an element's attributes with all the others. */
enum { MOST_IN_ONE_TAG = 1000 };
/* An element or an attribute in the tree, with its text and what a reader makes of it. */
enum { BYTES_PER_NODE = 300 };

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

/* A newer GLib's g_str_has_prefix measures the whole text each time. */
static bool starts_with(const char *text, const char *mark)
{
    return strncmp(text, mark, strlen(mark)) == 0;
}

static const char *after(const char *text, const char *mark)
{
    const char *found = strstr(text, mark);
    return found ? found + strlen(mark) : text + strlen(text);
}

/* Returns the end of the tag. */
static const char *count_attributes(const char *tag, size_t *count)
{
    for (tag += strcspn(tag, "<>'\""); *tag == '\'' || *tag == '"'; tag += strcspn(tag, "<>'\"")) {
        tag = after(tag + 1, *tag == '"' ? "\"" : "'");
        ++*count;
    }
    return tag;
}

/* Before the tree is built, which takes twenty times the text's memory and time. */
static int check_size(const char *text, const char *name, pf_error *err)
{
    size_t elements = 0;
    size_t attributes = 0;
    for (const char *at = text; (at = strchr(at, '<'));) {
        size_t own = 0;
        if (starts_with(at, "<!--")) {
            at = after(at + 4, "-->");
        } else if (starts_with(at, "<![CDATA[")) {
            at = after(at, "]]>");
            elements++;
        } else if (!strchr("/?!", *++at)) {
            at = count_attributes(at, &own);
            elements++;
        }
        if (own > MOST_IN_ONE_TAG)
            return pf_fail(err,
                           "%s: an element has over %d attributes, which is the limit; check that "
                           "it is the right file",
                           name, MOST_IN_ONE_TAG);
        attributes += own;
    }
    if (elements > MOST_ELEMENTS || attributes > MOST_ATTRIBUTES)
        return pf_fail(err, "%s: the file has over %s, which is the limit; use clusters and zones",
                       name,
                       elements > MOST_ELEMENTS ? "2 million elements" : "8 million attributes");
    size_t bytes = (elements + attributes + 1) * BYTES_PER_NODE;
    g_autofree void *room = g_try_malloc(bytes);
    return room ? 0
                : pf_fail(err,
                          "%s: reading it takes %s of memory, which this process may not have; "
                          "raise that limit, or use clusters and zones",
                          name, pf_quantity_label((double)bytes, PF_UNIT_BYTES).text);
}

/* A declaration must open the file, but blank lines and comments above it leave no doubt. It says
 * nothing that matters here, so this gives a copy with such a one blanked out; or else NULL. */
static char *without_late_declaration(const char *text)
{
    const char *start = text + strspn(text, " \t\r\n");
    while (starts_with(start, "<!")) {
        start = after(start, starts_with(start, "<!--") ? "-->" : ">");
        start += strspn(start, " \t\r\n");
    }
    if (start == text || !starts_with(start, "<?xml") || !strstr(start, "?>"))
        return NULL;
    char *copy = g_strdup(text);
    for (const char *end = after(start, "?>"); start < end; start++)
        copy[start - text] = *start == '\n' ? '\n' : ' ';
    return copy;
}

xmlDoc *pf_xml_parse(const char *text, const char *name, pf_error *err)
{
    if (check_size(text, name, err) < 0)
        return NULL;
    first_fault fault = {name, text, err, false};
    xmlParserCtxt *parser = xmlNewParserCtxt();
    parser->_private = &fault;
    parser->sax->serror = on_error;
    parser->sax->entityDecl = on_entity;
    parser->sax->startElementNs = on_element;
    parser->sax->comment = NULL;
    parser->sax->processingInstruction = NULL;
    g_autofree char *mended = without_late_declaration(text);
    text = mended ? mended : text;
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
