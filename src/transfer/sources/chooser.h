/* The one way in which a source is chosen. A reader offers the replicas that it may use; its
 * chooser gathers the facts that its policy needs, and puts them in the policy's order. */
#ifndef PF_TRANSFER_SOURCES_CHOOSER_H
#define PF_TRANSFER_SOURCES_CHOOSER_H

#include "policy/source.h"
#include "transfer/grid.h"
#include "transfer/sources/distances.h"

/* One key "source_selection", given or not. Several places may go by it. */
typedef struct pf_selection {
    const pf_section *section; /* NULL if it is not given */
    const pf_source_policy *policy;
    pf_random random;
    bool was_used;
    bool had_forecast;
} pf_selection;

/* What all choosers share. */
struct pf_sources {
    const pf_grid *grid;
    pf_distances *distances;
    GPtrArray *selections; /* the first is rucio.source_selection */
    GPtrArray *choosers;
    bool has_broker;
    /* The broker's read rate for an element; or NAN. */
    double (*forecast)(const void *broker, pf_id rse);
    const void *broker;
};

/* Who reads what. */
typedef struct pf_reading {
    pf_storage *destination;
    pf_id home; /* the reader's own element, to which distances count; or PF_NONE */
    pf_id file; /* or PF_NONE */
    double bytes;
    double blocks; /* that it asks for in turn */
} pf_reading;

/* One place that chooses. Its arrays are good until it begins again. */
typedef struct pf_chooser {
    pf_sources *sources;
    pf_selection *selection;
    void *state; /* the policy's */
    pf_reading reading;
    GArray *candidates; /* pf_source, the oldest replica first */
    GArray *ranks;      /* pf_source_rank, of each */
    GArray *ranked;     /* pf_source, the best first */
} pf_chooser;

/* Takes `distances`. `usual` is rucio.source_selection. */
pf_sources *pf_sources_new(const pf_grid *grid, pf_distances *distances, const pf_section *usual,
                           bool has_broker, pf_error *err);
/* Frees its choosers too. */
void pf_sources_free(pf_sources *sources);
void pf_sources_note_doubts(const pf_sources *sources, pf_misses *misses, pf_error *err);

/* One that goes by rucio.source_selection, and shares its random stream. */
pf_chooser *pf_chooser_usual(const pf_grid *grid);
/* One that goes by the key `given`. If that is NULL or absent it goes by `fallback`, and if that
 * is NULL too it is a usual one. Never NULL, even if it reports an error. */
pf_chooser *pf_chooser_new(const pf_grid *grid, const pf_section *given,
                           const pf_source_policy *fallback, pf_random random, pf_error *err);

/* The best of the file's replicas that anyone may read, for a reader at `destination`; or PF_NONE.
 */
pf_id pf_chooser_pick(pf_chooser *chooser, pf_id file, pf_storage *destination, pf_id home);

/* A reader with a list of its own begins, offers each, and then asks for their order. */
void pf_chooser_begin(pf_chooser *chooser, const pf_reading *reading);
/* Offers a replica that is newer than those before. NULL if there is no route. The reader may add
 * to the result what it alone knows, until its next call. */
pf_source *pf_chooser_offer(pf_chooser *chooser, pf_storage *from, pf_id replica);
/* Offers one that is older than those before, as in the catalogue's order. The reader has filled
 * in its element, replica, stops, hops and distance, and each hop has a route. */
void pf_chooser_offer_way(pf_chooser *chooser, const pf_source *way);
/* Fills in `ranks` and `ranked`, and returns the best. NULL if none was offered. */
const pf_source *pf_chooser_rank(pf_chooser *chooser);

/* Whether `source` is the reader's own element, or a disk on its host. */
static inline bool pf_reading_is_near(const pf_reading *reading, const pf_storage *source)
{
    return source->rse->id == reading->home ||
           (source->host == reading->destination->host && !source->rse->is_tape);
}

#endif
