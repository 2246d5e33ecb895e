#include "base/options/option.h"

#include <string.h>

const char *pf_attributes_find(const pf_attributes *attributes, const char *key)
{
    for (size_t i = 0; i < attributes->count; i++)
        if (strcmp(attributes->items[i].key, key) == 0)
            return attributes->items[i].value;
    return NULL;
}

const pf_option *pf_table_option(const pf_table *table, const char *key)
{
    for (const pf_option *option = table ? table->options : NULL; option && option->key; option++)
        if (strcmp(option->key, key) == 0)
            return option;
    return NULL;
}

static char *describe_choices(const char *const *choices)
{
    GString *text = g_string_new(choices[0]);
    for (size_t i = 1; choices[i]; i++)
        g_string_append_printf(text, "%s%s", choices[i + 1] ? ", " : " or ", choices[i]);
    return g_string_free(text, FALSE);
}

char *pf_option_describe(const pf_option *option)
{
    static const char *const units[] = {[PF_UNIT_NONE] = "number",
                                        [PF_UNIT_BYTES] = "size",
                                        [PF_UNIT_RATE] = "rate",
                                        [PF_UNIT_SECONDS] = "time"};
    static const char *const types[] = {
        [PF_OPT_TEXT] = "text",          [PF_OPT_TEXTS] = "text or list of texts",
        [PF_OPT_PATH] = "path",          [PF_OPT_FLAG] = "true or false",
        [PF_OPT_COUNT] = "whole number", [PF_OPT_ATTRIBUTES] = "object",
        [PF_OPT_SECTION] = "object",     [PF_OPT_LIST] = "list",
        [PF_OPT_MAP] = "objects by name"};
    const char *unit = option->unit_of_draw ? "quantity" : units[option->unit];
    switch (option->type) {
    case PF_OPT_CHOICE:
        return describe_choices(option->choices);
    case PF_OPT_QUANTITY:
        return g_strdup(unit);
    case PF_OPT_DISTRIBUTION:
        return g_strdup_printf("%s or distribution", unit);
    case PF_OPT_QUANTITIES:
        return g_strdup_printf("list, each a %s", unit);
    default:
        return g_strdup(types[option->type]);
    }
}
