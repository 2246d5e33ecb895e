#include "results/run_tables.h"

const pf_column pf_run_columns[] = {
    {"id", PF_COLUMN_INTEGER, 0, "From 1."},
    {"name", PF_COLUMN_TEXT, 0, "The scenario's."},
    {"status", PF_COLUMN_TEXT, 0,
     "running, done, failed or interrupted. A run whose process died counts as failed."},
    {"seed", PF_COLUMN_INTEGER, 0, "The one used."},
    {"scenario", PF_COLUMN_TEXT, 0,
     "As JSON, with every changed key and default filled in, and absolute paths."},
    {"petaflow_version", PF_COLUMN_TEXT, 0, "Of the program that ran it."},
    {"simgrid_version", PF_COLUMN_TEXT, 0, "Of the SimGrid that the program used."},
    {"started_at", PF_COLUMN_TEXT, 0, "The wall-clock time, in UTC."},
    {"message", PF_COLUMN_TEXT, 0, "Why it failed."},
    {0}};

static const pf_column metric_columns[] = {
    PF_COLUMN(pf_metric_record, name, "The metric, with any element in brackets."),
    PF_COLUMN(pf_metric_record, value, "In the unit that ends its name."),
    {0}};

const pf_record_type pf_metric_records = {.name = "metrics",
                                          .help = "The run's summary.",
                                          .columns = metric_columns,
                                          .size = sizeof(pf_metric_record),
                                          .key_columns = 1};

static const pf_column holdup_columns[] = {
    PF_COLUMN(
        pf_holdup_record, kind,
        "link, link_cap (of a link that is not shared), disk_bandwidth, outage, slots, drives, "
        "tape_scheduler, tape_buffer, disk_space "
        "or job_slots."),
    PF_COLUMN(pf_holdup_record, element, "Which one."),
    PF_COLUMN(pf_holdup_record, held_s, "The time in which it held any work back."),
    PF_COLUMN(pf_holdup_record, waited_s,
              "That time, summed over the transfers, requests or jobs that it held."),
    {0}};

const pf_record_type pf_holdup_records = {.name = "holdups",
                                          .help = "Everything that held work back.",
                                          .columns = holdup_columns,
                                          .size = sizeof(pf_holdup_record),
                                          .key_columns = 4,
                                          .added_in = 3};

static const pf_column point_columns[] = {
    PF_COLUMN(pf_point_record, sweep, "The id of the sweep or search."),
    PF_COLUMN(pf_point_record, point, "From 1. The seeds of one point share it."),
    PF_COLUMN(pf_point_record, settings, "The varied keys and their values, as a JSON object."),
    PF_COLUMN(pf_point_record, fingerprint,
              "A hash of the scenario, its seed, every file that it read, and the program."),
    {0}};

const pf_record_type pf_point_records = {.name = "points",
                                         .help =
                                             "One row for each sweep or search that a run serves.",
                                         .columns = point_columns,
                                         .size = sizeof(pf_point_record),
                                         .key_columns = 2,
                                         .added_in = 3};

static const pf_column note_columns[] = {
    PF_COLUMN(pf_note_record, code, "The kind of note. `petaflow help notes` lists the codes."),
    PF_COLUMN(pf_note_record, text, "The note, as it was printed."),
    {0}};

const pf_record_type pf_note_records = {.name = "notes",
                                        .help = "What one must know to trust the run's results.",
                                        .columns = note_columns,
                                        .size = sizeof(pf_note_record),
                                        .key_columns = 2,
                                        .added_in = 4};

static const pf_column origin_columns[] = {
    PF_COLUMN(
        pf_origin_record, experiment,
        "A hash that runs share if they differ only in their seed. It is empty if an input has "
        "no digest."),
    PF_COLUMN(
        pf_origin_record, source_commit,
        "The git commit that petaflow was built from, with -dirty if files had been changed. It "
        "is empty for a build without git."),
    PF_COLUMN(pf_origin_record, program, "The SHA-256 digest of petaflow's own file."),
    {0}};

const pf_record_type pf_origin_records = {
    .name = "origins",
    .help = "One row a run, which names its experiment and the build that ran it.",
    .columns = origin_columns,
    .size = sizeof(pf_origin_record),
    .key_columns = 1,
    .added_in = 4};

static const pf_column input_columns[] = {
    PF_COLUMN(pf_input_record, id, "From 1, in order of reading."),
    PF_COLUMN(pf_input_record, role,
              "scenario (with every changed key, but no defaults), file, plugin, or derived (the "
              "platform "
              "that was made from a trace)."),
    PF_COLUMN(pf_input_record, path, "The absolute path of a file or plug-in."),
    PF_COLUMN(pf_input_record, bytes, "The input's size."),
    PF_COLUMN(
        pf_input_record, digest,
        "The input's SHA-256 digest. It is empty for a pipe, and for a file that changed while "
        "it was read."),
    {0}};

const pf_record_type pf_input_records = {
    .name = "inputs",
    .help = "Everything that the run read. The table input_contents holds small inputs whole, by "
            "their digest.",
    .columns = input_columns,
    .size = sizeof(pf_input_record),
    .key_columns = 1,
    .added_in = 4};
