#include "formats/io/json.h"

#include "formats/io/json_stream.h"

/* The tree lists its values in the order of the text, and so of `lines`. */
static void place_values(pf_document *document, const cJSON *node, const unsigned **lines,
                         pf_error *err)
{
    pf_document_set_origin(document, node, g_strdup_printf("%s:%u", document->name, *(*lines)++));
    g_autoptr(GHashTable) keys =
        cJSON_IsObject(node) ? g_hash_table_new(g_str_hash, g_str_equal) : NULL;
    for (const cJSON *child = node->child; child; child = child->next) {
        place_values(document, child, lines, err);
        if (keys && !g_hash_table_add(keys, child->string))
            pf_fail(err, "%s: the key \"%s\" is given twice; keep one",
                    pf_document_origin(document, child), child->string);
    }
}

int pf_json_read(pf_document **out, const char *path, pf_error *err)
{
    *out = NULL;
    g_autoptr(GArray) lines = g_array_new(FALSE, FALSE, sizeof(unsigned));
    g_auto(pf_json_stream)
        json = {.path = path, .text = pf_input_read_all(path, err), .lines = lines};
    pf_json_event event = json.text ? PF_JSON_MOVED : PF_JSON_FAILED;
    while (event == PF_JSON_MOVED || event == PF_JSON_OPENED || event == PF_JSON_CLOSED)
        event = pf_json_stream_next(&json, err);
    if (event == PF_JSON_FAILED)
        return -1;
    if (json.depth || !json.open[0] || json.at < json.text->len)
        return pf_json_stream_refuse(&json, event, err);
    g_autofree char *directory = g_path_get_dirname(path);
    g_autoptr(pf_document) document =
        pf_document_new(g_steal_pointer(&json.open[0]), path, directory);
    size_t before = err->count;
    const unsigned *next_line = &g_array_index(lines, unsigned, 0);
    place_values(document, document->root, &next_line, err);
    if (pf_error_since(err, before) < 0)
        return -1;
    *out = g_steal_pointer(&document);
    return 0;
}

static void compare(GPtrArray *differences, const char *path, const cJSON *expected,
                    const cJSON *obtained)
{
    if (!cJSON_IsObject(expected) || !cJSON_IsObject(obtained)) {
        if (cJSON_Compare(expected, obtained, true))
            return;
        g_autofree char *wanted = expected ? pf_json_text(expected, false) : NULL;
        g_autofree char *found = obtained ? pf_json_text(obtained, false) : NULL;
        g_ptr_array_add(differences,
                        g_strdup_printf("%s is %s, not %s", *path ? path + 1 : "it",
                                        found ? found : "absent", wanted ? wanted : "absent"));
        return;
    }
    for (int side = 0; side < 2; side++) {
        for (const cJSON *item = (side ? obtained : expected)->child; item; item = item->next) {
            const cJSON *wanted = cJSON_GetObjectItemCaseSensitive(expected, item->string);
            g_autofree char *inner = g_strconcat(path, ".", item->string, NULL);
            if (!side || !wanted)
                compare(differences, inner, wanted,
                        cJSON_GetObjectItemCaseSensitive(obtained, item->string));
        }
    }
}

GPtrArray *pf_json_differences(const cJSON *expected, const cJSON *obtained)
{
    GPtrArray *differences = g_ptr_array_new_with_free_func(g_free);
    compare(differences, "", expected, obtained);
    return differences;
}
