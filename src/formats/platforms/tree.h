/* What the steps of reading a platform share. Private to platform_*.c. */
#ifndef PF_FORMATS_PLATFORMS_TREE_H
#define PF_FORMATS_PLATFORMS_TREE_H

#include "formats/io/xml.h"
#include "formats/platforms/file.h"

#include <libxml/tree.h>

typedef struct pf_platform_tree {
    pf_platform_file *platform;
    xmlNode *root;
    pf_error *err;
} pf_platform_tree;

/* Records "file:line: <element id>: ...". */
void pf_xml_fail(const pf_platform_tree *tree, const xmlNode *node, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
/* With so many faults, a search for more would only take time. */
static inline bool pf_platform_is_hopeless(const pf_platform_tree *tree)
{
    return tree->err->count > 1000;
}

/* A copy that lives as long as the platform. */
const char *pf_platform_keep(const pf_platform_tree *tree, const char *text);

/* The steps, in order. Each reports to tree->err. */
void pf_platform_check_grammar(const pf_platform_tree *tree);
void pf_platform_check_topology(const pf_platform_tree *tree);
void pf_platform_extract(const pf_platform_tree *tree);
void pf_platform_note_unused(const pf_platform_tree *tree);
void pf_platform_write(const pf_platform_tree *tree);

/* Where SimGrid wants this element among its siblings: lower comes first. -1 if it is not for
 * SimGrid at all. */
int pf_platform_rank(const xmlNode *node);
#define PF_PLATFORM_RANKS 3

/* Appends the numbers of a cluster's radical ("1-4,6") to an array of unsigned, if one is
 * given. */
bool pf_platform_radical(GArray *numbers, const char *radical);
/* The disk's size, if `prop` gives one; else NAN. */
double pf_platform_disk_size(const xmlNode *prop);
/* Those of a host, a cluster or a cabinet. The caller frees the array. */
GPtrArray *pf_platform_host_names(const xmlNode *node);

#endif
