/* Flows of bytes over paths, under whichever network model the scenario chose.
 *
 *   start ─▶ DELAYED ──latency passed──▶ MOVING ──last byte──▶ ended
 *                 │                       │  ▲
 *                 └──path blocked──▶ STALLED ┘ path open again
 */
#ifndef PF_NETWORK_NETWORK_H
#define PF_NETWORK_NETWORK_H

#include "engine/engine.h"
#include "engine/platform.h"
#include "results/recorder.h"

typedef struct pf_network pf_network;
typedef struct pf_network_model pf_network_model;
typedef struct pf_path pf_path;
typedef struct pf_flow pf_flow;

/* The scenario's "network". Its variants are the models. */
extern const pf_table pf_network_table;

/* Whether the chosen model runs in SimGrid, and so needs the platform loaded in this process. */
bool pf_network_is_native(const pf_section *config);
/* The SimGrid settings that the chosen model needs, for pf_platform_open. */
const char *const *pf_network_settings(const pf_section *config);
/* Refuses each key and profile that the chosen model cannot honour. `platform` may be NULL. */
void pf_network_check_fit(const pf_section *config, const GPtrArray *flow_shapers,
                          const pf_platform_file *platform, pf_error *err);
/* Also starts the platform's profiles. */
int pf_network_open(pf_network **out, pf_engine *engine, pf_platform *platform,
                    const pf_section *config, uint64_t seed, pf_error *err);
void pf_network_free(pf_network *network);
/* Moves the model's notes to `err`, and fails if it met something that it cannot honour. */
int pf_network_report(pf_network *network, pf_error *err);
/* After the run: notes the keys of its model that had no effect. */
void pf_network_note_doubts(const pf_network *network, pf_error *err);

bool pf_network_may_be_slow(const pf_network *network);
/* Runs the engine with `flow` in the model's place, and returns the CPU time that the model would
 * have taken. pf_network_report then tells what the model would refuse. That uses the simulation
 * up, so call it in a child process. */
double pf_network_rehearse(pf_network *network, double duration_s);

/* The route between two hosts, and the `ends` (a list that stops at NULL) that its flows share
 * besides, such as the disks. NULL if there is no route. The network frees it. */
pf_path *pf_network_path(pf_network *network, const pf_host *source, const pf_host *destination,
                         pf_resource *const *ends);
double pf_path_latency(const pf_path *path);
/* That a transfer over it fails, from the chances of its resources. */
double pf_path_failure_chance(const pf_path *path);
/* All that its flows have moved by now. */
double pf_path_moved_bytes(pf_path *path);
/* `blocked` is called whenever the path closes. It must not start or cancel flows. */
void pf_path_watch(pf_path *path, void (*blocked)(void *context), void *context);
/* A resource that stops the path now, one that always will if there is such; or NULL. */
const pf_resource *pf_path_obstacle(const pf_path *path);

/* What a new flow would get at the least: an equal share of the path's tightest resource. */
double pf_path_equal_share(const pf_path *path);

/* The capacity of its narrowest link. */
double pf_path_link_rate(const pf_path *path);

typedef struct pf_flow_terms {
    double bytes;
    /* Both are positive, and perhaps infinite. The storage's cap is for one stream of a transfer
     * that has its ends to itself. */
    double rate_cap;
    double storage_cap;
    double wait_s;        /* before its bytes move, with the path's delay */
    const char *activity; /* may be NULL */
    uint16_t streams;     /* 0 stands for 1 */
    uint16_t pipelining;  /* likewise */
} pf_flow_terms;

/* What the network model would now add to the wait of a new transfer: the latency, or more. */
double pf_path_delay_s(pf_path *path, const pf_flow_terms *terms);

/* `ended` is called once the last byte has arrived, never from within this call, and the flow is
 * then gone. */
pf_flow *pf_flow_start(pf_path *path, const pf_flow_terms *terms, void (*ended)(void *context),
                       void *context);
/* Drops the flow without calling `ended`. Returns the bytes that it had left. */
double pf_flow_cancel(pf_flow *flow);

void pf_network_set_capacity(pf_network *network, pf_resource *resource, double capacity);
/* Other traffic takes this share, which is below 1, of whatever its capacity is. */
void pf_network_set_background(pf_network *network, pf_resource *resource, double share);
void pf_network_set_latency(pf_network *network, pf_resource *resource, double latency_s);
/* Flows through a blocked resource stall, and go on when its last block is lifted. */
void pf_network_block(pf_network *network, pf_resource *resource, bool forever);
void pf_network_unblock(pf_network *network, pf_resource *resource);

/* Brings every resource's moved_bytes up to now. */
void pf_network_account(pf_network *network);

/* Whether its model goes by a flow's streams. */
bool pf_network_knows_streams(const pf_network *network);
/* Whether its model keeps each resource's `crowding`. */
bool pf_network_knows_limiters(const pf_network *network);
/* Once, after the run. */
void pf_network_record_holdups(const pf_network *network, pf_recorder *recorder);

#endif
