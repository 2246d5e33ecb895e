/* Over which elements a file is spread, and which replica of a part is used. */
#ifndef PF_BROKER_PLAN_H
#define PF_BROKER_PLAN_H

#include "broker/broker.h"
#include "storage/striped/layout.h"

typedef enum pf_plan_mode {
    PF_PLAN_RANDOM,
    PF_PLAN_BEST_RESOURCE,
    PF_PLAN_DECISION,
    PF_PLAN_PREDICTION
} pf_plan_mode;

typedef struct pf_plan_terms {
    int mode;
    double client_rate;
    int64_t replicas;
    int64_t random_width;
    double random_block_bytes;
    pf_section source_selection;
} pf_plan_terms;

/* One client's view. */
typedef struct pf_planner {
    pf_broker *broker;
    const pf_plan_terms *terms;
    pf_storage *client;
    pf_chooser *writes; /* its mode's, whose random stream places the files too */
    pf_chooser *reads;
    int fixed;          /* the element of best-resource, or -1 */
    GHashTable *routes; /* by storage: what its last transfer with the client showed */
} pf_planner;

pf_planner pf_planner_make(pf_broker *broker, const pf_plan_terms *terms, pf_storage *client,
                           pf_random random);
void pf_planner_clear(pf_planner *planner);
/* A layout, which the caller frees; or NULL if the elements that are up have no room. */
GArray *pf_planner_spread(pf_planner *planner, double bytes, const char *purpose);
/* The index of the holder to read from, or to overwrite. */
guint pf_planner_pick(pf_planner *planner, const pf_part *part, pf_direction direction);

#endif
