/* GACS's generators of files, transfers and jobs, as workloads. */
#include "base/note.h"
#include "baselines/gacs/import/gacs.h"

#include <math.h>
#include <string.h>

/* A bucket no larger than this means that there is no cold tier. */
#define TOKEN_BUCKET_BYTES 0x1p20

static double seconds(pf_json_cursor generator, const char *key)
{
    return pf_json_number(pf_json_key(generator, key), 0, PF_MAX_SECONDS, 0);
}

static cJSON *add_workload(const pf_gacs *gacs, const char *type, double start_s)
{
    cJSON *workload = pf_draft_item(gacs->draft->scenario, "workloads");
    cJSON_AddStringToObject(workload, "type", type);
    if (start_s > 0)
        pf_draft_add(workload, "start", start_s, PF_UNIT_SECONDS);
    return workload;
}

static void add_ticks(cJSON *workload, pf_json_cursor generator, pf_json_cursor batch,
                      bool is_whole)
{
    cJSON_AddStringToObject(workload, "count", "unlimited");
    pf_draft_add(workload, "interval",
                 pf_json_number(pf_json_need(generator, "tickFreq"), 1, PF_MAX_SECONDS, 1),
                 PF_UNIT_SECONDS);
    pf_gacs_add_value(workload, "batch", batch, PF_UNIT_NONE, 1, is_whole);
}

static void add_name(cJSON *parent, const char *key, const char *name)
{
    cJSON_AddStringToObject(parent, key, name ? name : "?");
}

void pf_gacs_add_files(pf_gacs *gacs, pf_json_cursor generator)
{
    cJSON *workload = add_workload(gacs, "files", seconds(generator, "startTick"));
    PF_EACH_JSON (element, pf_json_need(generator, "storageElements"), true) {
        const char *name = pf_gacs_element(gacs, element, pf_json_string(element, NULL));
        cJSON_AddItemToArray(pf_draft_list(workload, "rses"),
                             cJSON_CreateString(name ? name : "?"));
    }
    pf_json_cursor count = pf_json_need(generator, "numFilesCfg");
    if (seconds(generator, "tickFreq") > 0) {
        add_ticks(workload, generator, count, true);
    } else if (g_strcmp0(cJSON_GetStringValue(pf_json_key(count, "type").node), "fixed") == 0) {
        pf_gacs_add_value(workload, "count", count, PF_UNIT_NONE, 1, true);
    } else {
        /* One batch of a drawn size: the next would come after the end of time. */
        cJSON_AddStringToObject(workload, "count", "unlimited");
        cJSON_AddStringToObject(workload, "interval", "1000y");
        pf_gacs_add_value(workload, "batch", count, PF_UNIT_NONE, 1, true);
    }
    pf_gacs_add_value(workload, "size", pf_json_need(generator, "fileSizeCfg"), PF_UNIT_BYTES,
                      PF_GACS_GIB, false);
    pf_gacs_add_value(workload, "lifetime", pf_json_need(generator, "lifetimeCfg"), PF_UNIT_SECONDS,
                      1, false);
    int elements = cJSON_GetArraySize(pf_draft_list(workload, "rses"));
    PF_EACH_JSON (ratio, pf_json_key(generator, "numReplicaRatios"), true)
        cJSON_AddItemToArray(pf_draft_list(workload, "copies"),
                             cJSON_CreateNumber(pf_json_number(ratio, 0, 1, 0)));
    int ratios = cJSON_GetArraySize(cJSON_GetObjectItem(workload, "copies"));
    if (elements < MAX(ratios, 1))
        pf_json_fail(generator,
                     "its files have more replicas than it has storageElements; list more");
    if (ratios > 1)
        cJSON_AddTrueToObject(workload, "divide_lifetime");
    if (pf_json_flag(pf_json_key(generator, "selectStorageElementsRandomly"), false))
        cJSON_AddTrueToObject(workload, "shuffle");
}

static const char *element_at(const pf_gacs *gacs, pf_json_cursor object, const char *key)
{
    pf_json_cursor at = pf_json_need(object, key);
    return pf_gacs_element(gacs, at, pf_json_string(at, NULL));
}

static void add_fixed(const pf_gacs *gacs, pf_json_cursor generator)
{
    PF_EACH_JSON (info, pf_json_need(generator, "infos"), true) {
        const char *source = element_at(gacs, info, "storageElement");
        PF_EACH_JSON (batch, pf_json_need(info, "destinations"), false) {
            const char *destination = pf_gacs_element(gacs, batch, batch.node->string);
            pf_gacs_need_link(gacs, batch, source, destination);
            cJSON *workload = add_workload(gacs, "copies", seconds(generator, "startTick"));
            add_name(workload, "source", source);
            add_name(workload, "destination", destination);
            add_ticks(workload, generator, batch, false);
        }
    }
}

static bool has_cold_tier(const pf_gacs *gacs, const char *cold)
{
    const char *capacity = cJSON_GetStringValue(
        cJSON_GetObjectItem(g_hash_table_lookup(gacs->elements, cold), "capacity"));
    double bytes = INFINITY;
    return !capacity ||
           (pf_quantity_parse(&bytes, capacity, PF_UNIT_BYTES) && bytes > TOKEN_BUCKET_BYTES);
}

/* Returns its name. */
static const char *add_site(const pf_gacs *gacs, pf_json_cursor config, const char *archive)
{
    const char *cold = element_at(gacs, config, "coldStorageElement");
    const char *hot = element_at(gacs, config, "hotStorageElement");
    const char *workers = element_at(gacs, config, "cpuStorageElement");
    const char *output = element_at(gacs, config, "outputStorageElement");
    pf_gacs_need_link(gacs, config, archive, hot);
    pf_gacs_need_link(gacs, config, hot, workers);
    pf_gacs_need_link(gacs, config, workers, output);
    cJSON *site = pf_draft_item(gacs->draft->scenario, "sites");
    add_name(site, "name", workers);
    add_name(site, "rse", hot);
    add_name(site, "host", workers);
    add_name(site, "output", output);
    cJSON_AddNumberToObject(site, "slots",
                            floor(pf_json_number(pf_json_need(config, "numCores"), 1, 1e15, 1)));
    cJSON *staging = pf_draft_object(site, "staging");
    cJSON_AddStringToObject(staging, "policy", "carousel");
    if (cold && has_cold_tier(gacs, cold)) {
        pf_gacs_need_link(gacs, config, hot, cold);
        pf_gacs_need_link(gacs, config, cold, hot);
        add_name(staging, "cold", cold);
    }
    /* These are fixed in GACS's code. */
    cJSON_AddStringToObject(staging, "release", "end");
    cJSON_AddStringToObject(staging, "linger", "90s");
    cJSON_AddStringToObject(staging, "linger_rate", "500MiB/s");
    return workers;
}

static void add_hcdc(const pf_gacs *gacs, pf_json_cursor generator)
{
    cJSON *scenario = gacs->draft->scenario;
    pf_json_cursor config = pf_json_need(generator, "config");
    const char *archive = element_at(gacs, config, "archiveStorageElement");
    cJSON *attributes =
        archive ? pf_draft_object(g_hash_table_lookup(gacs->elements, archive), "attributes")
                : NULL;
    if (attributes && !cJSON_HasObjectItem(attributes, "rse_type"))
        cJSON_AddStringToObject(attributes, "rse_type", "TAPE");
    double production_s = seconds(config, "productionStartTime");
    if (production_s > 0)
        pf_note(gacs->err, PF_NOTE_MODEL_LIMIT,
                "%s: %s: jobs start at productionStartTime, but nothing is fetched ahead of it",
                pf_document_origin(config.document, config.node), config.path);
    cJSON *jobs = add_workload(gacs, "jobs", fmax(seconds(generator, "startTick"), production_s));
    add_name(jobs, "sites", add_site(gacs, config, archive));
    add_ticks(jobs, generator, pf_json_need(config, "numJobSubmissionCfg"), false);
    cJSON *inputs = pf_draft_object(jobs, "inputs");
    add_name(inputs, "rse", archive);
    cJSON_AddStringToObject(inputs, "weigh", "classes");
    pf_gacs_add_value(inputs, "popularity", pf_json_need(config, "reusageNumCfg"), PF_UNIT_NONE, 1,
                      false);
    pf_gacs_add_value(jobs, "duration", pf_json_need(config, "jobDurationCfg"), PF_UNIT_SECONDS, 60,
                      true);
    pf_gacs_add_value(jobs, "outputs", pf_json_need(config, "numOutputCfg"), PF_UNIT_NONE, 1,
                      false);
    pf_gacs_add_value(jobs, "output_size", pf_json_need(config, "outputSizeCfg"), PF_UNIT_BYTES,
                      PF_GACS_GIB, false);
    cJSON_AddFalseToObject(jobs, "keep_outputs");
    if (cJSON_HasObjectItem(scenario, "rucio"))
        return;
    /* GACS has no daemons that take their time. */
    cJSON_AddNumberToObject(pf_draft_object(pf_draft_object(scenario, "rucio"), "submitter"),
                            "interval", 0);
    cJSON_AddNumberToObject(pf_draft_object(pf_draft_object(scenario, "rucio"), "finisher"),
                            "interval", 0);
    cJSON_AddStringToObject(pf_draft_object(scenario, "results"), "detail", "summary");
    pf_note(gacs->err, PF_NOTE_HINT, "%s",
            "the scenario stores only its summary, since a carousel makes millions of rows; "
            "results.detail=full stores them all");
}

void pf_gacs_add_transfers(pf_gacs *gacs, pf_json_cursor config)
{
    pf_json_cursor manager = pf_json_need(pf_json_need(config, "manager"), "type");
    if (strcmp(pf_json_string(manager, "bandwidth"), "bandwidth") != 0)
        pf_json_fail(manager, "GACS has no such manager; give \"bandwidth\"");
    pf_json_cursor generator = pf_json_need(config, "generator");
    const char *type = pf_json_string(pf_json_need(generator, "type"), NULL);
    if (g_strcmp0(type, "fixed") == 0)
        add_fixed(gacs, generator);
    else if (g_strcmp0(type, "hcdc") == 0)
        add_hcdc(gacs, generator);
    else if (type)
        pf_json_fail(pf_json_key(generator, "type"),
                     "petaflow cannot import the generator \"%s\"; use \"fixed\" or \"hcdc\"",
                     type);
}
