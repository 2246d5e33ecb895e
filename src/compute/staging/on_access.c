#include "compute/staging/on_access.h"

#include "catalog/replica.h"
#include "compute/access_cost.h"

#include <math.h>

typedef struct copy {
    pf_client client;
    pf_replicator *owner;
    GQueue jobs; /* that wait for it, of any site on that element */
    pf_id file;
    pf_id source;
    uint64_t key; /* in the copies under way; 0 if nobody may join it */
    GList member;
} copy;

bool pf_replicator_add_cache(pf_replicator *replicator, const pf_eviction_place *fallback)
{
    const pf_site *site = replicator->site;
    bool falls_back = site->storage->rse->eviction == &pf_evict_by_tombstone;
    for (guint i = 0; !falls_back && !replicator->cache && i < site->compute->sites->len; i++) {
        const pf_site *other = site->compute->sites->pdata[i];
        if (other->storage == site->storage && other->staging_state &&
            other->staging->fetch == pf_replicator_fetch)
            replicator->cache = ((const pf_replicator *)other->staging_state)->cache;
    }
    replicator->owns_cache = !replicator->cache;
    if (replicator->owns_cache)
        replicator->cache =
            pf_site_cache_new(site->grid->catalog, site->storage, PF_WHOLE_ELEMENT, "cache");
    if (falls_back)
        replicator->cache->evictor->place = *fallback;
    return falls_back;
}

void pf_replicator_clear(pf_replicator *replicator)
{
    while (replicator->copies.head) {
        copy *open = g_queue_pop_head_link(&replicator->copies)->data;
        g_queue_clear(&open->jobs);
        g_free(open);
    }
    if (replicator->owns_cache)
        pf_site_cache_free(replicator->cache);
}

static pf_id choose_source(const pf_replicator *self, pf_id file)
{
    pf_id source = pf_site_choose_source(self->site, self->site->chooser, file);
    if (self->has_chosen)
        self->has_chosen(self->site);
    return source;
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
        if (done->owner->has_copied)
            done->owner->has_copied(site, done->source);
        own = keep_copy(site, transfer->file);
    }
    for (pf_job *job; (job = g_queue_pop_head(&done->jobs));) {
        job->fetch = NULL;
        pf_id source = own ? own : done->source;
        bool can_read = pf_replica_cost_s(job->site, source) < INFINITY;
        done->owner->cache->is_filling = source == own && can_read;
        pf_job_read(job, can_read ? source : choose_source(job->site->staging_state, done->file));
        done->owner->cache->is_filling = false;
    }
    pf_replica_unpin(catalog, done->source);
    g_queue_unlink(&done->owner->copies, &done->member);
    g_free(done);
}

/* NULL if there is no room for it. */
static copy *start_copy(pf_replicator *self, pf_id source, pf_id file, uint64_t key)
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
                                                    .traffic.activity = "replication",
                                                    .skips_queue = true,
                                                    .is_scratch = true});
    return started;
}

/* The one that the job can wait for; or NULL. */
static copy *copy_for(pf_replicator *self, pf_id source, pf_id file)
{
    const pf_grid *grid = self->site->grid;
    pf_id home = self->site->storage->rse->id;
    if (!self->joins_copies)
        return start_copy(self, source, file, 0);
    const uint64_t key = (uint64_t)home << 32 | file;
    copy *open = g_hash_table_lookup(self->site->compute->copies, &key);
    /* If a rule is bringing the file, or its replica is on its way out, no copy could be kept. */
    return open || pf_replica_find(grid->catalog, file, home) ? open
                                                              : start_copy(self, source, file, key);
}

void pf_replicator_fetch(void *state, pf_job *job, pf_id file)
{
    pf_replicator *self = state;
    pf_id source = choose_source(self, file);
    bool is_near = source && pf_site_is_near(self->site, source);
    copy *awaited = source && !is_near && self->cache ? copy_for(self, source, file) : NULL;
    job->fetch = awaited;
    if (awaited)
        g_queue_push_tail(&awaited->jobs, job);
    else
        pf_job_read_as(job, source, !is_near);
}

void pf_replicator_abandon(void *state, pf_job *job)
{
    (void)state;
    if (job->fetch)
        g_queue_remove(&((copy *)job->fetch)->jobs, job);
}
