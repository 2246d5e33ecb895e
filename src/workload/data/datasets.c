/* New datasets: taken at a storage element, or uploaded to one from a user's host. */
#include "catalog/content.h"
#include "catalog/did.h"
#include "catalog/expression.h"
#include "catalog/removal.h"
#include "catalog/replica.h"
#include "catalog/rse.h"
#include "workload/arrivals.h"
#include "workload/data/dataset_terms.h"

#include <math.h>

#define MOST_FILES_A_DATASET 1e7
/* At about 200 bytes each, more would not fit the memory of most machines. */
#define MOST_FILES 1e9

typedef struct options {
    pf_arrivals_config arrivals;
    pf_setting rse_expression;
    pf_distribution files;
    pf_distribution size;
    pf_dataset_config dataset;
    pf_distribution file_interval; /* data taking only */
    pf_setting client;             /* uploads only */
} options;

/* A dataset that is still being filled. */
typedef struct growth {
    pf_did dataset;
    uint32_t serial;
    pf_rse *rse;
    int64_t files;
    int64_t unborn;
    int64_t in_flight;
    pf_heap_node next_file;
} growth;

typedef struct generator {
    pf_client client;
    pf_workload *workload;
    const options *options;
    pf_catalog *catalog;
    pf_storage *uploader; /* NULL in data taking */
    pf_arrivals arrivals;
    int64_t born;
    GHashTable *growing; /* by serial number */
    pf_heap next_files;
    pf_random places, counts, sizes, gaps;
} generator;

#define DATASET_KEYS                                                                               \
    {PF_KEY(options, rse_expression, PF_OPT_TEXT), .names = PF_NAMES_RSES, .required = true,       \
     .help = "Each dataset is written to one of these, drawn at random."},                         \
        PF_ARRIVAL_KEYS("datasets"),                                                               \
        {PF_KEY(options, files, PF_OPT_DISTRIBUTION), .max = MOST_FILES_A_DATASET,                 \
         .required = true, .help = "In each dataset; one at least."},                              \
        {PF_KEY(options, size, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_BYTES, .required = true,      \
         .help = "Of each file."},                                                                 \
        PF_DATASET_KEYS(options)

static const pf_option taking_options[] = {
    DATASET_KEYS,
    {PF_KEY(options, file_interval, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_SECONDS, .fallback = "0s",
     .help = "Between the files of one dataset, which closes after its last."},
    {0}};

static const pf_option upload_options[] = {
    DATASET_KEYS,
    {PF_KEY(options, client, PF_OPT_TEXT), .names = PF_NAMES_HOST, .required = true,
     .help = "The host that uploads. A dataset's files all start at once."},
    {0}};

static bool still_exists(const generator *self, const growth *of)
{
    const pf_collection *dataset = pf_collection_at(self->catalog, of->dataset);
    return dataset->name && dataset->serial == of->serial;
}

static void reject(const generator *self, pf_id file)
{
    pf_file_remove(self->catalog, file);
    pf_ledger_note_rejected_file(self->workload->services->rucio->ledger);
}

static void admit(const generator *self, const growth *of, pf_id replica)
{
    pf_replica_register(self->catalog, replica);
    if (still_exists(self, of))
        pf_did_attach(self->catalog, of->dataset, &pf_replica_at(self->catalog, replica)->file, 1);
}

static void close_if_complete(generator *self, const growth *of)
{
    if (of->unborn || of->in_flight)
        return;
    if (still_exists(self, of))
        pf_collection_close(self->catalog, of->dataset);
    g_hash_table_remove(self->growing, GUINT_TO_POINTER(of->serial));
}

static void on_uploaded(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    generator *self = PF_CONTAINER(client, generator, client);
    growth *of = g_hash_table_lookup(self->growing, GUINT_TO_POINTER(transfer->tag));
    pf_workload_count(self->workload, transfer, outcome);
    if (outcome == PF_ARRIVED)
        admit(self, of, transfer->replica);
    else
        reject(self, transfer->file);
    of->in_flight--;
    close_if_complete(self, of);
}

static void add_file(generator *self, growth *of)
{
    const pf_grid *grid = self->workload->grid;
    int64_t bytes = llround(pf_distribution_draw(&self->options->size, &self->sizes));
    pf_id file = pf_file_add(self->catalog, NULL, bytes);
    pf_id replica = pf_replica_add(self->catalog, file, of->rse->id, PF_FROM_UPLOAD);
    of->unborn--;
    if (!pf_rse_may(of->rse, PF_MAY_WRITE) ||
        (!self->uploader && !pf_replica_claim_space(self->catalog, replica))) {
        reject(self, file);
    } else if (!self->uploader) {
        admit(self, of, replica);
    } else {
        of->in_flight++;
        pf_manager_submit(
            grid->manager,
            &(pf_transfer){.client = &self->client,
                           .pair = pf_manager_pair(grid->manager, self->uploader,
                                                   pf_storages_at(grid->storages, of->rse->id)),
                           .tag = of->serial,
                           .usage.files = (uint32_t)of->files,
                           .replica = replica,
                           .file = file,
                           .bytes = bytes,
                           .traffic.activity = "upload",
                           .skips_queue = true});
    }
}

/* Adds the files that are due now. */
static void grow(generator *self, growth *of, double now_s)
{
    double gap_s = 0;
    while (of->unborn && gap_s == 0) {
        add_file(self, of);
        gap_s = pf_distribution_draw(&self->options->file_interval, &self->gaps);
    }
    pf_heap_remove(&self->next_files, &of->next_file);
    if (of->unborn)
        pf_heap_set(&self->next_files, &of->next_file, now_s + gap_s, of->serial);
}

/* One that may be written, if there is any. */
static pf_rse *draw_place(generator *self)
{
    const GArray *ids =
        pf_expression_resolve(self->catalog, self->options->rse_expression.text)->ids;
    pf_rse *drawn = pf_rse_at(self->catalog, ids->len ? PF_ID_AT(ids, 0) : 1);
    for (guint i = 0, writable = 0; i < ids->len; i++)
        if (pf_rse_may(pf_rse_at(self->catalog, PF_ID_AT(ids, i)), PF_MAY_WRITE) &&
            pf_random_below(&self->places, ++writable) == 0)
            drawn = pf_rse_at(self->catalog, PF_ID_AT(ids, i));
    return drawn;
}

static void give_birth(generator *self, double now_s)
{
    growth *of = g_new(growth, 1);
    *of = (growth){.dataset =
                       pf_dataset_add(self->catalog, &self->options->dataset, NULL, &self->born),
                   .rse = draw_place(self)};
    of->serial = pf_collection_at(self->catalog, of->dataset)->serial;
    of->files = of->unborn =
        MAX(llround(pf_distribution_draw(&self->options->files, &self->counts)), 1);
    g_hash_table_insert(self->growing, GUINT_TO_POINTER(of->serial), of);
    grow(self, of, now_s);
    pf_dataset_add_rules(self->workload, &self->options->dataset, of->dataset);
    close_if_complete(self, of);
}

static double step(void *context, double now_s)
{
    generator *self = context;
    while (pf_heap_first_key(&self->next_files) <= now_s) {
        growth *of = PF_CONTAINER(pf_heap_first(&self->next_files), growth, next_file);
        grow(self, of, now_s);
        close_if_complete(self, of);
    }
    /* All that exist from the start come in one step, before any later workload looks for them. */
    for (int64_t births = pf_arrivals_take(&self->arrivals, now_s, INT64_MAX); births; births--)
        give_birth(self, now_s);
    return fmin(self->arrivals.next_s, pf_heap_first_key(&self->next_files));
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const options *given = workload->options;
    const pf_grid *grid = workload->grid;
    generator *self = workload->state = g_new(generator, 1);
    *self = (generator){.client.ended = on_uploaded,
                        .workload = workload,
                        .options = given,
                        .catalog = grid->catalog,
                        .growing = g_hash_table_new_full(NULL, NULL, NULL, g_free),
                        .places = pf_workload_random(workload, "place"),
                        .counts = pf_workload_random(workload, "files"),
                        .sizes = pf_workload_random(workload, "size"),
                        .gaps = pf_workload_random(workload, "file interval")};
    size_t before = err->count;
    double files = pf_arrivals_open(&self->arrivals, workload, NULL, err) *
                   fmax(pf_distribution_mean(&given->files), 1);
    if (files > MOST_FILES)
        pf_fail(err, "%s: this makes about %.3g files; give counts that make at most a billion",
                workload->where, files);
    if (given->client.text) {
        self->uploader = pf_workload_client(
            workload, pf_platform_find_host(grid->platform, given->client.text), err);
        const GArray *ids = pf_expression_resolve(grid->catalog, given->rse_expression.text)->ids;
        for (guint i = 0; self->uploader && i < ids->len; i++)
            pf_manager_require_pair(grid->manager, self->uploader,
                                    pf_storages_at(grid->storages, PF_ID_AT(ids, i)),
                                    workload->where, err);
    }
    pf_actor_spawn(grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    return pf_error_since(err, before);
}

static void close_workload(pf_workload *workload)
{
    generator *self = workload->state;
    g_hash_table_unref(self->growing);
    pf_heap_clear(&self->next_files);
    g_free(self);
}

const pf_workload_type pf_data_taking_workload = {
    .table = {.name = "data_taking",
              .help = "Datasets whose files appear on a storage element. With no interval, the "
                      "data that a grid starts with.",
              .options = taking_options,
              .size = sizeof(options)},
    .open = open_workload,
    .close = close_workload};

const pf_workload_type pf_uploads_workload = {
    .table =
        {.name = "uploads",
         .help = "Datasets whose files travel from a user's host, and join when they have arrived.",
         .options = upload_options,
         .size = sizeof(options)},
    .open = open_workload,
    .close = close_workload};
