#include "cli/reference.h"

#include "base/chance/distribution.h"
#include "formats/draft.h"
#include "formats/io/json.h"
#include "simulation/scenario/scenario.h"

/* Each table is defined once, under the first key that leads to it. */
typedef struct builder {
    cJSON *definitions;
    GHashTable *references; /* by table */
    const pf_registry *registry;
} builder;

static void describe_table(builder *self, cJSON *schema, const pf_table *table);

static void add_types(cJSON *schema, const char *types)
{
    g_auto(GStrv) list = g_strsplit(types, " ", -1);
    cJSON_AddItemToObject(
        schema, "type",
        list[1] ? cJSON_CreateStringArray((const char *const *)list, (int)g_strv_length(list))
                : cJSON_CreateString(types));
}

static void refer_to(builder *self, cJSON *schema, const char *key, const pf_table *table)
{
    char *reference = g_hash_table_lookup(self->references, table);
    if (!reference) {
        g_autofree char *name = g_strdup_printf("%s-%u", key, g_hash_table_size(self->references));
        reference = g_strconcat("#/definitions/", name, NULL);
        g_hash_table_insert(self->references, (void *)table, reference);
        describe_table(self, cJSON_AddObjectToObject(self->definitions, name), table);
    }
    cJSON_AddStringToObject(schema, "$ref", reference);
}

static void describe_value(builder *self, cJSON *schema, const pf_option *option)
{
    /* A number may stand in quotes, with a unit or as "unlimited". */
    static const char *const types[] = {[PF_OPT_TEXT] = "string",
                                        [PF_OPT_TEXTS] = "string array",
                                        [PF_OPT_PATH] = "string",
                                        [PF_OPT_CHOICE] = "string",
                                        [PF_OPT_FLAG] = "boolean",
                                        [PF_OPT_COUNT] = "number string",
                                        [PF_OPT_QUANTITY] = "number string",
                                        [PF_OPT_DISTRIBUTION] = "number string object",
                                        [PF_OPT_QUANTITIES] = "number string array",
                                        [PF_OPT_ATTRIBUTES] = "object",
                                        [PF_OPT_SECTION] = NULL,
                                        [PF_OPT_LIST] = "array",
                                        [PF_OPT_MAP] = "object"};
    if (types[option->type])
        add_types(schema, types[option->type]);
    if (option->choices)
        cJSON_AddItemToObject(
            schema, "enum",
            cJSON_CreateStringArray(option->choices, (int)g_strv_length((char **)option->choices)));
    if (option->type == PF_OPT_COUNT || option->type == PF_OPT_QUANTITY)
        cJSON_AddNumberToObject(schema, option->positive ? "exclusiveMinimum" : "minimum", 0);
    if (option->type == PF_OPT_SECTION)
        refer_to(self, pf_draft_item(schema, "allOf"), option->key, option->table);
    else if (option->table)
        refer_to(
            self,
            pf_draft_object(schema, option->type == PF_OPT_LIST ? "items" : "additionalProperties"),
            option->key, option->table);
    if (option->type == PF_OPT_DISTRIBUTION) {
        add_types(pf_draft_object(schema, "if"), "object");
        refer_to(self, pf_draft_object(schema, "then"), "distribution", &pf_distribution_table);
    }
}

static void describe_options(builder *self, cJSON *schema, const pf_table *table)
{
    for (const pf_option *option = table->options; option && option->key; option++) {
        cJSON *property =
            cJSON_AddObjectToObject(pf_draft_object(schema, "properties"), option->key);
        g_autofree char *kind = pf_option_describe(option);
        g_autofree char *description = g_strdup_printf("%s (%s)", option->help, kind);
        cJSON_AddStringToObject(property, "description", description);
        if (option->fallback)
            cJSON_AddItemToObject(property, "default", pf_document_value(option, option->fallback));
        describe_value(self, property, option);
        if (option->required)
            cJSON_AddItemToArray(pf_draft_list(schema, "required"),
                                 cJSON_CreateString(option->key));
    }
}

static void describe_variant(builder *self, cJSON *schema, const pf_table *table,
                             const pf_table *variant)
{
    cJSON *rule = pf_draft_item(schema, "allOf");
    cJSON *condition = pf_draft_object(rule, "if");
    cJSON_AddStringToObject(
        pf_draft_object(pf_draft_object(condition, "properties"), table->selector), "const",
        variant->name);
    if (g_strcmp0(variant->name, table->default_variant) != 0)
        cJSON_AddItemToArray(pf_draft_list(condition, "required"),
                             cJSON_CreateString(table->selector));
    cJSON *then = pf_draft_object(rule, "then");
    describe_options(self, then, variant);
    cJSON_AddTrueToObject(pf_draft_object(then, "properties"), table->selector);
    for (const pf_option *option = table->options; option && option->key; option++)
        if (!pf_table_option(variant, option->key))
            cJSON_AddTrueToObject(pf_draft_object(then, "properties"), option->key);
    cJSON_AddFalseToObject(then, "additionalProperties");
}

static void describe_table(builder *self, cJSON *schema, const pf_table *table)
{
    add_types(schema, table->shorthand ? "object string number" : "object");
    describe_options(self, schema, table);
    if (!table->selector) {
        cJSON_AddFalseToObject(schema, "additionalProperties");
        return;
    }
    cJSON *names = pf_draft_list(
        pf_draft_object(pf_draft_object(schema, "properties"), table->selector), "enum");
    if (!table->default_variant)
        cJSON_AddItemToArray(pf_draft_list(schema, "required"),
                             cJSON_CreateString(table->selector));
    for (const pf_table *const *variant = pf_registry_variants(self->registry, table); *variant;
         variant++) {
        cJSON_AddItemToArray(names, cJSON_CreateString((*variant)->name));
        describe_variant(self, schema, table, *variant);
    }
    if (g_strcmp0(table->shorthand, table->selector) == 0) {
        add_types(pf_draft_object(schema, "if"), "string");
        cJSON_AddItemToObject(pf_draft_object(schema, "then"), "enum",
                              cJSON_Duplicate(names, true));
    }
}

char *pf_json_schema_text(const pf_registry *registry)
{
    g_autoptr(cJSON) schema = cJSON_CreateObject();
    g_autoptr(GHashTable) references = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    cJSON_AddStringToObject(schema, "$schema", "http://json-schema.org/draft-07/schema#");
    cJSON_AddStringToObject(schema, "title", "A petaflow scenario");
    builder self = {cJSON_CreateObject(), references, registry};
    g_autofree pf_table *table = pf_scenario_table();
    describe_table(&self, schema, table);
    cJSON_AddItemToObject(schema, "definitions", self.definitions);
    return pf_json_layout(schema);
}
