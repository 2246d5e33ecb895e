#include "formats/platform_tree.h"

#include <stdarg.h>
#include <string.h>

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

void pf_xml_fail(const pf_platform_tree *tree, const xmlNode *node, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    const char *id = pf_xml_get(node, "id");
    pf_fail(tree->err, "%s:%u: <%s%s%.200s%s>: %s", tree->platform->name, pf_xml_line(node),
            (const char *)node->name, *id ? " id=\"" : "", id, *id ? "\"" : "", message);
}

const char *pf_platform_keep(const pf_platform_tree *tree, const char *text)
{
    return g_string_chunk_insert_const(tree->platform->texts, text);
}
