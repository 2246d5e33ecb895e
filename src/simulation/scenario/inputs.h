/* The files that a scenario names, read and checked. */
#ifndef PF_SIMULATION_SCENARIO_INPUTS_H
#define PF_SIMULATION_SCENARIO_INPUTS_H

#include "engine/platform.h"
#include "formats/logs/trace.h"
#include "simulation/scenario/scenario.h"

/* What a caller holds in memory, in place of files that the scenario would name. Any member may be
 * left out, and each must outlive the simulation. */
typedef struct pf_loan {
    /* For the first workload that names a trace, with its replicas. A row that reads a replica
     * elsewhere than the trace has named adds that element to its endpoints. */
    const pf_trace *trace;
    const char *platform_xml;
    /* Like platform.links, but without the new helper process that a changed platform takes. */
    const pf_link_change *links;
    size_t link_count;
} pf_loan;

/* Start from {0}. */
typedef struct pf_inputs {
    pf_loan loan;
    GPtrArray *traces;     /* for each workload, its pf_trace or NULL */
    GPtrArray *predictors; /* the trained models, as they are opened */
    char *derived_xml;     /* NULL if the scenario has a platform of its own */
    pf_platform_file *platform_file;
    pf_platform *platform;
} pf_inputs;

/* `scenario` may have faults: what can be checked in spite of them is. That includes every
 * reference in `document` to a host, link or storage element. */
void pf_inputs_load(pf_inputs *inputs, const pf_document *document, const pf_scenario *scenario,
                    pf_routers *routers, pf_error *err);
void pf_inputs_clear(pf_inputs *inputs);

#endif
