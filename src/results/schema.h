/* The tables of a results database, and the records that fill them.
 * Times are simulated seconds since the start of the run. NAN and NULL are stored as NULL. */
#ifndef PF_RESULTS_SCHEMA_H
#define PF_RESULTS_SCHEMA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PF_SCHEMA_VERSION 4

typedef enum pf_column_type { PF_COLUMN_INTEGER, PF_COLUMN_REAL, PF_COLUMN_TEXT } pf_column_type;

typedef struct pf_column {
    const char *name;
    pf_column_type type; /* int64_t, double or const char * in the record */
    size_t offset;
    const char *help;
} pf_column;

/* Each table also starts with a column run_id. */
typedef struct pf_record_type {
    const char *name;
    const char *help;
    const pf_column *columns; /* ends with {0} */
    size_t size;
    size_t key_columns; /* this many leading columns give rows a unique order */
    bool is_detail;     /* left out when results.detail is "summary" */
    int added_in;       /* the schema version that brought it; 0 for the first */
} pf_record_type;

typedef struct pf_metric_record {
    const char *name;
    double value;
} pf_metric_record;

typedef struct pf_transfer_record {
    int64_t id;
    const char *source;
    const char *destination;
    const char *file;
    int64_t bytes;
    double submitted_s;
    double started_s;
    double ended_s;
    const char *state;
    const char *reason;
    const char *activity;
    int64_t attempt;
} pf_transfer_record;

typedef struct pf_rule_record {
    int64_t id;
    const char *name;
    const char *did;
    const char *account;
    const char *expression;
    int64_t copies;
    const char *activity;
    const char *state;
    const char *error;
    double created_s;
    double completed_s;
    double removed_s;
    int64_t locks_ok;
    int64_t locks_replicating;
    int64_t locks_stuck;
} pf_rule_record;

typedef struct pf_deletion_record {
    int64_t id;
    double time_s;
    const char *rse;
    const char *file;
    int64_t bytes;
    const char *cause;
    const char *origin;
    int64_t reads;
    int64_t copies_left;
} pf_deletion_record;

typedef struct pf_risk_record {
    int64_t id;
    const char *file;
    int64_t bytes;
    const char *rse;
    const char *cause;
    double start_s;
    double end_s;
    const char *outcome;
} pf_risk_record;

typedef struct pf_decision_record {
    const char *source;
    const char *destination;
    double time_s;
    int64_t slots;
    int64_t streams;
    double throughput;
    double success;
    int64_t queued;
    const char *reason;
} pf_decision_record;

typedef struct pf_link_sample {
    const char *link;
    double start_s;
    double end_s;
    double bytes;
    double bandwidth;
    int64_t flows;
} pf_link_sample;

typedef struct pf_storage_sample {
    const char *rse;
    double start_s;
    double end_s;
    int64_t used_bytes;
    double read_bytes;
    double written_bytes;
    int64_t reading;
    int64_t writing;
    int64_t queued;
    int64_t backlog;
    double deleted_bytes;
    int64_t hits;
    int64_t misses;
} pf_storage_sample;

typedef struct pf_mount_record {
    const char *rse;
    int64_t id;
    int64_t drive;
    const char *cartridge;
    double wanted_s;
    double loaded_s;
    double unloaded_s;
    int64_t files;
    int64_t read_bytes;
    int64_t written_bytes;
} pf_mount_record;

typedef struct pf_stage_record {
    const char *rse;
    int64_t id;
    const char *file;
    int64_t bytes;
    const char *cartridge;
    int64_t mount;
    double asked_s;
    double online_s;
} pf_stage_record;

typedef struct pf_tape_sample {
    const char *rse;
    double start_s;
    double end_s;
    int64_t mounts;
    double recalled_bytes;
    double written_bytes;
    double busy_drives;
    int64_t drives;
    int64_t queued;
    int64_t waiting;
    int64_t buffer_bytes;
    int64_t pinned_bytes;
    int64_t precious_bytes;
} pf_tape_sample;

typedef struct pf_bill_record {
    int64_t month;
    const char *charge;
    const char *payer;
    const char *price;
    double quantity;
    const char *unit;
    double usd;
} pf_bill_record;

typedef struct pf_job_record {
    int64_t id;
    const char *workload;
    const char *name;
    const char *site;
    int64_t inputs;
    int64_t read_bytes;
    int64_t remote_reads;
    double submitted_s;
    double queued_s;
    double started_s;
    double ended_s;
    const char *state;
    const char *reason;
} pf_job_record;

typedef struct pf_forecast_record {
    const char *rse;
    const char *parameter;
    double start_s, end_s, predicted, observed;
    int64_t samples, states, drastic;
} pf_forecast_record;

typedef struct pf_placement_record {
    int64_t id;
    const char *rse;
    double time_s;
    const char *purpose;
    double bytes, goodness;
    double read_score, write_score, capacity_score, load_score, requests_score, latency_score;
} pf_placement_record;

typedef struct pf_site_sample {
    const char *site;
    double start_s;
    double end_s;
    int64_t done;
    int64_t waiting;
    int64_t queued;
    int64_t running;
} pf_site_sample;

typedef struct pf_holdup_record {
    const char *kind;
    const char *element;
    double held_s;
    double waited_s;
} pf_holdup_record;

typedef struct pf_traffic_record {
    const char *source;
    const char *destination;
    const char *source_host;
    const char *destination_host;
    double bytes;
} pf_traffic_record;

typedef struct pf_duration_record {
    int64_t line;
    int64_t bytes;
    double recorded_s;
    double simulated_s;
} pf_duration_record;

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

/* The table runs, which store.h writes. */
extern const pf_column pf_run_columns[];

extern const pf_record_type pf_metric_records;
extern const pf_record_type pf_transfer_records;
extern const pf_record_type pf_rule_records;
extern const pf_record_type pf_deletion_records;
extern const pf_record_type pf_risk_records;
extern const pf_record_type pf_decision_records;
extern const pf_record_type pf_link_samples;
extern const pf_record_type pf_storage_samples;
extern const pf_record_type pf_mount_records;
extern const pf_record_type pf_stage_records;
extern const pf_record_type pf_tape_samples;
extern const pf_record_type pf_bill_records;
extern const pf_record_type pf_job_records;
extern const pf_record_type pf_site_samples;
extern const pf_record_type pf_forecast_records;
extern const pf_record_type pf_placement_records;
extern const pf_record_type pf_holdup_records;
extern const pf_record_type pf_traffic_records;
extern const pf_record_type pf_duration_records;
extern const pf_record_type pf_point_records;
extern const pf_record_type pf_note_records;
extern const pf_record_type pf_origin_records;
extern const pf_record_type pf_input_records;
/* Ends with NULL. */
extern const pf_record_type *const pf_record_types[];

static inline const void *pf_column_in(const pf_column *column, const void *record)
{
    return (const char *)record + column->offset;
}

#endif
