/* The models and policies that a scenario can choose from. A kind is a table with a `selector`, and
 * its variants are the tables that this key can name. Built-in ones, the baselines' and those of
 * plug-ins all enter by pf_registry_add. */
#ifndef PF_BASE_OPTIONS_REGISTRY_H
#define PF_BASE_OPTIONS_REGISTRY_H

#include "base/options/option.h"

typedef struct pf_registry pf_registry;

/* It starts with the laws of distributions, which any document may use. */
pf_registry *pf_registry_new(void);
pf_registry *pf_registry_ref(pf_registry *registry);
void pf_registry_unref(pf_registry *registry);

/* False if the kind has a variant of that name. `variant` must outlive the registry. */
bool pf_registry_add(pf_registry *registry, const pf_table *kind, const pf_table *variant);
/* In the order of adding. The list ends with NULL, and is empty for a table that is no kind. */
const pf_table *const *pf_registry_variants(const pf_registry *registry, const pf_table *kind);
/* NULL if there is none, or `name` is NULL. */
const pf_table *pf_registry_find(const pf_registry *registry, const pf_table *kind,
                                 const char *name);

/* Takes what a plug-in at the absolute `path` has added, and frees it with g_free. */
void pf_registry_add_plugin(pf_registry *registry, const char *path, void *parts);
/* The paths of those. The list ends with NULL. */
const char *const *pf_registry_plugins(const pf_registry *registry);

/* A row for `registry`. It declares the part too, so that a new one needs no line in a header. */
#define PF_ROW(kind, type, part)                                                                   \
    extern const pf_table kind;                                                                    \
    extern const type part;                                                                        \
    pf_registry_add(registry, &(kind), (const pf_table *)(const void *)&(part))

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_registry, pf_registry_unref)

#endif
