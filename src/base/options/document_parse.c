/* Fills configuration structs from a JSON tree, as the option tables say. */
#include "base/options/document.h"

#include "base/chance/distribution.h"
#include "base/options/conditions.h"
#include "base/text.h"
#include "base/unicode.h"

#include <math.h>
#include <string.h>

/* One value being read. */
typedef struct cursor {
    pf_document *document;
    pf_error *err;
    cJSON *node;
    const char *path;
    const char *where;
    pf_unit draw_unit; /* of the distribution that this value is inside */
} cursor;

static void parse_section(pf_section *out, const cursor *at, const pf_table *table);

static cursor enter(const cursor *parent, cJSON *node, const char *key)
{
    pf_document *document = parent->document;
    cursor child = *parent;
    child.node = node;
    child.path =
        pf_document_own(document, g_strconcat(parent->path, *parent->path ? "." : "", key, NULL));
    child.where = pf_document_own(
        document, g_strdup_printf("%s: %s", pf_document_origin(document, node), child.path));
    return child;
}

static void *allocate(const cursor *at, size_t count, size_t size)
{
    return pf_document_own(at->document, g_malloc0_n(MAX(count, 1), MAX(size, 1)));
}

/* The value as the user wrote it, cut short. */
static const char *shown(const cursor *at)
{
    enum { LONGEST = 80 };
    if (cJSON_IsNumber(at->node) && !isfinite(at->node->valuedouble))
        return "this number";
    char *printed = cJSON_PrintUnformatted(at->node);
    char *text =
        g_strdup_printf("%.*s%s", LONGEST, printed, strlen(printed) > LONGEST ? "..." : "");
    cJSON_free(printed);
    return pf_document_own(at->document, text);
}

static bool refuse(const cursor *at, const char *expected)
{
    pf_fail(at->err, "%s: %s is not %s", at->where, shown(at), expected);
    return false;
}

static double upper_limit(const pf_option *option, pf_unit unit)
{
    if (option->max > 0)
        return option->max;
    if (option->type == PF_OPT_COUNT)
        return 0x1p53 - 1; /* beyond this JSON numbers are rounded */
    return unit == PF_UNIT_SECONDS ? PF_MAX_SECONDS : PF_MAX_BYTES;
}

static bool read_number(double *out, const cursor *at, const pf_option *option)
{
    pf_unit unit = option->unit_of_draw ? at->draw_unit : option->unit;
    const char *text = cJSON_GetStringValue(at->node);
    if (option->unlimited && (g_strcmp0(text, "unlimited") == 0 || g_strcmp0(text, "*") == 0)) {
        *out = INFINITY;
        return true;
    }
    *out = at->node->valuedouble;
    bool readable = text ? pf_quantity_parse(out, text, unit) : cJSON_IsNumber(at->node);
    if (option->type == PF_OPT_COUNT && (!readable || *out != floor(*out)))
        return refuse(at, "a whole number, such as 10");
    if (!readable)
        return refuse(at, pf_unit_example(unit));

    double limit = upper_limit(option, unit);
    if (*out < 0 || (*out == 0 && option->positive))
        pf_fail(at->err, "%s: %s is too small; give %s", at->where, shown(at),
                option->positive ? "more than 0" : "0 or more");
    else if (*out > limit)
        pf_fail(at->err, "%s: %s is too large; give at most %s%s", at->where, shown(at),
                pf_quantity_label(limit, unit).text, option->unlimited ? ", or \"unlimited\"" : "");
    else
        return true;
    return false;
}

static void parse_count(int64_t *out, const cursor *at, const pf_option *option)
{
    double number = 0;
    if (read_number(&number, at, option))
        *out = isinf(number) ? INT64_MAX : (int64_t)number;
}

static void parse_text(pf_setting *out, const cursor *at, const pf_option *option)
{
    const char *text = cJSON_GetStringValue(at->node);
    if (!text || !*text) {
        refuse(at, "text in quotes, of one character or more");
        return;
    }
    *out = (pf_setting){pf_document_own(at->document, g_strdup(text)), at->where};
    const pf_reference reference = {option->names, *out};
    if (option->names)
        g_array_append_val(at->document->references, reference);
    if (option->type != PF_OPT_PATH)
        return;
    if (!g_path_is_absolute(text) && strcmp(at->document->directory, ".") != 0)
        out->text =
            pf_document_own(at->document, g_build_filename(at->document->directory, text, NULL));
    out->text = pf_document_own(at->document, pf_path_as_stored(out->text));
    /* The stored scenario must find its files from any folder. */
    g_autofree char *absolute = g_canonicalize_filename(out->text, NULL);
    g_autofree char *valid = g_utf8_make_valid(absolute, -1);
    cJSON_SetValuestring(at->node, valid);
}

static void parse_choice(int *out, const cursor *at, const pf_option *option)
{
    const char *text = cJSON_GetStringValue(at->node);
    pf_suggestion suggestion = {.wanted = text ? text : ""};
    for (int i = 0; option->choices[i]; i++) {
        if (g_strcmp0(text, option->choices[i]) == 0) {
            *out = i;
            return;
        }
        pf_suggestion_offer(&suggestion, option->choices[i]);
    }
    pf_fail(at->err, "%s: %s is unknown; %s", at->where, shown(at),
            pf_suggestion_advice(&suggestion));
}

static void parse_distribution(pf_distribution *out, const cursor *at, const pf_option *option)
{
    if (!cJSON_IsObject(at->node)) {
        read_number(&out->constant, at, option);
        return;
    }
    size_t before = at->err->count;
    cursor inside = *at;
    inside.draw_unit = option->unit;
    pf_section section = {0};
    parse_section(&section, &inside, &pf_distribution_table);
    if (pf_error_since(at->err, before) < 0)
        return;
    *out = pf_distribution_from(&section, upper_limit(option, option->unit));
    if (option->positive && pf_distribution_can_be_zero(out))
        pf_fail(at->err, "%s: this distribution can draw 0; give it a \"min\" above 0", at->where);
}

static cursor enter_item(const cursor *list, cJSON *item, size_t index)
{
    if (item->string && cJSON_IsObject(list->node))
        return enter(list, item, item->string);
    const char *name = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(item, "name"));
    g_autofree char *number = g_strdup_printf("%zu", index);
    return enter(list, item, name && *name ? name : number);
}

static void parse_texts(pf_settings *out, const cursor *at, const pf_option *option)
{
    pf_setting *items = allocate(at, (size_t)cJSON_GetArraySize(at->node), sizeof *items);
    out->items = items;
    if (!cJSON_IsArray(at->node)) {
        parse_text(&items[out->count++], at, option);
        return;
    }
    for (cJSON *item = at->node->child; item; item = item->next) {
        cursor inside = enter_item(at, item, out->count);
        parse_text(&items[out->count++], &inside, option);
    }
}

static void parse_quantities(pf_quantities *out, const cursor *at, const pf_option *option)
{
    if (cJSON_IsNumber(at->node) || cJSON_IsString(at->node)) {
        double *only = allocate(at, 1, sizeof *only);
        read_number(only, at, option);
        *out = (pf_quantities){only, 1};
        return;
    }
    if (!cJSON_IsArray(at->node) || !at->node->child) {
        refuse(at, "a list in [ ] of one value or more");
        return;
    }
    double *values = allocate(at, (size_t)cJSON_GetArraySize(at->node), sizeof *values);
    for (cJSON *item = at->node->child; item; item = item->next) {
        cursor inside = enter_item(at, item, out->count);
        read_number(&values[out->count++], &inside, option);
    }
    out->values = values;
}

static void parse_attributes(pf_attributes *out, const cursor *at)
{
    if (!cJSON_IsObject(at->node)) {
        refuse(at, "an object, such as {\"tier\": 1}");
        return;
    }
    pf_attribute *items = allocate(at, (size_t)cJSON_GetArraySize(at->node), sizeof *items);
    for (cJSON *item = at->node->child; item; item = item->next) {
        cursor inside = enter(at, item, item->string);
        const char *value = cJSON_GetStringValue(item);
        if (cJSON_IsBool(item))
            value = cJSON_IsTrue(item) ? "true" : "false";
        else if (cJSON_IsNumber(item) && isfinite(item->valuedouble))
            value =
                pf_document_own(at->document, g_strdup(pf_number_label(item->valuedouble).text));
        if (value)
            items[out->count++] = (pf_attribute){item->string, value};
        else
            refuse(&inside, "text, a number, true or false");
    }
    out->items = items;
}

static void parse_sections(pf_sections *out, const cursor *at, const pf_option *option)
{
    bool is_map = option->type == PF_OPT_MAP;
    if (is_map ? !cJSON_IsObject(at->node) : !cJSON_IsArray(at->node)) {
        refuse(at, is_map ? "an object in { }" : "a list in [ ]");
        return;
    }
    pf_section *items = allocate(at, (size_t)cJSON_GetArraySize(at->node), sizeof *items);
    for (cJSON *item = at->node->child; item; item = item->next) {
        cursor inside = enter_item(at, item, out->count);
        items[out->count].name = is_map ? item->string : NULL;
        parse_section(&items[out->count++], &inside, option->table);
    }
    out->items = items;
}

static void parse_value(void *field, const cursor *at, const pf_option *option)
{
    switch (option->type) {
    case PF_OPT_TEXT:
    case PF_OPT_PATH:
        parse_text(field, at, option);
        break;
    case PF_OPT_TEXTS:
        parse_texts(field, at, option);
        break;
    case PF_OPT_CHOICE:
        parse_choice(field, at, option);
        break;
    case PF_OPT_FLAG:
        *(bool *)field =
            cJSON_IsBool(at->node) ? cJSON_IsTrue(at->node) != 0 : refuse(at, "true or false");
        if (option->may_stay)
            ((pf_flag_change *)field)->is_given = true;
        break;
    case PF_OPT_COUNT:
        parse_count(field, at, option);
        break;
    case PF_OPT_QUANTITY:
        read_number(field, at, option);
        break;
    case PF_OPT_DISTRIBUTION:
        parse_distribution(field, at, option);
        break;
    case PF_OPT_QUANTITIES:
        parse_quantities(field, at, option);
        break;
    case PF_OPT_ATTRIBUTES:
        parse_attributes(field, at);
        break;
    case PF_OPT_SECTION:
        parse_section(field, at, option->table);
        break;
    case PF_OPT_LIST:
    case PF_OPT_MAP:
        parse_sections(field, at, option);
        break;
    }
}

static bool is_in_use(const cJSON *node)
{
    return cJSON_IsArray(node) ? node->child != NULL
                               : g_strcmp0(cJSON_GetStringValue(node), "unlimited") != 0;
}

/* A section that has a default is changed if a key in it is. */
static bool is_changed_value(const cursor *at, const pf_option *option)
{
    if (!option->fallback)
        return !cJSON_IsArray(at->node) || at->node->child;
    if (option->type == PF_OPT_SECTION || g_hash_table_contains(at->document->defaults, at->node))
        return false;
    double given = cJSON_GetNumberValue(at->node), by_default = NAN;
    if (cJSON_IsString(at->node) && !pf_quantity_parse(&given, at->node->valuestring, option->unit))
        given = NAN;
    if (!isnan(given) && pf_quantity_parse(&by_default, option->fallback, option->unit))
        return given != by_default;
    g_autoptr(cJSON) usual = pf_document_value(option, option->fallback);
    return !cJSON_Compare(usual, at->node, true);
}

static void parse_option(void *field, const cursor *at, cJSON *node, const pf_option *option)
{
    pf_document *document = at->document;
    cursor inside = enter(at, node, option->key);
    guint references = document->references->len;
    guint conditionals = document->conditional_keys->len;
    size_t changed = document->changed_keys;
    bool is_conditional = option->needs || option->occasion;
    if (is_conditional)
        g_array_append_vals(document->conditional_keys,
                            &(pf_conditional_key){option, inside.path, at->node, false, false}, 1);
    document->changed_keys += is_changed_value(&inside, option);
    parse_value(field, &inside, option);
    if (is_conditional)
        g_array_index(document->conditional_keys, pf_conditional_key, conditionals).is_changed =
            document->changed_keys > changed;
    if (option->is_pattern) {
        g_array_set_size(document->references, references);
        g_array_set_size(document->conditional_keys, conditionals);
    }
    if (option->shapes_flows && is_in_use(node))
        g_ptr_array_add(document->flow_shapers, (char *)inside.where);
}

static const void *parse_options(const cursor *at, const pf_table *table, GArray *defaults)
{
    char *values = allocate(at, 1, table->size);
    for (const pf_option *option = table->options; option && option->key; option++) {
        void *field = values + option->offset;
        cJSON *node = cJSON_GetObjectItemCaseSensitive(at->node, option->key);
        if (!node && option->fallback) {
            node = pf_document_value(option, option->fallback);
            cJSON_AddItemToObject(at->node, option->key, node);
            g_hash_table_add(at->document->defaults, node);
        }
        if (node) {
            if (option->fallback && g_hash_table_contains(at->document->defaults, node))
                g_array_append_vals(defaults, &(pf_attribute){option->key, option->fallback}, 1);
            parse_option(field, at, node, option);
        } else if (option->required) {
            g_autofree char *kind = pf_option_describe(option);
            pf_fail(at->err, "%s: \"%s\" is missing; add it (%s). %s", at->where, option->key, kind,
                    option->help);
        } else if (option->type == PF_OPT_QUANTITY) {
            *(double *)field = NAN;
        }
    }
    return values;
}

static const pf_table *choose_variant(const cursor *at, const pf_table *table)
{
    cJSON *node = cJSON_GetObjectItemCaseSensitive(at->node, table->selector);
    if (!node && table->default_variant)
        node = cJSON_AddStringToObject(at->node, table->selector, table->default_variant);
    const char *name = cJSON_GetStringValue(node);
    const pf_table *variant = pf_registry_find(at->document->registry, table, name);
    at->document->changed_keys += g_strcmp0(name, table->default_variant) != 0;
    if (variant)
        return variant;

    pf_suggestion suggestion = {.wanted = name ? name : ""};
    for (const pf_table *const *other = pf_registry_variants(at->document->registry, table); *other;
         other++)
        pf_suggestion_offer(&suggestion, (*other)->name);
    if (node) {
        cursor inside = enter(at, node, table->selector);
        pf_fail(at->err, "%s: %s is unknown; %s", inside.where, shown(&inside),
                pf_suggestion_advice(&suggestion));
    } else {
        pf_fail(at->err, "%s: \"%s\" is missing; %s", at->where, table->selector,
                pf_suggestion_advice(&suggestion));
    }
    return NULL;
}

static void offer_keys(pf_suggestion *suggestion, const pf_table *table)
{
    for (const pf_option *option = table ? table->options : NULL; option && option->key; option++)
        pf_suggestion_offer(suggestion, option->key);
}

static bool some_variant_has(const pf_registry *registry, const pf_table *table, const char *key)
{
    for (const pf_table *const *variant = pf_registry_variants(registry, table); *variant;
         variant++)
        if (pf_table_option(*variant, key))
            return true;
    return false;
}

static void refuse_unknown_keys(const cursor *at, const pf_table *table, const pf_table *variant)
{
    for (cJSON *node = at->node->child; node; node = node->next) {
        const char *key = node->string;
        if (g_strcmp0(key, table->selector) == 0 || pf_table_option(table, key) ||
            (variant ? pf_table_option(variant, key) != NULL
                     : some_variant_has(at->document->registry, table, key)))
            continue;
        pf_suggestion suggestion = {.wanted = key};
        if (table->selector)
            pf_suggestion_offer(&suggestion, table->selector);
        offer_keys(&suggestion, table);
        offer_keys(&suggestion, variant);
        pf_fail(at->err, "%s: unknown key \"%s\"; %s", enter(at, node, key).where, key,
                pf_suggestion_advice(&suggestion));
    }
}

/* Turns the value at the cursor into {shorthand: value}, in place. */
static void expand_shorthand(const cursor *at, const char *shorthand)
{
    cJSON *text = cJSON_IsNumber(at->node) ? cJSON_CreateNumber(at->node->valuedouble)
                                           : cJSON_CreateString(at->node->valuestring);
    pf_document_set_origin(at->document, text,
                           g_strdup(pf_document_origin(at->document, at->node)));
    cJSON_free(at->node->valuestring);
    at->node->valuestring = NULL;
    at->node->type = cJSON_Object;
    cJSON_AddItemToObject(at->node, shorthand, text);
}

/* Once the section has all its defaults. */
static void judge_needs(const cursor *at, guint first)
{
    const GArray *keys = at->document->conditional_keys;
    for (guint i = first; i < keys->len; i++) {
        pf_conditional_key *key = &g_array_index(keys, pf_conditional_key, i);
        if (key->object == at->node && key->is_changed && key->option->needs)
            key->has_unmet_needs = !pf_needs_hold(at->document, at->node, key->option->needs);
    }
}

static void parse_section(pf_section *out, const cursor *at, const pf_table *table)
{
    out->where = at->where;
    out->path = at->path;
    const pf_option *meant = table->shorthand ? pf_table_option(table, table->shorthand) : NULL;
    bool takes_number =
        meant && (meant->type == PF_OPT_QUANTITIES || meant->type == PF_OPT_DISTRIBUTION);
    if (table->shorthand &&
        (cJSON_IsString(at->node) || (takes_number && cJSON_IsNumber(at->node))))
        expand_shorthand(at, table->shorthand);
    if (!cJSON_IsObject(at->node)) {
        refuse(at, "an object in { }");
        return;
    }
    size_t before = at->err->count;
    if (table->selector)
        out->variant = choose_variant(at, table);
    refuse_unknown_keys(at, table, out->variant);
    GArray *defaults = g_array_new(FALSE, FALSE, sizeof(pf_attribute));
    guint first_conditional = at->document->conditional_keys->len;
    out->values = parse_options(at, table, defaults);
    if (out->variant)
        out->variant_values = parse_options(at, out->variant, defaults);
    out->defaults.count = defaults->len;
    out->defaults.items = pf_document_own(at->document, g_array_free(defaults, FALSE));
    judge_needs(at, first_conditional);

    if (table->check && pf_error_since(at->err, before) == 0)
        table->check(out, at->err);
    if (out->variant && out->variant->check && pf_error_since(at->err, before) == 0)
        out->variant->check(out, at->err);
    out->is_sound = pf_error_since(at->err, before) == 0;
}

int pf_document_parse(pf_section *out, pf_document *document, const pf_table *table, pf_error *err)
{
    size_t before = err->count;
    const cursor at = {document, err, document->root, "", document->name, PF_UNIT_NONE};
    *out = (pf_section){0};
    parse_section(out, &at, table);
    return pf_error_since(err, before);
}

int pf_document_parse_part(pf_section *out, pf_document *document, cJSON *node, const char *path,
                           const pf_table *table, pf_error *err)
{
    const cursor top = {document, err, document->root, "", document->name, PF_UNIT_NONE};
    const cursor at = enter(&top, node, path);
    *out = (pf_section){0};
    parse_section(out, &at, table);
    return out->is_sound ? 0 : -1;
}
