#include "simulation/scenario/scenario.h"

#include "formats/io/json.h"
#include "simulation/components.h"
#include "simulation/scenario/generated_grid.h"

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
    {PF_KEY(pf_scenario, name, PF_OPT_TEXT),
     .help = "Names the run. If left out, the file's name."},
    {PF_KEY(pf_scenario, description, PF_OPT_TEXT), .help = "Free text, stored with the run."},
    {PF_KEY(pf_scenario, platform, PF_OPT_SECTION), .table = &pf_platform_table, .fallback = "{}",
     .help = "The hosts and links: a path, or an object."},
    {PF_KEY(pf_scenario, grid, PF_OPT_SECTION), .table = &pf_generated_grid_table,
     .help = "In place of a platform file: many like sites, made from patterns."},
    {PF_QUANTITY("duration", pf_scenario, duration_s, PF_UNIT_SECONDS), .positive = true,
     .unlimited = true, .fallback = "unlimited",
     .help = "How long to simulate. If unlimited, until no work is left."},
    {PF_KEY(pf_scenario, seed, PF_OPT_COUNT), .fallback = "1",
     .help = "Decides every random draw."},
    {0}};

pf_table *pf_scenario_table(void)
{
    return pf_components_join_keys(
        &(pf_table){.name = "scenario", .options = scenario_options, .size = sizeof(pf_scenario)});
}

pf_scenario *pf_scenario_parse(pf_document *document, pf_error *err)
{
    const pf_table *table = pf_document_own(document, pf_scenario_table());
    pf_section root;
    pf_document_parse(&root, document, table, err);
    pf_scenario *scenario = (pf_scenario *)root.values;
    if (scenario)
        scenario->table = table;
    return scenario;
}

pf_section *pf_scenario_section(const pf_scenario *scenario, const char *key)
{
    return (void *)((char *)scenario + pf_table_option(scenario->table, key)->offset);
}

pf_sections *pf_scenario_list(const pf_scenario *scenario, const char *key)
{
    return (void *)pf_scenario_section(scenario, key);
}

static int finish(pf_document **out, pf_registry *registry, pf_document *document,
                  const char *const *assignments, pf_error *err)
{
    size_t before = err->count;
    pf_document_use(document, registry);
    g_autofree pf_table *table = pf_scenario_table();
    for (; assignments && *assignments; assignments++)
        pf_document_assign(document, table, *assignments, err);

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
                               g_strdup("`platform`"));
    return finish(out, registry, document, assignments, err);
}
