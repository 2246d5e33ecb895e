/* Workflows of a known shape, after Costa and others (2016). */
#ifndef PF_WORKLOAD_WORKFLOW_GENERATORS_H
#define PF_WORKLOAD_WORKFLOW_GENERATORS_H

#include "base/option.h"
#include "formats/workflow/graph.h"

extern const pf_table pf_generator_table;

pf_graph *pf_graph_generate(const pf_section *config, pf_error *err);

#endif
