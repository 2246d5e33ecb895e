/* Stored runs side by side. Each stands for all runs that differ from it in their seed alone. */
#ifndef PF_STUDY_COMPARE_COMPARISON_H
#define PF_STUDY_COMPARE_COMPARISON_H

#include "results/queries.h"
#include "study/figures.h"

typedef struct pf_comparison {
    GPtrArray *runs;     /* pf_stored_run * */
    GPtrArray *groups;   /* for each, its pf_seeds */
    GPtrArray *settings; /* those that differ, from pf_differing_settings */
    GPtrArray *files;    /* likewise */
    GPtrArray *metrics;  /* names */
} pf_comparison;

/* `runs` are ids or "last", and end with NULL. It makes their notes, each once. NULL on failure. */
pf_comparison *pf_comparison_new(pf_store *store, const char *const *runs, bool with_elements,
                                 pf_error *err);
void pf_comparison_free(pf_comparison *comparison);

static inline const pf_seeds *pf_comparison_seeds(const pf_comparison *comparison, guint run)
{
    return comparison->groups->pdata[run];
}

typedef enum pf_contrast_verdict {
    PF_NOT_COMPARABLE, /* one of the two lacks the metric, or is not done */
    PF_SAME,
    PF_NOISE_UNKNOWN,
    PF_WITHIN_NOISE,
    PF_BEYOND_NOISE
} pf_contrast_verdict;

extern const char *const pf_contrast_words[];

/* Of one run's mean against the first's. */
typedef struct pf_contrast {
    pf_contrast_verdict verdict;
    double difference;
    double share; /* of the first's mean */
    double reach; /* of the difference; NAN if it is unknown */
    size_t pairs; /* 0 unless it is paired */
} pf_contrast;

pf_contrast pf_comparison_contrast(const pf_comparison *comparison, const char *metric, guint run);
/* The mean of the differences at each seed that both have. The noise that they share cancels. */
pf_contrast pf_comparison_paired(const pf_comparison *comparison, const char *metric, guint run);
/* How many seeds it shares with the first; 0 unless those give an interval. */
size_t pf_comparison_pairs(const pf_comparison *comparison, guint run);
/* Cells for people, row after row; the first row is the header. The caller frees them. */
GPtrArray *pf_comparison_metric_cells(const pf_comparison *comparison, guint *columns);
/* Likewise, for `rows` that are its settings or its files. */
GPtrArray *pf_comparison_row_cells(const pf_comparison *comparison, const GPtrArray *rows,
                                   guint *columns);

/* differences.c. `runs` are pf_stored_run. Each result is a list of rows, which the caller frees,
 * and each row a GStrv of a name and each run's value, or "-". */
GPtrArray *pf_differing_settings(const GPtrArray *runs);
/* Files, plug-ins and the program, with their digests. It notes those that have changed, and the
 * runs for which that cannot be told. */
GPtrArray *pf_differing_files(const GPtrArray *runs, pf_error *err);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_comparison, pf_comparison_free)

#endif
