#include "results/tables/columns.h"

const pf_column pf_run_columns[] = {
    {"id", PF_COLUMN_INTEGER, 0, "From 1."},
    {"name", PF_COLUMN_TEXT, 0, "The scenario's."},
    {"status", PF_COLUMN_TEXT, 0,
     "running, done, failed or interrupted. A run whose process died counts as failed."},
    {"seed", PF_COLUMN_INTEGER, 0, "The one used."},
    {"scenario", PF_COLUMN_TEXT, 0,
     "As JSON, with every --set and default filled in, and absolute paths."},
    {"petaflow_version", PF_COLUMN_TEXT, 0, "Of the program that ran it."},
    {"simgrid_version", PF_COLUMN_TEXT, 0, "Of the SimGrid that the program used."},
    {"started_at", PF_COLUMN_TEXT, 0, "The wall-clock time, in UTC."},
    {"message", PF_COLUMN_TEXT, 0, "Why it failed."},
    {0}};

static const pf_column metric_columns[] = {
    COLUMN(pf_metric_record, name, "The metric, with any element in brackets."),
    COLUMN(pf_metric_record, value, "In the unit that ends its name."),
    {0}};

const pf_record_type pf_metric_records = {.name = "metrics",
                                          .help = "The run's summary.",
                                          .columns = metric_columns,
                                          .size = sizeof(pf_metric_record),
                                          .key_columns = 1};

static const pf_column transfer_columns[] = {
    COLUMN(pf_transfer_record, id, "From 1, in order of submission."),
    COLUMN(pf_transfer_record, source, "The storage element read."),
    COLUMN(pf_transfer_record, destination, "The storage element written."),
    COLUMN(pf_transfer_record, file, "The file's name, if it has one."),
    COLUMN(pf_transfer_record, bytes, "The file's size."),
    COLUMN(pf_transfer_record, submitted_s, "When it was asked for."),
    COLUMN(pf_transfer_record, started_s, "When it got a slot."),
    COLUMN(pf_transfer_record, ended_s, "When its last byte arrived, or it failed."),
    COLUMN(pf_transfer_record, state,
           "done, failed or cancelled; queued or active if the run ended first."),
    COLUMN(pf_transfer_record, reason, "Why it failed."),
    COLUMN(pf_transfer_record, activity, "That of its rule or workload."),
    COLUMN(pf_transfer_record, attempt, "From 1; higher for a retry."),
    {0}};

const pf_record_type pf_transfer_records = {.name = "transfers",
                                            .help = "One row for each attempt to move a file.",
                                            .columns = transfer_columns,
                                            .size = sizeof(pf_transfer_record),
                                            .key_columns = 1,
                                            .is_detail = true};

static const pf_column rule_columns[] = {
    COLUMN(pf_rule_record, id, "From 1, in order of creation; negative for a refused rule."),
    COLUMN(pf_rule_record, name, "Its label, if it has one."),
    COLUMN(pf_rule_record, did, "The file or collection that it is on."),
    COLUMN(pf_rule_record, account, "Its owner."),
    COLUMN(pf_rule_record, expression, "Where it wants the copies."),
    COLUMN(pf_rule_record, copies, "How many."),
    COLUMN(pf_rule_record, activity, "That of its transfers."),
    COLUMN(pf_rule_record, state, "OK, REPLICATING, STUCK, SUSPENDED, INJECT or REFUSED."),
    COLUMN(pf_rule_record, error, "Why it is stuck, or was refused."),
    COLUMN(pf_rule_record, created_s, "When it was made."),
    COLUMN(pf_rule_record, completed_s, "When it last turned OK, if it is OK."),
    COLUMN(pf_rule_record, removed_s, "When it expired or was deleted."),
    COLUMN(pf_rule_record, locks_ok, "Its replicas that have arrived."),
    COLUMN(pf_rule_record, locks_replicating, "Those on their way."),
    COLUMN(pf_rule_record, locks_stuck, "Those that have failed."),
    {0}};

const pf_record_type pf_rule_records = {
    .name = "rules",
    .help = "One row a rule, as it was when it was removed or the run ended.",
    .columns = rule_columns,
    .size = sizeof(pf_rule_record),
    .key_columns = 1,
    .is_detail = true};

static const pf_column deletion_columns[] = {
    COLUMN(pf_deletion_record, id, "From 1, in order of time."),
    COLUMN(pf_deletion_record, time_s, "When its space came free."),
    COLUMN(pf_deletion_record, rse, "The storage element."),
    COLUMN(pf_deletion_record, file, "Its name, or file-N for a generated one."),
    COLUMN(pf_deletion_record, bytes, "Its size."),
    COLUMN(
        pf_deletion_record, cause,
        "evicted (for space, or by a greedy element), purged (with the epoch tombstone) or lost."),
    COLUMN(pf_deletion_record, origin, "How it had come there: upload, rule, multihop or cache."),
    COLUMN(pf_deletion_record, reads, "How often users had read it."),
    COLUMN(pf_deletion_record, copies_left, "Available replicas of the file elsewhere."),
    {0}};

const pf_record_type pf_deletion_records = {
    .name = "deletions",
    .help = "One row for each replica whose data was deleted or lost.",
    .columns = deletion_columns,
    .size = sizeof(pf_deletion_record),
    .key_columns = 1,
    .is_detail = true};

static const pf_column risk_columns[] = {
    COLUMN(pf_risk_record, id, "From 1, in order of start."),
    COLUMN(pf_risk_record, file, "Its name."),
    COLUMN(pf_risk_record, bytes, "Its size."),
    COLUMN(pf_risk_record, rse, "The element that was drained, or lost a replica."),
    COLUMN(pf_risk_record, cause, "drain or loss."),
    COLUMN(pf_risk_record, start_s, "When the risk began."),
    COLUMN(pf_risk_record, end_s, "When it ended."),
    COLUMN(pf_risk_record, outcome, "copied, lost or deleted; open if the run ended first."),
    {0}};

const pf_record_type pf_risk_records = {
    .name = "risks",
    .help = "One row for each time that a fault or a drain left a file with a single copy.",
    .columns = risk_columns,
    .size = sizeof(pf_risk_record),
    .key_columns = 1,
    .is_detail = true};

static const pf_column decision_columns[] = {
    COLUMN(pf_decision_record, source, "The storage element read."),
    COLUMN(pf_decision_record, destination, "The one written."),
    COLUMN(pf_decision_record, time_s, "When."),
    COLUMN(pf_decision_record, slots, "The decision."),
    COLUMN(pf_decision_record, streams, "For each file. They do not change simulated rates."),
    COLUMN(pf_decision_record, throughput, "Bytes a second, over the window."),
    COLUMN(pf_decision_record, success, "In percent, likewise."),
    COLUMN(pf_decision_record, queued, "Transfers waiting."),
    COLUMN(pf_decision_record, reason, "The row of the decision table."),
    {0}};

const pf_record_type pf_decision_records = {
    .name = "decisions",
    .help = "One row each time that FTS's optimizer sets a pair's slots to a new number.",
    .columns = decision_columns,
    .size = sizeof(pf_decision_record),
    .key_columns = 3,
    .is_detail = true};

static const pf_column link_columns[] = {
    COLUMN(pf_link_sample, link, "Its id; NAME_UP and NAME_DOWN if it is split-duplex."),
    COLUMN(pf_link_sample, start_s, "The start of the interval."),
    COLUMN(pf_link_sample, end_s, "Its end."),
    COLUMN(pf_link_sample, bytes, "Carried during the interval."),
    COLUMN(pf_link_sample, bandwidth, "Bytes a second at its end; 0 while the link is down."),
    COLUMN(pf_link_sample, flows, "Transfers on the link at its end."),
    {0}};

const pf_record_type pf_link_samples = {
    .name = "link_series",
    .help = "Each link over time. An interval in which a link is idle has no row.",
    .columns = link_columns,
    .size = sizeof(pf_link_sample),
    .key_columns = 2};

static const pf_column storage_columns[] = {
    COLUMN(pf_storage_sample, rse, "The storage element."),
    COLUMN(pf_storage_sample, start_s, "The start of the interval."),
    COLUMN(pf_storage_sample, end_s, "Its end."),
    COLUMN(pf_storage_sample, used_bytes, "Space taken at its end, files being written included."),
    COLUMN(pf_storage_sample, read_bytes, "Read during the interval."),
    COLUMN(pf_storage_sample, written_bytes, "Written during the interval."),
    COLUMN(pf_storage_sample, reading, "Transfers from it at the end."),
    COLUMN(pf_storage_sample, writing, "Transfers to it at the end."),
    COLUMN(pf_storage_sample, queued, "Transfers to it that wait for a slot at the end."),
    COLUMN(pf_storage_sample, backlog,
           "Replicas that the catalogue is still waiting for at the end."),
    COLUMN(pf_storage_sample, deleted_bytes, "Reaped during the interval."),
    COLUMN(pf_storage_sample, hits, "Downloads by its users that it served during the interval."),
    COLUMN(pf_storage_sample, misses, "Those that it could not serve."),
    {0}};

const pf_record_type pf_storage_samples = {
    .name = "storage_series",
    .help = "Each storage element over time. After the first, an idle interval has no row.",
    .columns = storage_columns,
    .size = sizeof(pf_storage_sample),
    .key_columns = 2};

const pf_record_type *const pf_record_types[] = {
    &pf_metric_records, &pf_transfer_records, &pf_rule_records,     &pf_deletion_records,
    &pf_risk_records,   &pf_decision_records, &pf_link_samples,     &pf_storage_samples,
    &pf_mount_records,  &pf_stage_records,    &pf_tape_samples,     &pf_bill_records,
    &pf_job_records,    &pf_site_samples,     &pf_forecast_records, &pf_placement_records,
    &pf_holdup_records, &pf_traffic_records,  &pf_duration_records, &pf_point_records,
    &pf_note_records,   &pf_origin_records,   &pf_input_records,    NULL};
