/* FTS's completion messages. */
#include "formats/logs/format.h"

#include <string.h>

static bool recognises(const pf_entry *entry)
{
    return pf_entry_knows(entry, "tr_timestamp_start timestamp_tr_st");
}

typedef struct side {
    const char *element, *host, *url; /* the names of its fields */
} side;

static const side source = {"file_metadata.src_rse", "src_hostname", "src_se src_url"};
static const side destination = {"file_metadata.dst_rse", "dst_hostname", "dst_se dst_url"};

static const char *host_of(const pf_entry *entry, const side *end)
{
    const char *host = pf_entry_peek(entry, end->host);
    size_t length = strlen(host);
    host = *host ? host : pf_url_host(pf_entry_peek(entry, end->url), &length);
    return g_string_chunk_insert_len(entry->texts, host, (gssize)length);
}

/* The storage element if Rucio submitted it, and else the host. */
static void take_endpoint(pf_entry *entry, pf_field field, const side *end)
{
    if (!pf_entry_take(entry, field, end->element))
        pf_entry_put(entry, field, host_of(entry, end), -1);
}

static const char *job_of(const pf_entry *entry)
{
    const char *job = pf_entry_peek(entry, "job_id");
    const char *tail = *job ? NULL : g_strrstr(pf_entry_peek(entry, "tr_id"), "__");
    return tail ? tail + 2 : job;
}

static bool has_several_sources(const pf_entry *entry)
{
    return g_ascii_strcasecmp(pf_entry_peek(entry, "job_m_replica"), "true") == 0 ||
           g_ascii_strcasecmp(pf_entry_peek(entry, "job_metadata.multi_sources"), "true") == 0;
}

/* NULL if nothing is known under that key, and "" if several things are. */
static const char *recall(GHashTable *memory, const char *kind, const char *key)
{
    g_autofree char *both = g_strconcat(kind, "\n", key, NULL);
    return g_hash_table_lookup(memory, both);
}

static void remember(GHashTable *memory, const char *kind, const char *key, const char *value)
{
    const char *known = recall(memory, kind, key);
    if (*key && *value && (!known || (*known && !g_str_equal(known, value))))
        g_hash_table_insert(memory, g_strconcat(kind, "\n", key, NULL),
                            g_strdup(known ? "" : value));
}

static void learn_side(GHashTable *memory, const pf_entry *entry, const side *end)
{
    const char *element = pf_entry_peek(entry, end->element), *host = host_of(entry, end);
    remember(memory, "element on", host, element);
    remember(memory, "host of", element, host);
}

/* Which elements are on which hosts, and which source failed in a job that has several. */
static void learn(GHashTable *memory, const pf_entry *entry)
{
    const char *state = pf_entry_peek(entry, "t_final_transfer_state");
    if (!*state)
        return;
    learn_side(memory, entry, &destination);
    if (!has_several_sources(entry))
        learn_side(memory, entry, &source);
    else if (g_ascii_strcasecmp(state, "Ok") != 0)
        remember(memory, "failed in", job_of(entry), pf_entry_peek(entry, "src_url src_hostname"));
}

/* The whole file is searched, since messages come in any order. */
static void learn_all(pf_entry *entry)
{
    g_auto(pf_error) ignored = {0};
    g_auto(pf_error) faults = {0};
    g_autoptr(pf_records) again = pf_records_reopen(entry->records);
    g_autoptr(GStringChunk) texts = g_string_chunk_new(256);
    entry->memory = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    while (again && pf_records_next(again, &faults, &ignored) > 0) {
        learn(entry->memory, &(pf_entry){.records = again, .texts = texts});
        g_string_chunk_clear(texts);
    }
}

/* Rucio's metadata names the first source, whichever one FTS came to use. */
static void correct_source(pf_entry *entry)
{
    const char *named = pf_entry_peek(entry, source.element), *host = host_of(entry, &source);
    if (!*named || !*host)
        return;
    const char *failed = recall(entry->memory, "failed in", job_of(entry));
    const char *usual = recall(entry->memory, "host of", named);
    const char *there = recall(entry->memory, "element on", host);
    bool is_confirmed = g_strcmp0(there, named) == 0 || g_strcmp0(usual, host) == 0;
    if ((failed && !g_str_equal(failed, pf_entry_peek(entry, "src_url src_hostname"))) ||
        (!is_confirmed && usual && *usual))
        pf_entry_put(entry, PF_FIELD_SOURCE, there && *there && !is_confirmed ? there : host, -1);
    else if (!is_confirmed)
        pf_records_explain(
            entry->records, entry->feeds[PF_FIELD_SOURCE].column,
            "is taken for the source, though it is only the first of several and "
            "no other message shows its host; to go by hosts, add "
            "`log.columns: source=src_hostname` `log.columns: destination=dst_hostname`");
}

/* A phase that was not reached has the time 0. */
static bool take_time(pf_entry *entry, pf_field field, const char *name)
{
    const char *text = pf_entry_peek(entry, name);
    return text[strspn(text, "0.")] && pf_entry_take(entry, field, name);
}

static const char *read_message(pf_entry *entry)
{
    if (!entry->memory && has_several_sources(entry))
        learn_all(entry);
    /* Of a pipe, only what has passed is known. */
    if (entry->memory)
        learn(entry->memory, entry);
    const char *state = pf_entry_peek(entry, "t_final_transfer_state");
    if (!*state && pf_entry_knows(entry, "t_final_transfer_state"))
        return "not a finished transfer";
    pf_entry_put(entry, PF_FIELD_TYPE, "transfer", -1);
    take_endpoint(entry, PF_FIELD_SOURCE, &source);
    take_endpoint(entry, PF_FIELD_DESTINATION, &destination);
    if (has_several_sources(entry))
        correct_source(entry);
    if (*state && g_ascii_strcasecmp(state, "Ok") != 0)
        return "failed";
    pf_entry_take(entry, PF_FIELD_STREAMS, "nstreams nr_streams nostreams");
    pf_entry_put_did(entry, PF_FIELD_FILE, "file_metadata.scope", "file_metadata.name dst_url");
    pf_entry_take(entry, PF_FIELD_SIZE, "f_size file_size tr_bt_transfered");
    const char *url = pf_entry_peek(entry, "dst_url dst_se");
    if (strstr(url, "://"))
        pf_entry_put(entry, PF_FIELD_PROTOCOL, url, strstr(url, "://") - url);
    pf_entry_put(entry, PF_FIELD_UUID, job_of(entry), -1);
    bool has_start = take_time(entry, PF_FIELD_START, "tr_timestamp_start");
    bool has_end = take_time(entry, PF_FIELD_END, "tr_timestamp_complete");
    take_time(entry, has_start ? PF_FIELD_TRANSFER : PF_FIELD_START, "timestamp_tr_st");
    take_time(entry, has_end ? PF_FIELD_VALIDATION : PF_FIELD_END, "timestamp_tr_comp");
    return NULL;
}

const pf_log_format pf_fts_format = {"fts", recognises, read_message};
