#include "baselines/gridsim/device.h"

#include <math.h>

struct pf_gridsim_device {
    pf_gridsim_specs specs;
    bool is_tape;
    double capacity_bytes;
    double written_bytes;
    GHashTable *places; /* by file: the bytes before it */
};

pf_gridsim_device *pf_gridsim_device_new(const pf_gridsim_specs *specs, bool is_tape,
                                         double capacity_bytes)
{
    pf_gridsim_device *device = g_new(pf_gridsim_device, 1);
    *device = (pf_gridsim_device){*specs, is_tape, capacity_bytes, 0,
                                  g_hash_table_new_full(NULL, NULL, NULL, g_free)};
    return device;
}

void pf_gridsim_device_free(pf_gridsim_device *device)
{
    if (device)
        g_hash_table_unref(device->places);
    g_free(device);
}

/* A file outside the catalogue is read at the end of what is written. */
static double place_of(pf_gridsim_device *device, const pf_access *access)
{
    const double *known = g_hash_table_lookup(device->places, GUINT_TO_POINTER(access->file));
    if (known && access->direction == PF_READ)
        return *known;
    double place = device->written_bytes;
    if (access->file)
        g_hash_table_insert(device->places, GUINT_TO_POINTER(access->file),
                            g_memdup2(&place, sizeof place));
    if (access->file || access->direction == PF_WRITE)
        device->written_bytes += (double)access->bytes;
    return place;
}

double pf_gridsim_device_use(pf_gridsim_device *device, const pf_access *access)
{
    const pf_gridsim_specs *specs = &device->specs;
    double size = (double)access->bytes, place = place_of(device, access);
    double seeking = device->is_tape ? place * specs->access_s + (place + size) * specs->rewind_s
                     : access->direction == PF_READ ? place + size
                                                    : size;
    return (size * specs->max_transfer_rate + seeking) / device->capacity_bytes;
}

static int open_device(pf_storage *storage, const void *options, const pf_storage_context *context,
                       pf_error *err)
{
    (void)context;
    double capacity_bytes = (double)storage->rse->capacity_bytes;
    if (capacity_bytes <= 0 || capacity_bytes >= (double)INT64_MAX)
        return pf_fail(err,
                       "%s: GridSim's timings follow from the capacity; give it a \"capacity\"",
                       storage->rse->name);
    storage->state =
        pf_gridsim_device_new(options, storage->type == &pf_gridsim_tape_storage, capacity_bytes);
    return 0;
}

static void close_device(pf_storage *storage)
{
    pf_gridsim_device_free(storage->state);
}

static double begin(pf_storage *storage, const pf_access *access)
{
    (void)storage, (void)access;
    return INFINITY;
}

static double delay_s(pf_storage *storage, const pf_access *access)
{
    return pf_gridsim_device_use(storage->state, access);
}

#define RATE_KEY(value)                                                                            \
    {                                                                                              \
        PF_KEY(pf_gridsim_specs, max_transfer_rate, PF_OPT_QUANTITY),                              \
            .fallback = (value), .occasion = PF_ON_ACCESSES,                                       \
            .help = "GridSim's number, meant as MB/s. A higher one is slower."                     \
    }

static const pf_option disk_options[] = {RATE_KEY("133"), {0}};
static const pf_option tape_options[] = {
    RATE_KEY("8"),
    {PF_QUANTITY("access_time", pf_gridsim_specs, access_s, PF_UNIT_SECONDS), .fallback = "142s",
     .occasion = PF_ON_ACCESSES, .help = "To wind through the whole tape."},
    {PF_QUANTITY("rewind_time", pf_gridsim_specs, rewind_s, PF_UNIT_SECONDS), .fallback = "284s",
     .occasion = PF_ON_ACCESSES, .help = "To rewind all of it."},
    {0}};

#define OPERATIONS .open = open_device, .close = close_device, .begin = begin, .delay_s = delay_s

const pf_storage_type pf_gridsim_disk_storage = {
    .table = {.name = "gridsim-disk",
              .help = "A disk with GridSim 5.2's timings: a baseline.",
              .options = disk_options,
              .size = sizeof(pf_gridsim_specs)},
    OPERATIONS};

const pf_storage_type pf_gridsim_tape_storage = {
    .table = {.name = "gridsim-tape",
              .help = "One tape with GridSim 5.2's timings, and no drives or buffer: a baseline.",
              .options = tape_options,
              .size = sizeof(pf_gridsim_specs)},
    OPERATIONS};
