/* Takes a run's records as they happen, and sends them to the store in batches. */
#ifndef PF_RESULTS_RECORDER_H
#define PF_RESULTS_RECORDER_H

#include "base/holdup.h"
#include "base/options/option.h"
#include "results/store.h"

typedef enum pf_detail { PF_DETAIL_FULL, PF_DETAIL_SUMMARY } pf_detail;

/* The scenario's "results". */
typedef struct pf_results_config {
    int detail;
    double interval_s; /* NAN to choose one */
} pf_results_config;

extern const pf_table pf_results_table;

typedef struct pf_recorder pf_recorder;

/* Until it is attached to a store, it drops what it gets. */
pf_recorder *pf_recorder_new(const pf_results_config *config);
void pf_recorder_free(pf_recorder *recorder);
/* A later failure to store goes to `err`, and all that follows it is dropped. */
void pf_recorder_attach(pf_recorder *recorder, pf_store *store, int64_t run, pf_error *err);

/* False if records of this type would be dropped, so that they need not be made. */
bool pf_recorder_wants(const pf_recorder *recorder, const pf_record_type *type);
/* Copies the record and its texts. */
void pf_recorder_add(pf_recorder *recorder, const pf_record_type *type, const void *record);
/* Adds its row, if it ever held anything back. */
void pf_recorder_add_holdup(pf_recorder *recorder, const char *kind, const char *element,
                            pf_holdup holdup, double now_s);
void pf_recorder_flush(pf_recorder *recorder);
bool pf_recorder_has_failed(const pf_recorder *recorder);

#endif
