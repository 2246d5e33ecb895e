#include "workload/replay/replay.h"
#include "cli/execute.h"
#include "cli/log_flags.h"
#include "formats/io/output.h"

static const pf_flag scenario_flag = {
    .name = "--scenario",
    .value = "GRID.json",
    .help = "Run the trace on this scenario's grid, such as one from `petaflow calibrate`."};
static const pf_flag queue_flag = {
    .name = "--queue", .help = "Make the rows wait for transfer slots, in their order."};
static const pf_flag network_flag = {.name = "--network",
                                     .value = "NAME",
                                     .help = "The network model: see `petaflow help network`."};
static const pf_flag model_flag = {
    .name = "--model",
    .value = "FILE",
    .help = "Timings from `petaflow train`, and the platform that it derived."};
static const pf_flag noise_flag = {.name = "--noise",
                                   .help =
                                       "Draw from the residuals of the model or of the scenario's "
                                       "correction, for a true spread of durations."};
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

/* Opened before the run, so that a wrong path costs no run. `named` has the scenario, and the files
 * that it names. */
static int open_output(pf_output *output, const pf_arguments *arguments, const pf_flag *flag,
                       const GPtrArray *named, pf_error *err)
{
    const char *path = pf_argument(arguments, flag);
    const char *const in_use[] = {arguments->operands[0],
                                  pf_argument(arguments, &pf_flag_platform),
                                  pf_argument(arguments, &model_flag),
                                  pf_argument(arguments, &replicas_flag),
                                  pf_argument_database(arguments),
                                  flag == &save_flag ? pf_argument(arguments, &output_flag) : NULL};
    bool is_in_use = false;
    for (size_t i = 0; path && i < G_N_ELEMENTS(in_use); i++)
        is_in_use = is_in_use || (in_use[i] && pf_same_file(path, in_use[i]));
    for (guint i = 0; path && i < named->len; i++)
        is_in_use = is_in_use || pf_same_file(path, named->pdata[i]);
    if (is_in_use)
        return pf_fail(err, "%s %s: this would overwrite a file that the replay uses; name another",
                       flag->name, path);
    return path ? pf_output_open(output, path, err) : 0;
}

static int add_noise(pf_document *document, const pf_arguments *arguments, pf_error *err)
{
    const cJSON *root = document->root;
    bool has_correction = cJSON_HasObjectItem(cJSON_GetObjectItem(root, "transfers"), "correction");
    bool has_model =
        cJSON_HasObjectItem(cJSON_GetArrayItem(cJSON_GetObjectItem(root, "workloads"), 0), "model");
    if (!pf_argument(arguments, &noise_flag))
        return 0;
    if (has_correction && pf_scenario_assign(document, "transfers.noise=true", err) < 0)
        return -1;
    return has_correction && !has_model
               ? 0
               : pf_scenario_assign(document, "workloads.0.noise=true", err);
}

static int build(pf_simulation **out, const pf_arguments *arguments, GPtrArray *named,
                 pf_error *err)
{
    g_autoptr(GPtrArray) assignments = pf_argument_assignments(arguments);
    const struct {
        const pf_flag *flag;
        const char *assignment;
    } keys[] = {{&network_flag, "network.model="},
                {&model_flag, "workloads.0.model="},
                {&replicas_flag, "workloads.0.replicas="},
                {&queue_flag, "workloads.0.queue=true"}};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        if (pf_argument(arguments, keys[i].flag))
            g_ptr_array_add(assignments, g_strconcat(keys[i].assignment,
                                                     pf_argument(arguments, keys[i].flag), NULL));
    g_autoptr(pf_document) document = NULL;
    if (pf_log_flags_scenario(&document, arguments, pf_argument(arguments, &scenario_flag),
                              (const char *const *)assignments->pdata, err) < 0 ||
        add_noise(document, arguments, err) < 0)
        return -1;
    g_ptr_array_extend_and_steal(named, pf_error_take_paths(err));
    if (pf_simulation_open(out, g_steal_pointer(&document), NULL, err) < 0)
        return -1;
    for (guint i = 0; i < (*out)->paths->len; i++)
        g_ptr_array_add(named, g_strdup((*out)->paths->pdata[i]));
    if (!(*out)->services->workloads->len ||
        !((pf_workload *)(*out)->services->workloads->pdata[0])->trace)
        return pf_fail(
            err, "--set has taken the trace out of the workloads; leave workloads.0 in place");
    if (pf_argument(arguments, &save_flag) && !(*out)->inputs.derived_xml)
        return pf_fail(err, "--save-platform writes a derived platform; leave out either it or %s",
                       pf_argument(arguments, &scenario_flag) ? "the scenario's platform"
                                                              : "--platform");
    return 0;
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    g_autoptr(pf_simulation) simulation = NULL;
    g_auto(pf_output) rows = {0};
    g_auto(pf_output) platform = {0};
    g_autoptr(GPtrArray) named = g_ptr_array_new_with_free_func(g_free);
    if (build(&simulation, arguments, named, err) < 0 ||
        open_output(&rows, arguments, &output_flag, named, err) < 0 ||
        open_output(&platform, arguments, &save_flag, named, err) < 0 ||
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
    &scenario_flag, &pf_flag_platform, &queue_flag,  &network_flag, &model_flag,
    &noise_flag,    &replicas_flag,    &output_flag, &save_flag,    PF_LOG_FLAGS,
    &pf_flag_set,   &pf_flag_seed,     &pf_flag_db,  &pf_flag_json, NULL};

const pf_command pf_command_replay = {
    .name = "replay",
    .operands = "TRACE",
    .summary = "Simulate a transfer log, and score it against the recorded times",
    .details =
        "TRACE is any log that `import` reads, or a table with a source, a destination, a "
        "size and a time. With an end or a duration, the simulated durations are scored. "
        "With --scenario, the trace is that scenario's workloads.0, and --platform takes the "
        "place of its platform file.",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 1,
    .run = run};
