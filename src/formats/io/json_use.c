#include "formats/io/json_use.h"

#include "base/note.h"

enum { MARKS = PF_JSON_FIELD | PF_JSON_ENTRY | PF_JSON_WHOLE, LONGEST_LIST = 1500 };

const cJSON *pf_json_mark(const cJSON *node, pf_json_use use)
{
    if (node)
        ((cJSON *)node)->type = (node->type & ~MARKS) | (int)use;
    return node;
}

static bool is_empty(const cJSON *node)
{
    return cJSON_IsString(node) ? !*node->valuestring
                                : !node->child && !cJSON_IsNumber(node) && !cJSON_IsBool(node);
}

static void list_unused(pf_names *unused, const cJSON *parent, GString *name)
{
    size_t length = name->len;
    for (const cJSON *node = parent->child; node; node = node->next) {
        if (node->type & PF_JSON_WHOLE || is_empty(node))
            continue;
        if (node->string && !(node->type & PF_JSON_ENTRY))
            g_string_append_printf(name, "%s%s", length ? "." : "", node->string);
        if (node->type & MARKS || !node->string)
            list_unused(unused, node, name);
        else
            pf_names_add(unused, name->str);
        g_string_truncate(name, length);
    }
}

void pf_json_list_unused(pf_names *unused, const cJSON *node)
{
    g_autoptr(GString) name = g_string_new("");
    if (!(node->type & PF_JSON_WHOLE))
        list_unused(unused, node, name);
}

void pf_note_unused_fields(const pf_names *unused, const char *path, pf_error *err)
{
    g_autoptr(GString) list = g_string_new("");
    /* A note is printed only up to a length, so a long list takes several. */
    for (pf_id id = 1; id <= pf_names_count(unused); id++) {
        g_string_append_printf(list, "%s\"%.200s\"", list->len ? ", " : "",
                               pf_names_text(unused, id));
        if (list->len > LONGEST_LIST || id == pf_names_count(unused)) {
            pf_note(err, PF_NOTE_UNUSED_FIELD, "%s: %s not used: %s", path,
                    pf_names_count(unused) > 1 ? "these fields are" : "this field is", list->str);
            g_string_truncate(list, 0);
        }
    }
}

void pf_json_note_unused(const cJSON *root, const char *path, pf_error *err)
{
    pf_names *unused = pf_names_new();
    pf_json_list_unused(unused, root);
    pf_note_unused_fields(unused, path, err);
    pf_names_free(unused);
}
