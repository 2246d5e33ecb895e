/* What listings say of a grid. Several add up to one, which becomes a platform and a scenario. */
#ifndef PF_FORMATS_LISTINGS_INVENTORY_H
#define PF_FORMATS_LISTINGS_INVENTORY_H

#include "base/containers/names.h"
#include "formats/draft.h"

/* Every number is NAN until an input gives it. */
typedef struct pf_listed_site {
    double latitude, longitude;
    double seen_out, seen_in; /* bytes a second, summed over its pairs; 0 if there are none */
    double bandwidth;         /* of its link, each way */
    bool is_in_graph;
} pf_listed_site;

/* What Rucio has from one source of figures. */
typedef struct pf_listed_usage {
    char source[64];
    double used_bytes, total_bytes;
    bool has_free;
} pf_listed_usage;

typedef struct pf_listed_rse {
    pf_id site; /* PF_NONE until it is known */
    enum { PF_KIND_UNKNOWN, PF_KIND_DISK, PF_KIND_TAPE } kind;
    double capacity_bytes, used_bytes, min_free_bytes, max_space_bytes;
    double site_bandwidth, read_bandwidth, write_bandwidth;
    double dumped_bytes; /* 0 if no dump names it */
    GArray *usages;
    char *endpoint; /* or NULL */
    cJSON *attributes;
} pf_listed_rse;

typedef struct pf_listed_link {
    pf_id ends[2]; /* sites */
    double bandwidth, latency_s;
} pf_listed_link;

typedef struct pf_listed_distance {
    pf_id source, destination;
    bool joins_sites; /* else storage elements */
    double distance;
} pf_listed_distance;

typedef struct pf_inventory {
    pf_draft *draft; /* for what is read and assumed */
    pf_names *site_names, *rse_names;
    pf_names *retired_names; /* of elements that a listing calls disabled or deleted */
    GPtrArray *sites, *rses; /* by id */
    GArray *links, *distances;
    bool has_rucio_distances; /* Rucio links only the pairs that have one */
    GPtrArray *dumps;         /* paths */
} pf_inventory;

pf_inventory *pf_inventory_new(pf_draft *draft);
void pf_inventory_free(pf_inventory *inventory);
/* These add it if need be. PF_NONE on failure: the name is unfit, or there are too many. */
pf_id pf_inventory_add_site(pf_inventory *inventory, const char *name, const char *where,
                            pf_error *err);
pf_id pf_inventory_add_rse(pf_inventory *inventory, const char *name, const char *where,
                           pf_error *err);

static inline pf_listed_site *pf_inventory_site(const pf_inventory *inventory, pf_id id)
{
    return inventory->sites->pdata[id];
}

static inline pf_listed_rse *pf_inventory_rse(const pf_inventory *inventory, pf_id id)
{
    return inventory->rses->pdata[id];
}

/* The steps of drafting, in order. The last may be left out; `output` is where it will go. */
int pf_inventory_place_rses(pf_inventory *inventory, pf_error *err);
int pf_inventory_draft_platform(pf_inventory *inventory, pf_error *err);
void pf_inventory_draft_scenario(pf_inventory *inventory, const char *name, const char *output,
                                 pf_error *err);
/* Sets an element's capacity and use from its usages. */
void pf_inventory_settle_usage(const pf_inventory *inventory, pf_id id);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_inventory, pf_inventory_free)

#endif
