#include "storage/tape/model.h"
#include "storage/tape/scheduler.h"

const pf_table pf_drive_model_table = {
    .selector = "type", .default_variant = "positional", .shorthand = "type"};

const pf_table pf_tape_scheduler_table = {
    .selector = "policy", .default_variant = "oldest", .shorthand = "policy"};

static const pf_option buffer_options[] = {
    {PF_QUANTITY("size", pf_buffer_config, size_bytes, PF_UNIT_BYTES), .positive = true,
     .unlimited = true, .fallback = "130TB",
     .help = "A read or a write reserves its file's size here, and waits until it can."},
    {PF_QUANTITY("read_bandwidth", pf_buffer_config, bandwidths[PF_READ], PF_UNIT_RATE),
     .shapes_flows = true, .positive = true, .unlimited = true, .fallback = "unlimited",
     .occasion = PF_ON_TAPE_READS, .help = "Shared by all transfers from it."},
    {PF_QUANTITY("write_bandwidth", pf_buffer_config, bandwidths[PF_WRITE], PF_UNIT_RATE),
     .shapes_flows = true, .positive = true, .unlimited = true, .fallback = "unlimited",
     .occasion = PF_ON_TAPE_WRITES, .help = "Shared by all transfers to it."},
    {PF_QUANTITY("protection", pf_buffer_config, protection_s, PF_UNIT_SECONDS), .fallback = "5min",
     .occasion = PF_ON_TAPE_READS,
     .help = "How long a file that was just read from tape stays, pinned or not."},
    {PF_KEY(pf_buffer_config, keep, PF_OPT_FLAG), .fallback = "true",
     .help =
         "Whether files stay until their space is needed. If false, they go as soon as they may."},
    {PF_KEY(pf_buffer_config, share_stages, PF_OPT_FLAG), .fallback = "true",
     .occasion = PF_ON_TAPE_READS,
     .help =
         "If false, every request reads the tape, even for a file that is there or on its way."},
    {0}};

static const pf_table buffer_table = {.options = buffer_options, .size = sizeof(pf_buffer_config)};

static const char *const class_choices[] = {"one", "scope", "dataset", "activity", NULL};

static const pf_option flush_options[] = {
    {PF_KEY(pf_flush_config, classes, PF_OPT_CHOICE), .choices = class_choices, .fallback = "one",
     .help = "What makes a storage class. Each class has its own queue and its own cartridges."},
    {PF_QUANTITY("interval", pf_flush_config, interval_s, PF_UNIT_SECONDS), .fallback = "60s",
     .help = "Between looks at the queues."},
    {PF_QUANTITY("age", pf_flush_config, age_s, PF_UNIT_SECONDS),
     .help = "A queue goes to tape when its oldest file is this old. With none of the three "
             "triggers, it goes at the next look."},
    {PF_KEY(pf_flush_config, files, PF_OPT_COUNT), .positive = true,
     .help = "A queue goes to tape when it has this many files."},
    {PF_QUANTITY("bytes", pf_flush_config, bytes, PF_UNIT_BYTES),
     .help = "A queue goes to tape when it has this much data."},
    {PF_KEY(pf_flush_config, drives, PF_OPT_COUNT), .positive = true, .max = PF_MOST_DRIVES,
     .help = "That write one class at once. If left out, one; under cta, as many as its thresholds "
             "allow."},
    {0}};

static const pf_table flush_table = {.options = flush_options, .size = sizeof(pf_flush_config)};

static const pf_option failure_options[] = {
    {PF_KEY(pf_breakdown_config, interval, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_SECONDS,
     .positive = true, .required = true,
     .help =
         "The time that a drive holds cartridges before it breaks. It finishes its file first."},
    {PF_KEY(pf_breakdown_config, repair, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_SECONDS,
     .unlimited = true, .required = true, .help = "Until it works again."},
    {0}};

static const pf_table failure_table = {.options = failure_options,
                                       .size = sizeof(pf_breakdown_config)};

#define PART(field, rows)                                                                          \
    PF_KEY(pf_tape_config, field, PF_OPT_SECTION), .table = &(rows), .fallback = "{}"

const pf_option pf_tape_options[] = {
    {PF_KEY(pf_tape_config, drives, PF_OPT_COUNT), .positive = true, .max = PF_MOST_DRIVES,
     .fallback = "4", .occasion = PF_ON_TAPE_USE, .help = "They serve both reads and writes."},
    {PART(drive, pf_drive_table), .occasion = PF_ON_TAPE_USE,
     .help = "Their kind: a preset's name, or an object."},
    {PF_KEY(pf_tape_config, compression, PF_OPT_QUANTITY), .positive = true, .max = 100,
     .fallback = "1", .help = "Multiplies the drives' rate and the cartridges' capacity."},
    {PART(model, pf_drive_model_table), .occasion = PF_ON_TAPE_USE,
     .help = "How long reading takes: a model's name, or an object."},
    {PF_KEY(pf_tape_config, robots, PF_OPT_COUNT), .positive = true, .unlimited = true,
     .max = PF_MOST_DRIVES, .fallback = "unlimited", .needs = "robot_time",
     .help = "Each carries one cartridge at a time."},
    {PF_QUANTITY("robot_time", pf_tape_config, robot_s, PF_UNIT_SECONDS), .fallback = "0s",
     .occasion = PF_ON_TAPE_USE, .help = "From the shelf to a drive, and again back."},
    {PF_KEY(pf_tape_config, queue, PF_OPT_COUNT), .positive = true, .unlimited = true,
     .fallback = "unlimited", .occasion = PF_ON_TAPE_READS,
     .help = "Reads that the library knows of at once, those under way included. The rest wait in "
             "order."},
    {PF_QUANTITY("max_mount_time", pf_tape_config, max_mount_s, PF_UNIT_SECONDS), .unlimited = true,
     .fallback = "unlimited", .occasion = PF_ON_TAPE_USE,
     .help = "After this long, a drive starts no further batch on its cartridge."},
    {PF_QUANTITY("retention", pf_tape_config, retention_s, PF_UNIT_SECONDS), .fallback = "0s",
     .occasion = PF_ON_TAPE_USE,
     .help = "How long a drive with nothing to do keeps its cartridge."},
    {PART(scheduler, pf_tape_scheduler_table), .occasion = PF_ON_TAPE_USE,
     .help = "What is mounted when: a policy's name, or an object."},
    {PART(buffer, buffer_table), .occasion = PF_ON_TAPE_USE,
     .help = "The disk pool in front of the library."},
    {PART(flush, flush_table), .occasion = PF_ON_TAPE_WRITES,
     .help = "When written files go to tape."},
    {PF_KEY(pf_tape_config, failures, PF_OPT_SECTION), .table = &failure_table,
     .occasion = PF_ON_TAPE_USE, .help = "If present, drives break and are repaired."},
    {0}};
