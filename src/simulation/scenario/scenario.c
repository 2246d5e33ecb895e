#include "simulation/scenario/scenario.h"

#include "base/note.h"
#include "formats/io/json.h"
#include "simulation/components.h"
#include "simulation/scenario/generated_grid.h"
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

int pf_scenario_assign(pf_document *document, const char *assignment, pf_error *err)
{
    g_autofree pf_table *table = pf_scenario_table();
    return pf_document_assign(document, table, assignment, err);
}

/* A path that was typed starts at the working folder, wherever the scenario lies. */
static void anchor(const pf_document *document, cJSON *path)
{
    if (!cJSON_IsString(path) || !*path->valuestring || g_path_is_absolute(path->valuestring) ||
        g_str_equal(document->directory, "."))
        return;
    g_autofree char *folder = g_get_current_dir();
    g_autofree char *absolute = g_build_filename(folder, path->valuestring, NULL);
    cJSON_SetValuestring(path, absolute);
}

static void anchor_workload(const pf_document *document)
{
    cJSON *workload = cJSON_GetArrayItem(cJSON_GetObjectItem(document->root, "workloads"), 0);
    const pf_table *type = pf_registry_find(document->registry, &pf_workload_table, "trace");
    for (const pf_option *option = type->options; option->key; option++)
        if (option->type == PF_OPT_PATH)
            anchor(document, cJSON_GetObjectItemCaseSensitive(workload, option->key));
}

static void put_trace_first(pf_document *document, const char *trace, pf_error *err)
{
    cJSON *workloads = cJSON_GetObjectItemCaseSensitive(document->root, "workloads");
    workloads = workloads ? workloads : cJSON_AddArrayToObject(document->root, "workloads");
    if (!cJSON_IsArray(workloads)) {
        pf_fail(err, "%s: workloads: this is not a list in [ ]; correct it, or take it out",
                pf_document_origin(document, workloads));
        return;
    }
    if (workloads->child)
        pf_note(err, PF_NOTE_INPUT_READING,
                "%s: its own %d workloads run beside the trace, as workloads.1 and on",
                document->name, cJSON_GetArraySize(workloads));
    cJSON *workload = cJSON_CreateObject();
    pf_document_set_origin(document, workload, g_strdup(trace));
    cJSON_AddStringToObject(workload, "type", "trace");
    cJSON_AddStringToObject(workload, "file", trace);
    cJSON_InsertItemInArray(workloads, 0, workload);
}

static void swap_platform(pf_document *document, const char *path, pf_error *err)
{
    cJSON *platform = cJSON_GetObjectItemCaseSensitive(document->root, "platform");
    cJSON *parent = cJSON_IsObject(platform) ? platform : document->root;
    const char *key = parent == platform ? "file" : "platform";
    cJSON *old = cJSON_DetachItemFromObjectCaseSensitive(parent, key);
    if (cJSON_IsString(old)) {
        g_autofree char *folder = g_canonicalize_filename(document->directory, NULL);
        g_autofree char *replaced = g_canonicalize_filename(old->valuestring, folder);
        pf_error_add_path(err, replaced);
    }
    /* It is kept, since a later value could take its address and with that its origin. */
    cJSON_AddItemToArray(document->copies, old);
    cJSON *file = cJSON_AddStringToObject(parent, key, path);
    pf_document_set_origin(document, file, g_strdup("`platform`"));
    anchor(document, file);
    const cJSON *links =
        cJSON_GetObjectItemCaseSensitive(parent == platform ? platform : NULL, "links");
    for (const cJSON *link = cJSON_IsObject(links) ? links->child : NULL; link; link = link->next)
        pf_note(err, PF_NOTE_INPUT_READING,
                "%s: platform.links.%s stays in force, and overrides what %s gives that link",
                pf_document_origin(document, link), link->string, path);
}

static bool has_only(const cJSON *object, const char *const *keys)
{
    for (const cJSON *item = object ? object->child : NULL; item; item = item->next)
        if (!item->string || !g_strv_contains(keys, item->string))
            return false;
    return true;
}

/* Whether nothing in the scenario could read, delete, lose or lack room for a file of the trace. */
static bool only_moves_bytes(const cJSON *root)
{
    static const char *const harmless[] = {
        "petaflow", "$schema",    "name",   "description", "platform",  "duration",
        "seed",     "network",    "rses",   "unlisted",    "transfers", "fts",
        "faults",   "background", "fitted", "workloads",   "results",   NULL};
    static const char *const telling[] = {"capacity", "attributes", "region", NULL};
    if (!has_only(root, harmless) ||
        cJSON_GetArraySize(cJSON_GetObjectItem(root, "workloads")) != 1 ||
        !has_only(cJSON_GetObjectItem(root, "faults"), (const char *const[]){"failures", NULL}) ||
        cJSON_HasObjectItem(cJSON_GetObjectItem(root, "unlisted"), "capacity"))
        return false;
    const cJSON *rse = NULL;
    cJSON_ArrayForEach(rse, cJSON_GetObjectItem(root, "rses"))
    {
        const char *type = cJSON_GetStringValue(cJSON_GetObjectItem(rse, "type"));
        if (type && !g_str_equal(type, "disk"))
            return false;
        for (const char *const *key = telling; *key; key++)
            if (cJSON_HasObjectItem(rse, *key))
                return false;
    }
    return true;
}

/* The catalogue would add half to the time and the memory. */
static void spare_catalog(const pf_document *document)
{
    cJSON *workload = cJSON_GetArrayItem(cJSON_GetObjectItem(document->root, "workloads"), 0);
    if (only_moves_bytes(document->root) && !cJSON_HasObjectItem(workload, "catalog") &&
        g_strcmp0(cJSON_GetStringValue(cJSON_GetObjectItem(workload, "type")), "trace") == 0)
        cJSON_AddFalseToObject(workload, "catalog");
}

int pf_scenario_for_trace(pf_document **out, pf_registry *registry, const pf_replay_paths *paths,
                          const char *const *assignments, pf_error *err)
{
    *out = NULL;
    size_t before = err->count;
    g_autoptr(pf_document) document = NULL;
    if (!paths->scenario) {
        document = pf_document_new(cJSON_CreateObject(), paths->trace, ".");
        cJSON_AddNumberToObject(document->root, "petaflow", PF_SCENARIO_VERSION);
    } else if (pf_json_read(&document, paths->scenario, err) < 0) {
        return -1;
    } else if (!cJSON_IsObject(document->root) ||
               !cJSON_HasObjectItem(document->root, "petaflow")) {
        return pf_fail(err,
                       "%s: is no scenario, since it lacks the key \"petaflow\"; name one, such "
                       "as `petaflow calibrate` writes",
                       paths->scenario);
    }
    put_trace_first(document, paths->trace, err);
    if (paths->platform)
        swap_platform(document, paths->platform, err);
    if (pf_error_since(err, before) < 0 ||
        finish(out, registry, g_steal_pointer(&document), assignments, err) < 0)
        return -1;
    anchor_workload(*out);
    if (paths->scenario)
        spare_catalog(*out);
    return 0;
}
