#include "judges/rule_case.h"

#include "baselines/parts.h"
#include "catalog/account.h"
#include "catalog/removal.h"
#include "catalog/replica.h"
#include "catalog/rse.h"
#include "catalog/rules/request.h"
#include "catalog/rules/rule.h"
#include "rucio/judge/judge.h"
#include "rucio/reaper.h"
#include "workload/script/steps.h"

#include <math.h>
#include <string.h>

enum { RETRIES = 3, REAPER_BATCH = 100 };
#define ACCOUNT "user"

typedef struct rse_config {
    pf_setting name;
    pf_attributes attributes;
    int rse_type;
    bool availability_write;
    double quota, capacity, min_free_space;
} rse_config;

typedef struct case_config {
    pf_setting name;
    pf_sections rses;
    pf_sections steps;
} case_config;

typedef struct bench {
    pf_catalog *catalog;
    const case_config *config;
    double now_s;
    pf_id_queue requests;
} bench;

/* A step that stands in for the passing of time, or for FTS. */
typedef struct pass {
    pf_table table;
    void (*run)(bench *on, const void *options);
} pass;

static void conclude_requests(bench *on, bool succeeds)
{
    for (size_t count = on->requests.count; count; count--) {
        pf_id id = pf_id_queue_pop(&on->requests);
        pf_id replica = pf_request_at(on->catalog, id)->replica;
        if (!replica)
            pf_request_discard(on->catalog, id);
        else if (succeeds && pf_replica_claim_space(on->catalog, replica))
            pf_request_succeed(on->catalog, id);
        else if (pf_request_fail(on->catalog, id, RETRIES, "the case says so"))
            pf_id_queue_push(&on->requests, id);
    }
}

static void complete_transfers(bench *on, const void *options)
{
    (void)options;
    conclude_requests(on, true);
}

static void fail_transfers(bench *on, const void *options)
{
    (void)options;
    conclude_requests(on, false);
}

static void repair(bench *on, const void *options)
{
    (void)options;
    for (pf_id id = 1; id <= on->catalog->rules.last; id++) {
        const pf_rule *rule = pf_rule_at(on->catalog, id);
        if (rule->state == PF_RULE_STUCK && (rule->expires_s > on->now_s || rule->terms.is_locked))
            pf_rule_repair(on->catalog, id);
    }
}

static void expire(bench *on, const void *seconds)
{
    on->now_s += *(const double *)seconds;
    while (pf_cleaner_take_rule(on->catalog))
        continue;
    while (pf_undertaker_take_chunk(on->catalog))
        continue;
}

/* Here a capacity only gives the reaper its figures: nothing fails for lack of space. */
static void reap(bench *on, const void *options)
{
    (void)options;
    for (pf_id id = 1; id <= on->catalog->listed_rses; id++) {
        const rse_config *config = on->config->rses.items[id - 1].values;
        pf_rse *rse = pf_rse_at(on->catalog, id);
        double need = config->min_free_space > 0
                          ? config->min_free_space - (config->capacity - (double)rse->used_bytes)
                          : 0;
        g_autoptr(GArray) victims = pf_ids_new();
        pf_reaper_choose(on->catalog, rse, llround(fmax(need, 0)), REAPER_BATCH, victims);
        for (guint i = 0; i < victims->len; i++)
            pf_replica_reap(on->catalog, PF_ID_AT(victims, i));
    }
}

static const pf_option expire_options[] = {{.key = "seconds",
                                            .type = PF_OPT_QUANTITY,
                                            .required = true,
                                            .help = "To move the clock on by."},
                                           {0}};
static const pass passes[] = {
    {{.name = "complete_transfers"}, complete_transfers},
    {{.name = "fail_transfers"}, fail_transfers},
    {{.name = "repair"}, repair},
    {{.name = "expire", .options = expire_options, .size = sizeof(double)}, expire},
    {{.name = "reap"}, reap}};
static const pf_table step_table = {.selector = "op"};

static const char *const rse_types[] = {"DISK", "TAPE", NULL};
static const pf_option rse_options[] = {
    {PF_KEY(rse_config, name, PF_OPT_TEXT), .required = true, .help = "Its name."},
    {PF_KEY(rse_config, attributes, PF_OPT_ATTRIBUTES)},
    {PF_KEY(rse_config, rse_type, PF_OPT_CHOICE), .choices = rse_types},
    {PF_KEY(rse_config, availability_write, PF_OPT_FLAG), .fallback = "true"},
    {PF_KEY(rse_config, quota, PF_OPT_QUANTITY), .unlimited = true, .fallback = "unlimited"},
    {PF_KEY(rse_config, capacity, PF_OPT_QUANTITY), .unlimited = true, .fallback = "unlimited"},
    {PF_KEY(rse_config, min_free_space, PF_OPT_QUANTITY), .fallback = "0"},
    {0}};
static const pf_table rse_table = {.options = rse_options, .size = sizeof(rse_config)};

static const pf_option case_options[] = {
    {PF_KEY(case_config, name, PF_OPT_TEXT), .required = true, .help = "The case's name."},
    {PF_KEY(case_config, rses, PF_OPT_LIST), .table = &rse_table, .required = true,
     .help = "Its storage elements."},
    {PF_KEY(case_config, steps, PF_OPT_LIST), .table = &step_table, .required = true,
     .help = "Its script."},
    {0}};
static const pf_table case_table = {.options = case_options, .size = sizeof(case_config)};

/* Cases hold values that a scenario would refuse before Rucio could: nulls, and empty or negative
 * terms. Each becomes one that means the same to Rucio. */
static void translate(cJSON *object)
{
    for (cJSON *item = object->child, *next = NULL; item; item = next) {
        next = item->next;
        bool is_empty = cJSON_IsString(item) && !*item->valuestring;
        if (is_empty && g_strcmp0(item->string, "rse_expression") == 0)
            cJSON_SetValuestring(item, " ");
        else if (is_empty || cJSON_IsNull(item))
            cJSON_Delete(cJSON_DetachItemViaPointer(object, item));
        else if (cJSON_IsNumber(item) && item->valuedouble < 0 &&
                 g_strcmp0(item->string, "copies") == 0)
            cJSON_SetNumberHelper(item, 0);
    }
    if (g_strcmp0(cJSON_GetStringValue(cJSON_GetObjectItem(object, "op")), "add_rule") == 0 &&
        !cJSON_HasObjectItem(object, "account"))
        cJSON_AddStringToObject(object, "account", ACCOUNT);
}

static void on_request(void *on, pf_id request)
{
    pf_id_queue_push(&((bench *)on)->requests, request);
}

static int set_up(bench *on, const pf_document *document, pf_error *err)
{
    const pf_sections *rses = &on->config->rses;
    for (size_t i = 0; i < rses->count; i++) {
        const rse_config *config = rses->items[i].values;
        pf_rse *rse = pf_catalog_add_rse(on->catalog, config->name.text, &config->attributes);
        if (!rse)
            return pf_fail(err, "%s: the name \"%s\" is used twice; rename one", config->name.where,
                           config->name.text);
        rse->is_tape = rse->is_tape || config->rse_type == 1;
        pf_rse_switch(on->catalog, rse, PF_MAY_WRITE, config->availability_write);
    }
    pf_catalog_list_rses(on->catalog);
    pf_account *account = pf_account_at(on->catalog, pf_catalog_add_account(on->catalog, ACCOUNT));
    for (size_t i = 0; i < rses->count; i++)
        account->quota_bytes[i + 1] = ((const rse_config *)rses->items[i].values)->quota;
    pf_catalog_listen(on->catalog, PF_REQUEST_ADDED, on_request, on);
    for (guint i = 0; i < document->references->len; i++) {
        const pf_reference *reference = &g_array_index(document->references, pf_reference, i);
        if (reference->referent == PF_NAMES_RSE &&
            !pf_catalog_find_rse(on->catalog, reference->name.text))
            return pf_fail(err, "%s: there is no storage element \"%s\"; add it to \"rses\"",
                           reference->name.where, reference->name.text);
    }
    return 0;
}

static pf_refusal take_step(bench *on, const pf_section *step)
{
    for (size_t i = 0; i < G_N_ELEMENTS(passes); i++) {
        if (step->variant == &passes[i].table) {
            passes[i].run(on, step->variant_values);
            return PF_ACCEPTED;
        }
    }
    return PF_VARIANT(step, pf_step)->apply(on->catalog, NULL, step->variant_values);
}

static void run_steps(bench *on, cJSON *errors)
{
    for (size_t i = 0; i < on->config->steps.count; i++) {
        on->now_s++;
        pf_refusal refusal = take_step(on, &on->config->steps.items[i]);
        if (refusal && refusal < PF_NOTHING_TO_CHANGE) {
            const char *text = pf_refusal_text(refusal);
            g_autofree char *name = g_strndup(text, strcspn(text, ":"));
            cJSON *error = cJSON_CreateObject();
            cJSON_AddNumberToObject(error, "step", (double)i);
            cJSON_AddStringToObject(error, "error", name);
            cJSON_AddItemToArray(errors, error);
        }
        while (pf_rules_evaluate_next(on->catalog))
            continue;
        pf_catalog_count_usage(on->catalog);
    }
}

static void add_steps(pf_registry *registry)
{
    static const char *const on_data[] = {"add_files",   "add_collection", "attach", "detach",
                                          "close",       "touch",          "lose",   "add_rule",
                                          "delete_rule", "update_rule"};
    g_autoptr(pf_registry) standard = pf_standard_registry();
    for (size_t i = 0; i < G_N_ELEMENTS(on_data); i++)
        pf_registry_add(registry, &step_table,
                        pf_registry_find(standard, &pf_step_table, on_data[i]));
    for (size_t i = 0; i < G_N_ELEMENTS(passes); i++)
        pf_registry_add(registry, &step_table, &passes[i].table);
}

cJSON *pf_rule_case_run(const cJSON *json, const char *where, pf_error *err)
{
    g_autoptr(pf_document) document = pf_document_new(cJSON_Duplicate(json, true), where, ".");
    cJSON_DeleteItemFromObject(document->root, "expect");
    for (const cJSON *list = document->root->child; list; list = list->next)
        for (cJSON *item = list->child; item; item = item->next)
            translate(item);
    add_steps(document->registry);
    pf_section root;
    if (pf_document_parse(&root, document, &case_table, err) < 0)
        return NULL;
    bench on = {.config = root.values};
    g_autoptr(pf_catalog) catalog = on.catalog = pf_catalog_new(&on.now_s, 1);
    if (set_up(&on, document, err) < 0)
        return NULL;
    cJSON *state = cJSON_CreateObject();
    run_steps(&on, cJSON_AddArrayToObject(state, "errors"));
    pf_rule_case_describe(state, catalog);
    pf_catalog_audit(catalog, err);
    pf_id_queue_clear(&on.requests);
    return state;
}
