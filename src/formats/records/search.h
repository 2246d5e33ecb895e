/* What an answer of Elasticsearch says of itself, beside its hits. */
#ifndef PF_FORMATS_RECORDS_SEARCH_H
#define PF_FORMATS_RECORDS_SEARCH_H

#include "base/options/document.h"

/* Start from {0}. */
typedef struct pf_search {
    bool has_hits; /* a list of them has opened, so the file is such an answer */
    bool timed_out, has_gap, is_lower_bound;
    double matches, last_matches, failed_shards;
    size_t hits, repeats;
    GHashTable *seen; /* the hits' indices and ids */
} pf_search;

/* Takes in what the value says of a search, if anything. */
void pf_search_see(pf_search *search, const cJSON *answer);
/* Whether that used an answer's field of this name. */
bool pf_search_uses(const pf_search *search, const char *key);
/* False if the hit was there before, as in an aggregation or on a page that overlaps. */
bool pf_search_admit(pf_search *search, const cJSON *hit);
void pf_search_note(const pf_search *search, const char *path, pf_error *err);
void pf_search_clear(pf_search *search);

#endif
