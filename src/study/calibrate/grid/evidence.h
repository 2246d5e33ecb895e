/* What calibration has to go by: the rows of the logs, and the routes that they took. */
#ifndef PF_STUDY_CALIBRATE_GRID_EVIDENCE_H
#define PF_STUDY_CALIBRATE_GRID_EVIDENCE_H

#include "simulation/simulation.h"
#include "study/calibrate/grid/calibration.h"

/* From one endpoint to another. */
typedef struct pf_way {
    pf_id ends[2]; /* by direction */
    double round_trip_s;
    GArray *links; /* pf_id, in `links` */
} pf_way;

typedef struct pf_evidence {
    const pf_calibration_request *request;
    pf_trace *trace;     /* all logs in one, by time of start; each row has a source */
    GPtrArray *logs;     /* which hold its texts */
    size_t timed;        /* rows with a duration */
    uint32_t *row_ways;  /* indices of `ways` */
    uint32_t *in_flight; /* rows of its way at each row's start, with itself */
    uint32_t *by_end;    /* the timed rows */
    double usual_s;      /* their median duration */
    GArray *ways;
    pf_names *links;    /* the shared links of a platform that the user gave */
    GArray *bandwidths; /* doubles, by their ids */
    bool has_latency, has_streams, has_pipelines, uses_tcp;

    cJSON *base;  /* the scenario with all that the user gave, and nothing fitted */
    char *folder; /* where its paths start */
    char *star;   /* the platform's XML, unless the user gave one */
    pf_routers *routers;
} pf_evidence;

/* evidence.c. The caller clears it, after a failure too. */
int pf_evidence_gather(pf_evidence *evidence, const pf_calibration_request *request, pf_error *err);
void pf_evidence_clear(pf_evidence *evidence);

static inline const pf_way *pf_way_at(const pf_evidence *evidence, uint32_t index)
{
    return &g_array_index(evidence->ways, pf_way, index);
}

static inline double pf_link_bandwidth(const pf_evidence *evidence, pf_id link)
{
    return g_array_index(evidence->bandwidths, double, link);
}

static inline uint32_t pf_endpoint_count(const pf_evidence *evidence)
{
    return pf_names_count(evidence->trace->endpoints);
}

/* Sorts the values, of which there is one at least. */
double pf_quantile(double *values, size_t count, double share);

/* survey.c */
/* Makes `base`, and finds the ways' routes. */
int pf_evidence_survey(pf_evidence *evidence, pf_error *err);
/* Without a platform of the user's: makes `star` from the first rows alone. */
void pf_evidence_derive_star(pf_evidence *evidence, size_t rows);
/* Opens `scenario`, less its faults and workloads, as a replay of `rows`. NULL on failure. Its
 * notes are dropped, since they are about a scenario that the user never sees. */
pf_simulation *pf_evidence_open(const pf_evidence *evidence, const cJSON *scenario,
                                const pf_trace *rows, bool queues, pf_error *err);

/* peaks.c: the highest mean rates over some time of work, with each row's bytes spread evenly
 * over its duration. */
typedef struct pf_peaks {
    double *ends[2]; /* by direction, and the endpoint's id */
    double *links;
} pf_peaks;

/* In usual durations. No single row makes a brief peak, but a burst may pass a ceiling for that
 * long, as into a cache. */
enum { PF_BRIEF_PEAK = 5, PF_SUSTAINED_PEAK = 25 };

/* Of the first `rows`. */
pf_peaks pf_peaks_of(const pf_evidence *evidence, size_t rows, int durations);
/* By its brief peak. */
bool pf_link_was_full(const pf_evidence *evidence, const pf_peaks *peaks, pf_id link);
void pf_peaks_clear(pf_peaks *peaks);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_evidence, pf_evidence_clear)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_peaks, pf_peaks_clear)

#endif
