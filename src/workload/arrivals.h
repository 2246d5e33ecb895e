/* So many things, at given or drawn intervals: what every generating workload starts from. */
#ifndef PF_WORKLOAD_ARRIVALS_H
#define PF_WORKLOAD_ARRIVALS_H

#include "base/chance/distribution.h"
#include "workload/workload.h"

#define PF_MOST_ARRIVALS 1e9

typedef struct pf_arrivals_config {
    int64_t count;
    pf_distribution interval;
    pf_quantities per_hour; /* in place of that, for a table that has the key */
} pf_arrivals_config;

/* For the table of a struct that starts with a pf_arrivals_config. */
#define PF_ARRIVAL_KEYS(things)                                                                    \
    {PF_KEY(pf_arrivals_config, count, PF_OPT_COUNT), .max = PF_MOST_ARRIVALS, .unlimited = true,  \
     .required = true,                                                                             \
     .help = "How many " things ". \"unlimited\" needs an interval and a duration."},              \
    {                                                                                              \
        PF_KEY(pf_arrivals_config, interval, PF_OPT_DISTRIBUTION),                                 \
            .unit = PF_UNIT_SECONDS, .fallback = "0s", .needs = "!per_hour",                       \
            .help = "Between them. At 0, all come at the start."                                   \
    }

#define PF_BATCH_KEY(config, things)                                                               \
    {                                                                                              \
        PF_KEY(config, batch, PF_OPT_DISTRIBUTION),                                                \
            .max = PF_MOST_ARRIVALS, .fallback = "1", .needs = "interval|per_hour",                \
            .help = things                                                                         \
            " that come together, after each interval. A fraction is carried over to the next."    \
    }

typedef struct pf_arrivals {
    const pf_arrivals_config *config;
    pf_distribution batch;
    int64_t left;
    double owed;   /* at next_s */
    double next_s; /* infinite when none is left */
    double end_s;
    pf_random random;
    pf_random batches;
} pf_arrivals;

/* `batch` of them come at a time, or one if that is NULL. Returns about how many will, or refuses
 * too many with -1. */
double pf_arrivals_open(pf_arrivals *arrivals, pf_workload *workload, const pf_distribution *batch,
                        pf_error *err);
/* How many come now: a batch, or with no interval up to `at_once`. */
int64_t pf_arrivals_take(pf_arrivals *arrivals, double now_s, int64_t at_once);

#endif
