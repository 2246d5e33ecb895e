/* A run's summary: flat names with numbers. */
#ifndef PF_RESULTS_METRICS_H
#define PF_RESULTS_METRICS_H

#include "base/values/units.h"
#include "results/run_tables.h"

typedef struct pf_figure {
    const pf_metric *metric;
    double value;
} pf_figure;

typedef struct pf_metrics pf_metrics;

pf_metrics *pf_metrics_new(void);
void pf_metrics_free(pf_metrics *metrics);

/* A value that is not finite, such as the mean of nothing, is left out. */
void pf_metrics_set(pf_metrics *metrics, const pf_metric *metric, double value);
/* Sets "name[element]", or with a NULL element the plain name. */
void pf_metrics_set_for(pf_metrics *metrics, const pf_metric *metric, const char *element,
                        double value);
/* For a metric that is read back, by the name that a run gave it. */
void pf_metrics_put(pf_metrics *metrics, const char *name, double value);
/* Into the schema's order, and then that of setting. It drops those that the schema lacks. */
void pf_metrics_sort(pf_metrics *metrics, const pf_schema *schema);
/* Takes out every metric in dollars. Whether there was one. */
bool pf_metrics_drop_prices(pf_metrics *metrics);
/* NAN if it is not set. */
double pf_metrics_get(const pf_metrics *metrics, const char *name);

size_t pf_metrics_count(const pf_metrics *metrics);
const pf_metric_record *pf_metrics_at(const pf_metrics *metrics, size_t index);

/* For structs of `size` bytes that hold only doubles: adds those before the offset `maxima`, and
 * keeps the larger of the rest. */
void pf_tally_add(void *total, const void *part, size_t maxima, size_t size);

/* From the end of its name. */
pf_unit pf_metric_unit(const char *name);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_metrics, pf_metrics_free)

#endif
