/* The mount policy of the CERN Tape Archive, for one organisation. */
#include "storage/tape/scheduler.h"

#include <math.h>

typedef struct options {
    int64_t files;
    double bytes;
    double ages_s[2]; /* by direction */
    int64_t priorities[2];
    int64_t drives[2];
    int64_t batch_files;
    double batch_bytes;
} options;

#define COUNT(name, field) .key = (name), .offset = offsetof(options, field), .type = PF_OPT_COUNT

static const pf_option option_rows[] = {
    {COUNT("files", files), .positive = true, .fallback = "10000",
     .help = "A queue of this many files is mounted. One to write needs as many again for each "
             "drive that it has."},
    {PF_QUANTITY("bytes", options, bytes, PF_UNIT_BYTES), .positive = true, .fallback = "500GB",
     .help = "A queue of this much data is mounted. One to write needs as much again for each "
             "drive that it has."},
    {PF_QUANTITY("read_age", options, ages_s[PF_READ], PF_UNIT_SECONDS), .fallback = "4h",
     .occasion = PF_ON_TAPE_READS,
     .help = "A queue to read is mounted when its oldest request is this old. Sites set it; the "
             "default is assumed."},
    {PF_QUANTITY("write_age", options, ages_s[PF_WRITE], PF_UNIT_SECONDS), .fallback = "4h",
     .occasion = PF_ON_TAPE_WRITES,
     .help = "A class that no drive writes is mounted when its oldest file is this old."},
    {COUNT("read_priority", priorities[PF_READ]), .fallback = "1",
     .occasion = PF_ON_TAPE_CONTENTION,
     .help = "Priority of mounts for reading. They go first if it is above write_priority."},
    {COUNT("write_priority", priorities[PF_WRITE]), .fallback = "1",
     .occasion = PF_ON_TAPE_CONTENTION,
     .help = "Priority of mounts for writing. They go first unless read_priority is higher."},
    {COUNT("read_drives", drives[PF_READ]), .positive = true, .unlimited = true,
     .fallback = "unlimited", .occasion = PF_ON_TAPE_READS, .help = "The most that read at once."},
    {COUNT("write_drives", drives[PF_WRITE]), .positive = true, .unlimited = true,
     .fallback = "unlimited", .occasion = PF_ON_TAPE_WRITES,
     .help = "The most that write at once."},
    {COUNT("batch_files", batch_files), .positive = true, .unlimited = true, .fallback = "4000",
     .occasion = PF_ON_TAPE_READS,
     .help = "A drive fetches and orders at most this many reads at a time."},
    {PF_QUANTITY("batch_bytes", options, batch_bytes, PF_UNIT_BYTES), .positive = true,
     .unlimited = true, .fallback = "80GB", .occasion = PF_ON_TAPE_READS,
     .help = "And stops fetching at this much data."},
    {0}};

static pf_mount_bid bid(const pf_tape *tape, void *settings, const pf_line *line)
{
    const options *given = settings;
    pf_direction direction = line->direction;
    double shares = (double)line->drives + 1;
    bool is_worth_it = line->queue.copies.length / shares >= (double)given->files ||
                       line->queue.bytes / shares >= given->bytes;
    double due_s = is_worth_it    ? 0
                   : line->drives ? INFINITY
                                  : pf_oldest_s(&line->queue) + given->ages_s[direction];
    return (pf_mount_bid){tape->busy[direction] < given->drives[direction] ? due_s : INFINITY,
                          2 * (double)given->priorities[direction] + (direction == PF_WRITE)};
}

static void limit_batch(void *settings, int64_t *files, double *bytes)
{
    *files = ((const options *)settings)->batch_files;
    *bytes = ((const options *)settings)->batch_bytes;
}

const pf_tape_scheduler pf_cta_scheduler = {
    .table = {.name = "cta",
              .help =
                  "CTA's: a queue is mounted when it is large or old enough, and is then emptied.",
              .options = option_rows,
              .size = sizeof(options)},
    .bid = bid,
    .limit_batch = limit_batch,
    .empties_line = true,
    .chooses_writers = true};
