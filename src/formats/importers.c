#include "formats/importer.h"

#include "base/text.h"
#include "formats/input.h"
#include "formats/logs/log.h"

#include <string.h>

static const pf_importer *const importers[] = {
    &pf_graphml_importer, &pf_simgrid_importer, &pf_gacs_importer,          &pf_optorsim_importer,
    &pf_dump_importer,    &pf_listing_importer, &pf_optorsim_grid_importer, NULL};

static int find_by_name(const pf_importer **out, const char *format, pf_error *err)
{
    pf_suggestion suggestion = {.wanted = format};
    for (const char *const *name = pf_log_format_names(); *name; name++)
        pf_suggestion_offer(&suggestion, *name);
    for (const pf_importer *const *importer = importers; *importer; importer++) {
        *out = g_ascii_strcasecmp(format, (*importer)->name) == 0 ? *importer : *out;
        pf_suggestion_offer(&suggestion, (*importer)->name);
    }
    if (*out || pf_log_is_format(format))
        return 0;
    return pf_fail(err, "--from %s: there is no such format; %s", format,
                   pf_suggestion_advice(&suggestion));
}

static bool is_log(const char *path)
{
    g_auto(pf_error) ignored = {0};
    g_autoptr(pf_log) log = NULL;
    return pf_log_open(&log, path, NULL, &ignored) == 0 &&
           (pf_log_account_of(log)->format || pf_log_next(log, &(pf_log_row){0}, &ignored));
}

int pf_importer_for(const pf_importer **out, const char *path, const char *format, pf_error *err)
{
    *out = NULL;
    if (format)
        return find_by_name(out, format, err);
    bool is_folder = g_file_test(path, G_FILE_TEST_IS_DIR);
    /* A pipe can be read only once. What cannot be read at all is reported by the log's reader. */
    if (!is_folder && !g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return 0;
    g_auto(pf_error) ignored = {0};
    g_autoptr(pf_input) input = NULL;
    const char *head = is_folder || pf_input_open(&input, path, &ignored) < 0
                           ? NULL
                           : pf_input_head(input, &ignored);
    for (const pf_importer *const *importer = importers; *importer && !*out && (head || is_folder);
         importer++)
        *out = (*importer)->recognises(path, head) ? *importer : NULL;
    if (is_folder && !*out)
        return pf_fail(err, "%s: is a folder, and no profile of GACS; name the files in it", path);
    *out = *out && !is_folder && is_log(path) ? NULL : *out;
    return 0;
}

int pf_import(pf_draft *draft, const char *const *paths, const char *format, const char *output,
              pf_error *err)
{
    size_t before = err->count;
    g_autoptr(pf_inventory) inventory = pf_inventory_new(draft);
    for (const char *const *path = paths; *path && err->count == before; path++) {
        const pf_importer *importer = NULL;
        if (pf_importer_for(&importer, *path, format, err) < 0)
            return -1;
        if (!importer || (importer->convert && paths[1]))
            return pf_fail(err, "%s: %s; import it by itself", *path,
                           importer ? "is a whole set-up"
                                    : "is no listing or graph, unlike the first input");
        if (importer->convert)
            return importer->convert(draft, *path, err);
        pf_log_account account = {.format = importer->name};
        g_ptr_array_add(draft->read, g_strdup(*path));
        importer->survey(inventory, *path, &account, err);
        g_array_append_val(draft->accounts, account);
    }
    if (err->count > before || pf_inventory_place_rses(inventory, err) < 0 ||
        pf_inventory_draft_platform(inventory, err) < 0)
        return -1;
    g_autofree char *name = g_path_get_basename(paths[0]);
    if (!g_str_has_suffix(output, ".xml"))
        pf_inventory_draft_scenario(inventory, name, output);
    return 0;
}
