#include "results/tables/columns.h"

static const pf_column mount_columns[] = {
    COLUMN(pf_mount_record, rse, "The tape element."),
    COLUMN(pf_mount_record, id, "From 1 in each element, in order of loading."),
    COLUMN(pf_mount_record, drive, "From 1."),
    COLUMN(pf_mount_record, cartridge, "Its label."),
    COLUMN(pf_mount_record, wanted_s, "When its oldest request joined the library's queue."),
    COLUMN(pf_mount_record, loaded_s, "When loading began."),
    COLUMN(pf_mount_record, unloaded_s, "When unloading ended."),
    COLUMN(pf_mount_record, files, "Read or written."),
    COLUMN(pf_mount_record, read_bytes, "The size of those read."),
    COLUMN(pf_mount_record, written_bytes, "The size of those written."),
    {0}};

const pf_record_type pf_mount_records = {.name = "mounts",
                                         .help =
                                             "One row each time that a drive loads a cartridge.",
                                         .columns = mount_columns,
                                         .size = sizeof(pf_mount_record),
                                         .key_columns = 2,
                                         .is_detail = true,
                                         .added_in = 2};

static const pf_column stage_columns[] = {
    COLUMN(pf_stage_record, rse, "The tape element."),
    COLUMN(pf_stage_record, id, "From 1 in each element, in order of arrival in the buffer."),
    COLUMN(pf_stage_record, file, "Its name, if it is in the catalogue."),
    COLUMN(pf_stage_record, bytes, "Its size."),
    COLUMN(pf_stage_record, cartridge, "Where it lies."),
    COLUMN(pf_stage_record, mount, "The id of the mount that read it."),
    COLUMN(pf_stage_record, asked_s, "When the element was asked for it."),
    COLUMN(pf_stage_record, online_s, "When it had been read."),
    {0}};

const pf_record_type pf_stage_records = {.name = "stages",
                                         .help = "One row for each file read from tape.",
                                         .columns = stage_columns,
                                         .size = sizeof(pf_stage_record),
                                         .key_columns = 2,
                                         .is_detail = true,
                                         .added_in = 2};

static const pf_column tape_columns[] = {
    COLUMN(pf_tape_sample, rse, "The tape element."),
    COLUMN(pf_tape_sample, start_s, "The start of the interval."),
    COLUMN(pf_tape_sample, end_s, "Its end."),
    COLUMN(pf_tape_sample, mounts, "Begun during the interval."),
    COLUMN(pf_tape_sample, recalled_bytes, "Of the files whose reading ended in it."),
    COLUMN(pf_tape_sample, written_bytes, "Likewise, of those written to tape."),
    COLUMN(pf_tape_sample, busy_drives, "The mean number that held a cartridge."),
    COLUMN(pf_tape_sample, drives, "In service at the end."),
    COLUMN(pf_tape_sample, queued, "Reads in the library's queue at the end."),
    COLUMN(pf_tape_sample, waiting,
           "Reads and writes that wait for the scheduler, the buffer or that queue."),
    COLUMN(pf_tape_sample, buffer_bytes, "Taken in the buffer at the end, reservations included."),
    COLUMN(pf_tape_sample, pinned_bytes, "Of that, pinned or protected files."),
    COLUMN(pf_tape_sample, precious_bytes, "And files that are not yet on tape."),
    {0}};

const pf_record_type pf_tape_samples = {
    .name = "tape_series",
    .help = "Each tape element over time. An idle interval has no row.",
    .columns = tape_columns,
    .size = sizeof(pf_tape_sample),
    .key_columns = 2,
    .added_in = 2};
