/* The metrics and tables of Rucio's daemons. */
#ifndef PF_RUCIO_FIGURES_H
#define PF_RUCIO_FIGURES_H

#include "results/schema.h"

extern const struct pf_rucio_metrics {
    pf_metric_group group;
    pf_metric rules_created, rules_refused, rules_ok, rules_replicating, rules_stuck,
        rules_ever_stuck, rules_expired_unfinished, rules_deleted_unfinished,
        rules_mean_completion_s, rules_max_completion_s, requests_done, requests_retried,
        requests_failed, requests_multihop, requests_backlog, requests_peak_backlog, files_created,
        files_rejected, files_at_risk, files_lost, replicas_lost, deletions_done, deletions_bytes,
        deletions_last_copies, deletions_overshoot_bytes, drain_emptied_s;
} pf_rucio_metrics;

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

extern const pf_record_type pf_rule_records, pf_deletion_records, pf_risk_records;

#endif
