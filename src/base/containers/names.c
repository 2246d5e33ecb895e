#include "base/containers/names.h"

#include "base/unicode.h"

struct pf_names {
    GHashTable *ids;
    GPtrArray *texts;
    GStringChunk *storage;
};

pf_names *pf_names_new(void)
{
    pf_names *names = g_new(pf_names, 1);
    *names = (pf_names){g_hash_table_new(g_str_hash, g_str_equal), g_ptr_array_new(),
                        g_string_chunk_new(4096)};
    g_ptr_array_add(names->texts, g_string_chunk_insert(names->storage, ""));
    return names;
}

void pf_names_free(pf_names *names)
{
    if (!names)
        return;
    g_hash_table_unref(names->ids);
    g_ptr_array_unref(names->texts);
    g_string_chunk_free(names->storage);
    g_free(names);
}

/* Sets *composed, if the name is not known as it is spelt and has another spelling. */
static pf_id find(const pf_names *names, const char *name, char **composed)
{
    pf_id id = GPOINTER_TO_UINT(g_hash_table_lookup(names->ids, name));
    *composed = id ? NULL : pf_composed(name);
    return *composed ? GPOINTER_TO_UINT(g_hash_table_lookup(names->ids, *composed)) : id;
}

pf_id pf_names_add(pf_names *names, const char *name)
{
    g_autofree char *composed = NULL;
    pf_id id = find(names, name, &composed);
    if (id != PF_NONE || !*name)
        return id;
    char *copy = g_string_chunk_insert(names->storage, composed ? composed : name);
    id = names->texts->len;
    g_ptr_array_add(names->texts, copy);
    g_hash_table_insert(names->ids, copy, GUINT_TO_POINTER(id));
    return id;
}

pf_id pf_names_find(const pf_names *names, const char *name)
{
    g_autofree char *composed = NULL;
    return find(names, name, &composed);
}

const char *pf_names_text(const pf_names *names, pf_id id)
{
    return names->texts->pdata[id];
}

uint32_t pf_names_count(const pf_names *names)
{
    return names->texts->len - 1;
}
