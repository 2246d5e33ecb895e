#include "workload/reads/coverage.h"

#include "base/note.h"

void pf_coverage_add(pf_coverage *coverage, const pf_catalog *catalog, pf_id file)
{
    uint32_t serial = pf_file_at(catalog, file)->serial;
    if (!coverage->seen)
        coverage->seen = g_array_new(FALSE, TRUE, 1);
    if (serial / 8 >= coverage->seen->len)
        g_array_set_size(coverage->seen, serial / 8 + 1);
    guint8 *bits = &g_array_index(coverage->seen, guint8, serial / 8);
    guint8 bit = (guint8)(1U << serial % 8);
    coverage->draws++;
    coverage->files += !(*bits & bit);
    *bits |= bit;
}

bool pf_coverage_has(const pf_coverage *coverage, const pf_catalog *catalog, pf_id file)
{
    uint32_t serial = pf_file_at(catalog, file)->serial;
    return coverage->seen && serial / 8 < coverage->seen->len &&
           g_array_index(coverage->seen, guint8, serial / 8) >> serial % 8 & 1;
}

void pf_coverage_report(const pf_coverage *coverage, int64_t offered, const char *where,
                        pf_error *err)
{
    if (coverage->draws > coverage->files && coverage->files < offered)
        pf_note(err, PF_NOTE_FILES_NEVER_READ,
                "%s: inputs are drawn with replacement, so its %" G_GINT64_FORMAT
                " inputs were %" G_GINT64_FORMAT " different files, and %" G_GINT64_FORMAT
                " of the %" G_GINT64_FORMAT " files were never read by it",
                where, coverage->draws, coverage->files, offered - coverage->files, offered);
}

void pf_coverage_clear(pf_coverage *coverage)
{
    g_clear_pointer(&coverage->seen, g_array_unref);
}
