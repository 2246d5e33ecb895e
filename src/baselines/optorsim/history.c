#include "baselines/optorsim/history.h"

#include "catalog/replica.h"

#include <math.h>

typedef struct optimiser {
    pf_eviction_place *place;
    const pf_history *history;
    const pf_catalog *catalog;
    GArray *replicas; /* that came here; some are gone, and their ids may be in use again */
    pf_id_queue plan; /* the victims that pay for the newcomer last admitted */
} optimiser;

void pf_history_add(pf_history *history, pf_id file)
{
    const pf_catalog *catalog = history->site->grid->catalog;
    const pf_past_access access = {*catalog->now_s, pf_file_at(catalog, file)->serial,
                                   pf_compute_file_index(history->site->compute, file)};
    g_array_append_val(history->accesses, access);
    guint old = 0;
    while (g_array_index(history->accesses, pf_past_access, old).time_s <
           access.time_s - history->window_s)
        old++;
    g_array_remove_range(history->accesses, 0, old);
}

static void *open_optimiser(pf_eviction_place *place)
{
    const pf_history *history = place->options;
    return g_memdup2(&(optimiser){place, history, history->site->grid->catalog, pf_ids_new(), {0}},
                     sizeof(optimiser));
}

static void close_optimiser(void *state)
{
    optimiser *self = state;
    g_array_unref(self->replicas);
    pf_id_queue_clear(&self->plan);
    g_free(self);
}

static pf_id home_of(const optimiser *self)
{
    return self->history->site->storage->rse->id;
}

static void insert(void *state, const pf_resident *file)
{
    const optimiser *self = state;
    pf_ids_add(self->replicas, pf_replica_find(self->catalog, file->file, home_of(self)));
}

static void forget_the_gone(const optimiser *self)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    guint kept = 0;
    for (guint i = 0; i < self->replicas->len; i++) {
        pf_id id = PF_ID_AT(self->replicas, i);
        const pf_replica *replica = pf_replica_at(self->catalog, id);
        if (replica->state == PF_REPLICA_AVAILABLE && replica->rse == home_of(self) &&
            g_hash_table_add(seen, GUINT_TO_POINTER(id)))
            PF_ID_AT(self->replicas, kept++) = id;
    }
    g_array_set_size(self->replicas, kept);
}

static GArray *list_candidates(const optimiser *self)
{
    forget_the_gone(self);
    GArray *candidates = g_array_sized_new(FALSE, FALSE, sizeof(pf_victim), self->replicas->len);
    g_autoptr(GHashTable) places = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < self->replicas->len; i++) {
        pf_id file = pf_replica_at(self->catalog, PF_ID_AT(self->replicas, i))->file;
        uint32_t serial = pf_file_at(self->catalog, file)->serial;
        if (!pf_place_may_evict(self->place, serial))
            continue;
        const pf_victim added = {file, pf_compute_file_index(self->history->site->compute, file), 0,
                                 -INFINITY};
        g_array_append_val(candidates, added);
        g_hash_table_insert(places, GUINT_TO_POINTER(serial), GUINT_TO_POINTER(candidates->len));
    }
    for (guint i = 0; i < self->history->accesses->len; i++) {
        const pf_past_access *access = &g_array_index(self->history->accesses, pf_past_access, i);
        guint place =
            GPOINTER_TO_UINT(g_hash_table_lookup(places, GUINT_TO_POINTER(access->serial)));
        if (place) {
            g_array_index(candidates, pf_victim, place - 1).accesses++;
            g_array_index(candidates, pf_victim, place - 1).last_s = access->time_s;
        }
    }
    return candidates;
}

static pf_victim take_victim(const optimiser *self, GArray *candidates, const pf_victim *rival)
{
    guint best = 0;
    double least = INFINITY;
    uint64_t ties = 0;
    for (guint i = 0; i < candidates->len; i++) {
        double rank = self->history->strategy->rank(&g_array_index(candidates, pf_victim, i), rival,
                                                    self->history->accesses);
        ties = rank < least ? 0 : ties;
        if (rank <= least && pf_random_below(&self->place->random, ++ties) == 0)
            best = i;
        least = fmin(least, rank);
    }
    pf_victim victim = g_array_index(candidates, pf_victim, best);
    g_array_remove_index_fast(candidates, best);
    return victim;
}

/* The newcomer is weighed against its victims, so they are chosen here. */
static bool admit(void *state, const pf_resident *newcomer, int64_t bytes)
{
    optimiser *self = state;
    const pf_history *history = self->history;
    history->site->missed &= ~PF_OCCASION(PF_ON_MAKING_ROOM);
    double (*worth)(int64_t, const GArray *) = history->strategy->worth;
    g_autoptr(GArray) candidates = list_candidates(self);
    pf_victim last = {.index = pf_compute_file_index(history->site->compute, newcomer->file)};
    double gain = worth ? worth(last.index, history->accesses) : 1;
    pf_id_queue_clear(&self->plan);
    while (bytes > 0 && candidates->len) {
        last = take_victim(self, candidates, &last);
        pf_id_queue_push(&self->plan, pf_file_at(self->catalog, last.file)->serial);
        gain -= worth ? worth(last.index, history->accesses) : 0;
        bytes -= pf_file_at(self->catalog, last.file)->bytes;
    }
    return bytes <= 0 && gain > 0;
}

static pf_id victim(void *state, const pf_resident *newcomer)
{
    (void)newcomer;
    return pf_id_queue_pop(&((optimiser *)state)->plan);
}

const pf_eviction_policy pf_evict_by_history = {.table.name = "strategy",
                                                .open = open_optimiser,
                                                .close = close_optimiser,
                                                .insert = insert,
                                                .victim = victim,
                                                .admit = admit};
