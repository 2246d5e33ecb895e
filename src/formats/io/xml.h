/* XML that reads nothing but itself: no entity, no DTD and no URL. */
#ifndef PF_FORMATS_IO_XML_H
#define PF_FORMATS_IO_XML_H

#include "base/error.h"

#include <libxml/tree.h>

/* `text` is UTF-8, whatever it declares. NULL on failure. */
xmlDoc *pf_xml_parse(const char *text, const char *name, pf_error *err);

#define PF_EACH_ELEMENT(child, parent)                                                             \
    for (xmlNode * (child) = xmlFirstElementChild(parent); (child);                                \
         (child) = xmlNextElementSibling(child))

/* The element after `node` in the order of the file, or NULL. */
xmlNode *pf_xml_next(xmlNode *node);
/* Whether `word` is one of the space-separated `words`. */
bool pf_xml_lists(const char *words, const char *word);
/* Whether the element's name is one of the space-separated `names`. */
bool pf_xml_is(const xmlNode *node, const char *names);
/* "" if the attribute is absent. */
const char *pf_xml_get(const xmlNode *node, const char *attribute);
void pf_xml_set(xmlNode *node, const char *attribute, const char *value);
unsigned pf_xml_line(const xmlNode *node);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(xmlDoc, xmlFreeDoc)

#endif
