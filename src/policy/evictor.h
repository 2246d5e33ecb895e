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

/* Start with the place set. */
typedef struct pf_evictor {
    pf_eviction_place place;
    void *state;           /* the policy's; NULL until the first file comes */
    GHashTable *standings; /* by id; only for a policy that remembers */
    uint32_t free_files;
    uint64_t free_bytes;
    pf_id named; /* the latest victim, until the place acts on it */
    bool has_chosen;
    bool has_erred; /* the policy named a file that it did not have, and is asked no more */
} pf_evictor;

void pf_evictor_free(void *evictor);

/* Call it after any change to the file. Its node is zero when it comes. */
void pf_evictor_update(pf_evictor *evictor, const pf_resident *file, pf_standing standing);
/* The file was read. Update it as well. */
void pf_evictor_access(pf_evictor *evictor, const pf_resident *file);

/* Whether an update would do nothing, as for most under a ranking. It spares the place the facts.
 */
static inline bool pf_update_is_needless(const pf_eviction_policy *policy, const pf_heap_node *node,
                                         pf_standing standing)
{
    return standing != PF_FREE && !node->position && policy->rank;
}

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
