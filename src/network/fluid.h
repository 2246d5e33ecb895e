/* What the models "flow" and "tcp" share: it turns the rates of fair_share.h into end times.
 *
 * A flow at a cap of its own has a fixed end time. The others of a lane all run at one rate, so
 * they share one odometer, and each ends at a fixed reading of it. A new rate thus touches only the
 * flows whose cap it passes. Where caps follow the path's pace, the capped flows have an odometer
 * too, which counts seconds at the full cap. */
#ifndef PF_NETWORK_FLUID_H
#define PF_NETWORK_FLUID_H

#include "base/containers/spares.h"
#include "network/fair_share.h"
#include "network/network_model.h"

/* The flows of one path that have the same number of streams, and are paced alike. */
typedef struct pf_fluid_lane pf_fluid_lane;

/* It is the start of a model's state. */
typedef struct pf_fluid {
    /* The part of a link's bandwidth that carries files. */
    double (*payload_share)(const struct pf_fluid *fluid, const pf_resource *link);
    const void *options;
    pf_share *share;
    GPtrArray *lanes;
    pf_spares spares;
    pf_heap capped_ends;
    pf_heap track_ends;
    double now_s;
} pf_fluid;

/* `size` is that of the model's whole state, whose rest is zero. */
pf_fluid *pf_fluid_new(size_t size, const void *options,
                       double (*payload_share)(const pf_fluid *fluid, const pf_resource *link));
/* For the flow's lane, from now on. Both are as in pf_bundle_shape. */
void pf_fluid_shape(pf_fluid *fluid, const pf_flow *flow, double weight, double most_rate);
bool pf_fluid_is_full(const pf_resource *resource);

void pf_fluid_close(void *fluid);
void pf_fluid_start(void *fluid, pf_flow *flow, double now_s);
void pf_fluid_stop(void *fluid, pf_flow *flow, double now_s);
double pf_fluid_remaining(void *fluid, const pf_flow *flow, double now_s);
void pf_fluid_resource_changed(void *fluid, pf_resource *resource);
void pf_fluid_pace_changed(void *fluid, pf_path *path);
pf_flow *pf_fluid_take_ended(void *fluid, double now_s);
double pf_fluid_next_end(void *fluid, double now_s);

/* A model adds `open`, `start` and `resource_changed`. */
#define PF_FLUID_OPERATIONS                                                                        \
    .knows_limiters = true, .close = pf_fluid_close, .stop = pf_fluid_stop,                        \
    .remaining = pf_fluid_remaining, .pace_changed = pf_fluid_pace_changed,                        \
    .take_ended = pf_fluid_take_ended, .next_end = pf_fluid_next_end

#endif
