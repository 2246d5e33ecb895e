/* The decision of FTS's optimizer: how many transfers one link may run. Numbers in, numbers out. */
#ifndef PF_TRANSFER_FTS_OPTIMIZER_H
#define PF_TRANSFER_FTS_OPTIMIZER_H

#include <stdbool.h>
#include <stdint.h>

typedef struct pf_optimizer_config {
    double interval_s;
    double steady_s;
    double alpha;
    double low_success; /* percent */
    double base_success;
} pf_optimizer_config;

typedef struct pf_link_range {
    int64_t min;
    int64_t max;
    int64_t mode;
    bool is_own; /* configured for this link in particular */
} pf_link_range;

/* Measured over the link's window. */
typedef struct pf_link_reading {
    double time_s;
    double throughput;
    double success; /* percent */
    double retries;
    double mean_bytes;
    int64_t active;
    int64_t queued;
    bool exceeds_cap; /* of one of its storage elements */
} pf_link_reading;

/* Start from {0}. */
typedef struct pf_link_decision {
    int64_t slots;
    int64_t streams;
    double ema; /* of the throughput */
    pf_link_reading basis;
    const char *reason;
} pf_link_decision;

/* Replaces `decision`, unless the link is steady: it is then left alone, and false is returned. */
bool pf_optimizer_decide(pf_link_decision *decision, const pf_link_reading *reading,
                         const pf_link_range *range, const pf_optimizer_config *config);
/* How far back to measure a link whose transfers take this long. */
double pf_optimizer_window(double mean_duration_s);

#endif
