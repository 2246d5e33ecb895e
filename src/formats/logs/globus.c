/* The task documents of Globus's Transfer API. A task is a batch of files. */
#include "formats/logs/format.h"

#include <string.h>

static bool recognises(const pf_entry *entry)
{
    return pf_entry_knows(entry, "request_time") && pf_entry_knows(entry, "bytes_transferred") &&
           pf_entry_knows(entry, "files_transferred files");
}

static const char *read_task(pf_entry *entry)
{
    if (g_ascii_strcasecmp(pf_entry_peek(entry, "type"), "DELETE") == 0)
        return "not a finished transfer";
    pf_entry_put(entry, PF_FIELD_TYPE, "transfer", -1);
    pf_entry_take(entry, PF_FIELD_SOURCE,
                  "source_endpoint_display_name source_endpoint source_endpoint_id");
    pf_entry_take(entry, PF_FIELD_DESTINATION,
                  "destination_endpoint_display_name destination_endpoint destination_endpoint_id");
    /* "files" also counts those that were skipped, whose bytes did not move. */
    pf_entry_take(entry, PF_FIELD_FILES, "files_transferred files");
    /* A task that is suspended is INACTIVE. */
    const char *status = pf_entry_peek(entry, "status");
    if (*status && g_ascii_strcasecmp(status, "SUCCEEDED") != 0)
        return g_ascii_strcasecmp(status, "FAILED") == 0 ? "failed" : "not a finished transfer";
    if (g_str_equal(pf_entry_text(entry, PF_FIELD_FILES), "0"))
        return "without a file to move";
    pf_entry_take(entry, PF_FIELD_TOTAL_SIZE, "bytes_transferred");
    pf_entry_take(entry, PF_FIELD_CONCURRENCY, "concurrency");
    pf_entry_take(entry, PF_FIELD_STREAMS, "parallelism");
    pf_entry_take(entry, PF_FIELD_PIPELINING, "pipelining");
    pf_entry_take(entry, PF_FIELD_UUID, "task_id");
    pf_entry_take(entry, PF_FIELD_SUBMIT, "request_time");
    pf_entry_take(entry, PF_FIELD_END, "completion_time");
    return NULL;
}

const pf_log_format pf_globus_format = {"globus", recognises, read_task};
