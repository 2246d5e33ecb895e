/* What an answer of Elasticsearch says of itself, beside its hits. */
#ifndef PF_FORMATS_RECORDS_SEARCH_H
#define PF_FORMATS_RECORDS_SEARCH_H

#include "base/options/document.h"

enum { PF_KEY_ROOM = 24 };

typedef char pf_key_text[PF_KEY_ROOM];

/* Start from {0}. */
typedef struct pf_search {
    bool has_hits; /* a list of them has opened, so the file is such an answer */
    bool timed_out, has_gap, is_lower_bound;
    double matches, last_matches, failed_shards;
    size_t hits, repeats;
    GHashTable *seen; /* the hits' indices and ids */
} pf_search;

/* Whether an asynchronous search, or Kibana, puts its answer under this key. */
bool pf_search_wraps(const char *key);
/* Shows it `"key": value`, inside `depth` brackets that opened under the keys in `parents`. */
void pf_search_see(pf_search *search, pf_key_text *parents, int depth, const char *key,
                   const char *value);
/* False if the hit was there before, as in an aggregation or on a page that overlaps. */
bool pf_search_admit(pf_search *search, const cJSON *hit);
void pf_search_note(const pf_search *search, const char *path, pf_error *err);
void pf_search_clear(pf_search *search);

#endif
