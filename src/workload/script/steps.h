/* What a script can do at a given time. A step is one struct here, and one registry row. */
#ifndef PF_WORKLOAD_SCRIPT_STEPS_H
#define PF_WORKLOAD_SCRIPT_STEPS_H

#include "workload/services.h"

typedef struct pf_step {
    pf_table table;
    /* Steps on data work on the catalogue alone, and then take a NULL `services`. */
    pf_refusal (*apply)(pf_catalog *catalog, const pf_services *services, const void *options);
} pf_step;

extern const pf_table pf_step_table;

#define PF_STEP(op, text, config, rows, function)                                                  \
    const pf_step pf_step_##op = {                                                                 \
        {.name = #op, .help = (text), .options = (rows), .size = sizeof(config)}, (function)}

#endif
