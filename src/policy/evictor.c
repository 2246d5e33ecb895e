#include "policy/evictor.h"

/* A further standing: it is held, and the policy has been told to forget it. */
enum { ASIDE = PF_FREE + 1 };

static unsigned recorded(const pf_evictor *evictor, pf_id id)
{
    return evictor->standings
               ? GPOINTER_TO_UINT(g_hash_table_lookup(evictor->standings, GUINT_TO_POINTER(id)))
               : PF_ABSENT;
}

static void record(pf_evictor *evictor, pf_id id, unsigned standing)
{
    if (standing == PF_ABSENT)
        g_hash_table_remove(evictor->standings, GUINT_TO_POINTER(id));
    else
        g_hash_table_insert(evictor->standings, GUINT_TO_POINTER(id), GUINT_TO_POINTER(standing));
}

static bool is_inserted(unsigned standing)
{
    return standing == PF_HELD || standing == PF_FREE;
}

static void *state_of(pf_evictor *evictor)
{
    if (!evictor->state) {
        const pf_eviction_policy *policy = evictor->place.policy;
        evictor->standings = policy->rank ? NULL : g_hash_table_new(NULL, NULL);
        evictor->state = policy->open(&evictor->place);
    }
    return evictor->state;
}

void pf_evictor_free(void *evictor)
{
    pf_evictor *self = evictor;
    if (self->state)
        self->place.policy->close(self->state);
    if (self->standings)
        g_hash_table_unref(self->standings);
    g_free(self);
}

void pf_evictor_update(pf_evictor *evictor, const pf_resident *file, pf_standing standing)
{
    const pf_eviction_policy *policy = evictor->place.policy;
    pf_id id = file->id;
    bool is_victim = id == evictor->named;
    evictor->named = is_victim ? PF_NONE : evictor->named;
    evictor->has_chosen |= is_victim && standing == PF_ABSENT;
    unsigned before = policy->rank && file->node->position ? PF_FREE : recorded(evictor, id);
    if (standing == PF_HELD && policy->rank)
        standing = PF_ABSENT;
    if ((standing == PF_HELD && before == ASIDE) || (standing == PF_ABSENT && before == PF_ABSENT))
        return;

    void *state = state_of(evictor);
    int change = (standing == PF_FREE) - (before == PF_FREE);
    evictor->free_files += (uint32_t)change;
    evictor->free_bytes += (uint64_t)(change * file->bytes);
    if (!policy->rank)
        record(evictor, id, standing);
    if (standing == PF_ABSENT && is_inserted(before) && policy->remove)
        policy->remove(state, file, is_victim ? PF_AS_VICTIM : PF_OTHERWISE);
    else if (standing != PF_ABSENT && (policy->rank || !is_inserted(before)))
        policy->insert(state, file);
}

void pf_evictor_access(pf_evictor *evictor, const pf_resident *file)
{
    if (evictor->place.policy->access && is_inserted(recorded(evictor, file->id)))
        evictor->place.policy->access(evictor->state, file);
}

bool pf_place_may_evict(const pf_eviction_place *place, pf_id id)
{
    return recorded(PF_CONTAINER(place, const pf_evictor, place), id) == PF_FREE;
}

bool pf_evictor_admits(pf_evictor *evictor, const pf_resident *newcomer, int64_t bytes)
{
    const pf_eviction_policy *policy = evictor->place.policy;
    return !policy->admit || policy->admit(state_of(evictor), newcomer, bytes);
}

pf_id pf_evictor_victim(pf_evictor *evictor, const pf_resident *newcomer)
{
    const pf_eviction_policy *policy = evictor->place.policy;
    while (pf_evictor_has_victim(evictor)) {
        pf_id id = policy->victim(evictor->state, newcomer);
        unsigned standing = policy->rank ? PF_FREE : recorded(evictor, id);
        if (standing == PF_FREE)
            return evictor->named = id;
        evictor->has_erred = standing != PF_HELD || !policy->remove;
        if (!evictor->has_erred) {
            record(evictor, id, ASIDE);
            policy->remove(evictor->state, &(pf_resident){.id = id}, PF_SET_ASIDE);
        }
    }
    return PF_NONE;
}
