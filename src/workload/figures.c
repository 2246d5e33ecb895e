#include "workload/figures.h"

const struct pf_blocks_metrics pf_blocks_metrics = {
    PF_METRIC_GROUP(pf_blocks_metrics, 50),
    .reads =
        {"blocks.reads",
         "Of whole brokered files. A workload that has a name gives these eight only under it.",
         "[NAME]"},
    .mean_read_s = {"blocks.mean_read_s", "Of each, with the broker's overhead.", "[NAME]"},
    .read_rate = {"blocks.read_rate", "Their bytes over their time.", "[NAME]"},
    .mean_create_s = {"blocks.mean_create_s", "Of writing a new file.", "[NAME]"},
    .mean_overwrite_s = {"blocks.mean_overwrite_s", "Of writing it again.", "[NAME]"},
    .failed = {"blocks.failed", "Operations that did.", "[NAME]"},
    .obsolete_replicas = {"blocks.obsolete_replicas", "Of parts, left to the reaper.", "[NAME]"},
    .redistributions = {"blocks.redistributions",
                        "Overwrites of another size, which placed the file anew.", "[NAME]"}};

const struct pf_workflow_metrics pf_workflow_metrics = {
    PF_METRIC_GROUP(pf_workflow_metrics, 60),
    .makespan_s = {"workflow.makespan_s",
                   "From a workflow's start to the end of its last task; of several, the longest.",
                   "[NAME]"},
    .critical_path_s = {"workflow.critical_path_s", "Its longest chain of runtimes.", "[NAME]"},
    .tasks = {"workflow.tasks", "Its tasks.", "[NAME]"},
    .files = {"workflow.files", "Its files.", "[NAME]"},
    .bytes = {"workflow.bytes", "Their size.", "[NAME]"},
    .node_hours = {"workflow.node_hours",
                   "Its nodes, with the storage's manager, times its makespan.", "[NAME]"},
    .cost_usd = {"workflow.cost_usd", "Their price.", "[NAME]"}};

const struct pf_workload_metrics pf_workload_metrics = {
    PF_METRIC_GROUP(pf_workload_metrics, 110),
    .mean_duration_s = {"workload.mean_duration_s[NAME]",
                        "transfers.mean_duration_s of one named workload.", NULL},
    .last_end_s = {"workload.last_end_s[NAME]", "transfers.last_end_s of one named workload.",
                   NULL}};

const struct pf_replay_metrics pf_replay_metrics = {
    PF_METRIC_GROUP(pf_replay_metrics, 120),
    .scored = {"replay.scored",
               "Rows that have a recorded duration above 0 and arrived in the replay.", NULL},
    .durations[0] = {"replay.median_error",
                     "The median of |simulated - recorded| / recorded, over their durations.",
                     NULL},
    .durations[1] = {"replay.bias",
                     "The median of simulated / recorded. Below 1, the simulation is too fast.",
                     NULL},
    .durations[2] = {"replay.ks_distance",
                     "The Kolmogorov-Smirnov distance between the two sets of durations.", NULL},
    .responses[0] =
        {"replay.response_median_error",
         "The median error of operations' response times, if the trace has uuid or t_submit.",
         NULL},
    .responses[1] = {"replay.response_bias", "Their bias.", NULL},
    .responses[2] = {"replay.response_ks_distance", "Their Kolmogorov-Smirnov distance.", NULL},
    .by_size[0] = {"replay.median_error[SIZE]",
                   "Of the files of one class: under_1GB, 1_to_10GB, 10_to_100GB or over_100GB.",
                   NULL},
    .by_size[1] = {"replay.bias[SIZE]", "Likewise.", NULL},
    .by_size[2] = {"replay.ks_distance[SIZE]", "Likewise.", NULL},
    .by_size[3] = {"replay.response_median_error[SIZE]",
                   "Of the operations whose files add up to such a size.", NULL},
    .by_size[4] = {"replay.response_bias[SIZE]", "Likewise.", NULL},
    .by_size[5] = {"replay.response_ks_distance[SIZE]", "Likewise.", NULL},
    .dataset_s = {"replay.dataset_s[DATASET]",
                  "The simulated time from the issue of a dataset's first row to the end of its "
                  "last, if all arrived. Only a trace's 1,000 largest datasets have it.",
                  NULL},
    .recorded_dataset_s = {"replay.recorded_dataset_s[DATASET]",
                           "The time that the trace records from the issue of a dataset's first "
                           "row to the end of its last, if each has an end.",
                           NULL}};

static const pf_column duration_columns[] = {
    PF_COLUMN(pf_duration_record, line, "The row's place in the trace, from 1."),
    PF_COLUMN(pf_duration_record, bytes, "Its size."),
    PF_COLUMN(pf_duration_record, recorded_s, "Its duration in the trace."),
    PF_COLUMN(pf_duration_record, simulated_s, "And in the replay."),
    {0}};

const pf_record_type pf_duration_records = {
    .name = "durations",
    .help = "Up to 2,000 of a replay's scored rows, evenly spaced. `replay -o` writes all.",
    .columns = duration_columns,
    .size = sizeof(pf_duration_record),
    .key_columns = 4,
    .added_in = 3};
