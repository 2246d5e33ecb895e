/* One experiment, as its JSON file describes it. */
#ifndef PF_SIMULATION_SCENARIO_SCENARIO_H
#define PF_SIMULATION_SCENARIO_SCENARIO_H

#include "base/options/document.h"

#define PF_SCENARIO_VERSION 1

/* The values of the components' keys follow it in memory. */
typedef struct pf_scenario {
    int64_t version;
    pf_setting schema;
    pf_setting name;
    pf_setting description;
    pf_section platform;
    pf_section grid;
    double duration_s;
    int64_t seed;
    const pf_table *table;
} pf_scenario;

/* Its own keys and those of every component. Free it with g_free. */
pf_table *pf_scenario_table(void);
/* It lives as long as the document, and may have faults. NULL if that holds no object. */
pf_scenario *pf_scenario_parse(pf_document *document, pf_error *err);
/* What a component's key holds. */
pf_section *pf_scenario_section(const pf_scenario *scenario, const char *key);
pf_sections *pf_scenario_list(const pf_scenario *scenario, const char *key);

/* Reads the file, and applies `assignments` ("KEY=VALUE"; the list ends with NULL, or is NULL).
 * The caller frees *out. On failure it is NULL. */
int pf_scenario_read(pf_document **out, pf_registry *registry, const char *path,
                     const char *const *assignments, pf_error *err);
/* Likewise, from a copy of `tree`, whose paths start at the working folder. */
int pf_scenario_from_tree(pf_document **out, pf_registry *registry, const cJSON *tree,
                          const char *name, const char *const *assignments, pf_error *err);

/* Paths from the working folder. All but the first may be NULL. */
typedef struct pf_replay_paths {
    const char *trace;
    const char *scenario; /* whose grid it runs on, before that one's own workloads */
    const char
        *platform; /* in place of that one's, whose path `err` then takes as if it were read */
} pf_replay_paths;

/* Likewise, the scenario whose workloads.0 replays a trace. */
int pf_scenario_for_trace(pf_document **out, pf_registry *registry, const pf_replay_paths *paths,
                          const char *const *assignments, pf_error *err);
/* One further "KEY=VALUE", for a scenario from any of these. */
int pf_scenario_assign(pf_document *document, const char *assignment, pf_error *err);

#endif
