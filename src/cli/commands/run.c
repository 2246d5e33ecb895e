#include "cli/execute.h"

static void run(const pf_arguments *arguments, pf_error *err)
{
    g_autoptr(pf_simulation) simulation = pf_open_scenario(arguments, err);
    if (simulation)
        pf_execute(simulation, arguments, err);
}

static const pf_flag *const flags[] = {&pf_flag_seed, &pf_flag_set,  &pf_flag_plugin,
                                       &pf_flag_db,   &pf_flag_json, NULL};

const pf_command pf_command_run = {
    .name = "run",
    .operands = "SCENARIO",
    .summary = "Simulate a scenario, store the results and print the summary",
    .details = "`petaflow help scenario` lists the keys. Ctrl-C stores what has run so far.",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 1,
    .run = run};
