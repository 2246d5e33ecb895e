/* One experiment, as its JSON file describes it. */
#ifndef PF_SIMULATION_SCENARIO_SCENARIO_H
#define PF_SIMULATION_SCENARIO_SCENARIO_H

#include "base/options/document.h"

#define PF_SCENARIO_VERSION 1

typedef struct pf_scenario {
    int64_t version;
    pf_setting schema;
    pf_setting name;
    pf_setting description;
    pf_section platform;
    pf_section grid;
    double duration_s;
    int64_t seed;
    pf_section network;
    pf_sections rses;
    pf_section transfers;
    pf_section fts;
    pf_section rucio;
    pf_sections accounts;
    pf_sections subscriptions;
    pf_section faults;
    pf_sections background;
    pf_section broker;
    pf_section cloud;
    pf_sections sites;
    pf_sections workloads;
    pf_section results;
} pf_scenario;

extern const pf_table pf_scenario_table;

/* Reads the file, and applies `assignments` ("KEY=VALUE"; the list ends with NULL, or is NULL).
 * The caller frees *out. On failure it is NULL. */
int pf_scenario_read(pf_document **out, pf_registry *registry, const char *path,
                     const char *const *assignments, pf_error *err);
/* Likewise, from a copy of `tree`, whose paths start at the working folder. */
int pf_scenario_from_tree(pf_document **out, pf_registry *registry, const cJSON *tree,
                          const char *name, const char *const *assignments, pf_error *err);
/* Likewise, the scenario that only replays a trace. `platform` may be NULL. */
int pf_scenario_for_trace(pf_document **out, pf_registry *registry, const char *trace,
                          const char *platform, const char *const *assignments, pf_error *err);

#endif
