/* What the commands that simulate share: open, run, store, and print the summary. */
#ifndef PF_CLI_EXECUTE_H
#define PF_CLI_EXECUTE_H

#include "cli/command.h"
#include "study/runs.h"

/* The scenario that the first operand names, or NULL on failure. The caller closes it. */
pf_simulation *pf_open_scenario(const pf_arguments *arguments, pf_error *err);
int pf_execute(pf_simulation *simulation, const pf_arguments *arguments, pf_error *err);

#endif
