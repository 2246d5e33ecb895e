/* What studies read back from a store. */
#ifndef PF_RESULTS_QUERIES_H
#define PF_RESULTS_QUERIES_H

#include "results/metrics.h"
#include "results/origin.h"

#include <cJSON.h>

typedef struct pf_stored_run {
    int64_t id;
    char *name;
    char *status;
    char *message; /* may be NULL */
    char *version;
    int64_t seed;
    cJSON *scenario; /* an empty object if it cannot be read */
    pf_metrics *metrics;
    pf_run_origin *origin;
} pf_stored_run;

/* `run` is an id, or "last". NULL on failure. */
pf_stored_run *pf_stored_run_read(pf_store *store, const char *run, pf_error *err);
void pf_stored_run_free(pf_stored_run *run);
/* NULL on failure. */
pf_metrics *pf_store_metrics(pf_store *store, int64_t run, pf_error *err);

typedef struct pf_seed {
    int64_t seed;
    int64_t run;
} pf_seed;

/* The runs of one experiment, one for each seed. */
typedef struct pf_seeds {
    GArray *seeds;      /* pf_seed: those with metrics, and then those that did not finish */
    GPtrArray *metrics; /* of each that counts */
} pf_seeds;

/* `run` first, and then those that are known to differ from it in their seed alone. A run that is
 * not done stands alone. NULL on failure. */
pf_seeds *pf_store_seeds(pf_store *store, const pf_stored_run *run, pf_error *err);
/* Its index, or -1. */
int pf_seeds_find(const pf_seeds *seeds, int64_t seed);
void pf_seeds_free(pf_seeds *seeds);

/* Each visits rows of run_id, status, message, sweep, point, settings, fingerprint and seed. */
enum {
    PF_AT_RUN,
    PF_AT_STATUS,
    PF_AT_MESSAGE,
    PF_AT_SWEEP,
    PF_AT_POINT,
    PF_AT_SETTINGS,
    PF_AT_FINGERPRINT,
    PF_AT_SEED
};
/* By rising run_id. */
int pf_store_all_points(pf_store *store, const pf_row_visitor *visitor, pf_error *err);
/* By point and seed; of several attempts, one that is done comes first. */
int pf_store_sweep_points(pf_store *store, const char *sweep, const pf_row_visitor *visitor,
                          pf_error *err);

/* 0 and NAN for NULL. */
int64_t pf_cell_integer(const pf_cell *cell);
double pf_cell_number(const pf_cell *cell);
/* The row has that column. */
const pf_cell *pf_cell_named(const pf_cell *row, const char *column);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_stored_run, pf_stored_run_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_seeds, pf_seeds_free)

#endif
