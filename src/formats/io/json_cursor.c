#include "formats/io/json_cursor.h"

#include "base/text.h"
#include "base/values/c_locale.h"

pf_json_cursor pf_json_root(pf_document *document, pf_error *err)
{
    return (pf_json_cursor){document, document->root, document->root, "", err};
}

int pf_json_fail(pf_json_cursor at, const char *format, ...)
{
    PF_IN_C_LOCALE;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return pf_fail(at.err, "%s: %s%s%s",
                   pf_document_origin(at.document, at.node ? at.node : at.parent), at.path,
                   *at.path ? ": " : "", text);
}

static pf_json_cursor enter(pf_json_cursor parent, const cJSON *node, const char *key)
{
    char *path = pf_document_own(parent.document,
                                 g_strconcat(parent.path, *parent.path ? "." : "", key, NULL));
    return (pf_json_cursor){parent.document, node, parent.node ? parent.node : parent.parent, path,
                            parent.err};
}

pf_json_cursor pf_json_key(pf_json_cursor object, const char *key)
{
    const cJSON *node =
        cJSON_IsObject(object.node) ? cJSON_GetObjectItemCaseSensitive(object.node, key) : NULL;
    return enter(object, pf_json_mark(node, PF_JSON_FIELD), key);
}

pf_json_cursor pf_json_need(pf_json_cursor object, const char *key)
{
    pf_json_cursor found = pf_json_key(object, key);
    if (object.node && !found.node)
        pf_json_fail(object,
                     cJSON_IsObject(object.node)
                         ? "\"%s\" is missing; add it"
                         : "this is not an object with \"%s\"; write it in { }",
                     key);
    return found;
}

static pf_json_cursor enter_item(pf_json_cursor parent, const cJSON *node, guint64 index)
{
    return enter(parent, pf_json_mark(node, PF_JSON_ENTRY),
                 node && node->string ? node->string : pf_number_label((double)index).text);
}

pf_json_cursor pf_json_first(pf_json_cursor parent, bool is_list)
{
    bool fits = is_list ? cJSON_IsArray(parent.node) : cJSON_IsObject(parent.node);
    if (parent.node && !fits)
        pf_json_fail(parent, "this is not %s; correct it",
                     is_list ? "a list in [ ]" : "an object in { }");
    return enter_item(parent, parent.node && fits ? parent.node->child : NULL, 0);
}

pf_json_cursor pf_json_next(pf_json_cursor parent, pf_json_cursor item)
{
    const char *dot = strrchr(item.path, '.');
    return enter_item(parent, item.node->next,
                      g_ascii_strtoull(dot ? dot + 1 : item.path, NULL, 10) + 1);
}

const char *pf_json_string(pf_json_cursor at, const char *fallback)
{
    const char *text = cJSON_GetStringValue(at.node);
    if (text && *text && !pf_has_control_character(text))
        return text;
    if (at.node)
        pf_json_fail(at, "this is not a name; give text in quotes");
    return fallback;
}

double pf_json_number(pf_json_cursor at, double least, double most, double fallback)
{
    if (at.node && cJSON_IsNumber(at.node) && at.node->valuedouble >= least &&
        at.node->valuedouble <= most)
        return at.node->valuedouble;
    if (at.node)
        pf_json_fail(at, "this is no number, or an impossible one; give one from %g to %g", least,
                     most);
    return fallback;
}

bool pf_json_flag(pf_json_cursor at, bool fallback)
{
    if (at.node && !cJSON_IsBool(at.node))
        pf_json_fail(at, "this is neither true nor false; give one of them");
    return cJSON_IsBool(at.node) ? cJSON_IsTrue(at.node) != 0 : fallback;
}
