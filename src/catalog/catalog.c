#include "catalog/catalog.h"

#include <math.h>
#include <string.h>

G_STATIC_ASSERT(sizeof(pf_file) == 16 && sizeof(pf_replica) == 32 && sizeof(pf_lock) == 16);

typedef struct subscriber {
    pf_listener listener;
    void *context;
    pf_event event;
} subscriber;

static void free_rse(void *memory)
{
    pf_rse *rse = memory;
    if (!rse)
        return;
    pf_heap_clear(&rse->ripening);
    g_slist_free_full(rse->evictors, pf_evictor_free);
    if (rse->listeners)
        g_array_unref(rse->listeners);
    g_free(rse);
}

static void free_account(void *account)
{
    pf_account *self = account;
    g_free(self->quota_bytes);
    g_free(self->locked_bytes);
    g_free(self->counted_bytes);
    g_array_unref(self->global_quotas);
    g_free(self);
}

static void free_rse_set(void *set)
{
    g_array_unref(((pf_rse_set *)set)->ids);
    g_free(((pf_rse_set *)set)->contains);
    g_free(((pf_rse_set *)set)->fault);
    g_free(set);
}

static void free_ids(void *ids)
{
    if (ids)
        g_array_unref(ids);
}

static GHashTable *arrays_by_text(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free_ids);
}

pf_catalog *pf_catalog_new(const double *now_s, uint64_t seed)
{
    pf_catalog *catalog = g_new(pf_catalog, 1);
    *catalog =
        (pf_catalog){.rses = g_ptr_array_new_with_free_func(free_rse),
                     .rse_names = pf_names_new(),
                     .holders = arrays_by_text(),
                     .name_listeners = {arrays_by_text(), arrays_by_text()},
                     .rse_sets = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free_rse_set),
                     .accounts = g_ptr_array_new_with_free_func(free_account),
                     .files.record_size = sizeof(pf_file),
                     .collections.record_size = sizeof(pf_collection),
                     .replicas.record_size = sizeof(pf_replica),
                     .locks.record_size = sizeof(pf_lock),
                     .rules.record_size = sizeof(pf_rule),
                     .requests.record_size = sizeof(pf_request),
                     .dids_by_name = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
                     .file_names = g_hash_table_new(NULL, NULL),
                     .more_parents = g_hash_table_new_full(NULL, NULL, NULL, free_ids),
                     .first_rules = g_hash_table_new(NULL, NULL),
                     .stuck_since = g_hash_table_new(NULL, NULL),
                     .popularities.record_size = sizeof(uint16_t),
                     .file_ties.record_size = sizeof(pf_file_ties),
                     .texts = g_string_chunk_new(1024),
                     .seed = seed,
                     .random = pf_random_stream(seed, "catalogue", "placement"),
                     .now_s = now_s};
    g_ptr_array_add(catalog->rses, NULL);
    for (int event = 0; event < PF_EVENTS; event++)
        catalog->listeners[event] = g_array_new(FALSE, FALSE, sizeof(subscriber));
    return catalog;
}

static void free_records(pf_catalog *catalog)
{
    for (pf_id id = 1; id <= catalog->collections.last; id++) {
        free_ids(pf_collection_at(catalog, id)->children);
        free_ids(pf_collection_at(catalog, id)->parents);
    }
    for (pf_id id = 1; id <= catalog->rules.last; id++) {
        free_ids(pf_rule_at(catalog, id)->replicas);
        free_ids(pf_rule_at(catalog, id)->suspects);
    }
    pf_pool *const pools[] = {&catalog->files, &catalog->collections, &catalog->replicas,
                              &catalog->locks, &catalog->rules,       &catalog->requests};
    for (size_t i = 0; i < G_N_ELEMENTS(pools); i++)
        pf_pool_clear(pools[i]);
}

void pf_catalog_free(pf_catalog *catalog)
{
    if (!catalog)
        return;
    free_records(catalog);
    GHashTable *const tables[] = {catalog->rse_sets,    catalog->dids_by_name,
                                  catalog->file_names,  catalog->more_parents,
                                  catalog->first_rules, catalog->stuck_since};
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
        g_hash_table_unref(tables[i]);
    for (int event = 0; event < PF_EVENTS; event++)
        g_array_unref(catalog->listeners[event]);
    g_ptr_array_unref(catalog->rses);
    g_ptr_array_unref(catalog->accounts);
    g_hash_table_unref(catalog->holders);
    for (int part = 0; part < PF_NAME_PARTS; part++)
        g_hash_table_unref(catalog->name_listeners[part]);
    pf_names_free(catalog->rse_names);
    g_string_chunk_free(catalog->texts);
    pf_side_table_clear(&catalog->popularities);
    pf_side_table_clear(&catalog->file_ties);
    pf_id_queue_clear(&catalog->evaluations);
    pf_id_queue_clear(&catalog->injections);
    pf_heap_clear(&catalog->expiring_rules);
    pf_heap_clear(&catalog->expiring_collections);
    pf_heap_clear(&catalog->stuck_rules);
    g_free(catalog);
}

/* `subscribers` may be NULL. Returns the list. */
static GArray *subscribe(GArray *subscribers, subscriber added)
{
    return g_array_append_val(subscribers ? subscribers : g_array_new(FALSE, FALSE, sizeof added),
                              added);
}

void pf_catalog_listen(pf_catalog *catalog, pf_event event, pf_listener listener, void *context)
{
    subscribe(catalog->listeners[event], (subscriber){listener, context, event});
}

void pf_rse_listen(pf_rse *rse, pf_event event, pf_listener listener, void *context)
{
    rse->listeners = subscribe(rse->listeners, (subscriber){listener, context, event});
}

enum { LONGEST_PREFIX = 31 };

void pf_catalog_listen_for_names(pf_catalog *catalog, pf_name_part part, const char *prefix,
                                 pf_listener listener, void *context)
{
    char *key =
        g_string_chunk_insert_len(catalog->texts, prefix, (gssize)strnlen(prefix, LONGEST_PREFIX));
    GArray *known = g_hash_table_lookup(catalog->name_listeners[part], key);
    GArray *all = subscribe(known, (subscriber){listener, context, PF_COLLECTION_ADDED});
    if (!known)
        g_hash_table_insert(catalog->name_listeners[part], key, all);
}

static void tell(const GArray *subscribers, pf_event event, pf_id id)
{
    for (guint i = 0; subscribers && i < subscribers->len; i++) {
        const subscriber *next = &g_array_index(subscribers, subscriber, i);
        if (next->event == event)
            next->listener(next->context, id);
    }
}

static void tell_by_name(const pf_catalog *catalog, pf_did did)
{
    const char *name = pf_collection_at(catalog, did)->name;
    const char *colon = strchr(name, ':');
    for (int part = 0; part < PF_NAME_PARTS; part++) {
        GHashTable *lists = catalog->name_listeners[part];
        const char *text = part == PF_OWN_NAME && colon ? colon + 1 : name;
        char prefix[LONGEST_PREFIX + 1] = "";
        for (size_t length = 0; g_hash_table_size(lists); length++) {
            tell(g_hash_table_lookup(lists, prefix), PF_COLLECTION_ADDED, did);
            if (length == LONGEST_PREFIX || !text[length])
                break;
            prefix[length] = text[length];
        }
    }
}

void pf_catalog_announce(const pf_catalog *catalog, pf_event event, pf_id id)
{
    if (event >= PF_REPLICA_REGISTERED && event <= PF_REPLICA_REAPING)
        tell(pf_rse_at(catalog, pf_replica_at(catalog, id)->rse)->listeners, event, id);
    tell(catalog->listeners[event], event, id);
    if (event == PF_COLLECTION_ADDED)
        tell_by_name(catalog, id);
}

const char *pf_refusal_text(pf_refusal refusal)
{
    static const char *const texts[] = {
        [PF_ACCEPTED] = "",
        [PF_UNSUPPORTED_OPERATION] =
            "UnsupportedOperation: its type, or being closed or locked, forbids this",
        [PF_DID_NOT_FOUND] = "DataIdentifierNotFound: there is no such file or collection there",
        [PF_DID_EXISTS] = "DataIdentifierAlreadyExists: the name is taken",
        [PF_FILE_EXISTS] = "FileAlreadyExists: the file is attached already",
        [PF_DUPLICATE_CONTENT] = "DuplicateContent: the collection is attached already",
        [PF_INVALID_VALUE] = "InvalidValueForKey: a rule needs one copy or more",
        [PF_INVALID_EXPRESSION] =
            "InvalidRSEExpression: the expression is malformed or matches nothing",
        [PF_INVALID_SOURCE_EXPRESSION] =
            "InvalidSourceReplicaExpression: the source expression is malformed or matches nothing",
        [PF_WRITE_BLOCKED] = "RSEWriteBlocked: no matching storage element may be written",
        [PF_INVALID_WEIGHT] =
            "InvalidRuleWeight: a matching storage element's weight is not a number",
        [PF_TOO_FEW_RSES] =
            "InsufficientTargetRSEs: there are fewer usable storage elements than copies",
        [PF_OVER_ACCOUNT_LIMIT] = "InsufficientAccountLimit: the account has too little quota",
        [PF_RSE_OVER_QUOTA] = "RSEOverQuota: the data would exceed max_space",
        [PF_DUPLICATE_RULE] = "DuplicateRule: the account has the same rule already",
        [PF_RULE_NOT_FOUND] = "RuleNotFound: there is no such rule",
        [PF_RSE_FULL] = "DestinationNotAccessible: the storage element is full",
        [PF_NOTHING_TO_CHANGE] =
            "had no effect: it names no change, or nothing that is there to change",
        [PF_SIZE_KEPT] = "names a file that exists with another size, which stays"};
    return texts[refusal];
}

pf_moment pf_moment_of(double time_s)
{
    return (pf_moment)fmin(time_s + 2, UINT32_MAX);
}
