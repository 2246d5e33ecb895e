/* A run's headline figures, and all its metrics. */
#include "base/note.h"
#include "simulation/components.h"
#include "study/report/sections.h"
#include "study/run_notes.h"

enum { MOST_CARDS = 6, MOST_OF_A_KIND = 3 };

GPtrArray *pf_report_figures(const pf_report *report, const GPtrArray *groups, guint most)
{
    GPtrArray *figures = pf_headlines_of(groups, *report->figures ? 0 : most);
    for (const char *const *figure = report->figures; *figure; figure++)
        g_ptr_array_add(figures, (char *)*figure);
    return figures;
}

const char *pf_figure_words(const char *figure)
{
    for (const pf_headline *headline = pf_headlines; headline->metric; headline++)
        if (g_str_equal(headline->metric, figure))
            return headline->words;
    return figure;
}

/* Every kind stays in sight, and the answer on the first screen. */
void pf_report_notes(const pf_report *report)
{
    guint seen[PF_NOTE_CODES] = {0};
    g_autoptr(GPtrArray) folded = g_ptr_array_new();
    bool is_open = false;
    for (guint i = 0; i < pf_note_count(report->err); i++) {
        const pf_note_entry *note = pf_note_at(report->err, i);
        if (note->code == PF_NOTE_HINT)
            continue;
        fputs(is_open ? "" : "<div class=warning>", report->out);
        is_open = true;
        if (seen[note->code]++ < MOST_OF_A_KIND)
            pf_page_text(report->out, "p", "Note: %s", note->text);
        else
            g_ptr_array_add(folded, note->text);
    }
    if (folded->len)
        fprintf(report->out, "<details><summary>Further notes of these kinds: %u</summary>",
                folded->len);
    for (guint i = 0; i < folded->len; i++)
        pf_page_text(report->out, "p", "Note: %s", (const char *)folded->pdata[i]);
    fputs(folded->len ? "</details></div>\n" : is_open ? "</div>\n" : "", report->out);
}

void pf_report_run_notes(const pf_report *report, const pf_stored_run *run)
{
    g_autoptr(pf_seeds) seeds = pf_store_seeds(report->store, run, report->err);
    g_autoptr(pf_run_notes) notes = pf_run_notes_new();
    if (seeds && pf_run_notes_add_seeds(notes, report->store, run, seeds, report->err) == 0)
        pf_run_notes_tell(notes, report->err);
    pf_report_notes(report);
}

void pf_report_answer(const pf_report *report, const pf_stored_run *run)
{
    if (!g_str_equal(run->status, "done")) {
        pf_page_text(
            report->out, "p class=warning",
            "This run is %s, so it has no answer. What follows shows only how far it got. %s",
            run->status, run->message ? run->message : "");
        return;
    }
    g_autoptr(pf_seeds) found = pf_store_seeds(report->store, run, report->err);
    if (!found)
        return;
    GPtrArray *seeds = found->metrics;
    g_autoptr(GPtrArray) groups = g_ptr_array_new();
    g_ptr_array_add(groups, seeds);
    g_autoptr(GPtrArray) figures = pf_report_figures(report, groups, MOST_CARDS);
    fputs("<dl class=answer>\n", report->out);
    for (guint i = 0; i < figures->len; i++) {
        g_autofree char *text = pf_figure_cell(figures->pdata[i], seeds, seeds->len);
        fputs("<div>", report->out);
        pf_page_text(report->out, "dt", "%s", pf_figure_words(figures->pdata[i]));
        pf_page_text(report->out, "dd", "%s", text);
        fputs("</div>", report->out);
    }
    fputs("</dl>\n", report->out);
    if (!figures->len)
        pf_page_text(report->out, "p", "No data moved, and no job ended.");
    else if (seeds->len > 1)
        pf_page_text(
            report->out, "p class=note",
            "These are means over the %u finished seeds in the database, ± their 95%% interval. "
            "The rest is of this run alone.",
            seeds->len);
}

void pf_report_metrics(const pf_report *report, const pf_stored_run *run)
{
    g_autoptr(pf_schema) schema = pf_whole_schema();
    g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
    static const char *const header[] = {"Metric", "Value", "Meaning"};
    for (size_t i = 0; i < G_N_ELEMENTS(header); i++)
        g_ptr_array_add(cells, g_strdup(header[i]));
    /* Totals first, since a grid's thousands of elements would push them off the table. */
    for (int wants_elements = 0; wants_elements < 2; wants_elements++) {
        for (size_t i = 0; i < pf_metrics_count(run->metrics); i++) {
            const pf_metric_record *metric = pf_metrics_at(run->metrics, i);
            if ((strchr(metric->name, '[') != NULL) != wants_elements)
                continue;
            g_ptr_array_add(cells, g_strdup(metric->name));
            g_ptr_array_add(
                cells,
                g_strdup(pf_quantity_label(metric->value, pf_metric_unit(metric->name)).text));
            g_ptr_array_add(cells, g_strdup(pf_schema_metric(schema, metric->name)->help));
        }
    }
    pf_page_folded_table(report->out, "All metrics", cells, G_N_ELEMENTS(header));
}
