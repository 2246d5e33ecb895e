/* Loose files that appear on storage elements, and may expire. */
#include "catalog/did.h"
#include "catalog/removal.h"
#include "catalog/replica.h"
#include "catalog/rse.h"
#include "workload/arrivals.h"

#include <math.h>

typedef struct options {
    pf_arrivals_config arrivals;
    pf_distribution batch;
    pf_settings rses;
    pf_distribution size;
    pf_quantities copies;
    bool shuffle;
    pf_distribution lifetime;
    bool divide_lifetime;
} options;

typedef struct expiry {
    pf_id id;
    pf_id file;
    uint32_t serial;
    pf_id rse; /* PF_NONE for all its replicas */
    pf_heap_node place;
} expiry;

typedef struct generator {
    const pf_workload *workload;
    const options *options;
    pf_catalog *catalog;
    pf_arrivals arrivals;
    pf_id *rses;
    pf_actor *undertaker;
    pf_pool expiries;
    pf_heap due;
    pf_random sizes, places, lifetimes;
} generator;

static const pf_option option_rows[] = {
    {PF_KEY(options, rses, PF_OPT_TEXTS), .names = PF_NAMES_RSE, .required = true,
     .help = "A file with n copies is on the first n of these."},
    PF_ARRIVAL_KEYS("files"),
    PF_BATCH_KEY(options, "Files"),
    {PF_KEY(options, size, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_BYTES, .required = true,
     .help = "Of each."},
    {PF_KEY(options, copies, PF_OPT_QUANTITIES), .fallback = "[1]",
     .help = "How likely a file is to have one copy, two, and so on."},
    {PF_KEY(options, shuffle, PF_OPT_FLAG), .fallback = "false",
     .help = "Whether its elements are drawn at random instead."},
    {PF_KEY(options, lifetime, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_SECONDS, .unlimited = true,
     .fallback = "unlimited", .occasion = PF_ON_REAPING,
     .help =
         "Then the reaper may take each replica that no rule locks. It does not keep a run going."},
    {PF_KEY(options, divide_lifetime, PF_OPT_FLAG), .fallback = "false", .needs = "lifetime",
     .help = "Whether each of n first copies has only an nth of that, as in GACS."},
    {0}};

static double total(const pf_quantities *weights)
{
    double sum = 0;
    for (size_t i = 0; i < weights->count; i++)
        sum += weights->values[i];
    return sum;
}

static void check(const pf_section *section, pf_error *err)
{
    const options *given = section->variant_values;
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < given->rses.count; i++)
        if (!g_hash_table_add(names, (char *)given->rses.items[i].text))
            pf_fail(err, "%s: \"%s\" is listed twice; list it once", given->rses.items[i].where,
                    given->rses.items[i].text);
    if (given->copies.count > given->rses.count || total(&given->copies) == 0)
        pf_fail(err,
                "%s: \"copies\" is longer than \"rses\", or all 0; give a weight for each possible "
                "number",
                section->where);
}

static void expire_after(generator *self, pf_id file, pf_id rse, double lifetime_s)
{
    double due_s = *self->catalog->now_s + lifetime_s;
    if (isinf(due_s) || due_s > self->workload->grid->duration_s)
        return;
    pf_id id = pf_pool_take(&self->expiries);
    expiry *added = pf_pool_at(&self->expiries, id);
    *added = (expiry){
        .id = id, .file = file, .serial = pf_file_at(self->catalog, file)->serial, .rse = rse};
    pf_heap_set(&self->due, &added->place, due_s, (uint64_t)added->serial << 16 | rse);
    pf_actor_wake_at(self->undertaker, due_s);
}

static double expire(void *context, double now_s)
{
    generator *self = context;
    while (pf_heap_first_key(&self->due) <= now_s) {
        expiry *next = PF_CONTAINER(pf_heap_first(&self->due), expiry, place);
        pf_heap_remove(&self->due, &next->place);
        if (pf_file_at(self->catalog, next->file)->serial == next->serial) {
            PF_EACH_REPLICA (id, self->catalog, next->file) {
                const pf_replica *replica = pf_replica_at(self->catalog, id);
                if (!replica->is_locked && (!next->rse || replica->rse == next->rse))
                    pf_replica_set(self->catalog, id, replica->state, PF_EPOCH);
            }
        }
        pf_pool_release(&self->expiries, next->id);
    }
    return pf_heap_first_key(&self->due);
}

static size_t draw_copies(generator *self)
{
    const pf_quantities *weights = &self->options->copies;
    double point = weights->count > 1 ? pf_random_uniform(&self->places) * total(weights) : 0;
    size_t copies = 1;
    for (; copies < weights->count && point >= weights->values[copies - 1]; copies++)
        point -= weights->values[copies - 1];
    return copies;
}

static void add_file(generator *self)
{
    const options *given = self->options;
    pf_catalog *catalog = self->catalog;
    pf_id file =
        pf_file_add(catalog, NULL, llround(pf_distribution_draw(&given->size, &self->sizes)));
    double lifetime_s = pf_distribution_draw(&given->lifetime, &self->lifetimes);
    size_t copies = draw_copies(self);
    for (size_t i = 0; i < copies; i++) {
        size_t drawn =
            i + (given->shuffle ? pf_random_below(&self->places, given->rses.count - i) : 0);
        pf_id rse = self->rses[drawn];
        self->rses[drawn] = self->rses[i];
        self->rses[i] = rse;
        if (pf_workload_put(catalog, file, pf_rse_at(catalog, rse), PF_FROM_UPLOAD) &&
            given->divide_lifetime && copies > 1)
            expire_after(self, file, rse, lifetime_s / (double)copies);
    }
    if (pf_file_at(catalog, file)->first_replica) {
        expire_after(self, file, PF_NONE, lifetime_s);
    } else {
        pf_file_remove(catalog, file);
        pf_ledger_note_rejected_file(self->workload->services->rucio->ledger);
    }
}

static double step(void *context, double now_s)
{
    generator *self = context;
    for (int64_t left = pf_arrivals_take(&self->arrivals, now_s, INT64_MAX); left; left--)
        add_file(self);
    return self->arrivals.next_s;
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const options *given = workload->options;
    const pf_grid *grid = workload->grid;
    generator *self = workload->state = g_new(generator, 1);
    *self = (generator){.workload = workload,
                        .options = given,
                        .catalog = grid->catalog,
                        .rses = g_new(pf_id, given->rses.count),
                        .expiries.record_size = sizeof(expiry),
                        .sizes = pf_workload_random(workload, "size"),
                        .places = pf_workload_random(workload, "place"),
                        .lifetimes = pf_workload_random(workload, "lifetime")};
    for (size_t i = 0; i < given->rses.count; i++)
        self->rses[i] = pf_catalog_find_rse(grid->catalog, given->rses.items[i].text)->id;
    pf_actor_spawn(grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    self->undertaker = pf_actor_spawn(grid->engine, "lifetimes", PF_ACTOR_FOLLOWS, expire, self);
    return pf_arrivals_open(&self->arrivals, workload, &given->batch, err) < 0 ? -1 : 0;
}

static void close_workload(pf_workload *workload)
{
    generator *self = workload->state;
    pf_pool_clear(&self->expiries);
    pf_heap_clear(&self->due);
    g_free(self->rses);
    g_free(self);
}

const pf_workload_type pf_files_workload = {
    .table = {.name = "files",
              .help = "Files outside any dataset that appear on storage elements. With no "
                      "interval, the data that a grid starts with.",
              .options = option_rows,
              .size = sizeof(options),
              .check = check},
    .open = open_workload,
    .close = close_workload};
