#include "simulation/scenario/scenario.h"

#include "broker/broker.h"
#include "compute/site.h"
#include "formats/io/json.h"
#include "rucio/accounts.h"
#include "rucio/daemons.h"
#include "simulation/disturbances/background.h"
#include "simulation/disturbances/faults.h"
#include "simulation/scenario/generated_grid.h"
#include "storage/cloud/prices.h"
#include "workload/workload.h"

static const pf_option scenario_options[] = {
    {.key = "petaflow",
     .type = PF_OPT_COUNT,
     .offset = offsetof(pf_scenario, version),
     .positive = true,
     .required = true,
     .help = "The version of the scenario format: 1."},
    {.key = "$schema",
     .type = PF_OPT_TEXT,
     .offset = offsetof(pf_scenario, schema),
     .help = "For editors: where the output of `petaflow help schema` is. petaflow ignores it."},
    {.key = "name",
     .type = PF_OPT_TEXT,
     .offset = offsetof(pf_scenario, name),
     .help = "Names the run. If left out, the file's name."},
    {.key = "description",
     .type = PF_OPT_TEXT,
     .offset = offsetof(pf_scenario, description),
     .help = "Free text, stored with the run."},
    {.key = "platform",
     .type = PF_OPT_SECTION,
     .table = &pf_platform_table,
     .offset = offsetof(pf_scenario, platform),
     .fallback = "{}",
     .help = "The hosts and links: a path, or an object."},
    {PF_KEY(pf_scenario, grid, PF_OPT_SECTION), .table = &pf_generated_grid_table,
     .help = "In place of a platform file: many like sites, made from patterns."},
    {.key = "duration",
     .type = PF_OPT_QUANTITY,
     .unit = PF_UNIT_SECONDS,
     .offset = offsetof(pf_scenario, duration_s),
     .positive = true,
     .unlimited = true,
     .fallback = "unlimited",
     .help = "How long to simulate. If unlimited, until no work is left."},
    {.key = "seed",
     .type = PF_OPT_COUNT,
     .offset = offsetof(pf_scenario, seed),
     .fallback = "1",
     .help = "Decides every random draw."},
    {.key = "network",
     .type = PF_OPT_SECTION,
     .table = &pf_network_table,
     .offset = offsetof(pf_scenario, network),
     .fallback = "{}",
     .help = "How flows share bandwidth."},
    {.key = "rses",
     .type = PF_OPT_LIST,
     .table = &pf_rse_table,
     .offset = offsetof(pf_scenario, rses),
     .help = "The storage elements."},
    {.key = "transfers",
     .type = PF_OPT_SECTION,
     .table = &pf_manager_table,
     .offset = offsetof(pf_scenario, transfers),
     .fallback = "{}",
     .help = "The transfer manager."},
    {PF_KEY(pf_scenario, fts, PF_OPT_SECTION), .table = &pf_fts_table, .occasion = PF_ON_QUEUEING,
     .help = "If present, even empty, the transfer manager schedules as FTS does."},
    {PF_KEY(pf_scenario, rucio, PF_OPT_SECTION), .table = &pf_rucio_table, .fallback = "{}",
     .help = "The daemons that act on rules."},
    {PF_KEY(pf_scenario, accounts, PF_OPT_LIST), .table = &pf_account_table,
     .help = "Owners of rules, beside root."},
    {PF_KEY(pf_scenario, subscriptions, PF_OPT_LIST), .table = &pf_subscription_table,
     .help = "Rules for collections yet to come."},
    {PF_KEY(pf_scenario, faults, PF_OPT_SECTION), .table = &pf_faults_table, .fallback = "{}",
     .help = "What goes wrong."},
    {PF_KEY(pf_scenario, background, PF_OPT_LIST), .table = &pf_background_table,
     .shapes_flows = true, .help = "Other people's traffic on links."},
    {PF_KEY(pf_scenario, broker, PF_OPT_SECTION), .table = &pf_broker_table,
     .help =
         "If present, storage is monitored and forecast, for placement and the choice of sources."},
    {PF_KEY(pf_scenario, cloud, PF_OPT_SECTION), .table = &pf_cloud_table, .fallback = "{}",
     .occasion = PF_ON_BILLS, .help = "Prices, for what is in a cloud region."},
    {PF_KEY(pf_scenario, sites, PF_OPT_LIST), .table = &pf_site_table, .occasion = PF_ON_JOBS,
     .help = "Where jobs run."},
    {.key = "workloads",
     .type = PF_OPT_LIST,
     .table = &pf_workload_table,
     .offset = offsetof(pf_scenario, workloads),
     .help = "What users do."},
    {.key = "results",
     .type = PF_OPT_SECTION,
     .table = &pf_results_table,
     .offset = offsetof(pf_scenario, results),
     .fallback = "{}",
     .help = "What to store."},
    {0}};

const pf_table pf_scenario_table = {
    .name = "scenario", .options = scenario_options, .size = sizeof(pf_scenario)};

static int finish(pf_document **out, pf_registry *registry, pf_document *document,
                  const char *const *assignments, pf_error *err)
{
    size_t before = err->count;
    pf_document_use(document, registry);
    for (; assignments && *assignments; assignments++)
        pf_document_assign(document, &pf_scenario_table, *assignments, err);

    /* Checked first: the keys of another version would each be reported as unknown. */
    const cJSON *version = cJSON_GetObjectItemCaseSensitive(document->root, "petaflow");
    if (cJSON_IsNumber(version) && version->valuedouble > PF_SCENARIO_VERSION)
        pf_fail(err,
                "%s: petaflow: the format version %g is newer than this petaflow's %d; upgrade "
                "petaflow",
                pf_document_origin(document, version), version->valuedouble, PF_SCENARIO_VERSION);
    if (cJSON_IsObject(document->root) &&
        !cJSON_GetObjectItemCaseSensitive(document->root, "name")) {
        g_autofree char *name = g_filename_display_basename(document->name);
        cJSON_AddStringToObject(document->root, "name", name);
    }
    if (pf_error_since(err, before) < 0)
        pf_document_free(g_steal_pointer(&document));
    *out = document;
    return document ? 0 : -1;
}

int pf_scenario_read(pf_document **out, pf_registry *registry, const char *path,
                     const char *const *assignments, pf_error *err)
{
    return pf_json_read(out, path, err) < 0 ? -1 : finish(out, registry, *out, assignments, err);
}

int pf_scenario_from_tree(pf_document **out, pf_registry *registry, const cJSON *tree,
                          const char *name, const char *const *assignments, pf_error *err)
{
    return finish(out, registry, pf_document_new(cJSON_Duplicate(tree, true), name, "."),
                  assignments, err);
}

int pf_scenario_for_trace(pf_document **out, pf_registry *registry, const char *trace,
                          const char *platform, const char *const *assignments, pf_error *err)
{
    cJSON *root = cJSON_CreateObject();
    cJSON_AddNumberToObject(root, "petaflow", PF_SCENARIO_VERSION);
    cJSON *workload = cJSON_CreateObject();
    cJSON_AddStringToObject(workload, "type", "trace");
    cJSON_AddStringToObject(workload, "file", trace);
    cJSON_AddItemToArray(cJSON_AddArrayToObject(root, "workloads"), workload);
    pf_document *document = pf_document_new(root, trace, ".");
    if (platform)
        pf_document_set_origin(document, cJSON_AddStringToObject(root, "platform", platform),
                               g_strdup("--platform"));
    return finish(out, registry, document, assignments, err);
}
