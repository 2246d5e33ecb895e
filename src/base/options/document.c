#include "base/options/document.h"

pf_document *pf_document_new(cJSON *root, const char *name, const char *directory)
{
    pf_document *document = g_new(pf_document, 1);
    *document =
        (pf_document){.root = root,
                      .registry = pf_registry_new(),
                      .name = g_strdup(name),
                      .directory = g_strdup(directory),
                      .origins = g_hash_table_new_full(NULL, NULL, NULL, g_free),
                      .references = g_array_new(FALSE, FALSE, sizeof(pf_reference)),
                      .flow_shapers = g_ptr_array_new(),
                      .conditional_keys = g_array_new(FALSE, FALSE, sizeof(pf_conditional_key)),
                      .defaults = g_hash_table_new(NULL, NULL),
                      .owned = g_ptr_array_new_with_free_func(g_free),
                      .copies = cJSON_CreateArray()};
    return document;
}

void pf_document_free(pf_document *document)
{
    if (!document)
        return;
    cJSON_Delete(document->root);
    cJSON_Delete(document->copies);
    g_free(document->name);
    g_free(document->directory);
    g_hash_table_unref(document->origins);
    g_array_unref(document->references);
    g_ptr_array_unref(document->flow_shapers);
    g_array_unref(document->conditional_keys);
    g_hash_table_unref(document->defaults);
    g_ptr_array_unref(document->owned);
    pf_registry_unref(document->registry);
    g_free(document);
}

void pf_document_use(pf_document *document, pf_registry *registry)
{
    pf_registry_unref(document->registry);
    document->registry = pf_registry_ref(registry);
}

void pf_document_set_origin(pf_document *document, const cJSON *node, char *origin)
{
    g_hash_table_insert(document->origins, (void *)node, origin);
}

const char *pf_document_origin(const pf_document *document, const cJSON *node)
{
    const char *origin = g_hash_table_lookup(document->origins, node);
    return origin ? origin : document->name;
}

void *pf_document_own(pf_document *document, void *memory)
{
    g_ptr_array_add(document->owned, memory);
    return memory;
}

static void copy_origins(pf_document *document, const cJSON *from, const cJSON *to)
{
    const char *origin = g_hash_table_lookup(document->origins, from);
    if (origin)
        pf_document_set_origin(document, to, g_strdup(origin));
    if (g_hash_table_contains(document->defaults, from))
        g_hash_table_add(document->defaults, (void *)to);
    for (from = from->child, to = to->child; from; from = from->next, to = to->next)
        copy_origins(document, from, to);
}

cJSON *pf_document_copy(pf_document *document, const cJSON *node)
{
    cJSON *copy = cJSON_Duplicate(node, true);
    cJSON_AddItemToArray(document->copies, copy);
    copy_origins(document, node, copy);
    return copy;
}

cJSON *pf_document_value(const pf_option *option, const char *text)
{
    bool is_text = option && (option->type == PF_OPT_TEXT || option->type == PF_OPT_PATH ||
                              option->type == PF_OPT_CHOICE);
    cJSON *value = is_text && *text != '"' ? NULL : cJSON_ParseWithOpts(text, NULL, true);
    return value ? value : cJSON_CreateString(text);
}
