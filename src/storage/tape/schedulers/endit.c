/* ENDIT, the go-between of dCache and IBM's tape systems at the Nordic Tier-1. */
#include "storage/tape/scheduler.h"

#include <math.h>

typedef struct options {
    int64_t readers;
    double remount_delay_s;
    double quiet_s;
    double max_wait_s;
    double write_bytes;
    double write_age_s;
} options;

static const pf_option option_rows[] = {
    {PF_KEY(options, readers, PF_OPT_COUNT), .positive = true, .unlimited = true, .fallback = "1",
     .occasion = PF_ON_TAPE_READS, .help = "Drives that read at once."},
    {PF_QUANTITY("remount_delay", options, remount_delay_s, PF_UNIT_SECONDS), .fallback = "2h",
     .occasion = PF_ON_TAPE_READS,
     .help = "From the end of a cartridge's batch until it may have another."},
    {PF_QUANTITY("quiet_time", options, quiet_s, PF_UNIT_SECONDS), .fallback = "10min",
     .occasion = PF_ON_TAPE_READS,
     .help = "A cartridge is read when no request has come for it for this long."},
    {PF_QUANTITY("max_wait", options, max_wait_s, PF_UNIT_SECONDS), .fallback = "2h",
     .occasion = PF_ON_TAPE_READS,
     .help = "A cartridge is also read when its oldest request is this old."},
    {PF_QUANTITY("write_bytes", options, write_bytes, PF_UNIT_BYTES), .fallback = "500GB",
     .occasion = PF_ON_TAPE_WRITES, .help = "A class is written when it has this much data."},
    {PF_QUANTITY("write_age", options, write_age_s, PF_UNIT_SECONDS), .fallback = "6h",
     .occasion = PF_ON_TAPE_WRITES,
     .help = "A class is also written when a file has waited this long."},
    {0}};

static pf_mount_bid bid(const pf_tape *tape, void *settings, const pf_line *line)
{
    const options *given = settings;
    const pf_copy_queue *queue = &line->queue;
    if (line->direction == PF_WRITE)
        return (pf_mount_bid){.due_s = queue->bytes >= given->write_bytes
                                           ? 0
                                           : pf_oldest_s(queue) + given->write_age_s};
    if (tape->busy[PF_READ] >= given->readers)
        return (pf_mount_bid){.due_s = INFINITY};
    double gathered_s =
        fmin(pf_newest_s(queue) + given->quiet_s, pf_oldest_s(queue) + given->max_wait_s);
    return (pf_mount_bid){.due_s = fmax(gathered_s, line->left_s + given->remount_delay_s)};
}

const pf_tape_scheduler pf_endit_scheduler = {
    .table = {.name = "endit",
              .help = "ENDIT's: it gathers requests for each cartridge, and delays remounts.",
              .options = option_rows,
              .size = sizeof(options)},
    .bid = bid};
