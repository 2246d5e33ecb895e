/* What is in flight, and what has lately begun. Training plays a log through this, and a run plays
 * its own operations through it, so both see loads of the same meaning. */
#ifndef PF_ESTIMATE_TIMING_LOADS_H
#define PF_ESTIMATE_TIMING_LOADS_H

#include "estimate/timing/load_law.h"
#include "estimate/timing/phase.h"

enum { PF_MEMORIES = 3 };

/* The load of an endpoint or a link, with the operation itself. */
typedef struct pf_gauge {
    float in_flight;
    float burst; /* starts at this very instant */
    /* Starts, fading within seconds, a minute and a quarter of an hour. */
    float starts[PF_MEMORIES];
    float bytes[PF_MEMORIES];
    float pause_s; /* since the last start before this instant */
} pf_gauge;

typedef struct pf_load {
    pf_gauge ends[2];
    pf_gauge link;
} pf_load;

static inline pf_in_flight pf_in_flight_of(const pf_load *load, const pf_subject *subject)
{
    return (pf_in_flight){{load->ends[0].in_flight, load->ends[1].in_flight, load->link.in_flight},
                          (float)subject->bytes};
}

typedef struct pf_loads pf_loads;

/* It keeps the names of subjects, and does not copy them. */
pf_loads *pf_loads_new(void);
void pf_loads_free(pf_loads *loads);
void pf_loads_enter(pf_loads *loads, const pf_subject *subject, double now_s);
pf_load pf_loads_read(pf_loads *loads, const pf_subject *subject);
/* What it would read if it entered now. */
pf_load pf_loads_foresee(pf_loads *loads, const pf_subject *subject, double now_s);
void pf_loads_leave(pf_loads *loads, const pf_subject *subject);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_loads, pf_loads_free)

#endif
