/* The whole state of a small catalogue, as JSON. */
#include "judges/rule_case.h"

#include "catalog/did.h"
#include "catalog/rules/rule.h"

#include <string.h>

static void describe_rules(cJSON *rules, const pf_catalog *catalog)
{
    for (pf_id id = 1; id <= catalog->rules.last; id++) {
        const pf_rule *rule = pf_rule_at(catalog, id);
        if (rule->state == PF_RULE_GONE)
            continue;
        cJSON *item = cJSON_AddObjectToObject(rules, rule->terms.label ? rule->terms.label : "");
        cJSON_AddStringToObject(item, "state", pf_rule_state_names[rule->state]);
        cJSON_AddNumberToObject(item, "locks_ok", rule->locks[PF_LOCK_OK]);
        cJSON_AddNumberToObject(item, "locks_replicating", rule->locks[PF_LOCK_REPLICATING]);
        cJSON_AddNumberToObject(item, "locks_stuck", rule->locks[PF_LOCK_STUCK]);
    }
}

/* Returns the number of its locks. */
static unsigned describe_rse(cJSON *replicas, cJSON *tombstones, const pf_catalog *catalog,
                             pf_id rse)
{
    static const char *const states[] = {"", "COPYING", "AVAILABLE", "UNAVAILABLE",
                                         "BEING_DELETED"};
    unsigned locks = 0;
    for (pf_id id = 1; id <= catalog->replicas.last; id++) {
        const pf_replica *replica = pf_replica_at(catalog, id);
        if (replica->state == PF_REPLICA_GONE || replica->rse != rse)
            continue;
        const char *file = pf_did_name(catalog, replica->file, &(pf_label){0});
        cJSON_AddStringToObject(replicas, file, states[replica->state]);
        if (pf_tombstone(replica) == PF_EPOCH)
            cJSON_AddStringToObject(tombstones, file, "epoch");
        else if (pf_tombstone(replica))
            cJSON_AddNumberToObject(tombstones, file, pf_moment_seconds(pf_tombstone(replica)));
        PF_EACH_LOCK (lock, catalog, id)
            locks++;
    }
    return locks;
}

void pf_rule_case_describe(cJSON *state, const pf_catalog *catalog)
{
    describe_rules(cJSON_AddObjectToObject(state, "rules"), catalog);
    cJSON *locks = cJSON_AddObjectToObject(state, "locks");
    cJSON *replicas = cJSON_AddObjectToObject(state, "replicas");
    cJSON *tombstones = cJSON_AddObjectToObject(state, "tombstones");
    int64_t queued = 0;
    for (pf_id id = 1; id <= catalog->listed_rses; id++) {
        const pf_rse *rse = pf_rse_at(catalog, id);
        cJSON_AddNumberToObject(locks, rse->name,
                                describe_rse(cJSON_AddObjectToObject(replicas, rse->name),
                                             cJSON_AddObjectToObject(tombstones, rse->name),
                                             catalog, id));
        queued += rse->open_requests;
    }
    cJSON *transfers = cJSON_AddObjectToObject(state, "transfers");
    cJSON_AddNumberToObject(transfers, "created", (double)catalog->request_counts.created);
    cJSON_AddNumberToObject(transfers, "queued", (double)queued);
    cJSON_AddNumberToObject(transfers, "done", (double)catalog->request_counts.done);
    cJSON_AddNumberToObject(transfers, "failed", (double)catalog->request_counts.failed);

    cJSON *dids = cJSON_AddArrayToObject(state, "dids");
    g_autoptr(GList) names =
        g_list_sort(g_hash_table_get_keys(catalog->dids_by_name), (GCompareFunc)strcmp);
    for (const GList *name = names; name; name = name->next)
        cJSON_AddItemToArray(dids, cJSON_CreateString(name->data));
}
