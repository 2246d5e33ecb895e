#include "formats/io/json.h"

#include <math.h>

static cJSON *exact_number(double value)
{
    return isfinite(value) ? cJSON_CreateRaw(pf_number_label(value).text) : cJSON_CreateNull();
}

static void make_numbers_exact(cJSON *parent)
{
    for (cJSON *child = parent->child; child; child = child->next) {
        if (cJSON_IsNumber(child)) {
            cJSON *exact = exact_number(child->valuedouble);
            exact->string = g_steal_pointer(&child->string);
            cJSON_ReplaceItemViaPointer(parent, child, exact);
            child = exact;
        }
        make_numbers_exact(child);
    }
}

char *pf_json_text(const cJSON *tree, bool indented)
{
    g_autoptr(cJSON) copy = cJSON_Duplicate(tree, true);
    make_numbers_exact(copy);
    char *printed = indented ? cJSON_Print(copy) : cJSON_PrintUnformatted(copy);
    char *text = g_strdup(printed);
    cJSON_free(printed);
    return text;
}

static void append_compact(GString *text, const cJSON *node);

static void append_key(GString *text, const cJSON *parent, const cJSON *child)
{
    if (!cJSON_IsObject(parent))
        return;
    g_autoptr(cJSON) key = cJSON_CreateString(child->string);
    append_compact(text, key);
    g_string_append(text, ": ");
}

static void append_compact(GString *text, const cJSON *node)
{
    if (!node->child) {
        g_autofree char *plain = cJSON_IsNumber(node)
                                     ? g_strdup(pf_number_label(node->valuedouble).text)
                                     : pf_json_text(node, false);
        g_string_append(text, plain);
        return;
    }
    g_string_append(text, cJSON_IsObject(node) ? "{ " : "[");
    for (const cJSON *child = node->child; child; child = child->next) {
        append_key(text, node, child);
        append_compact(text, child);
        g_string_append(text, child->next ? ", " : cJSON_IsObject(node) ? " }" : "]");
    }
}

static void append_layout(GString *text, const cJSON *node, int indent)
{
    enum { WIDTH = 110 };
    size_t start = text->len;
    const char *newline = g_strrstr_len(text->str + MAX(start, WIDTH) - WIDTH, -1, "\n");
    size_t line = newline ? (size_t)(newline - text->str) : 0;
    append_compact(text, node);
    if (!node->child || (indent && text->len - line <= WIDTH))
        return;
    g_string_append_c(g_string_truncate(text, start), cJSON_IsObject(node) ? '{' : '[');
    for (const cJSON *child = node->child; child; child = child->next) {
        if (child == node->child || cJSON_IsObject(node) || child->child ||
            text->len - line > WIDTH - 20) {
            line = text->len;
            g_string_append_printf(text, "\n%*s", indent + 1, "");
        }
        append_key(g_string_append_c(text, ' '), node, child);
        append_layout(text, child, indent + 2);
        g_string_append(text, child->next ? "," : "");
    }
    g_string_append_printf(text, "\n%*s%c", indent, "", cJSON_IsObject(node) ? '}' : ']');
}

char *pf_json_layout(const cJSON *tree)
{
    GString *text = g_string_new("");
    append_layout(text, tree, 0);
    return g_string_free(g_string_append_c(text, '\n'), FALSE);
}
