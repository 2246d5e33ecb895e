/* A cloud bucket: online storage whose every use is metered. */
#include "storage/cloud/billing.h"

#include <math.h>

typedef struct options {
    int class;
    double minimum_s;
    double bandwidths[2];
    pf_distribution stream_rate;
} options;

typedef struct bucket {
    pf_storage *storage;
    const pf_catalog *catalog;
    double minimum_s;
    GHashTable *stored_s; /* by replica, if there is a minimum */
    pf_meter *space, *early_deletion, *retrieval, *operations[2];
} bucket;

static const char *const classes[] = {"standard", "nearline", "coldline", "archive", NULL};
static const double minimum_days[] = {0, 30, 90, 365};

static const pf_option option_rows[] = {
    {PF_KEY(options, class, PF_OPT_CHOICE), .choices = classes, .fallback = "standard",
     .help = "Colder classes cost less to keep, and more to use."},
    {PF_QUANTITY("minimum_time", options, minimum_s, PF_UNIT_SECONDS), .occasion = PF_ON_DROPS,
     .help = "A file that is deleted sooner is billed for this long. If left out: 0, 30, 90 or 365 "
             "days, by class."},
    {PF_QUANTITY("read_bandwidth", options, bandwidths[PF_READ], PF_UNIT_RATE),
     .shapes_flows = true, .positive = true, .unlimited = true, .fallback = "unlimited",
     .occasion = PF_ON_READS, .help = "Shared by all reads."},
    {PF_QUANTITY("write_bandwidth", options, bandwidths[PF_WRITE], PF_UNIT_RATE),
     .shapes_flows = true, .positive = true, .unlimited = true, .fallback = "unlimited",
     .occasion = PF_ON_WRITES, .help = "Shared by all writes."},
    {PF_KEY(options, stream_rate, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_RATE, .shapes_flows = true,
     .positive = true, .unlimited = true, .fallback = "unlimited", .occasion = PF_ON_ACCESSES,
     .help = "A cap drawn for each transfer from or to it."},
    {0}};

static void store(const bucket *self, int64_t bytes)
{
    pf_meter_add(self->operations[PF_WRITE], 1);
    pf_meter_shift(self->space, bytes);
}

static void drop(const bucket *self, int64_t bytes, double age_s)
{
    self->storage->has_dropped = true;
    pf_meter_shift(self->space, -bytes);
    pf_meter_add(self->early_deletion, (double)bytes * fmax(self->minimum_s - age_s, 0));
}

static int64_t bytes_of(const bucket *self, pf_id replica)
{
    return pf_file_at(self->catalog, pf_replica_at(self->catalog, replica)->file)->bytes;
}

static void on_stored(void *context, pf_id replica)
{
    const bucket *self = context;
    store(self, bytes_of(self, replica));
    if (self->minimum_s > 0)
        g_hash_table_insert(self->stored_s, GUINT_TO_POINTER(replica),
                            g_memdup2(self->catalog->now_s, sizeof(double)));
}

static void on_dropped(void *context, pf_id replica)
{
    const bucket *self = context;
    const double *stored_s = g_hash_table_lookup(self->stored_s, GUINT_TO_POINTER(replica));
    drop(self, bytes_of(self, replica), stored_s ? *self->catalog->now_s - *stored_s : 0);
    g_hash_table_remove(self->stored_s, GUINT_TO_POINTER(replica));
}

static int open_bucket(pf_storage *storage, const void *settings, const pf_storage_context *context,
                       pf_error *err)
{
    const options *given = settings;
    const char *name = storage->rse->name;
    bucket *self = storage->state = g_new(bucket, 1);
    *self = (bucket){.storage = storage,
                     .catalog = context->catalog,
                     .minimum_s = isnan(given->minimum_s) ? minimum_days[given->class] * 86400
                                                          : given->minimum_s,
                     .stored_s = g_hash_table_new_full(NULL, NULL, NULL, g_free)};
    const struct {
        pf_meter **meter;
        pf_charge charge;
        const char *kind;
    } meters[] = {{&self->space, PF_CHARGE_STORAGE, "storage"},
                  {&self->early_deletion, PF_CHARGE_EARLY_DELETION, "storage"},
                  {&self->retrieval, PF_CHARGE_RETRIEVAL, "retrieval"},
                  {&self->operations[PF_WRITE], PF_CHARGE_OPERATIONS, "class_a"},
                  {&self->operations[PF_READ], PF_CHARGE_OPERATIONS, "class_b"}};
    for (size_t i = 0; i < G_N_ELEMENTS(meters); i++) {
        *meters[i].meter =
            pf_billing_meter(context->billing, name, meters[i].charge, meters[i].kind,
                             &storage->region, classes[given->class], err);
        if (!*meters[i].meter)
            return -1;
    }
    pf_meter_shift(self->space, storage->rse->used_bytes);
    storage->rse->is_metered = true;
    storage->stream_rate[PF_READ] = storage->stream_rate[PF_WRITE] = given->stream_rate;
    for (int direction = PF_READ; direction <= PF_WRITE; direction++)
        storage->ports[direction]->capacity = given->bandwidths[direction];
    pf_rse_listen(storage->rse, PF_REPLICA_STORED, on_stored, self);
    pf_rse_listen(storage->rse, PF_REPLICA_DROPPED, on_dropped, self);
    return 0;
}

static void close_bucket(pf_storage *storage)
{
    g_hash_table_unref(((bucket *)storage->state)->stored_s);
    g_free(storage->state);
}

static void end(pf_storage *storage, const pf_access *access, const pf_access_end *how)
{
    const bucket *self = storage->state;
    if (access->direction == PF_READ) {
        pf_meter_add(self->operations[PF_READ], 1);
        pf_meter_add(self->retrieval, how->moved_bytes);
    } else if (how->is_complete && how->is_untracked) {
        store(self, access->bytes);
        if (how->is_scratch)
            drop(self, access->bytes, 0);
    }
}

static void check(const pf_section *section, pf_error *err)
{
    if (!((const pf_rse_config *)section->values)->region.text)
        pf_fail(err, "%s: a bucket needs a \"region\"; add one, such as \"europe\"",
                section->where);
}

const pf_storage_type pf_bucket_storage = {.table = {.name = "cloud",
                                                     .help = "A bucket, with a monthly bill.",
                                                     .options = option_rows,
                                                     .size = sizeof(options),
                                                     .check = check},
                                           .open = open_bucket,
                                           .close = close_bucket,
                                           .end = end};
