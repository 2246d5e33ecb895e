/* The rows that a trial simulates. A long log is cut down to stretches of time, each with the rows
 * that were still running as its load. */
#ifndef PF_STUDY_CALIBRATE_GRID_SAMPLE_H
#define PF_STUDY_CALIBRATE_GRID_SAMPLE_H

#include "study/calibrate/grid/evidence.h"

typedef struct pf_sample_row {
    uint32_t origin; /* in the evidence's trace */
    uint32_t way;
    double weight;     /* 0 if it is only load; else 1 on average */
    double recorded_s; /* of its files, where a batch has been shortened */
} pf_sample_row;

typedef struct pf_sample {
    pf_trace view;
    pf_sample_row *rows; /* beside the view's */
    size_t scored;
} pf_sample;

typedef struct pf_sample_terms {
    size_t first, end; /* the rows to score */
    size_t most_files; /* about; SIZE_MAX for all rows */
    bool stops_at_end; /* it has nothing that was not known when the row `end` started */
    bool keeps_waits;  /* its rows are issued when they were submitted, not when they started */
} pf_sample_terms;

pf_sample pf_sample_take(const pf_evidence *evidence, const pf_sample_terms *terms);
void pf_sample_clear(pf_sample *sample);

/* Replays it on `scenario`, and gives each row's log(simulated / recorded): NAN if it is not
 * scored. */
int pf_sample_replay(const pf_sample *sample, const pf_evidence *evidence, const cJSON *scenario,
                     bool queues, double *residuals, pf_error *err);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_sample, pf_sample_clear)

#endif
