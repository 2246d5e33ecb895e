/* Runs cases whose answers Rucio's behaviour decides: RSE expressions, and scripts of rules. The
 * project has cases of its own, and outside data may bring more in the same format. */
#include "base/note.h"
#include "catalog/expression.h"
#include "catalog/rse.h"
#include "formats/io/json.h"
#include "judges/kind.h"
#include "judges/rule_case.h"

#include <string.h>

typedef struct options {
    pf_setting cases;
    pf_setting data_folder;
} options;

static const pf_option option_rows[] = {{PF_KEY(options, cases, PF_OPT_PATH), .required = true,
                                         .help = "The folder of the project's own cases."},
                                        {PF_KEY(options, data_folder, PF_OPT_TEXT),
                                         .required = true,
                                         .help = "That of further ones, inside the outside data."},
                                        {0}};

typedef struct rse_config {
    pf_setting name;
    pf_attributes attributes;
} rse_config;

static const pf_option rse_options[] = {
    {PF_KEY(rse_config, name, PF_OPT_TEXT), .required = true, .help = "Its name."},
    {PF_KEY(rse_config, attributes, PF_OPT_ATTRIBUTES), .help = "Its attributes."},
    {0}};
static const pf_table rse_table = {.options = rse_options, .size = sizeof(rse_config)};
static const pf_option listing_options[] = {{.key = "rses",
                                             .type = PF_OPT_LIST,
                                             .table = &rse_table,
                                             .required = true,
                                             .help = "The storage elements."},
                                            {0}};
static const pf_table listing_table = {.options = listing_options, .size = sizeof(pf_sections)};

/* A case counts as one check: the number of ways in which its result differs, which must be 0. */
static void add_verdict(const pf_validation *validation, const char *origin, const char *name,
                        const GPtrArray *differences)
{
    g_autofree char *full = g_strdup_printf("%s%s%s%s", origin, name, differences->len ? ": " : "",
                                            differences->len ? (char *)differences->pdata[0] : "");
    pf_verdicts_add(validation->verdicts, validation->name, full, 0, differences->len, 0);
}

static cJSON *evaluate(pf_catalog *catalog, const char *expression)
{
    const pf_rse_set *set = pf_expression_resolve(catalog, expression);
    if (!set->ids->len)
        return cJSON_CreateString(set->fault ? "invalid" : "empty");
    g_autoptr(GPtrArray) names = pf_rse_set_names(catalog, set);
    return cJSON_CreateStringArray((const char *const *)names->pdata, (int)names->len);
}

static void run_expressions(const pf_validation *validation, pf_document *file, const char *origin,
                            pf_error *err)
{
    g_autoptr(cJSON) cases = cJSON_DetachItemFromObjectCaseSensitive(file->root, "cases");
    pf_section listing;
    if (pf_document_parse(&listing, file, &listing_table, err) < 0)
        return;
    const double now_s = 0;
    const pf_sections *rses = listing.values;
    g_autoptr(pf_catalog) catalog = pf_catalog_new(&now_s, 0);
    for (size_t i = 0; i < rses->count; i++) {
        const rse_config *rse = rses->items[i].values;
        pf_catalog_add_rse(catalog, rse->name.text, &rse->attributes);
    }
    pf_catalog_list_rses(catalog);
    for (const cJSON *item = cases ? cases->child : NULL; item; item = item->next) {
        const char *expression = cJSON_GetStringValue(cJSON_GetObjectItem(item, "expression"));
        const cJSON *expected =
            cJSON_GetObjectItem(item, cJSON_HasObjectItem(item, "error") ? "error" : "expect");
        if (!expression || !expected) {
            pf_fail(err, "%s: a case needs \"expression\", and \"expect\" or \"error\"; add them",
                    pf_document_origin(file, item));
            continue;
        }
        g_autoptr(cJSON) obtained = evaluate(catalog, expression);
        g_autoptr(GPtrArray) differences = pf_json_differences(expected, obtained);
        g_autofree char *name = g_strdup_printf("expression \"%s\"", expression);
        add_verdict(validation, origin, name, differences);
    }
}

static void run_rules(const pf_validation *validation, pf_document *file, const char *origin,
                      pf_error *err)
{
    if (!cJSON_IsArray(file->root))
        pf_fail(err, "%s: holds no list of cases; start it with [", file->name);
    for (const cJSON *item = cJSON_IsArray(file->root) ? file->root->child : NULL; item;
         item = item->next) {
        g_autoptr(cJSON) obtained = pf_rule_case_run(item, pf_document_origin(file, item), err);
        if (!obtained)
            continue;
        g_autoptr(GPtrArray) differences =
            pf_json_differences(cJSON_GetObjectItem(item, "expect"), obtained);
        add_verdict(validation, origin, cJSON_GetStringValue(cJSON_GetObjectItem(item, "name")),
                    differences);
    }
}

static void run_folder(const pf_validation *validation, const char *folder, const char *origin,
                       pf_error *err)
{
    static const struct {
        const char *name;
        void (*run)(const pf_validation *, pf_document *, const char *, pf_error *);
    } files[] = {{"rse-expressions.json", run_expressions}, {"rules.json", run_rules}};
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_autofree char *path = g_build_filename(folder, files[i].name, NULL);
        g_autoptr(pf_document) file = NULL;
        if (g_file_test(path, G_FILE_TEST_EXISTS) && pf_json_read(&file, path, err) == 0)
            files[i].run(validation, file, origin, err);
    }
}

static void run(const pf_validation *validation, pf_error *err)
{
    const options *given = validation->options;
    run_folder(validation, given->cases.text, "own: ", err);
    if (!validation->data)
        return;
    g_autofree char *outside = g_build_filename(validation->data, given->data_folder.text, NULL);
    if (!g_file_test(outside, G_FILE_TEST_IS_DIR))
        pf_note(err, PF_NOTE_WORK_SKIPPED,
                "there is no folder %s, so only the project's own cases ran", outside);
    run_folder(validation, outside, "", err);
}

const pf_validation_kind pf_rucio_validation = {
    {.name = "rucio", .options = option_rows, .size = sizeof(options)}, run};
