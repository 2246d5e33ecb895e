#include "formats/importer.h"

#include "base/note.h"
#include "base/text.h"
#include "formats/io/input.h"
#include "formats/logs/log.h"
#include "formats/records/records.h"

static bool has_key(const char *head, const char *keys)
{
    g_autofree char *pattern = g_strdup_printf("\"(%s)\"\\s*:", keys);
    return head && pf_text_matches("\\A\\s*[{[/]", head) && pf_text_matches(pattern, head);
}

const pf_table pf_importer_table = {.selector = "format"};

#define READ_AS_IT_IS(noun, file_kind, telling_keys)                                               \
    const pf_importer pf_##noun##_importer = {                                                     \
        .table.name = #noun, .kind = (file_kind), .keys = (telling_keys)}

READ_AS_IT_IS(model, PF_FILE_MODEL, "petaflow_model");
READ_AS_IT_IS(workflow, PF_FILE_WORKFLOW, "schemaVersion");
READ_AS_IT_IS(scenario, PF_FILE_SCENARIO, "petaflow|workloads|platform");
READ_AS_IT_IS(calibration, PF_FILE_CALIBRATION, "petaflow_calibration");
READ_AS_IT_IS(prices, PF_FILE_PRICES, "petaflow_prices|skus");

static const pf_importer *const *importers_in(const pf_registry *registry)
{
    return (const pf_importer *const *)pf_registry_variants(registry, &pf_importer_table);
}

static bool imports(const pf_importer *importer)
{
    return importer->convert || importer->survey;
}

static int find_by_name(const pf_importer **out, const pf_registry *registry, const char *format,
                        pf_error *err)
{
    pf_suggestion suggestion = {.wanted = format};
    pf_log_offer_formats(&suggestion);
    for (const pf_importer *const *importer = importers_in(registry); *importer; importer++) {
        if (!imports(*importer))
            continue;
        *out = g_ascii_strcasecmp(format, (*importer)->table.name) == 0 ? *importer : *out;
        pf_suggestion_offer(&suggestion, (*importer)->table.name);
    }
    if (*out || pf_log_is_format(format))
        return 0;
    return pf_fail(err, "`log.format` %s: there is no such format; %s", format,
                   pf_suggestion_advice(&suggestion));
}

static bool is_log(const char *path)
{
    g_auto(pf_error) ignored = {0};
    g_autoptr(pf_log) log = NULL;
    return pf_log_open(&log, path, NULL, &ignored) == 0 &&
           (pf_log_account_of(log)->format || pf_log_next(log, &(pf_log_row){0}, &ignored));
}

/* NULL for a log, and for what nothing knows. `head` is NULL for a folder. */
static const pf_importer *recognise(const pf_registry *registry, const char *path, const char *head,
                                    bool must_import)
{
    for (int is_vague = 0; is_vague <= 1; is_vague++)
        for (const pf_importer *const *importer = importers_in(registry); *importer; importer++)
            if ((*importer)->is_vague == is_vague && (!must_import || imports(*importer)) &&
                ((*importer)->keys ? has_key(head, (*importer)->keys)
                                   : (*importer)->recognises(path, head)))
                return head && imports(*importer) && is_log(path) ? NULL : *importer;
    return NULL;
}

/* A table that no importer knows is a log, unless it has the columns of another kind. */
static pf_file_kind kind_of_table(const char *path)
{
    static const struct {
        pf_file_kind kind;
        const char *columns[3];
    } tables[] = {{PF_FILE_WORKFLOW, {"task", "operation"}},
                  {PF_FILE_MEASUREMENTS, {"operation", "size"}},
                  {PF_FILE_LAYOUT, {"cartridge", "file"}},
                  {PF_FILE_MOUNTS, {"cartridge", "duration"}},
                  {PF_FILE_LOADS, {"time", "load"}}};
    for (size_t i = is_log(path) ? G_N_ELEMENTS(tables) : 0; i < G_N_ELEMENTS(tables); i++) {
        g_auto(pf_error) ignored = {0};
        g_autoptr(pf_records) rows = NULL;
        if (pf_records_open_columns(&rows, path, tables[i].columns, 2, (int[2]){0}, &ignored) == 0)
            return tables[i].kind;
    }
    return PF_FILE_LOG;
}

int pf_file_kind_of(pf_file_kind *out, const pf_registry *registry, const char *path, pf_error *err)
{
    pf_content content = PF_CONTENT_TABLE;
    g_autoptr(pf_input) input = NULL;
    const char *head = NULL;
    if (g_file_test(path, G_FILE_TEST_IS_DIR) && recognise(registry, path, NULL, true)) {
        *out = PF_FILE_IMPORT;
        return 0;
    }
    if (pf_input_recognise(&content, path, err) < 0 || pf_input_open(&input, path, err) < 0 ||
        !(head = pf_input_head(input, err)))
        return -1;
    const pf_importer *found = recognise(registry, path, head, false);
    /* What nothing knows goes to the reader that can best say what is wrong with it. */
    bool has_rows = pf_text_matches("\\A\\s*\\[\\s*\\{", head) ||
                    has_key(head, "(?i)event_?type|tr_timestamp_start|hits|de?st\\w*|destination");
    if (found)
        *out = found == &pf_simgrid_importer ? PF_FILE_PLATFORM : found->kind;
    else if (content == PF_CONTENT_JSON)
        *out = has_rows || is_log(path) ? PF_FILE_LOG : PF_FILE_SCENARIO;
    else
        *out = content == PF_CONTENT_XML ? PF_FILE_PLATFORM : kind_of_table(path);
    return 0;
}

int pf_importer_for(const pf_importer **out, const pf_registry *registry, const char *path,
                    const char *format, pf_error *err)
{
    *out = NULL;
    if (format)
        return find_by_name(out, registry, format, err);
    if (g_file_test(path, G_FILE_TEST_IS_DIR))
        return (*out = recognise(registry, path, NULL, true))
                   ? 0
                   : pf_fail(err,
                             "%s: is a folder, and no set-up that can be imported whole; name the "
                             "files in it",
                             path);
    /* A pipe can be read only once. What cannot be read at all is reported by the log's reader. */
    g_auto(pf_error) ignored = {0};
    g_autoptr(pf_input) input = NULL;
    const char *head =
        !g_file_test(path, G_FILE_TEST_IS_REGULAR) || pf_input_open(&input, path, &ignored) < 0
            ? NULL
            : pf_input_head(input, &ignored);
    *out = head ? recognise(registry, path, head, true) : NULL;
    return 0;
}

int pf_import(pf_draft *draft, const pf_registry *registry, const char *const *paths,
              const char *format, const char *output, pf_error *err)
{
    size_t before = err->count;
    g_autoptr(pf_inventory) inventory = pf_inventory_new(draft);
    for (const char *const *path = paths; *path && err->count == before; path++) {
        const pf_importer *importer = NULL;
        if (pf_importer_for(&importer, registry, *path, format, err) < 0)
            return -1;
        if (!importer || (importer->convert && paths[1]))
            return pf_fail(err, "%s: %s; import it by itself", *path,
                           importer ? "is a whole set-up"
                                    : "is no listing or graph, unlike the first input");
        if (importer->convert)
            return importer->convert(draft, *path, err);
        pf_log_account account = {.format = importer->table.name};
        g_ptr_array_add(draft->read, g_strdup(*path));
        importer->survey(inventory, *path, &account, err);
        g_array_append_val(draft->accounts, account);
    }
    if (err->count > before || pf_inventory_place_rses(inventory, err) < 0 ||
        pf_inventory_draft_platform(inventory, err) < 0)
        return -1;
    g_autofree char *name = g_path_get_basename(paths[0]);
    if (!g_str_has_suffix(output, ".xml"))
        pf_inventory_draft_scenario(inventory, name, output, err);
    else if (inventory->rses->len > 1 || inventory->distances->len)
        pf_note(err, PF_NOTE_UNUSED_FIELD,
                "%s: is a platform, so all that the inputs say of storage elements, distances and "
                "replicas is left out; name a .json file to keep it",
                output);
    return 0;
}
