/* A log of mounts, as requests: each comes when it was logged, and keeps a drive for as long. */
#include "formats/tables/mount_log.h"

#include "base/note.h"
#include "storage/tape/tape.h"
#include "workload/tape/stages.h"

#include <math.h>

typedef struct options {
    pf_setting rse;
    pf_setting file;
    double overhead_s;
} options;

typedef struct player {
    pf_stages stages;
    GArray *mounts;
    pf_names *labels;
    guint next;
} player;

static const pf_option option_rows[] = {
    {PF_KEY(options, rse, PF_OPT_TEXT), .names = PF_NAMES_TAPE, .required = true,
     .help = "The tape element."},
    {PF_KEY(options, file, PF_OPT_PATH), .required = true,
     .help = "A CSV with the columns time, cartridge and duration_s."},
    {PF_QUANTITY("overhead", options, overhead_s, PF_UNIT_SECONDS),
     .help = "The part of each duration that was not reading or writing. If left out, the drive's "
             "load, rewind and unload times."},
    {0}};

static double step(void *context, double now_s)
{
    player *self = context;
    const pf_workload *workload = self->stages.workload;
    pf_tape *tape = pf_tape_of(self->stages.storage);
    double overhead_s = ((const options *)workload->options)->overhead_s;
    overhead_s = isnan(overhead_s) ? pf_tape_describe(tape).exchange_s : overhead_s;
    const pf_logged_mount *mounts = &g_array_index(self->mounts, pf_logged_mount, 0);
    for (; self->next < self->mounts->len; self->next++) {
        const pf_logged_mount *mount = &mounts[self->next];
        double due_s =
            workload->config->start_s + pf_timestamp_seconds_between(mounts[0].time, mount->time);
        if (due_s > now_s)
            return due_s;
        pf_tape_claim_mount(tape, pf_stages_add(&self->stages, PF_NONE, 0),
                            pf_tape_cartridge(tape, pf_names_text(self->labels, mount->cartridge)),
                            fmax(mount->duration_s - overhead_s, 0));
    }
    return INFINITY;
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const options *given = workload->options;
    player *self = workload->state = g_new(player, 1);
    *self =
        (player){.stages = {.workload = workload,
                            .storage = pf_storages_find(workload->grid->storages, given->rse.text)},
                 .mounts = g_array_new(FALSE, FALSE, sizeof(pf_logged_mount)),
                 .labels = pf_names_new()};
    pf_actor_spawn(workload->grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    return pf_mount_log_read(self->mounts, self->labels, given->file.text, err);
}

static void close_workload(pf_workload *workload)
{
    player *self = workload->state;
    pf_stages_clear(&self->stages);
    g_array_unref(self->mounts);
    pf_names_free(self->labels);
    g_free(self);
}

static void report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    (void)metrics;
    const player *self = workload->state;
    if (self->next < self->mounts->len)
        pf_note(err, PF_NOTE_WORK_SKIPPED, "%s: the run ended before its last %u rows were due",
                workload->where, self->mounts->len - self->next);
}

const pf_workload_type pf_mount_log_workload = {
    .table = {.name = "mount_log",
              .help =
                  "Plays a tape library's log of mounts, to try other drives or policies on it.",
              .options = option_rows,
              .size = sizeof(options)},
    .open = open_workload,
    .close = close_workload,
    .report = report};
