/* What is in flight, and what has lately begun. Training plays a log through this, and a run plays
 * its own operations through it, so both see loads of the same meaning. */
#ifndef PF_TIMING_LOADS_H
#define PF_TIMING_LOADS_H

#include "timing/component.h"

/* What an operation finds when it begins, itself left out. */
typedef struct pf_load {
    float at_ends[2];
    float on_link;
    /* Starts, fading with time. They follow the log's own arrivals, so unlike the counts above
     * they carry no error of the simulation back into it. */
    float starts_at_ends[2];
    float starts_on_link[2]; /* of the last minute or so, and the last quarter of an hour */
    float bytes_on_link;     /* of those */
    float pause_s;           /* since the link's last start */
} pf_load;

typedef struct pf_loads pf_loads;

pf_loads *pf_loads_new(void);
void pf_loads_free(pf_loads *loads);
pf_load pf_loads_enter(pf_loads *loads, const pf_subject *subject, double now_s);
void pf_loads_leave(pf_loads *loads, const pf_subject *subject);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_loads, pf_loads_free)

#endif
