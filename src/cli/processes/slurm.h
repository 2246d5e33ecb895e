/* A sweep's trials as Slurm job arrays.
 *
 * The trials go into a plan, in a folder that the nodes share, and each task of an array runs one
 * of them. No user's text enters the job script but the program's quoted path, and the database's
 * URL travels in the environment. */
#ifndef PF_CLI_PROCESSES_SLURM_H
#define PF_CLI_PROCESSES_SLURM_H

#include "study/sweep/sweep.h"

/* Each option is as sbatch takes it, or NULL. */
typedef struct pf_slurm {
    pf_executor executor;
    const char *partition;
    const char *time;
    const char *memory;
} pf_slurm;

extern const pf_executor pf_slurm_executor;

/* Runs the trial of the plan that $SLURM_ARRAY_TASK_ID names. */
int pf_slurm_run_task(const char *plan, const char *database, pf_error *err);

#endif
