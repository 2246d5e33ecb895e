/* Replication on access, as in OptorSim: a running job copies each input that its site lacks from
 * the cheapest replica, if there is room or room is made, and otherwise reads it remotely. */
#include "compute/access_cost.h"
#include "compute/site_cache.h"
#include "compute/staging.h"

#include "catalog/replica.h"

#include <math.h>

/* A leak must not overflow the count. */
enum { MOST_LEAKED_PINS = 1 << 20 };

typedef struct options {
    pf_section strategy;
    double history_s;
    bool leak_pins;
    bool duplicate_copies;
} options;

typedef struct replicator {
    pf_site *site;
    const options *options;
    pf_site_cache *cache; /* NULL if it never copies */
    GQueue copies;
    GArray *scanned;
    pf_random tosses;
} replicator;

typedef struct copy {
    pf_client client;
    replicator *owner;
    GQueue jobs; /* that wait for it, of any site on that element */
    pf_id file;
    pf_id source;
    uint64_t key; /* in the copies under way; 0 if nobody may join it */
    GList member;
} copy;

const pf_table pf_replication_table = {
    .selector = "policy", .default_variant = "lru", .shorthand = "policy"};

static const pf_option option_rows[] = {
    {PF_KEY(options, strategy, PF_OPT_SECTION), .table = &pf_replication_table, .fallback = "{}",
     .occasion = PF_ON_MAKING_ROOM,
     .help = "What makes room for a copy. A file's last copy never does."},
    {PF_QUANTITY("history", options, history_s, PF_UNIT_SECONDS), .fallback = "1000s",
     .needs = "!strategy=none", .occasion = PF_ON_MAKING_ROOM,
     .help = "How far back from its latest access the strategy looks."},
    {PF_KEY(options, leak_pins, PF_OPT_FLAG), .fallback = "false",
     .help = "OptorSim's fault: a replica that ties for the cheapest and loses the toss stays "
             "pinned for ever. Only for repeating its results."},
    {PF_KEY(options, duplicate_copies, PF_OPT_FLAG), .fallback = "false",
     .help = "If true, a job copies a file even while another job is copying it to the same "
             "element, as in OptorSim. If false, it waits for that copy."},
    {0}};

static void *open_staging(pf_site *site, const void *settings, pf_error *err)
{
    (void)err;
    const options *given = settings;
    const pf_replication *strategy = PF_VARIANT(&given->strategy, pf_replication);
    replicator *self = g_new(replicator, 1);
    *self = (replicator){
        .site = site,
        .options = given,
        .cache = site->storage && strategy->rank
                     ? pf_site_cache_new(site, strategy, given->history_s)
                     : NULL,
        .scanned = pf_ids_new(),
        .tosses = pf_random_stream(site->grid->seed, site->config->name.text, "sources")};
    site->missed |= strategy->rank ? PF_OCCASION(PF_ON_MAKING_ROOM) : 0;
    return self;
}

static void close_staging(void *state)
{
    replicator *self = state;
    while (self->copies.head) {
        copy *open = g_queue_pop_head_link(&self->copies)->data;
        g_queue_clear(&open->jobs);
        g_free(open);
    }
    pf_site_cache_free(self->cache);
    g_array_unref(self->scanned);
    g_free(self);
}

/* Oldest first, and no further than a near one: the order decides which pins leak. */
static pf_id cheapest_replica(replicator *self, pf_id file)
{
    pf_catalog *catalog = self->site->grid->catalog;
    g_array_set_size(self->scanned, 0);
    PF_EACH_REPLICA (id, catalog, file)
        pf_ids_add(self->scanned, id);
    pf_id best = PF_NONE;
    double least_s = INFINITY;
    for (guint left = self->scanned->len; left; left--) {
        pf_id id = PF_ID_AT(self->scanned, left - 1);
        double cost_s = pf_replica_cost_s(self->site, id);
        if (cost_s == 0 && pf_site_is_near(self->site, id))
            return id;
        bool ties = best && cost_s == least_s;
        if (cost_s < least_s || (ties && pf_random_below(&self->tosses, 2)))
            best = id;
        else if (ties && self->options->leak_pins &&
                 pf_replica_at(catalog, id)->pins < MOST_LEAKED_PINS)
            pf_replica_pin(catalog, id);
        least_s = fmin(least_s, cost_s);
    }
    return best;
}

static void note_access(const replicator *self, pf_id file)
{
    if (self->cache)
        pf_site_cache_note_access(self->cache, file);
}

static void note_served(const pf_compute *compute, const pf_replica *source)
{
    for (guint i = 0; i < compute->sites->len; i++) {
        const pf_site *site = compute->sites->pdata[i];
        if (site->staging == &pf_on_access_staging && site->storage &&
            site->storage->rse->id == source->rse)
            note_access(site->staging_state, source->file);
    }
}

static void has_read(void *state, pf_id replica)
{
    const replicator *self = state;
    const pf_replica *source = pf_replica_at(self->site->grid->catalog, replica);
    note_served(self->site->compute, source);
    if (self->cache && source->rse != self->site->storage->rse->id)
        note_access(self, source->file);
}

/* A copy becomes a replica only when it is complete, so that nothing else waits for it. */
static pf_id keep_copy(const pf_site *site, pf_id file)
{
    pf_catalog *catalog = site->grid->catalog;
    pf_id own = pf_replica_find(catalog, file, site->storage->rse->id);
    if (own)
        return pf_replica_at(catalog, own)->state == PF_REPLICA_AVAILABLE ? own : PF_NONE;
    own = pf_replica_add(catalog, file, site->storage->rse->id, PF_FROM_CACHING);
    if (!pf_replica_claim_space(catalog, own)) {
        pf_replica_remove(catalog, own);
        return PF_NONE;
    }
    pf_replica_register(catalog, own);
    return own;
}

static void on_copied(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    copy *done = PF_CONTAINER(client, copy, client);
    pf_site *site = done->owner->site;
    pf_catalog *catalog = site->grid->catalog;
    pf_id own = PF_NONE;
    g_hash_table_remove(site->compute->copies, &done->key);
    pf_replica_pin(catalog, done->source);
    if (outcome == PF_ARRIVED) {
        site->tally.copies++;
        note_served(site->compute, pf_replica_at(catalog, done->source));
        own = keep_copy(site, transfer->file);
    }
    for (pf_job *job; (job = g_queue_pop_head(&done->jobs));) {
        job->fetch = NULL;
        pf_id source = own ? own : done->source;
        bool can_read = pf_replica_cost_s(job->site, source) < INFINITY;
        pf_job_read(job,
                    can_read ? source : cheapest_replica(job->site->staging_state, done->file));
    }
    pf_replica_unpin(catalog, done->source);
    g_queue_unlink(&done->owner->copies, &done->member);
    g_free(done);
}

/* NULL if there is no room for it. */
static copy *start_copy(replicator *self, pf_id source, pf_id file, uint64_t key)
{
    const pf_grid *grid = self->site->grid;
    pf_pair *pair = pf_manager_pair(
        grid->manager, pf_storages_at(grid->storages, pf_replica_at(grid->catalog, source)->rse),
        self->site->storage);
    if (!pair || !pf_site_cache_make_room(self->cache, file))
        return NULL;
    copy *started = g_new(copy, 1);
    *started = (copy){.client.ended = on_copied,
                      .owner = self,
                      .file = file,
                      .source = source,
                      .key = key,
                      .member.data = started};
    g_queue_push_tail_link(&self->copies, &started->member);
    if (key)
        g_hash_table_insert(self->site->compute->copies, &started->key, started);
    pf_manager_submit(grid->manager, &(pf_transfer){.client = &started->client,
                                                    .pair = pair,
                                                    .origin = source,
                                                    .file = file,
                                                    .bytes = pf_file_at(grid->catalog, file)->bytes,
                                                    .rate_cap = INFINITY,
                                                    .count = 1,
                                                    .traffic.activity = "replication",
                                                    .skips_queue = true,
                                                    .is_scratch = true});
    return started;
}

/* The one that the job can wait for; or NULL. */
static copy *copy_for(replicator *self, pf_id source, pf_id file)
{
    const pf_grid *grid = self->site->grid;
    pf_id home = self->site->storage->rse->id;
    if (self->options->duplicate_copies)
        return start_copy(self, source, file, 0);
    const uint64_t key = (uint64_t)home << 32 | file;
    copy *open = g_hash_table_lookup(self->site->compute->copies, &key);
    /* If a rule is bringing the file, or its replica is on its way out, no copy could be kept. */
    return open || pf_replica_find(grid->catalog, file, home) ? open
                                                              : start_copy(self, source, file, key);
}

static void fetch(void *state, pf_job *job, pf_id file)
{
    replicator *self = state;
    pf_id source = cheapest_replica(self, file);
    bool is_near = source && pf_site_is_near(self->site, source);
    copy *awaited = source && !is_near && self->cache ? copy_for(self, source, file) : NULL;
    job->fetch = awaited;
    if (awaited)
        g_queue_push_tail(&awaited->jobs, job);
    else
        pf_job_read_as(job, source, !is_near);
}

static void abandon(void *state, pf_job *job)
{
    (void)state;
    if (job->fetch)
        g_queue_remove(&((copy *)job->fetch)->jobs, job);
}

const pf_staging pf_on_access_staging = {
    .table = {.name = "on_access",
              .help = "A running job copies each missing input to the site, as in OptorSim.",
              .options = option_rows,
              .size = sizeof(options)},
    .open = open_staging,
    .close = close_staging,
    .fetch = fetch,
    .abandon = abandon,
    .has_read = has_read};
