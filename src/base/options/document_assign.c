/* KEY=VALUE. Names of links and storage elements may hold dots, so the path is not split
 * beforehand: the option tables and the names in the tree say where each step ends. */
#include "base/options/document.h"

#include "base/chance/distribution.h"
#include "base/text.h"

#include <string.h>

typedef struct assignment {
    pf_document *document;
    const char *origin;
    const char *value;
    pf_error *err;
} assignment;

static int assign_in_section(const assignment *set, cJSON *object, const pf_table *table,
                             const char *path);

static cJSON *mark(const assignment *set, cJSON *node)
{
    pf_document_set_origin(set->document, node, g_strdup(set->origin));
    for (cJSON *child = node->child; child; child = child->next)
        mark(set, child);
    return node;
}

/* A later node may take a freed one's address, and must not inherit its origin. */
static void forget_origins(const assignment *set, const cJSON *node)
{
    g_hash_table_remove(set->document->origins, node);
    for (const cJSON *child = node->child; child; child = child->next)
        forget_origins(set, child);
}

static cJSON *put(const assignment *set, cJSON *object, const char *key, cJSON *value)
{
    const cJSON *old = cJSON_GetObjectItemCaseSensitive(object, key);
    if (old) {
        forget_origins(set, old);
        cJSON_ReplaceItemInObjectCaseSensitive(object, key, value);
    } else {
        cJSON_AddItemToObject(object, key, value);
    }
    return mark(set, value);
}

/* The object under `key`, made from nothing or from the shorthand that stands there. */
static cJSON *descend(const assignment *set, cJSON *object, const char *key, const char *shorthand)
{
    cJSON *child = cJSON_GetObjectItemCaseSensitive(object, key);
    if (cJSON_IsObject(child))
        return child;
    cJSON *section = mark(set, cJSON_CreateObject());
    if (cJSON_IsString(child) && shorthand) {
        cJSON_AddItemToObject(section, shorthand, cJSON_DetachItemViaPointer(object, child));
        cJSON_AddItemToObject(object, key, section);
        return section;
    }
    return put(set, object, key, section);
}

static const char *item_name(const cJSON *item)
{
    return cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(item, "name"));
}

/* The item that `path` starts with, by its longest name or else by index. */
static cJSON *find_item(const cJSON *list, const char *path, size_t *length)
{
    cJSON *found = NULL;
    for (cJSON *item = list->child; item; item = item->next) {
        const char *name = item_name(item);
        size_t name_length = name ? strlen(name) : 0;
        if (name && g_str_has_prefix(path, name) && strchr(".", path[name_length]) &&
            (!found || name_length > *length)) {
            found = item;
            *length = name_length;
        }
    }
    size_t digits = strspn(path, "0123456789");
    if (found || digits == 0 || digits > 9 || !strchr(".", path[digits]))
        return found;
    *length = digits;
    return cJSON_GetArrayItem(list, (int)g_ascii_strtoll(path, NULL, 10));
}

static int refuse_item(const assignment *set, const cJSON *list, const char *key, const char *path)
{
    g_autofree char *wanted = g_strndup(path, strcspn(path, "."));
    pf_suggestion suggestion = {.wanted = wanted};
    for (const cJSON *item = list ? list->child : NULL; item; item = item->next)
        if (item_name(item))
            pf_suggestion_offer(&suggestion, item_name(item));
    return pf_fail(set->err, "%s: \"%s\" has no item \"%s\" among its %d; %s", set->origin, key,
                   wanted, cJSON_GetArraySize(list),
                   suggestion.offered ? pf_suggestion_advice(&suggestion)
                                      : "give an item's name, or its index from 0");
}

static int assign_in_list(const assignment *set, cJSON *list, const pf_option *option,
                          const char *path)
{
    size_t length = 0;
    cJSON *item = cJSON_IsArray(list) ? find_item(list, path, &length) : NULL;
    if (!item && cJSON_IsArray(list) &&
        g_str_equal(path, pf_number_label(cJSON_GetArraySize(list)).text)) {
        cJSON_AddItemToArray(list, mark(set, pf_document_value(NULL, set->value)));
        return 0;
    }
    if (!item)
        return refuse_item(set, list, option->key, path);
    if (!path[length]) {
        forget_origins(set, item);
        cJSON_ReplaceItemViaPointer(list, item, mark(set, pf_document_value(NULL, set->value)));
        return 0;
    }
    if (!cJSON_IsObject(item))
        return pf_fail(set->err, "%s: that item of \"%s\" has no keys; set it whole", set->origin,
                       option->key);
    return assign_in_section(set, item, option->table, path + length + 1);
}

static int assign_in_map(const assignment *set, cJSON *map, const pf_table *table, const char *path)
{
    const char *last_dot = strrchr(path, '.');
    if (!last_dot) {
        put(set, map, path, pf_document_value(NULL, set->value));
        return 0;
    }
    g_autofree char *name = g_strndup(path, (size_t)(last_dot - path));
    return assign_in_section(set, descend(set, map, name, table->shorthand), table, last_dot + 1);
}

static const pf_option *find_option(const pf_registry *registry, const cJSON *object,
                                    const pf_table *table, const char *key)
{
    const pf_option *option = pf_table_option(table, key);
    if (option || !table || !table->selector)
        return option;
    const char *chosen =
        cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, table->selector));
    return pf_table_option(
        pf_registry_find(registry, table, chosen ? chosen : table->default_variant), key);
}

static int assign_in_section(const assignment *set, cJSON *object, const pf_table *table,
                             const char *path)
{
    g_autofree char *key = g_strndup(path, strcspn(path, "."));
    const pf_option *option = find_option(set->document->registry, object, table, key);
    const char *rest = strchr(path, '.');
    /* An unknown key is put in all the same: parsing then refuses it, with its suggestion. */
    if (!rest || !option) {
        put(set, object, key, pf_document_value(option, set->value));
        return 0;
    }
    rest++;
    switch (option->type) {
    case PF_OPT_SECTION:
        return assign_in_section(set, descend(set, object, key, option->table->shorthand),
                                 option->table, rest);
    case PF_OPT_DISTRIBUTION:
        return assign_in_section(set, descend(set, object, key, NULL), &pf_distribution_table,
                                 rest);
    case PF_OPT_LIST:
    case PF_OPT_TEXTS:
    case PF_OPT_QUANTITIES:
        return assign_in_list(set, cJSON_GetObjectItemCaseSensitive(object, key), option, rest);
    case PF_OPT_MAP:
        return assign_in_map(set, descend(set, object, key, NULL), option->table, rest);
    case PF_OPT_ATTRIBUTES:
        put(set, descend(set, object, key, NULL), rest, pf_document_value(NULL, set->value));
        return 0;
    default:
        return pf_fail(set->err, "%s: \"%s\" has no keys under it; remove \".%s\"", set->origin,
                       key, rest);
    }
}

int pf_document_assign(pf_document *document, const pf_table *table, const char *text,
                       pf_error *err)
{
    g_autofree char *origin = g_strdup_printf("%s, `set` %s", document->name, text);
    const char *equals = strchr(text, '=');
    if (!equals || equals == text)
        return pf_fail(err, "%s: write KEY=VALUE, such as workloads.0.count=10", origin);
    if (!g_utf8_validate(text, -1, NULL))
        return pf_fail(err, "%s: this is not UTF-8 text; use a UTF-8 terminal", origin);
    if (!cJSON_IsObject(document->root))
        return pf_fail(err, "%s: the file holds no keys; start it with {", origin);
    g_autofree char *path = g_strndup(text, (size_t)(equals - text));
    const assignment set = {document, origin, equals + 1, err};
    return assign_in_section(&set, document->root, table, path);
}
