/* A figure is a metric, or one over another: "transfers.bytes/run.simulated_s". */
#ifndef PF_STUDY_FIGURES_H
#define PF_STUDY_FIGURES_H

#include "base/error.h"
#include "estimate/interval.h"
#include "results/metrics.h"

/* Fails, with the nearest name, unless runs can have it. `where` starts the message. */
int pf_figure_check(const char *figure, const char *where, pf_error *err);
/* NAN if the run lacks it. */
double pf_figure_value(const char *figure, const pf_metrics *metrics);
pf_unit pf_figure_unit(const char *figure);
/* Whether people read it in percent. */
bool pf_figure_is_share(const char *figure);
bool pf_figure_is_dollars(const char *figure);
/* Over those of `runs` (pf_metrics *, or NULL for one that failed) that have it. */
pf_interval pf_figure_interval(const char *figure, const GPtrArray *runs);
/* "1.2 TB ± 30 GB" for `runs`, or "-", with a count if fewer than `seeds` of them have the figure.
 * The caller frees it. */
char *pf_figure_cell(const char *figure, const GPtrArray *runs, guint seeds);
/* Whether it says how the process fared, and so differs between any two runs. */
bool pf_figure_is_of_process(const char *figure);

/* The metrics that most often answer a question, the likeliest first. Ends with {0}. */
typedef struct pf_headline {
    const char *metric;
    const char *words;
} pf_headline;

extern const pf_headline pf_headlines[];

/* Up to `most` of those that the groups (each a GPtrArray of runs) have, first the ones that differ
 * between them. The list ends with NULL, and does not own its texts. */
GPtrArray *pf_headlines_of(const GPtrArray *groups, guint most);
/* The name of each metric that any of the runs has, in the usual order. The list owns them. */
GPtrArray *pf_metric_names_of(const GPtrArray *runs, bool with_elements);

#endif
