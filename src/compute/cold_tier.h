/* Where a carousel keeps the files that leave its window, so that they need not come from tape
 * again. */
#ifndef PF_COMPUTE_COLD_TIER_H
#define PF_COMPUTE_COLD_TIER_H

#include "storage/availability.h"

/* Start with the first three set. */
typedef struct pf_cold_tier {
    pf_catalog *catalog;
    const pf_storage *storage;
    pf_rse *rse; /* that storage's */
    pf_pool kept;
    pf_heap order; /* of eviction; only on an element that can fill */
} pf_cold_tier;

/* Asks for a copy there, and makes room by evicting idle files that this tier brought. PF_NONE if
 * it has one, or there is no room. */
pf_id pf_cold_tier_take(pf_cold_tier *tier, pf_id file);
/* The file is wanted again, which its copy here, if any, counts as a read. */
void pf_cold_tier_note_use(const pf_cold_tier *tier, pf_id file);
void pf_cold_tier_clear(pf_cold_tier *tier);

#endif
