#include "storage/disk/disk.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

typedef struct disk_state {
    pf_distribution stream_rate;
    pf_random randoms[2];
} disk_state;

static const pf_option disk_options[] = {
    {.key = "read_bandwidth",
     .type = PF_OPT_QUANTITY,
     .unit = PF_UNIT_RATE,
     .offset = offsetof(pf_disk_config, bandwidths[PF_READ]),
     .positive = true,
     .unlimited = true,
     .help = "Shared by all reads. If left out, that of the platform's disk, or else unlimited."},
    {.key = "write_bandwidth",
     .type = PF_OPT_QUANTITY,
     .unit = PF_UNIT_RATE,
     .offset = offsetof(pf_disk_config, bandwidths[PF_WRITE]),
     .positive = true,
     .unlimited = true,
     .help = "Shared by all writes, likewise."},
    {.key = "stream_rate",
     .type = PF_OPT_DISTRIBUTION,
     .unit = PF_UNIT_RATE,
     .offset = offsetof(pf_disk_config, stream_rate),
     .positive = true,
     .unlimited = true,
     .fallback = "unlimited",
     .help = "A cap drawn for each transfer from or to it."},
    {.key = "disk",
     .type = PF_OPT_TEXT,
     .offset = offsetof(pf_disk_config, disk),
     .help = "The id of a <disk> on its host. If left out, the one named like the element, or else "
             "the first."},
    {0}};

static int find_device(const pf_disk **out, const pf_storage *storage, const pf_setting *named,
                       pf_error *err)
{
    const GPtrArray *disks = storage->host->disks;
    pf_suggestion suggestion = {.wanted = named->text ? named->text : storage->rse->name};
    for (size_t i = 0; i < disks->len; i++) {
        *out = disks->pdata[i];
        if (strcmp((*out)->name, suggestion.wanted) == 0)
            return 0;
        pf_suggestion_offer(&suggestion, (*out)->name);
    }
    if (named->text)
        return pf_fail(err, "%s: the host %s has no disk \"%s\"; %s", named->where,
                       storage->host->name, named->text, pf_suggestion_advice(&suggestion));
    *out = disks->len ? disks->pdata[0] : NULL;
    if (disks->len > 1)
        pf_note(err, "%s uses \"%s\", the first of the %u disks of its host", storage->rse->name,
                (*out)->name, disks->len);
    return 0;
}

static int open_disk(pf_storage *storage, const void *options, const pf_storage_context *context,
                     pf_error *err)
{
    const pf_disk_config *config = options;
    disk_state *state = storage->state = g_new(disk_state, 1);
    *state = (disk_state){config->stream_rate,
                          {pf_random_stream(context->seed, storage->rse->name, "read rate"),
                           pf_random_stream(context->seed, storage->rse->name, "write rate")}};
    const pf_disk *device = NULL;
    bool needs_device = config->disk.text || isnan(config->bandwidths[PF_READ]) ||
                        isnan(config->bandwidths[PF_WRITE]);
    if (needs_device && find_device(&device, storage, &config->disk, err) < 0)
        return -1;
    for (int direction = PF_READ; direction <= PF_WRITE; direction++) {
        if (!isnan(config->bandwidths[direction]))
            storage->ports[direction]->capacity = config->bandwidths[direction];
        else if (device)
            storage->devices[direction] = direction == PF_READ ? device->read : device->write;
    }
    return 0;
}

static void close_disk(pf_storage *storage)
{
    g_free(storage->state);
}

static double begin(pf_storage *storage, const pf_access *access)
{
    disk_state *state = storage->state;
    return pf_distribution_draw(&state->stream_rate, &state->randoms[access->direction]);
}

const pf_storage_type pf_disk_storage = {.table = {.name = "disk",
                                                   .help = "Online storage.",
                                                   .options = disk_options,
                                                   .size = sizeof(pf_disk_config)},
                                         .open = open_disk,
                                         .close = close_disk,
                                         .begin = begin};
