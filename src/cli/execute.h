/* What `run` and `replay` share: run, store, and print the summary. */
#ifndef PF_CLI_EXECUTE_H
#define PF_CLI_EXECUTE_H

#include "cli/command.h"
#include "scenario/simulation.h"

int pf_execute(pf_simulation *simulation, const pf_arguments *arguments, pf_error *err);

/* Under a model of packets: refuses what the model would, and warns if the run will take long. */
int pf_rehearse(const pf_simulation *simulation, pf_error *err);

#endif
