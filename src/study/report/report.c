#include "study/report/report.h"

#include "study/compare/comparison.h"
#include "study/report/sections.h"

/* Beyond this many, runs are only compared. */
enum { MOST_CHARTED = 8 };

static void write_run(const pf_report *report, const pf_stored_run *run)
{
    static void (*const charts[])(const pf_report *, const pf_stored_run *) = {
        pf_report_durations, pf_report_timeline, pf_report_bills,      pf_report_trends,
        pf_report_matrix,    pf_report_rules,    pf_report_placements, pf_report_forecasts};
    pf_report_answer(report, run);
    pf_report_bottleneck(report, run);
    pf_report_conditions(report, run);
    fputs("<section class=charts>\n", report->out);
    for (size_t i = 0; i < G_N_ELEMENTS(charts); i++)
        charts[i](report, run);
    fputs("</section>\n", report->out);
    const cJSON *detail =
        cJSON_GetObjectItem(cJSON_GetObjectItem(run->scenario, "results"), "detail");
    if (g_strcmp0(cJSON_GetStringValue(detail), "summary") == 0)
        pf_page_text(report->out, "p class=note",
                     "Charts of single rules, tasks and placements need results.detail=full.");
    pf_report_metrics(report, run);
}

static void report_one(const pf_report *report, const char *id)
{
    g_autoptr(pf_stored_run) run = pf_stored_run_read(report->store, id, report->err);
    if (!run)
        return;
    g_autofree char *subtitle = g_strdup_printf(
        "Run %" G_GINT64_FORMAT ", with seed %" G_GINT64_FORMAT ".", run->id, run->seed);
    pf_page_begin(report->out, run->name, subtitle);
    pf_report_run_notes(report, run);
    write_run(report, run);
}

static void report_several(const pf_report *report, const char *const *ids)
{
    g_autoptr(pf_comparison) comparison = pf_comparison_new(report->store, ids, false, report->err);
    if (!comparison)
        return;
    const GPtrArray *runs = comparison->runs;
    pf_page_begin(report->out, ((const pf_stored_run *)runs->pdata[0])->name,
                  "Runs side by side. Each change is from the first, and is judged against the "
                  "noise between the seeds in the database.");
    pf_report_notes(report);
    guint columns = 0;
    const GPtrArray *const differences[] = {comparison->settings, comparison->files};
    for (size_t i = 0; i < G_N_ELEMENTS(differences); i++) {
        g_autoptr(GPtrArray) cells = pf_comparison_row_cells(comparison, differences[i], &columns);
        if (differences[i]->len)
            pf_page_table(report->out, cells, columns);
    }
    g_autoptr(GPtrArray) metrics = pf_comparison_metric_cells(comparison, &columns);
    pf_page_table(report->out, metrics, columns);
    for (guint i = 0; runs->len <= MOST_CHARTED && i < runs->len; i++) {
        const pf_stored_run *run = runs->pdata[i];
        pf_page_text(report->out, "h2", "Run %" G_GINT64_FORMAT ": %s", run->id, run->name);
        write_run(report, run);
    }
}

static void report_sweep(const pf_report *report, const char *id)
{
    g_autoptr(pf_sweep) sweep = pf_sweep_read(report->store, id, report->err);
    const pf_trial *first = sweep ? pf_point_at(sweep, 0)->trials->pdata[0] : NULL;
    g_autoptr(pf_stored_run) run =
        first ? pf_stored_run_read(report->store, pf_number_label((double)first->run).text,
                                   report->err)
              : NULL;
    if (!run)
        return;
    g_autofree char *subtitle =
        g_strdup_printf("Sweep %s, of %u points. For the charts of one run: petaflow report RUN.",
                        id, sweep->points->len);
    pf_page_begin(report->out, run->name, subtitle);
    pf_sweep_tell_notes(sweep, report->err);
    pf_report_notes(report);
    pf_report_sweep(report, sweep);
}

static void keep_sweep(void *id, const pf_cell *row)
{
    g_string_assign(id, pf_text_in(row, "sweep"));
}

int pf_report_write(FILE *out, pf_store *store, const pf_report_terms *terms, pf_error *err)
{
    const pf_report report = {out, store, terms->figures, err};
    g_autoptr(GString) sweep = g_string_new(terms->sweep);
    int64_t last = 0;
    if (!terms->sweep && !terms->runs[0] && pf_store_find_run(store, "last", &last, err) == 0)
        pf_report_read(&report, last, &pf_point_records, keep_sweep, sweep);
    if (err->count)
        return -1;
    if (terms->sweep || sweep->len)
        report_sweep(&report, sweep->str);
    else if (terms->runs[0] && terms->runs[1])
        report_several(&report, terms->runs);
    else
        report_one(&report, terms->runs[0] ? terms->runs[0] : "last");
    pf_page_end(out);
    return pf_error_since(err, 0);
}
