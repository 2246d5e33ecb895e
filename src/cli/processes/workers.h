/* The command's runner: each task in a forked process of its own, by default one a core. So a crash
 * costs one run, and each may take the process's SimGrid, unless the parent has done so. */
#ifndef PF_CLI_PROCESSES_WORKERS_H
#define PF_CLI_PROCESSES_WORKERS_H

#include "study/runner.h"

/* An interrupt stops it, and is passed on to the tasks that run. */
extern const pf_runner pf_workers;

#endif
