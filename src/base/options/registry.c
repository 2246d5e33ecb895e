#include "base/options/registry.h"

#include "base/chance/law.h"

struct pf_registry {
    GHashTable *kinds; /* a table to the GPtrArray of its variants */
    GPtrArray *plugins;
    GPtrArray *plugin_parts;
};

static const void *const nothing[] = {NULL};

pf_registry *pf_registry_new(void)
{
    pf_registry *registry = g_atomic_rc_box_new(pf_registry);
    *registry = (pf_registry){
        g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_ptr_array_unref),
        g_ptr_array_new_null_terminated(1, g_free, TRUE), g_ptr_array_new_with_free_func(g_free)};
    pf_laws_register(registry);
    return registry;
}

pf_registry *pf_registry_ref(pf_registry *registry)
{
    return g_atomic_rc_box_acquire(registry);
}

static void clear(void *box)
{
    pf_registry *registry = box;
    g_hash_table_unref(registry->kinds);
    g_ptr_array_unref(registry->plugins);
    g_ptr_array_unref(registry->plugin_parts);
}

void pf_registry_unref(pf_registry *registry)
{
    g_atomic_rc_box_release_full(registry, clear);
}

bool pf_registry_add(pf_registry *registry, const pf_table *kind, const pf_table *variant)
{
    if (pf_registry_find(registry, kind, variant->name))
        return false;
    GPtrArray *variants = g_hash_table_lookup(registry->kinds, kind);
    if (!variants) {
        variants = g_ptr_array_new_null_terminated(1, NULL, TRUE);
        g_hash_table_insert(registry->kinds, (void *)kind, variants);
    }
    g_ptr_array_add(variants, (void *)variant);
    return true;
}

const pf_table *const *pf_registry_variants(const pf_registry *registry, const pf_table *kind)
{
    const GPtrArray *variants = g_hash_table_lookup(registry->kinds, kind);
    return variants ? (const pf_table *const *)variants->pdata : (const pf_table *const *)nothing;
}

const pf_table *pf_registry_find(const pf_registry *registry, const pf_table *kind,
                                 const char *name)
{
    const pf_table *const *variant = pf_registry_variants(registry, kind);
    while (*variant && g_strcmp0((*variant)->name, name) != 0)
        variant++;
    return *variant;
}

void pf_registry_add_plugin(pf_registry *registry, const char *path, void *parts)
{
    g_ptr_array_add(registry->plugins, g_strdup(path));
    g_ptr_array_add(registry->plugin_parts, parts);
}

const char *const *pf_registry_plugins(const pf_registry *registry)
{
    return (const char *const *)registry->plugins->pdata;
}
