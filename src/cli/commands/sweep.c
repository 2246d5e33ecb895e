#include "cli/print.h"
#include "cli/sweeping.h"

static const pf_flag vary_flag = {.name = "--vary",
                                  .setting = "vary",
                                  .value = "KEY=V1,V2,...",
                                  .repeats = true,
                                  .help = "The values of one key. Every combination is a point."};
static const pf_flag task_flag = {
    .name = "--task",
    .help = "For Slurm's job script: runs one trial of the plan that stands for SCENARIO."};

static void run(const pf_arguments *arguments, pf_error *err)
{
    static const char *const no_figures[] = {NULL};
    if (pf_argument(arguments, &task_flag)) {
        pf_slurm_run_task(arguments->operands[0], pf_argument_database(arguments), err);
        g_clear_pointer(&err->notes, g_ptr_array_unref); /* its log is only for a failure */
        return;
    }
    if (!pf_argument(arguments, &vary_flag) && !pf_argument(arguments, &pf_flag_seeds)) {
        pf_fail(err, "sweep has nothing to vary; add --vary KEY=V1,V2,... or --seeds N");
        return;
    }
    g_auto(pf_sweeping) self = {0};
    if (pf_sweeping_open(&self, arguments, NULL, err) < 0 ||
        pf_sweeping_run_grid(&self, pf_argument_list(arguments, &vary_flag), err) < 0)
        return;
    if (pf_argument(arguments, &pf_flag_json))
        pf_print_json(pf_sweeping_as_json(&self, no_figures, err), err);
    else
        pf_sweeping_print(&self, NULL, no_figures, err);
    pf_sweep_name_failures(self.sweep, err);
}

static const pf_flag *const flags[] = {&vary_flag, PF_SWEEPING_FLAGS, &task_flag, NULL};

const pf_command pf_command_sweep = {
    .name = "sweep",
    .operands = "SCENARIO",
    .summary = "Run a scenario over a grid of values and seeds",
    .details = "Every point is checked before any is run. A run that fails is named, and the "
               "others go on. "
               "Runs that the database has already are not repeated, so the same command resumes.",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 1,
    .run = run};
