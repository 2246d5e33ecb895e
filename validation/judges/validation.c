#include "judges/validation.h"

#include "base/text.h"
#include "base/values/c_locale.h"
#include "formats/io/json.h"
#include "judges/kind.h"
#include "study/shipped.h"

#include <math.h>
#include <string.h>

static const pf_table *const kinds[] = {
    &pf_scenario_validation.table, &pf_rucio_validation.table,  &pf_hybrid_validation.table,
    &pf_workflow_validation.table, &pf_packet_validation.table, &pf_gridsim_validation.table,
    &pf_optorsim_validation.table, &pf_testbed_validation.table};

typedef struct validation_config {
    pf_setting source;
    pf_setting note;
    pf_settings known_misses;
} validation_config;

static const pf_option validation_options[] = {
    {.key = "source",
     .type = PF_OPT_TEXT,
     .offset = offsetof(validation_config, source),
     .required = true,
     .help = "Where the expected figures come from."},
    {PF_KEY(validation_config, note, PF_OPT_TEXT), .help = "Printed with its verdicts."},
    {PF_KEY(validation_config, known_misses, PF_OPT_TEXTS),
     .help = "The names of checks that are known not to hold. They are shown as missed, and do not "
             "fail the command."},
    {0}};

static const pf_table validation_table = {
    .options = validation_options, .size = sizeof(validation_config), .selector = "kind"};

pf_verdicts *pf_verdicts_new(void)
{
    pf_verdicts *verdicts = g_new(pf_verdicts, 1);
    *verdicts = (pf_verdicts){g_array_new(FALSE, FALSE, sizeof(pf_check)), g_ptr_array_new(),
                              g_ptr_array_new(), g_ptr_array_new_with_free_func(g_free),
                              g_string_chunk_new(1024)};
    return verdicts;
}

void pf_verdicts_free(pf_verdicts *verdicts)
{
    g_array_unref(verdicts->checks);
    g_ptr_array_unref(verdicts->skipped);
    g_ptr_array_unref(verdicts->needs);
    g_ptr_array_unref(verdicts->notes);
    g_string_chunk_free(verdicts->texts);
    g_free(verdicts);
}

void pf_verdicts_add_range(pf_verdicts *verdicts, const char *validation, const char *name,
                           double expected, double obtained, double least, double most)
{
    const pf_check check = {g_string_chunk_insert_const(verdicts->texts, validation),
                            g_string_chunk_insert(verdicts->texts, name),
                            expected,
                            obtained,
                            obtained >= least && obtained <= most,
                            isfinite(least) || isfinite(most),
                            false};
    g_array_append_val(verdicts->checks, check);
}

void pf_verdicts_add(pf_verdicts *verdicts, const char *validation, const char *name,
                     double expected, double obtained, double tolerance)
{
    double slack = tolerance * fabs(expected);
    pf_verdicts_add_range(verdicts, validation, name, expected, obtained, expected - slack,
                          expected + slack);
}

char *pf_validation_data(const pf_validation *validation, const char *folder)
{
    g_autofree char *path =
        validation->data ? g_build_filename(validation->data, folder, NULL) : NULL;
    return path && g_file_test(path, G_FILE_TEST_IS_DIR) ? g_steal_pointer(&path) : NULL;
}

void pf_validation_skip(const pf_validation *validation, const char *need)
{
    g_ptr_array_add(validation->verdicts->needs, (char *)need);
    g_ptr_array_add(validation->verdicts->skipped,
                    g_string_chunk_insert(validation->verdicts->texts, validation->name));
}

static GPtrArray *list_validations(const char *folder)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    for (const char *name; entries && (name = g_dir_read_name(entries));) {
        g_autofree char *path = g_build_filename(folder, name, "expected.json", NULL);
        if (g_file_test(path, G_FILE_TEST_EXISTS))
            g_ptr_array_add(names, g_strdup(name));
    }
    g_ptr_array_sort(names, pf_text_order);
    return names;
}

static int check_names(const GPtrArray *known, const char *const *names, pf_error *err)
{
    size_t before = err->count;
    for (; *names; names++) {
        pf_suggestion suggestion = {.wanted = *names};
        for (size_t i = 0; i < known->len; i++)
            pf_suggestion_offer(&suggestion, known->pdata[i]);
        if (g_strcmp0(suggestion.nearest, *names) != 0)
            pf_fail(err, "there is no validation \"%s\"; %s", *names,
                    pf_suggestion_advice(&suggestion));
    }
    return pf_error_since(err, before);
}

/* A check without a figure is broken, whatever the list says. Returns whether there is the check.
 */
static bool excuse(const pf_validation *validation, const char *name)
{
    pf_verdicts *verdicts = validation->verdicts;
    for (guint i = 0; i < verdicts->checks->len; i++) {
        pf_check *check = &g_array_index(verdicts->checks, pf_check, i);
        if (strcmp(check->validation, validation->name) != 0 || strcmp(check->name, name) != 0)
            continue;
        check->is_known_miss = !check->ok && !isnan(check->obtained);
        if (check->ok)
            g_ptr_array_add(
                verdicts->notes,
                g_strdup_printf("%s: \"%s\" holds, and can be taken out of known_misses.",
                                validation->name, name));
        return true;
    }
    return false;
}

static void run_validation(pf_validation validation, const char *folder, pf_error *err)
{
    PF_IN_C_LOCALE;
    const char *name = validation.name;
    g_autofree char *path = g_build_filename(folder, name, "expected.json", NULL);
    g_autoptr(pf_document) document = NULL;
    pf_section config;
    if (pf_json_read(&document, path, err) < 0)
        return;
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        pf_registry_add(document->registry, &validation_table, kinds[i]);
    if (pf_document_parse(&config, document, &validation_table, err) < 0)
        return;
    const char *note = ((const validation_config *)config.values)->note.text;
    if (note)
        g_ptr_array_add(validation.verdicts->notes, g_strconcat(name, ": ", note, NULL));
    validation.options = config.variant_values;
    guint skipped = validation.verdicts->skipped->len;
    size_t before = err->count;
    PF_VARIANT(&config, pf_validation_kind)->run(&validation, err);
    bool is_whole = validation.verdicts->skipped->len == skipped && err->count == before;
    const pf_settings *misses = &((const validation_config *)config.values)->known_misses;
    for (size_t i = 0; i < misses->count; i++)
        if (!excuse(&validation, misses->items[i].text) && is_whole)
            pf_fail(err,
                    "%s: known_misses has \"%s\", which is no check; copy the name from the table",
                    path, misses->items[i].text);
}

int pf_validate(pf_verdicts *verdicts, const pf_runner *runner, const char *const *names,
                const char *data, pf_error *err)
{
    g_autofree char *folder = pf_shipped_folder("validation");
    g_autoptr(GPtrArray) known = list_validations(folder);
    if (!known->len)
        return pf_fail(err, "%s: holds no validations; run petaflow from its checkout", folder);
    if (data && !g_file_test(data, G_FILE_TEST_IS_DIR))
        return pf_fail(err, "`data` %s: there is no such folder; check the path", data);
    if (check_names(known, names, err) < 0)
        return -1;
    size_t before = err->count;
    for (size_t i = 0; i < known->len; i++)
        if (!*names || g_strv_contains(names, known->pdata[i]))
            run_validation((pf_validation){known->pdata[i], NULL, data, verdicts, runner}, folder,
                           err);
    return pf_error_since(err, before);
}
