#include "transfer/figures.h"

const struct pf_transfer_metrics pf_transfer_metrics = {
    PF_METRIC_GROUP(pf_transfer_metrics, 10),
    .done = {"transfers.done", "Transfers that arrived.", NULL},
    .failed = {"transfers.failed", "Attempts that ended without arriving.", NULL},
    .retried = {"transfers.retried", "Attempts that followed a failed one.", NULL},
    .cancelled = {"transfers.cancelled", "Transfers dropped because no rule wanted them any more.",
                  NULL},
    .unfinished = {"transfers.unfinished", "Transfers still queued or active when the run ended.",
                   NULL},
    .bytes = {"transfers.bytes", "The size of those that arrived.", NULL},
    .mean_duration_s = {"transfers.mean_duration_s",
                        "From start to arrival, without the wait for a slot.", NULL},
    .mean_wait_s = {"transfers.mean_wait_s", "From submission to start, over those that arrived.",
                    NULL},
    .last_end_s = {"transfers.last_end_s", "When the last one arrived: the length of the campaign.",
                   NULL}};

const struct pf_model_metrics pf_model_metrics = {
    PF_METRIC_GROUP(pf_model_metrics, 130),
    .predictions = {"model.predictions", "Times that trained models gave.", NULL},
    .outside_training = {"model.outside_training",
                         "Those for an element, a size or a load that training did not have.",
                         NULL}};

static const pf_column transfer_columns[] = {
    PF_COLUMN(pf_transfer_record, id, "From 1, in order of submission."),
    PF_COLUMN(pf_transfer_record, source, "The storage element read."),
    PF_COLUMN(pf_transfer_record, destination, "The storage element written."),
    PF_COLUMN(pf_transfer_record, file, "The file's name, if it has one."),
    PF_COLUMN(pf_transfer_record, bytes, "The file's size."),
    PF_COLUMN(pf_transfer_record, submitted_s, "When it was asked for."),
    PF_COLUMN(pf_transfer_record, started_s, "When it got a slot."),
    PF_COLUMN(pf_transfer_record, ended_s,
              "When it had arrived, after any learned checksum, or it failed."),
    PF_COLUMN(pf_transfer_record, state,
              "done, failed or cancelled; queued or active if the run ended first."),
    PF_COLUMN(pf_transfer_record, reason, "Why it failed."),
    PF_COLUMN(pf_transfer_record, activity, "That of its rule or workload."),
    PF_COLUMN(pf_transfer_record, attempt, "From 1; higher for a retry."),
    {0}};

const pf_record_type pf_transfer_records = {.name = "transfers",
                                            .help = "One row for each attempt to move a file.",
                                            .columns = transfer_columns,
                                            .size = sizeof(pf_transfer_record),
                                            .key_columns = 1,
                                            .is_detail = true};

static const pf_column decision_columns[] = {
    PF_COLUMN(pf_decision_record, source, "The storage element read."),
    PF_COLUMN(pf_decision_record, destination, "The one written."),
    PF_COLUMN(pf_decision_record, time_s, "When."),
    PF_COLUMN(pf_decision_record, slots, "The decision."),
    PF_COLUMN(pf_decision_record, streams,
              "The TCP streams of each file. Only the network model tcp goes by them."),
    PF_COLUMN(pf_decision_record, throughput, "Bytes a second, over the window."),
    PF_COLUMN(pf_decision_record, success, "In percent, likewise."),
    PF_COLUMN(pf_decision_record, queued, "Transfers waiting."),
    PF_COLUMN(pf_decision_record, reason, "The row of the decision table."),
    {0}};

const pf_record_type pf_decision_records = {
    .name = "decisions",
    .help = "One row each time that FTS's optimizer sets a pair's slots to a new number.",
    .columns = decision_columns,
    .size = sizeof(pf_decision_record),
    .key_columns = 3,
    .is_detail = true};

static const pf_column traffic_columns[] = {
    PF_COLUMN(pf_traffic_record, source, "The storage element read."),
    PF_COLUMN(pf_traffic_record, destination, "The one written."),
    PF_COLUMN(pf_traffic_record, source_host, "Where the first is."),
    PF_COLUMN(pf_traffic_record, destination_host, "Where the second is."),
    PF_COLUMN(pf_traffic_record, bytes, "Moved, by failed and unfinished transfers too."),
    {0}};

const pf_record_type pf_traffic_records = {
    .name = "traffic",
    .help = "One row for each pair of storage elements between which bytes moved.",
    .columns = traffic_columns,
    .size = sizeof(pf_traffic_record),
    .key_columns = 2,
    .added_in = 3};
