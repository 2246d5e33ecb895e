/* What `run` and `replay` share: run, store, and print the summary. */
#ifndef PF_CLI_EXECUTE_H
#define PF_CLI_EXECUTE_H

#include "cli/command.h"
#include "study/rehearsal.h"

int pf_execute(pf_simulation *simulation, const pf_arguments *arguments, pf_error *err);

#endif
