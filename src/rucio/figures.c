#include "rucio/figures.h"

const struct pf_rucio_metrics pf_rucio_metrics = {
    PF_METRIC_GROUP(pf_rucio_metrics, 20),
    .rules_created = {"rules.created", "Rules that were accepted.", NULL},
    .rules_refused = {"rules.refused", "Those that were not.", NULL},
    .rules_ok = {"rules.ok", "Rules that were OK when they were removed or the run ended.", NULL},
    .rules_replicating = {"rules.replicating", "Those still on their way when the run ended.",
                          NULL},
    .rules_stuck = {"rules.stuck", "Those stuck or suspended when it ended.", NULL},
    .rules_ever_stuck = {"rules.ever_stuck", "Rules that were stuck at some time.", NULL},
    .rules_expired_unfinished =
        {"rules.expired_unfinished",
         "Rules whose lifetime, or that of their collection, ended before they were OK.", NULL},
    .rules_deleted_unfinished = {"rules.deleted_unfinished",
                                 "Rules that were deleted before they were OK.", NULL},
    .rules_mean_completion_s = {"rules.mean_completion_s", "From creation to OK, over rules.ok.",
                                NULL},
    .rules_max_completion_s = {"rules.max_completion_s", "The longest of those.", NULL},
    .requests_done = {"requests.done", "Replicas that the conveyor delivered.", NULL},
    .requests_retried = {"requests.retried",
                         "Times that it queued a request again after a failure.", NULL},
    .requests_failed = {"requests.failed",
                        "Requests that it gave up, which leaves their locks stuck.", NULL},
    .requests_multihop = {"requests.multihop", "Requests sent through an intermediate element.",
                          NULL},
    .requests_backlog = {"requests.backlog", "Requests open when the run ended.", NULL},
    .requests_peak_backlog = {"requests.peak_backlog", "The most that were open at once.", NULL},
    .files_created = {"files.created", "Files that workloads added to the catalogue.", NULL},
    .files_rejected = {"files.rejected",
                       "New files that did not fit their storage element, or whose upload failed.",
                       NULL},
    .files_at_risk = {"files.at_risk",
                      "Times that a fault or a drain left a file with a single copy.", NULL},
    .files_lost = {"files.lost", "Files whose last copy a fault took.", NULL},
    .replicas_lost = {"replicas.lost", "Replicas that faults took.", NULL},
    .deletions_done = {"deletions.done",
                       "Replicas with data that the reaper or a compute site deleted.", NULL},
    .deletions_bytes = {"deletions.bytes", "Their size.", NULL},
    .deletions_last_copies = {"deletions.last_copies",
                              "Deletions that left no copy of a file's data anywhere.", NULL},
    .deletions_overshoot_bytes = {"deletions.overshoot_bytes[RSE]",
                                  "The most that the reaper freed beyond an element's min_free.",
                                  NULL},
    .drain_emptied_s = {"drain.emptied_s[RSE]",
                        "From the start of a drain until the element held no replica.", NULL}};

static const pf_column rule_columns[] = {
    PF_COLUMN(pf_rule_record, id, "From 1, in order of creation; negative for a refused rule."),
    PF_COLUMN(pf_rule_record, name, "Its label, if it has one."),
    PF_COLUMN(pf_rule_record, did, "The file or collection that it is on."),
    PF_COLUMN(pf_rule_record, account, "Its owner."),
    PF_COLUMN(pf_rule_record, expression, "Where it wants the copies."),
    PF_COLUMN(pf_rule_record, copies, "How many."),
    PF_COLUMN(pf_rule_record, activity, "That of its transfers."),
    PF_COLUMN(pf_rule_record, state, "OK, REPLICATING, STUCK, SUSPENDED, INJECT or REFUSED."),
    PF_COLUMN(pf_rule_record, error, "Why it is stuck, or was refused."),
    PF_COLUMN(pf_rule_record, created_s, "When it was made."),
    PF_COLUMN(pf_rule_record, completed_s, "When it last turned OK, if it is OK."),
    PF_COLUMN(pf_rule_record, removed_s, "When it expired or was deleted."),
    PF_COLUMN(pf_rule_record, locks_ok, "Its replicas that have arrived."),
    PF_COLUMN(pf_rule_record, locks_replicating, "Those on their way."),
    PF_COLUMN(pf_rule_record, locks_stuck, "Those that have failed."),
    {0}};

const pf_record_type pf_rule_records = {
    .name = "rules",
    .help = "One row a rule, as it was when it was removed or the run ended.",
    .columns = rule_columns,
    .size = sizeof(pf_rule_record),
    .key_columns = 1,
    .is_detail = true};

static const pf_column deletion_columns[] = {
    PF_COLUMN(pf_deletion_record, id, "From 1, in order of time."),
    PF_COLUMN(pf_deletion_record, time_s, "When its space came free."),
    PF_COLUMN(pf_deletion_record, rse, "The storage element."),
    PF_COLUMN(pf_deletion_record, file, "Its name, or file-N for a generated one."),
    PF_COLUMN(pf_deletion_record, bytes, "Its size."),
    PF_COLUMN(
        pf_deletion_record, cause,
        "evicted (for space, or by a greedy element), purged (with the epoch tombstone) or lost."),
    PF_COLUMN(pf_deletion_record, origin,
              "How it had come there: upload, rule, multihop or cache."),
    PF_COLUMN(pf_deletion_record, reads, "How often users had read it."),
    PF_COLUMN(pf_deletion_record, copies_left, "Available replicas of the file elsewhere."),
    {0}};

const pf_record_type pf_deletion_records = {
    .name = "deletions",
    .help = "One row for each replica whose data was deleted or lost.",
    .columns = deletion_columns,
    .size = sizeof(pf_deletion_record),
    .key_columns = 1,
    .is_detail = true};

static const pf_column risk_columns[] = {
    PF_COLUMN(pf_risk_record, id, "From 1, in order of start."),
    PF_COLUMN(pf_risk_record, file, "Its name."),
    PF_COLUMN(pf_risk_record, bytes, "Its size."),
    PF_COLUMN(pf_risk_record, rse, "The element that was drained, or lost a replica."),
    PF_COLUMN(pf_risk_record, cause, "drain or loss."),
    PF_COLUMN(pf_risk_record, start_s, "When the risk began."),
    PF_COLUMN(pf_risk_record, end_s, "When it ended."),
    PF_COLUMN(pf_risk_record, outcome, "copied, lost or deleted; open if the run ended first."),
    {0}};

const pf_record_type pf_risk_records = {
    .name = "risks",
    .help = "One row for each time that a fault or a drain left a file with a single copy.",
    .columns = risk_columns,
    .size = sizeof(pf_risk_record),
    .key_columns = 1,
    .is_detail = true};
