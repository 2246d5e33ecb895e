#include "storage/tape/figures.h"

const struct pf_tape_metrics pf_tape_metrics = {
    PF_METRIC_GROUP(pf_tape_metrics, 30),
    .recalled_bytes = {"tape.recalled_bytes", "Read from tape.", "[RSE]"},
    .recalled_files = {"tape.recalled_files", "The files that this makes.", "[RSE]"},
    .last_recall_s = {"tape.last_recall_s", "When the last of them had been read.", "[RSE]"},
    .mean_staging_s = {"tape.mean_staging_s", "From the request to the end of the read.", "[RSE]"},
    .max_staging_s = {"tape.max_staging_s", "The longest of those.", "[RSE]"},
    .buffer_hits = {"tape.buffer_hits",
                    "Requests for a file that was in the buffer, or on its way there.", "[RSE]"},
    .written_bytes = {"tape.written_bytes", "Written to tape.", "[RSE]"},
    .unflushed_bytes = {"tape.unflushed_bytes", "In the buffer at the end, and not yet on tape.",
                        "[RSE]"},
    .mounts = {"tape.mounts", "Times that a drive loaded a cartridge.", "[RSE]"},
    .cartridges = {"tape.cartridges", "Cartridges that were mounted.", "[RSE]"},
    .remounts = {"tape.remounts", "Mounts beyond the first of each.", "[RSE]"},
    .mean_mount_wait_s = {"tape.mean_mount_wait_s", "From a mount's oldest request to its loading.",
                          "[RSE]"},
    .mean_mount_s = {"tape.mean_mount_s",
                     "From loading to the end of unloading, over finished mounts.", "[RSE]"},
    .mean_mount_share = {"tape.mean_mount_share",
                         "The share of a cartridge's capacity that each of those moved.", "[RSE]"},
    .drive_use = {"tape.drive_use",
                  "The share of the drives' time in service in which they held a cartridge.",
                  "[RSE]"},
    .drive_failures = {"tape.drive_failures", "Times that a drive broke.", "[RSE]"},
    .peak_queue = {"tape.peak_queue", "The most reads that one element had open at once.", "[RSE]"},
    .peak_buffer_bytes = {"tape.peak_buffer_bytes",
                          "The most in one buffer that could not be evicted.", "[RSE]"}};

static const pf_column mount_columns[] = {
    PF_COLUMN(pf_mount_record, rse, "The tape element."),
    PF_COLUMN(pf_mount_record, id, "From 1 in each element, in order of loading."),
    PF_COLUMN(pf_mount_record, drive, "From 1."),
    PF_COLUMN(pf_mount_record, cartridge, "Its label."),
    PF_COLUMN(pf_mount_record, wanted_s, "When its oldest request joined the library's queue."),
    PF_COLUMN(pf_mount_record, loaded_s, "When loading began."),
    PF_COLUMN(pf_mount_record, unloaded_s, "When unloading ended."),
    PF_COLUMN(pf_mount_record, files, "Read or written."),
    PF_COLUMN(pf_mount_record, read_bytes, "The size of those read."),
    PF_COLUMN(pf_mount_record, written_bytes, "The size of those written."),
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
    PF_COLUMN(pf_stage_record, rse, "The tape element."),
    PF_COLUMN(pf_stage_record, id, "From 1 in each element, in order of arrival in the buffer."),
    PF_COLUMN(pf_stage_record, file, "Its name, if it is in the catalogue."),
    PF_COLUMN(pf_stage_record, bytes, "Its size."),
    PF_COLUMN(pf_stage_record, cartridge, "Where it lies."),
    PF_COLUMN(pf_stage_record, mount, "The id of the mount that read it."),
    PF_COLUMN(pf_stage_record, asked_s, "When the element was asked for it."),
    PF_COLUMN(pf_stage_record, online_s, "When it had been read."),
    {0}};

const pf_record_type pf_stage_records = {.name = "stages",
                                         .help = "One row for each file read from tape.",
                                         .columns = stage_columns,
                                         .size = sizeof(pf_stage_record),
                                         .key_columns = 2,
                                         .is_detail = true,
                                         .added_in = 2};

static const pf_column tape_columns[] = {
    PF_COLUMN(pf_tape_sample, rse, "The tape element."),
    PF_COLUMN(pf_tape_sample, start_s, "The start of the interval."),
    PF_COLUMN(pf_tape_sample, end_s, "Its end."),
    PF_COLUMN(pf_tape_sample, mounts, "Begun during the interval."),
    PF_COLUMN(pf_tape_sample, recalled_bytes, "Of the files whose reading ended in it."),
    PF_COLUMN(pf_tape_sample, written_bytes, "Likewise, of those written to tape."),
    PF_COLUMN(pf_tape_sample, busy_drives, "The mean number that held a cartridge."),
    PF_COLUMN(pf_tape_sample, drives, "In service at the end."),
    PF_COLUMN(pf_tape_sample, queued, "Reads in the library's queue at the end."),
    PF_COLUMN(pf_tape_sample, waiting,
              "Reads and writes that wait for the scheduler, the buffer or that queue."),
    PF_COLUMN(pf_tape_sample, buffer_bytes,
              "Taken in the buffer at the end, reservations included."),
    PF_COLUMN(pf_tape_sample, pinned_bytes, "Of that, pinned or protected files."),
    PF_COLUMN(pf_tape_sample, precious_bytes, "And files that are not yet on tape."),
    {0}};

const pf_record_type pf_tape_samples = {
    .name = "tape_series",
    .help = "Each tape element over time. An idle interval has no row.",
    .columns = tape_columns,
    .size = sizeof(pf_tape_sample),
    .key_columns = 2,
    .added_in = 2};
