#include "catalog/rules/request.h"

#include "catalog/expression.h"
#include "catalog/replica.h"
#include "catalog/rules/lock.h"

pf_id pf_request_open(pf_catalog *catalog, pf_id replica, const pf_request *like)
{
    pf_replica *record = pf_replica_at(catalog, replica);
    pf_id id = pf_pool_take(&catalog->requests);
    *pf_request_at(catalog, id) = (pf_request){.replica = replica,
                                               .account = like->account,
                                               .activity = like->activity,
                                               .sources = like->sources,
                                               .created = pf_moment_of(*catalog->now_s),
                                               .priority = like->priority,
                                               .outcome = PF_UNTRIED};
    pf_replica_set(catalog, replica, PF_REPLICA_COPYING, pf_tombstone(record));
    record->has_request = true;
    record->request = id;
    pf_rse_at(catalog, record->rse)->open_requests++;
    catalog->request_counts.created++;
    return id;
}

void pf_request_for_rule(pf_catalog *catalog, pf_id replica, const pf_rule *rule, bool is_repair)
{
    const pf_rule_terms *terms = &rule->terms;
    const pf_request like = {.account = terms->account,
                             .activity = terms->activity,
                             .sources = pf_expression_resolve(catalog, terms->source_expression),
                             .priority = terms->priority};
    pf_id request = pf_request_open(catalog, replica, &like);
    pf_request_at(catalog, request)->retries = is_repair;
    pf_catalog_announce(catalog, PF_REQUEST_ADDED, request);
}

pf_id pf_request_cached_copy(pf_catalog *catalog, pf_id file, pf_id rse, const pf_request *like)
{
    if (pf_replica_find(catalog, file, rse))
        return PF_NONE;
    pf_id replica = pf_replica_add(catalog, file, rse, PF_FROM_CACHING);
    pf_replica_at(catalog, replica)->mark = pf_moment_of(*catalog->now_s);
    pf_catalog_announce(catalog, PF_REQUEST_ADDED, pf_request_open(catalog, replica, like));
    return replica;
}

/* Returns the replica that the request was for. */
static pf_id part_from_replica(pf_catalog *catalog, pf_id request)
{
    pf_id replica = pf_request_at(catalog, request)->replica;
    pf_replica *record = pf_replica_at(catalog, replica);
    pf_request_at(catalog, request)->replica = PF_NONE;
    record->has_request = false;
    record->place = (pf_heap_node){0};
    pf_rse_at(catalog, record->rse)->open_requests--;
    /* The reaper may have passed over the file's other replicas for this request's sake. */
    PF_EACH_REPLICA (other, catalog, record->file)
        if (!pf_replica_at(catalog, other)->place.position &&
            !pf_replica_at(catalog, other)->is_ripe)
            pf_replica_refile(catalog, other);
    return replica;
}

void pf_request_succeed(pf_catalog *catalog, pf_id request)
{
    pf_id replica = part_from_replica(catalog, request);
    pf_request_discard(catalog, request);
    catalog->request_counts.done++;
    pf_replica_set(catalog, replica, PF_REPLICA_AVAILABLE,
                   pf_tombstone(pf_replica_at(catalog, replica)));
    pf_locks_follow(catalog, replica, PF_LOCK_OK, NULL);
    pf_catalog_announce(catalog, PF_REPLICA_ARRIVED, replica);
}

bool pf_request_fail(pf_catalog *catalog, pf_id request, unsigned most_retries, const char *error)
{
    catalog->request_counts.failed++;
    if (pf_request_at(catalog, request)->retries++ < most_retries) {
        catalog->request_counts.created++;
        catalog->request_counts.retried++;
        return true;
    }
    pf_id replica = part_from_replica(catalog, request);
    pf_request_discard(catalog, request);
    pf_replica_release_space(catalog, replica);
    pf_replica_set(catalog, replica, PF_REPLICA_UNAVAILABLE,
                   pf_replica_at(catalog, replica)->is_locked ? PF_NEVER : PF_EPOCH);
    pf_locks_follow(catalog, replica, PF_LOCK_STUCK, error);
    pf_catalog_announce(catalog, PF_REPLICA_FAILED, replica);
    return false;
}

void pf_request_cancel(pf_catalog *catalog, pf_id request)
{
    catalog->request_counts.cancelled++;
    bool has_arrived = pf_request_at(catalog, request)->outcome == PF_DELIVERED;
    pf_id replica = part_from_replica(catalog, request);
    pf_catalog_announce(catalog, PF_REQUEST_CANCELLED, request);
    if (!has_arrived)
        pf_replica_release_space(catalog, replica);
    pf_catalog_announce(catalog, PF_REPLICA_FAILED, replica);
}

void pf_request_discard(pf_catalog *catalog, pf_id request)
{
    pf_pool_release(&catalog->requests, request);
}
