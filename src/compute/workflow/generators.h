/* Workflows of a known shape, after Costa and others (2016). */
#ifndef PF_COMPUTE_WORKFLOW_GENERATORS_H
#define PF_COMPUTE_WORKFLOW_GENERATORS_H

#include "base/options/option.h"
#include "formats/workflows/graph.h"

typedef struct pf_generator {
    pf_table table;
    void (*build)(pf_graph *graph, const void *options); /* as its table describes them */
} pf_generator;

extern const pf_table pf_generator_table;

pf_graph *pf_graph_generate(const pf_section *config, pf_error *err);

#endif
