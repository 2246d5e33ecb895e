/* One attempt at a request: what Rucio hands to FTS as a job. */
#include "rucio/conveyor/conveyor.h"

#include "catalog/replica.h"
#include "catalog/rse.h"
#include "catalog/rules/request.h"

#include <string.h>

/* The first source, and five to fall back on. */
enum { MOST_SOURCES = 6 };
G_STATIC_ASSERT(MOST_SOURCES >= PF_MOST_HOPS);

typedef struct job {
    pf_client client;
    pf_conveyor *conveyor;
    pf_passage *transfer;
    pf_id requests[PF_MOST_HOPS]; /* one a hop */
    /* Pinned replicas: the one that each hop reads or, with one hop, the sources in turn. */
    pf_id sources[MOST_SOURCES];
    uint8_t hops;
    uint8_t source_count;
    uint8_t step; /* the index of the source being read */
} job;

static pf_catalog *catalog_of(const job *self)
{
    return self->conveyor->grid->catalog;
}

static unsigned current_hop(const job *self)
{
    return self->hops > 1 ? self->step : 0;
}

static void start_transfer(job *self)
{
    const pf_grid *grid = self->conveyor->grid;
    const pf_request *request = pf_request_at(grid->catalog, self->requests[current_hop(self)]);
    const pf_replica *source = pf_replica_at(grid->catalog, self->sources[self->step]);
    const pf_replica *destination = pf_replica_at(grid->catalog, request->replica);
    self->transfer = pf_manager_submit(
        grid->manager,
        &(pf_transfer){.client = &self->client,
                       .pair = pf_manager_pair(grid->manager,
                                               pf_storages_at(grid->storages, source->rse),
                                               pf_storages_at(grid->storages, destination->rse)),
                       .replica = request->replica,
                       .origin = self->sources[self->step],
                       .file = source->file,
                       .bytes = pf_file_at(grid->catalog, source->file)->bytes,
                       .traffic = {pf_account_at(grid->catalog, request->account)->vo,
                                   request->activity, request->priority},
                       .earlier_attempts = request->retries + (self->hops > 1 ? 0U : self->step),
                       .retries_itself = self->source_count > 1,
                       .is_rucios = true});
}

/* The current hop has this outcome, and later ones never happen. */
static void end_job(job *self, pf_outcome outcome)
{
    for (unsigned hop = current_hop(self); hop < self->hops; hop++)
        pf_conveyor_note_outcome(self->conveyor, self->requests[hop], (int)outcome);
    for (unsigned i = 0; i < self->source_count; i++)
        pf_replica_unpin(catalog_of(self), self->sources[i]);
    pf_spares_give(&self->conveyor->spare_jobs, self);
}

/* Goes on to the next source that still has the file, or ends the job. */
static void fall_back(job *self, pf_outcome outcome)
{
    pf_request *request = pf_request_at(catalog_of(self), self->requests[self->hops - 1]);
    memmove(request->failed_sources + 1, request->failed_sources,
            sizeof request->failed_sources - sizeof(uint16_t));
    request->failed_sources[0] = pf_replica_at(catalog_of(self), self->sources[0])->rse;
    while (self->hops == 1 && outcome != PF_NO_SPACE && self->step + 1 < self->source_count) {
        if (pf_replica_at(catalog_of(self), self->sources[++self->step])->state ==
            PF_REPLICA_AVAILABLE) {
            start_transfer(self);
            return;
        }
    }
    end_job(self, outcome);
}

static void on_transfer_end(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    (void)transfer;
    job *self = PF_CONTAINER(client, job, client);
    if (outcome != PF_ARRIVED) {
        fall_back(self, outcome);
    } else if (current_hop(self) + 1 == self->hops) {
        end_job(self, outcome);
    } else {
        pf_conveyor_note_outcome(self->conveyor, self->requests[self->step++], PF_ARRIVED);
        start_transfer(self);
    }
}

static void pin_source(job *self, pf_id replica)
{
    self->sources[self->source_count++] = replica;
    pf_replica_pin(catalog_of(self), replica);
}

static void add_hop(job *self, pf_id request)
{
    self->requests[self->hops++] = request;
    pf_request_at(catalog_of(self), request)->job = self;
}

static void add_intermediate(job *self, const pf_request *final, pf_id file, pf_id rse)
{
    pf_catalog *catalog = catalog_of(self);
    pf_id replica = pf_replica_find(catalog, file, rse);
    replica = replica ? replica : pf_replica_add(catalog, file, rse, PF_FROM_MULTIHOP);
    double delay_s = pf_rse_number(pf_rse_at(catalog, rse), "multihop_tombstone_delay",
                                   self->conveyor->config->multihop_tombstone_delay_s);
    if (!pf_replica_at(catalog, replica)->is_locked)
        pf_replica_set(catalog, replica, PF_REPLICA_COPYING,
                       delay_s < 0 ? PF_EPOCH : pf_moment_of(*catalog->now_s + delay_s));
    pf_id request = pf_request_open(catalog, replica, final);
    pf_request_at(catalog, request)->is_hop = true;
    add_hop(self, request);
    pin_source(self, replica);
}

/* Finds where on its path the job can begin: a stop may have the file already. False if a stop's
 * replica is on its way in or out. */
static bool find_start(const pf_catalog *catalog, const pf_source *best, pf_id *origin,
                       unsigned *first_stop)
{
    pf_id file = pf_replica_at(catalog, best->replica)->file;
    for (*first_stop = best->hops - 1; *first_stop > 0; --*first_stop) {
        *origin = pf_replica_find(catalog, file, best->stops[*first_stop - 1]);
        pf_replica_state state =
            *origin ? pf_replica_at(catalog, *origin)->state : PF_REPLICA_UNAVAILABLE;
        if (state != PF_REPLICA_UNAVAILABLE)
            return state == PF_REPLICA_AVAILABLE;
    }
    *origin = best->replica;
    return true;
}

bool pf_attempt_submit(pf_conveyor *conveyor, pf_id request, const GArray *sources)
{
    const pf_catalog *catalog = conveyor->grid->catalog;
    const pf_source *best = &g_array_index(sources, pf_source, 0);
    pf_id origin = PF_NONE;
    unsigned stop = 0;
    if (!find_start(catalog, best, &origin, &stop))
        return false;
    job *self = pf_spares_take(&conveyor->spare_jobs, sizeof *self);
    *self = (job){.client.ended = on_transfer_end, .conveyor = conveyor};
    pin_source(self, origin);
    for (; stop + 1 < best->hops; stop++)
        add_intermediate(self, pf_request_at(catalog, request),
                         pf_replica_at(catalog, origin)->file, best->stops[stop]);
    add_hop(self, request);
    conveyor->multihop += self->hops > 1;
    for (guint i = 1;
         best->hops == 1 && !best->is_tape && i < sources->len && self->source_count < MOST_SOURCES;
         i++) {
        const pf_source *spare = &g_array_index(sources, pf_source, i);
        if (spare->hops == 1 && !spare->is_tape)
            pin_source(self, spare->replica);
    }
    start_transfer(self);
    return true;
}

void pf_attempt_on_cancelled(void *conveyor, pf_id request)
{
    job *self = pf_request_at(((pf_conveyor *)conveyor)->grid->catalog, request)->job;
    if (!self)
        return;
    pf_manager_cancel(self->transfer);
    end_job(self, PF_CANCELLED);
}

void pf_attempts_free(pf_conveyor *conveyor)
{
    const pf_catalog *catalog = conveyor->grid->catalog;
    for (pf_id id = 1; id <= catalog->requests.last; id++)
        if (!pf_request_at(catalog, id)->is_hop)
            g_free(pf_request_at(catalog, id)->job);
    pf_spares_clear(&conveyor->spare_jobs);
}
