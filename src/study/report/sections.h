/* The parts of a report. Private to report/. */
#ifndef PF_STUDY_REPORT_SECTIONS_H
#define PF_STUDY_REPORT_SECTIONS_H

#include "results/queries.h"
#include "study/report/page.h"
#include "study/sweep/sweep.h"

/* A failure to read leaves a part out, and its words in `err`. */
typedef struct pf_report {
    FILE *out;
    pf_store *store;
    const char *const *figures;
    pf_error *err;
} pf_report;

typedef void (*pf_row_reader)(void *context, const pf_cell *row);

static inline void pf_report_read(const pf_report *report, int64_t run, const pf_record_type *table,
                                  pf_row_reader reader, void *context)
{
    if (!report->err->count)
        pf_store_export(report->store, run, table->name,
                        &(pf_row_visitor){.row = reader, .context = context}, report->err);
}

static inline double pf_number_in(const pf_cell *row, const char *column)
{
    return pf_cell_number(pf_cell_named(row, column));
}

/* Never NULL. */
static inline const char *pf_text_in(const pf_cell *row, const char *column)
{
    const char *text = pf_cell_named(row, column)->text;
    return text ? text : "";
}

/* The figures that were asked for, or else up to `most` headline ones of `groups`, as
 * pf_headlines_of gives them. The caller frees the list. */
GPtrArray *pf_report_figures(const pf_report *report, const GPtrArray *groups, guint most);
/* A headline's words, or else the figure itself. */
const char *pf_figure_words(const char *figure);

/* Writes the notes that are in `err`. */
void pf_report_notes(const pf_report *report);
/* The same, after adding those of the run and its other seeds. */
void pf_report_run_notes(const pf_report *report, const pf_stored_run *run);
void pf_report_answer(const pf_report *report, const pf_stored_run *run);
void pf_report_metrics(const pf_report *report, const pf_stored_run *run);
void pf_report_bottleneck(const pf_report *report, const pf_stored_run *run);
/* "the link ab, 2 h", or "nothing". The caller frees it. */
char *pf_bottleneck_text(const pf_report *report, int64_t run);

void pf_report_conditions(const pf_report *report, const pf_stored_run *run);

void pf_report_forecasts(const pf_report *report, const pf_stored_run *run);
void pf_report_trends(const pf_report *report, const pf_stored_run *run);
void pf_report_matrix(const pf_report *report, const pf_stored_run *run);
void pf_report_rules(const pf_report *report, const pf_stored_run *run);
void pf_report_bills(const pf_report *report, const pf_stored_run *run);
void pf_report_placements(const pf_report *report, const pf_stored_run *run);
void pf_report_durations(const pf_report *report, const pf_stored_run *run);
void pf_report_timeline(const pf_report *report, const pf_stored_run *run);

void pf_report_sweep(const pf_report *report, const pf_sweep *sweep);

#endif
