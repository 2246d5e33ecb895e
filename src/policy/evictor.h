/* A place's side of an eviction policy. The place says how each file stands. The evictor calls the
 * hooks, and sees to it that only a file that may go is ever a victim. */
#ifndef PF_POLICY_EVICTOR_H
#define PF_POLICY_EVICTOR_H

#include "policy/eviction.h"

typedef enum pf_standing {
    PF_ABSENT,
    PF_HELD, /* it is there, and may not go now */
    PF_FREE
} pf_standing;

/* Start with the first three set. */
typedef struct pf_evictor {
    pf_eviction_place place;
    /* Gives a file's facts, but for its id and order. Its node is zero when the file comes. */
    pf_resident (*describe)(void *owner, pf_id id);
    void *owner;

    void *state;           /* the policy's; NULL until the first file comes */
    GHashTable *standings; /* by id; only for a policy that remembers */
    uint32_t free_files;
    uint64_t free_bytes;
    pf_id named; /* the latest victim, until the place acts on it */
    bool has_chosen;
    bool has_erred; /* the policy named a file that it did not have, and is asked no more */
} pf_evictor;

void pf_evictor_free(void *evictor);

/* Call it after any change to the file, or for one that goes while it can still be described.
 * Among equal ranks, the lowest `order` goes first. */
void pf_evictor_update(pf_evictor *evictor, pf_id id, pf_standing standing, uint32_t order);
/* The file was read. Update it as well. */
void pf_evictor_access(pf_evictor *evictor, pf_id id);

/* `evictor` may be NULL. */
static inline bool pf_evictor_has_victim(const pf_evictor *evictor)
{
    return evictor && evictor->free_files && !evictor->has_erred;
}

/* Whether the policy wants `bytes` to be freed for the newcomer. */
bool pf_evictor_admits(pf_evictor *evictor, const pf_resident *newcomer, int64_t bytes);
/* A free file, which the place must delete or hold before it asks again; or PF_NONE. */
pf_id pf_evictor_victim(pf_evictor *evictor, const pf_resident *newcomer);

#endif
