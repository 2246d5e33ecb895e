/* The tables that reports and sweeps rest on. */
#include "results/tables/columns.h"

static const pf_column holdup_columns[] = {
    COLUMN(pf_holdup_record, kind,
           "link, link_cap (of a link that is not shared), disk_bandwidth, outage, slots, drives, "
           "tape_scheduler, tape_buffer, disk_space "
           "or job_slots."),
    COLUMN(pf_holdup_record, element, "Which one."),
    COLUMN(pf_holdup_record, held_s, "The time in which it held any work back."),
    COLUMN(pf_holdup_record, waited_s,
           "That time, summed over the transfers, requests or jobs that it held."),
    {0}};

const pf_record_type pf_holdup_records = {.name = "holdups",
                                          .help = "Everything that held work back.",
                                          .columns = holdup_columns,
                                          .size = sizeof(pf_holdup_record),
                                          .key_columns = 4,
                                          .added_in = 3};

static const pf_column traffic_columns[] = {
    COLUMN(pf_traffic_record, source, "The storage element read."),
    COLUMN(pf_traffic_record, destination, "The one written."),
    COLUMN(pf_traffic_record, source_host, "Where the first is."),
    COLUMN(pf_traffic_record, destination_host, "Where the second is."),
    COLUMN(pf_traffic_record, bytes, "Moved, by failed and unfinished transfers too."),
    {0}};

const pf_record_type pf_traffic_records = {
    .name = "traffic",
    .help = "One row for each pair of storage elements between which bytes moved.",
    .columns = traffic_columns,
    .size = sizeof(pf_traffic_record),
    .key_columns = 2,
    .added_in = 3};

static const pf_column duration_columns[] = {
    COLUMN(pf_duration_record, line, "The row's place in the trace, from 1."),
    COLUMN(pf_duration_record, bytes, "Its size."),
    COLUMN(pf_duration_record, recorded_s, "Its duration in the trace."),
    COLUMN(pf_duration_record, simulated_s, "And in the replay."),
    {0}};

const pf_record_type pf_duration_records = {
    .name = "durations",
    .help = "Up to 2,000 of a replay's scored rows, evenly spaced. `replay -o` writes all.",
    .columns = duration_columns,
    .size = sizeof(pf_duration_record),
    .key_columns = 4,
    .added_in = 3};

static const pf_column point_columns[] = {
    COLUMN(pf_point_record, sweep, "The id of the sweep or search."),
    COLUMN(pf_point_record, point, "From 1. The seeds of one point share it."),
    COLUMN(pf_point_record, settings, "The varied keys and their values, as a JSON object."),
    COLUMN(pf_point_record, fingerprint,
           "A hash of the scenario, its seed, every file that it read, and the program."),
    {0}};

const pf_record_type pf_point_records = {.name = "points",
                                         .help =
                                             "One row for each sweep or search that a run serves.",
                                         .columns = point_columns,
                                         .size = sizeof(pf_point_record),
                                         .key_columns = 2,
                                         .added_in = 3};
