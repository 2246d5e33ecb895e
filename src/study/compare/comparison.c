#include "study/compare/comparison.h"

#include "base/values/c_locale.h"
#include "simulation/figures.h"
#include "study/run_notes.h"

#include <math.h>

const char *const pf_contrast_words[] = {"", "same", "noise unknown", "within noise",
                                         "beyond noise"};

static const pf_stored_run *run_at(const pf_comparison *comparison, guint run)
{
    return comparison->runs->pdata[run];
}

/* Two seeds of one experiment stand for the same runs, whose notes count once. */
static bool repeats_a_group(const pf_comparison *self, guint run)
{
    for (guint earlier = 0; earlier < run; earlier++) {
        const pf_seeds *seeds = self->groups->pdata[earlier];
        for (guint i = 0; i < seeds->metrics->len; i++)
            if (g_array_index(seeds->seeds, pf_seed, i).run == run_at(self, run)->id)
                return true;
    }
    return false;
}

static int tell_notes(const pf_comparison *self, pf_store *store, pf_error *err)
{
    g_autoptr(pf_run_notes) notes = pf_run_notes_new();
    for (guint run = 0; run < self->runs->len; run++)
        if (!repeats_a_group(self, run) &&
            pf_run_notes_add_seeds(notes, store, run_at(self, run), self->groups->pdata[run], err) <
                0)
            return -1;
    pf_run_notes_tell(notes, err);
    return 0;
}

pf_comparison *pf_comparison_new(pf_store *store, const char *const *runs, bool with_elements,
                                 pf_error *err)
{
    g_autoptr(pf_comparison) self = g_new0(pf_comparison, 1);
    g_autoptr(GPtrArray) all = g_ptr_array_new();
    self->runs = g_ptr_array_new_with_free_func((GDestroyNotify)pf_stored_run_free);
    self->groups = g_ptr_array_new_with_free_func((GDestroyNotify)pf_seeds_free);
    for (; *runs; runs++) {
        pf_stored_run *run = pf_stored_run_read(store, *runs, err);
        g_ptr_array_add(self->runs, run);
        pf_seeds *seeds = run ? pf_store_seeds(store, run, err) : NULL;
        if (!seeds)
            return NULL;
        g_ptr_array_add(self->groups, seeds);
        g_ptr_array_add(all, run->metrics);
    }
    self->settings = pf_differing_settings(self->runs);
    self->files = pf_differing_files(self->runs, err);
    self->metrics = pf_metric_names_of(all, with_elements);
    for (guint i = self->metrics->len; i-- > 0;)
        if (pf_figure_is_of_process(self->metrics->pdata[i]))
            g_ptr_array_remove_index(self->metrics, i);
    return tell_notes(self, store, err) < 0 ? NULL : g_steal_pointer(&self);
}

void pf_comparison_free(pf_comparison *comparison)
{
    g_ptr_array_unref(comparison->runs);
    g_ptr_array_unref(comparison->groups);
    g_clear_pointer(&comparison->settings, g_ptr_array_unref);
    g_clear_pointer(&comparison->files, g_ptr_array_unref);
    g_clear_pointer(&comparison->metrics, g_ptr_array_unref);
    g_free(comparison);
}

static pf_contrast judge(double difference, double reach, double base, size_t pairs)
{
    /* Means of the same values in another order differ in their last digits. */
    bool is_same = fabs(difference) <= 1e-12 * fabs(base);
    return (pf_contrast){isnan(difference)          ? PF_NOT_COMPARABLE
                         : is_same                  ? PF_SAME
                         : isnan(reach)             ? PF_NOISE_UNKNOWN
                         : fabs(difference) > reach ? PF_BEYOND_NOISE
                                                    : PF_WITHIN_NOISE,
                         difference, difference / fabs(base), reach, pairs};
}

static bool are_done(const pf_comparison *comparison, guint run)
{
    return g_str_equal(run_at(comparison, 0)->status, "done") &&
           g_str_equal(run_at(comparison, run)->status, "done");
}

pf_contrast pf_comparison_contrast(const pf_comparison *comparison, const char *metric, guint run)
{
    const pf_interval first =
        pf_figure_interval(metric, pf_comparison_seeds(comparison, 0)->metrics);
    const pf_interval own =
        pf_figure_interval(metric, pf_comparison_seeds(comparison, run)->metrics);
    return judge(are_done(comparison, run) ? own.mean - first.mean : NAN,
                 pf_difference_reach(&first, &own), first.mean, 0);
}

pf_contrast pf_comparison_paired(const pf_comparison *comparison, const char *metric, guint run)
{
    const pf_seeds *first = pf_comparison_seeds(comparison, 0),
                   *own = pf_comparison_seeds(comparison, run);
    g_autofree double *differences = g_new(double, own->metrics->len);
    size_t pairs = 0;
    double sum = 0;
    for (guint i = 0; are_done(comparison, run) && i < own->metrics->len; i++) {
        int twin = pf_seeds_find(first, g_array_index(own->seeds, pf_seed, i).seed);
        double base = twin >= 0 && twin < (int)first->metrics->len
                          ? pf_figure_value(metric, first->metrics->pdata[twin])
                          : NAN;
        differences[pairs] = pf_figure_value(metric, own->metrics->pdata[i]) - base;
        if (!isnan(differences[pairs])) {
            sum += base;
            pairs++;
        }
    }
    const pf_interval interval = pf_interval_of(differences, pairs);
    return judge(interval.mean, interval.reach, sum / (double)pairs, pairs);
}

GPtrArray *pf_comparison_row_cells(const pf_comparison *comparison, const GPtrArray *rows,
                                   guint *columns)
{
    GPtrArray *cells = g_ptr_array_new_with_free_func(g_free);
    *columns = comparison->runs->len + 1;
    g_ptr_array_add(cells, g_strdup(rows == comparison->files ? "file that differs" : "setting"));
    for (guint run = 0; run < comparison->runs->len; run++)
        g_ptr_array_add(cells,
                        g_strdup_printf("run %" G_GINT64_FORMAT, run_at(comparison, run)->id));
    for (guint i = 0; i < rows->len; i++)
        for (char **cell = rows->pdata[i]; *cell; cell++)
            g_ptr_array_add(cells, g_strdup(*cell));
    return cells;
}

static char *contrast_text(pf_contrast contrast)
{
    PF_IN_C_LOCALE;
    const char *words = pf_contrast_words[contrast.verdict];
    if (contrast.pairs && contrast.verdict >= PF_WITHIN_NOISE)
        words = contrast.verdict == PF_BEYOND_NOISE ? "significant" : "could be chance";
    if (contrast.verdict <= PF_SAME || !isfinite(contrast.share))
        return g_strdup(words);
    GString *text = g_string_new("");
    g_string_printf(text, fabs(contrast.share) < 1 ? "%+.3g%%" : "%+.0f%%", 100 * contrast.share);
    double reach = fabs(100 * contrast.share * contrast.reach / contrast.difference);
    if (contrast.pairs > 1)
        g_string_append_printf(text, reach < 10 ? " ± %.2g%%" : " ± %.0f%%",
                               reach < 1e-6 ? 0 : reach);
    g_string_append_printf(text, ", %s", words);
    return g_string_free(text, FALSE);
}

size_t pf_comparison_pairs(const pf_comparison *comparison, guint run)
{
    size_t pairs =
        run ? pf_comparison_paired(comparison, pf_run_metrics.simulated_s.name, run).pairs : 0;
    return pairs > 1 ? pairs : 0;
}

static void add_headers(GPtrArray *cells, const pf_comparison *comparison, guint run)
{
    const pf_stored_run *own = run_at(comparison, run);
    guint seeds = pf_comparison_seeds(comparison, run)->metrics->len;
    g_autofree char *count = g_strdup_printf("%u seed%s", seeds, seeds > 1 ? "s" : "");
    g_ptr_array_add(cells, g_strdup_printf("run %" G_GINT64_FORMAT " (%s)", own->id,
                                           g_str_equal(own->status, "done") ? count : own->status));
    if (run)
        g_ptr_array_add(cells, g_strdup("change"));
    if (pf_comparison_pairs(comparison, run))
        g_ptr_array_add(cells, g_strdup_printf("paired change (%zu pairs)",
                                               pf_comparison_pairs(comparison, run)));
}

GPtrArray *pf_comparison_metric_cells(const pf_comparison *comparison, guint *columns)
{
    GPtrArray *cells = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(cells, g_strdup("metric"));
    for (guint run = 0; run < comparison->runs->len; run++)
        add_headers(cells, comparison, run);
    *columns = cells->len;
    for (guint i = 0; i < comparison->metrics->len; i++) {
        const char *metric = comparison->metrics->pdata[i];
        g_ptr_array_add(cells, g_strdup(metric));
        for (guint run = 0; run < comparison->runs->len; run++) {
            const GPtrArray *runs = pf_comparison_seeds(comparison, run)->metrics;
            g_ptr_array_add(cells, pf_figure_cell(metric, runs, runs->len));
            if (run)
                g_ptr_array_add(cells,
                                contrast_text(pf_comparison_contrast(comparison, metric, run)));
            if (pf_comparison_pairs(comparison, run))
                g_ptr_array_add(cells,
                                contrast_text(pf_comparison_paired(comparison, metric, run)));
        }
    }
    return cells;
}
