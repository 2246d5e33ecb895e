/* What a script can do at a given time. A step is one struct here, and one row in script.c. */
#ifndef PF_WORKLOAD_SCRIPT_STEPS_H
#define PF_WORKLOAD_SCRIPT_STEPS_H

#include "workload/services.h"

typedef struct pf_step {
    pf_table table;
    /* Steps on data work on the catalogue alone, and then take a NULL `services`. */
    pf_refusal (*apply)(pf_catalog *catalog, const pf_services *services, const void *options);
} pf_step;

/* steps_data.c */
extern const pf_step pf_step_add_files, pf_step_add_collection, pf_step_attach, pf_step_detach,
    pf_step_close, pf_step_touch, pf_step_lose;
/* steps_rules.c */
extern const pf_step pf_step_add_rule, pf_step_delete_rule, pf_step_update_rule;
/* steps_operations.c */
extern const pf_step pf_step_set_limits, pf_step_set_availability, pf_step_set_quota,
    pf_step_set_slots, pf_step_set_drives, pf_step_drain;

#define PF_STEP(op, text, config, rows, function)                                                  \
    const pf_step pf_step_##op = {                                                                 \
        {.name = #op, .help = (text), .options = (rows), .size = sizeof(config)}, (function)}

#define PF_DATA_STEPS                                                                              \
    &pf_step_add_files.table, &pf_step_add_collection.table, &pf_step_attach.table,                \
        &pf_step_detach.table, &pf_step_close.table, &pf_step_touch.table, &pf_step_lose.table,    \
        &pf_step_add_rule.table, &pf_step_delete_rule.table, &pf_step_update_rule.table

#endif
