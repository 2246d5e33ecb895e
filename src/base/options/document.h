/* A JSON tree that remembers where each value came from, and owns what is parsed out of it. */
#ifndef PF_BASE_OPTIONS_DOCUMENT_H
#define PF_BASE_OPTIONS_DOCUMENT_H

#include "base/options/registry.h"

#include <cJSON.h>

typedef struct pf_reference {
    pf_referent referent;
    pf_setting name;
} pf_reference;

/* A key whose option has `needs` or an `occasion`. */
typedef struct pf_conditional_key {
    const pf_option *option;
    const char *path;
    const cJSON *object; /* that it stands in */
    bool is_changed;     /* from its default */
    bool has_unmet_needs;
} pf_conditional_key;

typedef struct pf_document {
    cJSON *root;
    pf_registry *registry;    /* what its selectors can name */
    char *name;               /* the place of values that have none of their own */
    char *directory;          /* relative paths start here */
    GHashTable *origins;      /* cJSON * to "file:line" */
    GArray *references;       /* pf_reference, found by parsing */
    GPtrArray *flow_shapers;  /* the places of such options that are in use, likewise */
    GArray *conditional_keys; /* likewise */
    GHashTable *defaults;     /* the values that parsing added to the tree */
    size_t changed_keys;      /* parsed so far, that differ from their defaults */
    GPtrArray *owned;
    cJSON *copies; /* from pf_document_copy */
} pf_document;

/* Takes `root`. */
pf_document *pf_document_new(cJSON *root, const char *name, const char *directory);
void pf_document_free(pf_document *document);
/* In place of its own, which has only the laws of distributions. */
void pf_document_use(pf_document *document, pf_registry *registry);
/* Takes `origin`. */
void pf_document_set_origin(pf_document *document, const cJSON *node, char *origin);
const char *pf_document_origin(const pf_document *document, const cJSON *node);
/* Frees `memory` with the document, and returns it. */
void *pf_document_own(pf_document *document, void *memory);

/* A copy of one of its values, with the same origins, outside its tree. It frees the copy. */
cJSON *pf_document_copy(pf_document *document, const cJSON *node);

/* Applies "KEY=VALUE", where KEY is a dotted path through `table`. */
int pf_document_assign(pf_document *document, const pf_table *table, const char *text,
                       pf_error *err);

/* Reads the whole document by `table`, reports every fault, and writes the defaults into the
 * tree. *out lives as long as the document. */
int pf_document_parse(pf_section *out, pf_document *document, const pf_table *table, pf_error *err);

/* Likewise for one of its values, which messages call `path`. */
int pf_document_parse_part(pf_section *out, pf_document *document, cJSON *node, const char *path,
                           const pf_table *table, pf_error *err);

/* The JSON for a value typed without quotes, for `option` if that is known. */
cJSON *pf_document_value(const pf_option *option, const char *text);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_document, pf_document_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(cJSON, cJSON_Delete)

#endif
