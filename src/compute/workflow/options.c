#include "compute/workflow/options.h"

#include "compute/workflow/generators.h"
#include "formats/io/json.h"

#include <string.h>

/* For a struct that starts with a pf_hardware. */
#define HARDWARE_KEYS                                                                              \
    {PF_QUANTITY("node_bandwidth", pf_hardware, network.bandwidth, PF_UNIT_RATE),                  \
     .positive = true, .occasion = PF_ON_NODE_TRAFFIC,                                             \
     .help = "Into and out of each node. Assumed: 1Gbps."},                                        \
        {PF_QUANTITY("node_latency", pf_hardware, network.latency_s, PF_UNIT_SECONDS),             \
         .occasion = PF_ON_NODE_TRAFFIC, .help = "From a node to the switch. Assumed: 25us."},     \
        {PF_QUANTITY("loopback_bandwidth", pf_hardware, network.loopback, PF_UNIT_RATE),           \
         .positive = true, .occasion = PF_ON_STORE, .help = "Within a node. Assumed: 10Gbps."},    \
        {PF_QUANTITY("manager_time", pf_hardware, times.manager_s, PF_UNIT_SECONDS),               \
         .occasion = PF_ON_STORE,                                                                  \
         .help = "Of the storage's manager, for each request. Assumed: 0.5ms."},                   \
        {PF_QUANTITY("request_time", pf_hardware, times.request_s, PF_UNIT_SECONDS),               \
         .occasion = PF_ON_STORE,                                                                  \
         .help = "Of a storage service, for each chunk. Assumed: 0.3ms."},                         \
        {PF_QUANTITY("read_rate", pf_hardware, times.rates[PF_READ], PF_UNIT_RATE),                \
         .positive = true, .occasion = PF_ON_STORE,                                                \
         .help = "Of a storage service's reads. Assumed: 500MB/s."},                               \
        {PF_QUANTITY("write_rate", pf_hardware, times.rates[PF_WRITE], PF_UNIT_RATE),              \
         .positive = true, .occasion = PF_ON_STORE,                                                \
         .help = "Of a service's writes. Assumed: 500MB/s."},                                      \
    {                                                                                              \
        PF_QUANTITY("requests_in_flight", pf_hardware, times.in_flight, PF_UNIT_NONE),             \
            .positive = true, .max = 1000, .occasion = PF_ON_STORE,                                \
            .help = "That a client has open at each service. Assumed: 4."                          \
    }

#define DELAY_KEYS(config)                                                                         \
    {PF_QUANTITY("task_delay", config, delays.task_delay_s, PF_UNIT_SECONDS),                      \
     .help = "That each ready task waits, without a core."},                                       \
        {PF_QUANTITY("dispatch_gap", config, delays.dispatch_gap_s, PF_UNIT_SECONDS),              \
         .help = "That one dispatcher then spends on it."},                                        \
    {                                                                                              \
        PF_QUANTITY("staging_rate", config, delays.staging_rate, PF_UNIT_RATE),                    \
            .positive = true, .unlimited = true,                                                   \
            .help = "Of one link that then moves its inputs and outputs, a task at a time."        \
    }

static const char *const placements[] = {"round-robin", "local",      "collocate",
                                         "broadcast",   "by-pattern", NULL};

/* For a struct that starts with a pf_file_rule. */
#define RULE_KEYS                                                                                  \
    {PF_KEY(pf_file_rule, placement, PF_OPT_CHOICE), .choices = placements,                        \
     .fallback = "round-robin",                                                                    \
     .help = "Striped; on the writer's node; on one node with its reader's other inputs; striped " \
             "with 4 replicas; or whichever suits its readers."},                                  \
        {PF_KEY(pf_file_rule, stripe_width, PF_OPT_COUNT), .positive = true, .max = PF_MOST_NODES, \
         .help = "If left out, all storage nodes."},                                               \
    {                                                                                              \
        PF_KEY(pf_file_rule, replicas, PF_OPT_COUNT),                                              \
            .positive = true, .max = 100, .help = "Copies of each chunk. If left out, 1."          \
    }

static const pf_option rule_options[] = {{PF_KEY(pf_file_rule, match, PF_OPT_TEXT),
                                          .required = true, .help = "File names, with * and ?."},
                                         RULE_KEYS,
                                         {0}};
static const pf_table rule_table = {.options = rule_options, .size = sizeof(pf_file_rule)};

static const pf_option striped_options[] = {
    {PF_KEY(pf_cluster_storage, nodes, PF_OPT_COUNT), .max = PF_MOST_NODES, .fallback = "0",
     .help =
         "Of the workflow's nodes, those that only store. At 0, every node stores and computes."},
    {PF_QUANTITY("chunk_size", pf_cluster_storage, chunk_bytes, PF_UNIT_BYTES), .positive = true,
     .fallback = "1MiB", .help = "What a file is cut into."},
    RULE_KEYS,
    {PF_KEY(pf_cluster_storage, files, PF_OPT_LIST), .table = &rule_table,
     .help = "Settings for some files. The first that matches holds."},
    {PF_KEY(pf_cluster_storage, follow_chunks, PF_OPT_FLAG), .fallback = "false",
     .help = "Simulates each chunk, and not one flow for all on a service. Far slower."},
    {0}};

const pf_table pf_striped_table = {
    .name = "striped",
    .help = "An object store on the nodes, with its manager on one more.",
    .options = striped_options,
    .size = sizeof(pf_cluster_storage)};
const pf_table pf_no_storage = {.name = "none",
                                .help = "Files take no time beyond the tasks' own."};
const pf_table pf_workflow_storage_table = {
    .selector = "type", .default_variant = "striped", .shorthand = "type"};

#define WATTS(phase, what)                                                                         \
    {                                                                                              \
        PF_QUANTITY(#phase "_w", pf_seeding, power.phase, PF_UNIT_NONE), .required = true,         \
                                                                         .help = (what)            \
    }

static const pf_option seeding_options[] = {
    {PF_QUANTITY("frequency", pf_seeding, gigahertz, PF_UNIT_NONE), .positive = true,
     .required = true, .help = "In GHz."},
    {PF_KEY(pf_seeding, speed, PF_OPT_QUANTITY), .positive = true, .fallback = "1",
     .help = "Divides the tasks' runtimes."},
    WATTS(idle, "That a node always draws."),
    WATTS(compute, "More, while any of its tasks computes."),
    WATTS(storage, "More, while its storage service works."),
    WATTS(network, "More, while it sends or receives."),
    {0}};
static const pf_table seeding_table = {.options = seeding_options, .size = sizeof(pf_seeding)};

const pf_option pf_workflow_options[] = {
    {PF_KEY(pf_workflow_config, file, PF_OPT_PATH),
     .help = "WfFormat 1.0 to 1.5, or an I/O trace."},
    {PF_KEY(pf_workflow_config, generator, PF_OPT_SECTION), .table = &pf_generator_table,
     .help = "In place of a file: a shape's name, or an object."},
    {PF_QUANTITY("size_unit", pf_workflow_config, size_unit, PF_UNIT_BYTES), .positive = true,
     .fallback = "1B", .needs = "file",
     .help = "Of \"size\" before WfFormat 1.4: documented as kB, and in practice bytes."},
    {PF_KEY(pf_workflow_config, calibration, PF_OPT_PATH),
     .help = "From `petaflow workflow calibrate`. It gives the delays and speeds that are left out "
             "here."},
    {PF_KEY(pf_workflow_config, nodes, PF_OPT_COUNT), .positive = true, .max = PF_MOST_NODES,
     .help = "Beside the storage's manager. If left out, the machines that the file lists, or 19."},
    {PF_KEY(pf_workflow_config, cores, PF_OPT_COUNT), .positive = true, .max = 1e6,
     .help = "The cores of each node. If left out, those of the file's machines, or 4."},
    {PF_KEY(pf_workflow_config, host, PF_OPT_TEXT), .names = PF_NAMES_HOST, .needs = "inputs_from",
     .help = "The host that the nodes lie behind. If left out, that of inputs_from."},
    {PF_KEY(pf_workflow_config, inputs_from, PF_OPT_TEXT), .names = PF_NAMES_RSE,
     .help = "The element that its inputs are fetched from. If left out, they are in place."},
    {PF_KEY(pf_workflow_config, input_retries, PF_OPT_COUNT), .max = 1000, .fallback = "3",
     .needs = "inputs_from", .occasion = PF_ON_FAILURES,
     .help = "How often the transfer of an input is tried again after it has failed. If the last "
             "attempt fails too, so does the workflow."},
    {PF_QUANTITY("input_retry_delay", pf_workflow_config, input_retry_s, PF_UNIT_SECONDS),
     .fallback = "120s", .needs = "inputs_from", .occasion = PF_ON_FAILURES,
     .help = "The time from such a failure of an input to its next attempt."},
    {PF_KEY(pf_workflow_config, storage, PF_OPT_SECTION), .table = &pf_workflow_storage_table,
     .help =
         "If left out it is striped; but none if the calibration has only delays, which cover it."},
    {PF_KEY(pf_workflow_config, locality, PF_OPT_FLAG), .fallback = "false", .needs = "!scheduler",
     .occasion = PF_ON_STORE,
     .help =
         "Whether a task goes to the node that has most of its unstriped input, if that has room."},
    {PF_KEY(pf_workflow_config, scheduler, PF_OPT_SECTION), .table = &pf_job_scheduler_table,
     .help = "Picks a task's node among those with enough free cores. If left out it is most_free, "
             "or locality if that key is true."},
    DELAY_KEYS(pf_workflow_config),
    HARDWARE_KEYS,
    {PF_QUANTITY("frequency", pf_workflow_config, gigahertz, PF_UNIT_NONE), .positive = true,
     .help = "In GHz: picks a seeding. If left out, the first."},
    {PF_KEY(pf_workflow_config, seedings, PF_OPT_LIST), .table = &seeding_table,
     .help = "A node's power and speed at each frequency. If left out, those published for 2.3 and "
             "those assumed for 1.8 and 1.2."},
    {PF_KEY(pf_workflow_config, price, PF_OPT_QUANTITY), .fallback = "0.1",
     .help = "Dollars for a node and an hour. The default is assumed."},
    {0}};

static const pf_option fitted_options[] = {
    {PF_KEY(pf_fitted_delays, application, PF_OPT_TEXT),
     .help = "Its first stage, by the alphabet."},
    {PF_KEY(pf_fitted_delays, system, PF_OPT_TEXT), .help = "The workflow system and its version."},
    {PF_KEY(pf_fitted_delays, executions, PF_OPT_COUNT), .help = "That it was fitted to."},
    DELAY_KEYS(pf_fitted_delays),
    {0}};
static const pf_table fitted_table = {.options = fitted_options, .size = sizeof(pf_fitted_delays)};

static const pf_option calibration_options[] = {{.key = PF_CALIBRATION_KEY,
                                                 .type = PF_OPT_COUNT,
                                                 .offset = offsetof(pf_calibration, version),
                                                 .positive = true,
                                                 .required = true,
                                                 .help = "The format's version."},
                                                {.key = "fitted_delays",
                                                 .type = PF_OPT_LIST,
                                                 .offset = offsetof(pf_calibration, delays),
                                                 .table = &fitted_table,
                                                 .help = "The most specific come first."},
                                                HARDWARE_KEYS,
                                                {0}};
static const pf_table calibration_table = {.options = calibration_options,
                                           .size = sizeof(pf_calibration)};

const pf_calibration *pf_calibration_read(pf_document **document, const char *path, pf_error *err)
{
    if (pf_json_read(document, path, err) < 0)
        return NULL;
    const cJSON *version = cJSON_GetObjectItemCaseSensitive((*document)->root, PF_CALIBRATION_KEY);
    pf_section root = {0};
    if (!version)
        pf_fail(err, "%s: is no calibration; make one with `petaflow workflow calibrate`", path);
    else if (cJSON_GetNumberValue(version) > PF_CALIBRATION_VERSION)
        pf_fail(err, "%s: its format %g is newer than this petaflow's %d; upgrade petaflow", path,
                version->valuedouble, PF_CALIBRATION_VERSION);
    else
        pf_document_parse(&root, *document, &calibration_table, err);
    return root.is_sound ? root.values : NULL;
}

const pf_fitted_delays *pf_calibration_delays(const pf_calibration *calibration,
                                              const pf_graph *graph)
{
    for (size_t i = 0; i < calibration->delays.count; i++) {
        const pf_fitted_delays *own = calibration->delays.items[i].values;
        if ((!own->application.text || strcmp(own->application.text, graph->application) == 0) &&
            (!own->system.text || strcmp(own->system.text, graph->system) == 0))
            return own;
    }
    return NULL;
}
