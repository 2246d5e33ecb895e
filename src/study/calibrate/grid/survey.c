/* Puts the logs' endpoints on a platform, in a scenario that has what the user knows. */
#include "study/calibrate/grid/evidence.h"

#include "formats/platforms/derive.h"

#include <string.h>

pf_simulation *pf_evidence_open(const pf_evidence *evidence, const cJSON *scenario,
                                const pf_trace *rows, bool queues, pf_error *err)
{
    static const char *const left_out[] = {"workloads", "faults", "duration"};
    cJSON *tree = cJSON_Duplicate(scenario, true);
    for (size_t i = 0; i < G_N_ELEMENTS(left_out); i++)
        cJSON_DeleteItemFromObjectCaseSensitive(tree, left_out[i]);
    cJSON *replay = pf_draft_item(tree, "workloads");
    cJSON_AddStringToObject(replay, "type", "trace");
    cJSON_AddStringToObject(replay, "file", "the log");
    cJSON_AddFalseToObject(replay, "catalog");
    cJSON_AddBoolToObject(replay, "queue", queues);
    pf_document *document = pf_document_new(tree, evidence->request->output, evidence->folder);
    pf_document_use(document, evidence->request->registry);
    g_auto(pf_error) own = {0};
    pf_simulation *simulation = NULL;
    pf_simulation_open_with(&simulation, document, evidence->routers,
                            &(pf_loan){.trace = rows, .platform_xml = evidence->star}, &own);
    pf_error_copy(err, &own, "");
    return simulation;
}

void pf_evidence_derive_star(pf_evidence *evidence, size_t rows)
{
    if (evidence->request->platform)
        return;
    pf_trace known = *evidence->trace;
    known.count = rows;
    g_autoptr(GArray) peaks = pf_platform_peaks(&known);
    pf_platform_widen(peaks);
    g_free(evidence->star);
    evidence->star = pf_platform_star(peaks);
}

/* Relative if it lies in the scenario's folder, so that the two can move together. */
static char *platform_from_folder(const pf_evidence *evidence)
{
    if (!evidence->request->platform) {
        g_autofree char *beside = pf_draft_platform_path(evidence->request->output);
        return g_path_get_basename(beside);
    }
    g_autofree char *path = g_canonicalize_filename(evidence->request->platform, NULL);
    g_autofree char *folder = g_canonicalize_filename(evidence->folder, NULL);
    size_t length = strlen(folder);
    bool is_within = g_str_has_prefix(path, folder) && path[length] == G_DIR_SEPARATOR;
    return g_strdup(is_within ? path + length + 1 : path);
}

static cJSON *start_scenario(const pf_evidence *evidence)
{
    g_autoptr(pf_draft) draft = pf_draft_new();
    g_autofree char *name = g_path_get_basename(evidence->request->output);
    g_autofree char *platform = platform_from_folder(evidence);
    if (g_str_has_suffix(name, ".json") && strlen(name) > strlen(".json"))
        name[strlen(name) - strlen(".json")] = '\0';
    pf_draft_start_scenario(draft, name,
                            "A grid that `petaflow calibrate` fitted to a log. Each value that "
                            "\"fitted\" lists is fitted.");
    cJSON_ReplaceItemInObject(draft->scenario, "platform", cJSON_CreateString(platform));
    return g_steal_pointer(&draft->scenario);
}

static const pf_host *host_of(const pf_evidence *evidence, const pf_simulation *simulation,
                              pf_id id)
{
    return pf_storages_find(simulation->services->grid->storages,
                            pf_names_text(evidence->trace->endpoints, id))
        ->host;
}

static int add_elements(const pf_evidence *evidence, cJSON *scenario, pf_error *err)
{
    g_autoptr(pf_simulation) bare =
        pf_evidence_open(evidence, scenario, evidence->trace, false, err);
    if (!bare)
        return -1;
    cJSON_AddStringToObject(pf_draft_object(scenario, "network"), "model", "tcp");
    for (pf_id id = 1; id <= pf_endpoint_count(evidence); id++) {
        cJSON *element = pf_draft_item(scenario, "rses");
        cJSON_AddStringToObject(element, "name", pf_names_text(evidence->trace->endpoints, id));
        cJSON_AddStringToObject(element, "host", host_of(evidence, bare, id)->name);
    }
    return 0;
}

static bool has_every_element(const pf_evidence *evidence)
{
    const cJSON *element = cJSON_GetArrayItem(cJSON_GetObjectItem(evidence->base, "rses"), 0);
    for (pf_id id = 1; id <= pf_endpoint_count(evidence); id++, element = element->next)
        if (g_strcmp0(cJSON_GetStringValue(cJSON_GetObjectItem(element, "name")),
                      pf_names_text(evidence->trace->endpoints, id)) != 0)
            return false;
    return true;
}

/* The whole scenario is parsed here, since the trials leave some of it out. */
static int add_given(pf_evidence *evidence, const cJSON *scenario, pf_error *err)
{
    const pf_calibration_request *request = evidence->request;
    g_autoptr(pf_document) given = NULL;
    size_t before = err->count;
    if (pf_scenario_from_tree(&given, request->registry, scenario, request->output,
                              request->assignments, err) < 0)
        return -1;
    evidence->base = cJSON_Duplicate(given->root, true);
    const pf_scenario *parsed = pf_scenario_parse(given, err);
    if (pf_error_since(err, before) < 0)
        return -1;
    const pf_section *network = pf_scenario_section(parsed, "network");
    if (pf_network_is_native(network))
        return pf_fail(err,
                       "%s: calibration runs hundreds of simulations, and %s can run only one; "
                       "calibrate under tcp or flow",
                       network->where, network->variant->name);
    if (!has_every_element(evidence))
        return pf_fail(err,
                       "%s: the storage elements are the log's endpoints; set their keys, but "
                       "not their names or the whole list",
                       request->output);
    evidence->uses_tcp = strcmp(network->variant->name, "tcp") == 0;
    if (!cJSON_IsObject(cJSON_GetObjectItem(evidence->base, "network"))) {
        cJSON_ReplaceItemInObject(evidence->base, "network", cJSON_CreateObject());
        cJSON_AddStringToObject(pf_draft_object(evidence->base, "network"), "model",
                                network->variant->name);
    }
    return 0;
}

static void add_link(pf_evidence *evidence, pf_way *way, const pf_resource *link)
{
    pf_id id = pf_names_add(evidence->links, link->name);
    g_array_set_size(evidence->bandwidths, pf_names_count(evidence->links) + 1);
    g_array_index(evidence->bandwidths, double, id) = link->capacity;
    pf_ids_add(way->links, id);
}

static void find_routes(pf_evidence *evidence, const pf_simulation *simulation)
{
    pf_platform *platform = simulation->inputs.platform;
    g_autoptr(GHashTable) named = g_hash_table_new(NULL, NULL);
    for (guint i = 0; evidence->request->platform && i < pf_platform_links(platform)->len; i++)
        g_hash_table_add(named, pf_platform_links(platform)->pdata[i]);
    for (guint i = 0; i < evidence->ways->len; i++) {
        pf_way *way = &g_array_index(evidence->ways, pf_way, i);
        g_autoptr(GPtrArray) links = g_ptr_array_new();
        double latency_s = 0;
        pf_platform_route(platform, host_of(evidence, simulation, way->ends[PF_READ]),
                          host_of(evidence, simulation, way->ends[PF_WRITE]), links, &latency_s);
        for (guint j = 0; j < links->len; j++) {
            const pf_resource *link = links->pdata[j];
            latency_s += link->latency_s;
            if (link->shared && g_hash_table_contains(named, link))
                add_link(evidence, way, link);
        }
        way->round_trip_s = 2 * latency_s;
        evidence->has_latency |= latency_s > 0;
    }
}

int pf_evidence_survey(pf_evidence *evidence, pf_error *err)
{
    pf_evidence_derive_star(evidence, evidence->trace->count);
    g_autoptr(cJSON) scenario = start_scenario(evidence);
    if (add_elements(evidence, scenario, err) < 0 || add_given(evidence, scenario, err) < 0)
        return -1;
    g_autoptr(pf_simulation) simulation =
        pf_evidence_open(evidence, evidence->base, evidence->trace, false, err);
    if (simulation)
        find_routes(evidence, simulation);
    return simulation ? 0 : -1;
}
