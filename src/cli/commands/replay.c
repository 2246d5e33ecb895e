#include "workload/replay/replay.h"
#include "cli/execute.h"
#include "cli/log_flags.h"
#include "formats/io/output.h"

static const pf_flag network_flag = {.name = "--network",
                                     .value = "NAME",
                                     .help = "The network model: see `petaflow help network`."};
static const pf_flag model_flag = {
    .name = "--model",
    .value = "FILE",
    .help = "Timings from `petaflow train`, and the platform that it derived."};
static const pf_flag noise_flag = {
    .name = "--noise", .help = "Draw from the model's residuals, for a true spread of durations."};
static const pf_flag replicas_flag = {
    .name = "--replicas",
    .setting = "replicas",
    .value = "CSV",
    .help = "A dump, or columns file and location: where rows without a source find their files."};
static const pf_flag output_flag = {.name = "--output",
                                    .alias = "-o",
                                    .value = "OUT.csv",
                                    .help = "Write the rows again, with the simulated times."};
static const pf_flag save_flag = {.name = "--save-platform",
                                  .value = "XML",
                                  .help = "Write the derived platform, to read or edit."};

/* Opened before the run, so that a wrong path costs no run. */
static int open_output(pf_output *output, const pf_arguments *arguments, const pf_flag *flag,
                       pf_error *err)
{
    const char *path = pf_argument(arguments, flag);
    const char *const in_use[] = {arguments->operands[0],
                                  pf_argument(arguments, &pf_flag_platform),
                                  pf_argument(arguments, &model_flag),
                                  pf_argument(arguments, &replicas_flag),
                                  pf_argument_database(arguments),
                                  flag == &save_flag ? pf_argument(arguments, &output_flag) : NULL};
    for (size_t i = 0; path && i < G_N_ELEMENTS(in_use); i++)
        if (in_use[i] && pf_same_file(path, in_use[i]))
            return pf_fail(err,
                           "%s %s: this would overwrite a file that the replay uses; name another",
                           flag->name, path);
    return path ? pf_output_open(output, path, err) : 0;
}

static int build(pf_simulation **out, const pf_arguments *arguments, pf_error *err)
{
    g_autoptr(GPtrArray) assignments = pf_argument_assignments(arguments);
    const struct {
        const pf_flag *flag;
        const char *assignment;
    } keys[] = {{&network_flag, "network.model="},
                {&model_flag, "workloads.0.model="},
                {&replicas_flag, "workloads.0.replicas="},
                {&noise_flag, "workloads.0.noise=true"}};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        if (pf_argument(arguments, keys[i].flag))
            g_ptr_array_add(assignments, g_strconcat(keys[i].assignment,
                                                     pf_argument(arguments, keys[i].flag), NULL));
    pf_document *document = NULL;
    if (pf_log_flags_scenario(&document, arguments, (const char *const *)assignments->pdata, err) <
            0 ||
        pf_simulation_open(out, document, NULL, err) < 0)
        return -1;
    if (!(*out)->services->workloads->len ||
        !((pf_workload *)(*out)->services->workloads->pdata[0])->trace)
        return pf_fail(
            err, "--set has taken the trace out of the workloads; leave workloads.0 in place");
    if (pf_argument(arguments, &save_flag) && !(*out)->inputs.derived_xml)
        return pf_fail(
            err, "--save-platform writes a derived platform; leave out either it or --platform");
    return 0;
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    g_autoptr(pf_simulation) simulation = NULL;
    g_auto(pf_output) rows = {0};
    g_auto(pf_output) platform = {0};
    if (build(&simulation, arguments, err) < 0 ||
        open_output(&rows, arguments, &output_flag, err) < 0 ||
        open_output(&platform, arguments, &save_flag, err) < 0 ||
        pf_execute(simulation, arguments, err) < 0)
        return;
    if (rows.stream) {
        const pf_workload *replay = simulation->services->workloads->pdata[0];
        pf_trace_write(rows.stream, replay->trace, pf_replay_times(replay));
        pf_output_commit(&rows, err);
    }
    if (platform.stream) {
        fputs(simulation->inputs.derived_xml, platform.stream);
        pf_output_commit(&platform, err);
    }
}

static const pf_flag *const flags[] = {
    &pf_flag_platform, &network_flag, &model_flag,  &noise_flag,  &replicas_flag,
    &output_flag,      &save_flag,    PF_LOG_FLAGS, &pf_flag_set, &pf_flag_seed,
    &pf_flag_db,       &pf_flag_json, NULL};

const pf_command pf_command_replay = {
    .name = "replay",
    .operands = "TRACE",
    .summary = "Simulate a transfer log, and score it against the recorded times",
    .details = "TRACE is any log that `import` reads, or a table with a source, a destination, a "
               "size and a time. With an end or a duration, the simulated durations are scored.",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 1,
    .run = run};
