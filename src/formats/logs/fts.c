/* FTS's completion messages. */
#include "formats/logs/format.h"

#include <string.h>

static bool recognises(const pf_entry *entry)
{
    return pf_entry_knows(entry, "tr_timestamp_start timestamp_tr_st");
}

/* The storage element if Rucio submitted it, and else the host. */
static void take_endpoint(pf_entry *entry, pf_field field, const char *names, const char *urls)
{
    if (pf_entry_take(entry, field, names))
        return;
    const char *url = pf_entry_peek(entry, urls);
    const char *host = strstr(url, "://") ? strstr(url, "://") + 3 : url;
    pf_entry_put(entry, field, host, (gssize)strcspn(host, *host == '[' ? "/" : ":/"));
}

/* A phase that was not reached has the time 0. */
static bool take_time(pf_entry *entry, pf_field field, const char *name)
{
    const char *text = pf_entry_peek(entry, name);
    return text[strspn(text, "0.")] && pf_entry_take(entry, field, name);
}

static const char *read_message(pf_entry *entry)
{
    const char *state = pf_entry_peek(entry, "t_final_transfer_state");
    if (pf_entry_knows(entry, "t_final_transfer_state") && g_ascii_strcasecmp(state, "Ok") != 0)
        return *state ? "failed" : "not a finished transfer";
    pf_entry_put(entry, PF_FIELD_TYPE, "transfer", -1);
    take_endpoint(entry, PF_FIELD_SOURCE, "file_metadata.src_rse src_hostname", "src_se src_url");
    take_endpoint(entry, PF_FIELD_DESTINATION, "file_metadata.dst_rse dst_hostname",
                  "dst_se dst_url");
    pf_entry_put_did(entry, PF_FIELD_FILE, "file_metadata.scope", "file_metadata.name dst_url");
    pf_entry_take(entry, PF_FIELD_SIZE, "f_size file_size tr_bt_transfered");
    const char *url = pf_entry_peek(entry, "dst_url dst_se");
    if (strstr(url, "://"))
        pf_entry_put(entry, PF_FIELD_PROTOCOL, url, strstr(url, "://") - url);
    const char *job = g_strrstr(pf_entry_peek(entry, "tr_id"), "__");
    if (!pf_entry_take(entry, PF_FIELD_UUID, "job_id") && job)
        pf_entry_put(entry, PF_FIELD_UUID, job + 2, -1);
    bool has_start = take_time(entry, PF_FIELD_START, "tr_timestamp_start");
    bool has_end = take_time(entry, PF_FIELD_END, "tr_timestamp_complete");
    take_time(entry, has_start ? PF_FIELD_TRANSFER : PF_FIELD_START, "timestamp_tr_st");
    take_time(entry, has_end ? PF_FIELD_VALIDATION : PF_FIELD_END, "timestamp_tr_comp");
    return NULL;
}

const pf_log_format pf_fts_format = {"fts", recognises, read_message};
