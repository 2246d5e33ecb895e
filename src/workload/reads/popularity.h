/* Draws datasets by a popularity that follows Zipf's law and fades with age. */
#ifndef PF_WORKLOAD_READS_POPULARITY_H
#define PF_WORKLOAD_READS_POPULARITY_H

#include "catalog/catalog.h"

typedef struct pf_popularity pf_popularity;

/* `half_life_s` may be infinite. */
pf_popularity *pf_popularity_new(const pf_catalog *catalog, double exponent, double half_life_s);
void pf_popularity_free(pf_popularity *popularity);
/* The dataset is born now. */
void pf_popularity_add(pf_popularity *popularity, pf_did dataset);
/* One that still has files; or PF_NONE. */
pf_did pf_popularity_draw(pf_popularity *popularity, pf_random *random);

#endif
