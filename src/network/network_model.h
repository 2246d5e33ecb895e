/* What a network model implements, and the records that it sees. A model is one file, and one row
 * in simulation/parts.c or baselines/parts.c. */
#ifndef PF_NETWORK_NETWORK_MODEL_H
#define PF_NETWORK_NETWORK_MODEL_H

#include "base/containers/heap.h"
#include "network/network.h"

#include <math.h>

struct pf_path {
    pf_network *network;
    const pf_host *source;
    const pf_host *destination;
    GPtrArray *resources; /* a link that the route crosses twice is here twice */
    GPtrArray *way_back;  /* NULL until pf_path_way_back is asked */
    double extra_latency_s;
    /* The share of their storage's caps that its flows get, with so many at its ends. */
    double pace;
    bool has_slowdown;
    unsigned restarting; /* flows that must be started again when the pace changes */
    unsigned blocks;
    GQueue flows;
    double moved_bytes;
    void (*blocked)(void *context);
    void *watcher;
    void *model_state;
};

typedef enum pf_flow_state { PF_FLOW_DELAYED, PF_FLOW_MOVING, PF_FLOW_STALLED } pf_flow_state;

struct pf_flow {
    pf_path *path;
    uint64_t id;
    double remaining; /* when it was last started, stopped or accounted for */
    double rate_cap;  /* for the model, which multiplies it by the path's pace if `is_paced` */
    double fixed_cap; /* these two make it */
    double storage_cap;
    bool is_paced;
    uint16_t streams;
    const char *activity;
    void (*ended)(void *context);
    void *context;
    GList member; /* of path->flows */
                  /* While it is delayed, one of these holds it: */
    pf_heap_node delay;
    GList prompt;
    pf_flow_state state;
    void *model_state; /* one block, which the network frees if it is closed while the flow moves */
};

typedef struct pf_model_context {
    pf_engine *engine;
    pf_platform *platform;
    pf_network *network;
    pf_actor *actor; /* the network's: wake it when a flow ends unannounced */
    const void *options;
} pf_model_context;

/* A model sees only flows that have bytes left and an open path. */
struct pf_network_model {
    pf_table table;
    const char *const *simgrid_settings; /* NULL unless it needs the native mode */
    bool adds_latency;         /* otherwise the network waits out the route's latency first */
    bool has_only_fixed_links; /* no caps, disks, profiles or outages */
    bool reads_mtu;
    bool knows_limiters; /* it keeps each resource's `crowding` */

    void *(*open)(const pf_model_context *context);
    void (*close)(void *model);
    /* How long a new flow waits before its bytes move. NULL for the route's latency. */
    double (*delay_s)(void *model, pf_path *path, const pf_flow_terms *terms);
    /* How many times the cap of one stream so many get. NULL if it knows no streams, windows or
     * pipelining. */
    double (*stream_gain)(const void *model, unsigned streams);
    /* The path's pace changed. If NULL, the network starts the flows again with other caps. */
    void (*pace_changed)(void *model, pf_path *path);
    /* Refuses a flow that it cannot carry, before `start` and in a rehearsal, where the flow, its
     * path and their resources hold another model's state. NULL if it carries all. */
    bool (*admits)(void *model, const pf_flow *flow);
    void (*start)(void *model, pf_flow *flow, double now_s);
    void (*stop)(void *model, pf_flow *flow, double now_s);
    double (*remaining)(void *model, const pf_flow *flow, double now_s);
    /* Its capacity or latency changed. NULL if it keeps no copy of them. */
    void (*resource_changed)(void *model, pf_resource *resource);
    /* One flow that has ended by now, which the model has let go of; or NULL. */
    pf_flow *(*take_ended)(void *model, double now_s);
    /* Settles all changes, and returns when the next flow ends, if the model can tell. */
    double (*next_end)(void *model, double now_s);
    /* What it would take to carry the link's moved_bytes. NULL if that is never long. */
    double (*cpu_s)(const void *options, const pf_resource *link);
    /* After the run: notes its keys that had no effect. May be NULL. */
    void (*note_doubts)(const void *model, pf_error *err);
};

/* Times that differ by less than this share are one instant, set apart only by rounding. */
#define PF_SAME_INSTANT 1e-12

/* The whole microsecond that a computed end stands for, if any. Rounding would otherwise decide
 * whether a flow that ends at 60 s is seen by the daemon that wakes then. */
static inline double pf_settled_end(double time_s)
{
    double whole_s = rint(time_s * 1e6) / 1e6;
    return fabs(whole_s - time_s) < time_s * PF_SAME_INSTANT / 2 ? whole_s : time_s;
}

/* Ends the run: as a failed one, or before it and in a rehearsal as bad input. The text is
 * "cause; remedy". Gives false. */
bool pf_network_refuse(pf_network *network, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* The links that its acknowledgements cross; none if the platform has no such route. */
const GPtrArray *pf_path_way_back(pf_path *path);
/* Where a model leaves its notes. */
pf_error *pf_network_findings(pf_network *network);

extern const pf_network_model pf_model_flow, pf_model_tcp, pf_model_lv08, pf_model_ns3;

#endif
