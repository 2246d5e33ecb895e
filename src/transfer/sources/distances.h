/* Rucio's distances between storage elements. */
#ifndef PF_TRANSFER_SOURCES_DISTANCES_H
#define PF_TRANSFER_SOURCES_DISTANCES_H

#include "base/options/conditions.h"
#include "catalog/catalog.h"

/* An item of the scenario's "rucio.distances". */
extern const pf_table pf_distance_table;

typedef struct pf_distances pf_distances;

pf_distances *pf_distances_new(pf_catalog *catalog, const pf_sections *entries, double usual);
void pf_distances_free(pf_distances *distances);
/* 0 if `destination` is PF_NONE, and infinite if direct transfers are forbidden. */
double pf_distance(pf_distances *distances, pf_id source, pf_id destination);
/* Names the distances that had no effect. */
void pf_distances_note_doubts(const pf_distances *distances, pf_misses *misses, pf_error *err);

#endif
