#include "formats/importer.h"

#include "base/text.h"
#include "formats/input.h"

#include <string.h>

static const pf_importer *const importers[] = {&pf_gacs_importer, &pf_optorsim_importer,
                                               &pf_optorsim_grid_importer, NULL};

int pf_import(pf_draft *draft, const char *path, const char *format, pf_error *err)
{
    g_autoptr(GString) text = NULL;
    if (!g_file_test(path, G_FILE_TEST_IS_DIR) && !(text = pf_input_read_all(path, NULL, err)))
        return -1;
    pf_suggestion suggestion = {.wanted = format ? format : ""};
    for (const pf_importer *const *importer = importers; *importer; importer++) {
        if (format ? strcmp(format, (*importer)->name) == 0
                   : (*importer)->recognises(path, text ? text->str : NULL))
            return (*importer)->convert(draft, path, err);
        pf_suggestion_offer(&suggestion, (*importer)->name);
    }
    if (format)
        return pf_fail(err, "--from %s: there is no such format; %s", format,
                       pf_suggestion_advice(&suggestion));
    return pf_fail(err,
                   "%s: its format is none that petaflow recognises; name it with --from, and %s",
                   path, pf_suggestion_advice(&suggestion));
}
