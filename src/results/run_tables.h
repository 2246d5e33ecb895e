/* The tables that belong to no one component. */
#ifndef PF_RESULTS_RUN_TABLES_H
#define PF_RESULTS_RUN_TABLES_H

#include "results/schema.h"

typedef struct pf_metric_record {
    const char *name;
    double value;
} pf_metric_record;

typedef struct pf_holdup_record {
    const char *kind;
    const char *element;
    double held_s;
    double waited_s;
} pf_holdup_record;

typedef struct pf_point_record {
    const char *sweep;
    int64_t point;
    const char *settings;
    const char *fingerprint;
} pf_point_record;

typedef struct pf_note_record {
    const char *code;
    const char *text;
} pf_note_record;

typedef struct pf_origin_record {
    const char *experiment;
    const char *source_commit;
    const char *program;
} pf_origin_record;

typedef struct pf_input_record {
    int64_t id;
    const char *role;
    const char *path;
    int64_t bytes;
    const char *digest;
} pf_input_record;

extern const pf_record_type pf_metric_records, pf_holdup_records, pf_point_records, pf_note_records,
    pf_origin_records, pf_input_records;

/* The table runs, which store.h writes. */
extern const pf_column pf_run_columns[];

#endif
