/* What sweep and search share: their flags, and the printing of their points. */
#ifndef PF_CLI_SWEEPING_H
#define PF_CLI_SWEEPING_H

#include "cli/command.h"
#include "cli/processes/slurm.h"

extern const pf_flag pf_flag_seeds, pf_flag_jobs, pf_flag_metric, pf_flag_executor,
    pf_flag_partition, pf_flag_time, pf_flag_memory;

#define PF_SWEEPING_FLAGS                                                                          \
    &pf_flag_seeds, &pf_flag_jobs, &pf_flag_metric, &pf_flag_executor, &pf_flag_partition,         \
        &pf_flag_time, &pf_flag_memory, &pf_flag_seed, &pf_flag_set, &pf_flag_plugin, &pf_flag_db, \
        &pf_flag_json

/* Start from {0}. */
typedef struct pf_sweeping {
    const pf_arguments *arguments;
    GPtrArray *fixed;
    pf_slurm slurm;
    pf_sweep *sweep;
} pf_sweeping;

/* `purpose` is as in pf_sweep_terms. */
int pf_sweeping_open(pf_sweeping *self, const pf_arguments *arguments, const char *purpose,
                     pf_error *err);
void pf_sweeping_clear(pf_sweeping *self);
/* Runs every combination of `axes`. */
int pf_sweeping_run_grid(const pf_sweeping *self, const char *const *axes, pf_error *err);

/* `order` and `figures` are as for pf_sweep_cells. Those of --metric follow the figures, and with
 * neither, the headline ones stand in. */
void pf_sweeping_print(const pf_sweeping *self, const GArray *order, const char *const *figures,
                       pf_error *err);
/* {"sweep", "reused", "points"}, with the notes left in `err`. The caller frees it. */
cJSON *pf_sweeping_as_json(const pf_sweeping *self, const char *const *figures, pf_error *err);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_sweeping, pf_sweeping_clear)

#endif
