/* Users at one site who read files: from their own storage element if it has them, else remotely.
 */
#include "catalog/replica.h"
#include "catalog/request.h"
#include "catalog/rse.h"
#include "daemons/collection_filter.h"
#include "daemons/daemons.h"
#include "workload/arrivals.h"
#include "workload/popularity.h"

#include <math.h>

typedef struct options {
    pf_arrivals_config arrivals;
    pf_setting rse;
    pf_setting client;
    pf_section datasets;
    int64_t files;
    double zipf;
    double half_life_s;
    bool cache;
} options;

typedef struct users {
    pf_client client;
    pf_workload *workload;
    const options *options;
    pf_catalog *catalog;
    pf_rse *home;
    pf_storage *machine;
    pf_filter *filter;
    pf_popularity *popularity;
    pf_arrivals arrivals;
    pf_random choices;
} users;

static const pf_option option_rows[] = {
    {PF_KEY(options, rse, PF_OPT_TEXT), .names = PF_NAMES_RSE, .required = true,
     .help = "The users' own storage element. A read that it serves is a hit."},
    {PF_KEY(options, client, PF_OPT_TEXT), .names = PF_NAMES_HOST,
     .help = "The host that they read from. If left out, that element's."},
    PF_ARRIVAL_KEYS("requests"),
    {PF_KEY(options, files, PF_OPT_COUNT), .positive = true, .unlimited = true, .fallback = "1",
     .help = "Read by each request, from one dataset. \"unlimited\" reads all of it."},
    {PF_KEY(options, datasets, PF_OPT_SECTION), .table = &pf_filter_table, .fallback = "{}",
     .help = "Which datasets they read: a pattern for their names, or a filter."},
    {PF_KEY(options, zipf, PF_OPT_QUANTITY), .max = 10, .fallback = "1",
     .help = "The dataset of rank r is read in proportion to 1 / r ^ zipf."},
    {PF_QUANTITY("half_life", options, half_life_s, PF_UNIT_SECONDS), .positive = true,
     .unlimited = true, .fallback = "unlimited", .help = "In which a dataset's popularity halves."},
    {PF_KEY(options, cache, PF_OPT_FLAG), .fallback = "false",
     .help = "Whether a miss also asks for an unlocked copy on their element."},
    {0}};

static void on_collection(void *context, pf_id did)
{
    users *self = context;
    if (!pf_collection_at(self->catalog, did)->is_container &&
        pf_filter_accepts(self->filter, self->catalog, did))
        pf_popularity_add(self->popularity, did);
}

static void on_read(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    users *self = PF_CONTAINER(client, users, client);
    pf_workload_count(self->workload, transfer, outcome);
    pf_replica_unpin(self->catalog, (pf_id)transfer->tag);
}

static void read_file(users *self, pf_id file)
{
    const pf_grid *grid = self->workload->grid;
    pf_id replica = pf_replica_find(self->catalog, file, self->home->id);
    if (replica && pf_replica_at(self->catalog, replica)->state == PF_REPLICA_AVAILABLE &&
        pf_rse_may(self->home, PF_MAY_READ)) {
        self->home->hits++;
    } else {
        self->home->misses++;
        replica =
            pf_routing_replica_for(grid->daemons->routing, file, self->home->id, self->machine);
        self->home->unserved += !replica;
        if (!replica)
            return;
        if (self->options->cache && pf_rse_may(self->home, PF_MAY_WRITE))
            pf_request_cached_copy(self->catalog, file, self->home->id,
                                   &(pf_request){.activity = "cache"});
    }
    pf_replica_pin(self->catalog, replica);
    pf_replica_touch(self->catalog, replica);
    pf_storage *source = pf_storages_at(grid->storages, pf_replica_at(self->catalog, replica)->rse);
    pf_manager_submit(grid->manager,
                      &(pf_transfer){.client = &self->client,
                                     .pair = pf_manager_pair(grid->manager, source, self->machine),
                                     .tag = replica,
                                     .file = file,
                                     .bytes = pf_file_at(self->catalog, file)->bytes,
                                     .rate_cap = INFINITY,
                                     .count = 1,
                                     .usage.type = PF_TRACE_DOWNLOAD,
                                     .traffic.activity = "download",
                                     .skips_queue = true,
                                     .is_scratch = true});
}

/* Reads neighbouring files, from a random one on. */
static void make_request(users *self)
{
    pf_did did = pf_popularity_draw(self->popularity, &self->choices);
    if (!did) {
        self->home->unserved++;
        return;
    }
    const pf_collection *dataset = pf_collection_at(self->catalog, did);
    guint span = dataset->children->len - dataset->first_live;
    guint offset = (guint)pf_random_below(&self->choices, span);
    for (int64_t left = MIN(self->options->files, dataset->live); left;
         offset = (offset + 1) % span) {
        pf_id file = PF_ID_AT(dataset->children, dataset->first_live + offset);
        if (file) {
            read_file(self, file);
            left--;
        }
    }
}

static double step(void *context, double now_s)
{
    users *self = context;
    if (pf_arrivals_take(&self->arrivals, now_s, 1, 1))
        make_request(self);
    return self->arrivals.next_s;
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const options *given = workload->options;
    const pf_grid *grid = workload->grid;
    pf_storage *home = pf_storages_find(grid->storages, given->rse.text);
    size_t before = err->count;
    users *self = workload->state = g_new(users, 1);
    *self =
        (users){.client.ended = on_read,
                .workload = workload,
                .options = given,
                .catalog = grid->catalog,
                .home = home->rse,
                .machine = pf_workload_client(
                    workload,
                    given->client.text ? pf_platform_find_host(grid->platform, given->client.text)
                                       : home->host,
                    err),
                .filter = pf_filter_new(&given->datasets),
                .popularity = pf_popularity_new(grid->catalog, given->zipf, given->half_life_s),
                .choices = pf_workload_random(workload, "choice")};
    pf_arrivals_open(&self->arrivals, workload, 1, err);
    if (self->machine)
        pf_manager_require_pair(grid->manager, home, self->machine, workload->where, err);
    pf_catalog_listen(grid->catalog, PF_COLLECTION_ADDED, on_collection, self);
    pf_actor_spawn(grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    return pf_error_since(err, before);
}

static void close_workload(pf_workload *workload)
{
    users *self = workload->state;
    pf_filter_free(self->filter);
    pf_popularity_free(self->popularity);
    g_free(self);
}

const pf_workload_type pf_downloads_workload = {
    .table = {.name = "downloads",
              .help = "Users who read files by their datasets' popularity.",
              .options = option_rows,
              .size = sizeof(options)},
    .open = open_workload,
    .close = close_workload};
