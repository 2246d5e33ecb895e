/* Rucio's transfer events, and the traces of its clients and of pilots. */
#include "formats/logs/format.h"

#include <math.h>
#include <string.h>

#define SOURCES "src_rse src_endpoint"
#define DESTINATIONS "dst_rse dest_rse dst_endpoint"

/* A stream may open with events of queueing, which would pass for a plain table's transfers. */
static bool has_events(const pf_entry *entry)
{
    return pf_entry_knows(entry, SOURCES) && pf_entry_knows(entry, DESTINATIONS) &&
           pf_entry_knows(entry, "bytes file_size") &&
           (pf_entry_knows(entry, "transferred_at event_type") ||
            g_str_has_prefix(pf_entry_peek(entry, "type"), "transfer-"));
}

static const char *read_event(pf_entry *entry)
{
    /* An export of finished transfers may have lost the envelope. */
    g_autofree char *event =
        g_strdelimit(g_ascii_strdown(pf_entry_peek(entry, "event_type type"), -1), "_", '-');
    bool is_named = pf_entry_knows(entry, "event_type") || strchr(event, '-');
    static const char *const failures[] = {"transfer-failed", "transfer-lost",
                                           "transfer-submission-failed", NULL};
    pf_entry_take(entry, PF_FIELD_SOURCE, SOURCES);
    pf_entry_take(entry, PF_FIELD_DESTINATION, DESTINATIONS);
    if (is_named ? g_strv_contains(failures, event) : *pf_entry_peek(entry, "reason") != '\0')
        return "failed";
    if (is_named && !g_str_equal(event, "transfer-done"))
        return "not a finished transfer";
    pf_entry_put(entry, PF_FIELD_TYPE, "transfer", -1);
    pf_entry_put_did(entry, PF_FIELD_FILE, "scope", "name");
    pf_entry_put_did(entry, PF_FIELD_DATASET, "datasetScope", "dataset");
    pf_entry_take(entry, PF_FIELD_SIZE, "bytes file_size");
    pf_entry_take(entry, PF_FIELD_PROTOCOL, "protocol");
    pf_entry_take(entry, PF_FIELD_UUID, "transfer_id");
    pf_entry_take(entry, PF_FIELD_SUBMIT, "submitted_at");
    pf_entry_take(entry, PF_FIELD_START, "started_at");
    pf_entry_take(entry, PF_FIELD_END, "transferred_at");
    /* It wraps at one day, and so only stands in for a missing time. */
    if (*pf_entry_peek(entry, "duration") != '-')
        pf_entry_take(entry, PF_FIELD_DURATION, "duration");
    return NULL;
}

const pf_log_format pf_rucio_events_format = {"rucio-events", has_events, read_event};

static bool has_traces(const pf_entry *entry)
{
    return pf_entry_knows(entry, "eventType") && pf_entry_knows(entry, "remoteSite clientState");
}

/* NULL for what moves no whole file. */
static const char *type_of_trace(const char *event)
{
    if (g_str_has_suffix(event, "_es"))
        return NULL;
    event += g_str_has_prefix(event, "sm_") ? strlen("sm_") : 0;
    if (g_str_equal(event, "download") || g_str_has_prefix(event, "get"))
        return "download";
    return g_str_equal(event, "upload") || g_str_has_prefix(event, "put") ? "upload" : NULL;
}

/* PF_NO_TIMESTAMP if it is missing or no time. */
static pf_timestamp time_in(const pf_entry *entry, const char *name)
{
    pf_timestamp time = PF_NO_TIMESTAMP;
    int column = pf_entry_find(entry, name);
    return column < 0 || pf_records_time(entry->records, column, NAN, &time) ? PF_NO_TIMESTAMP
                                                                             : time;
}

/* The pilot keeps one report for all of a job's files, and renews only catStart and timeEnd for
 * each. The first pilot made a report for each file, in which catStart came before the phases. */
static bool has_times_of_job(const pf_entry *entry)
{
    pf_timestamp file = time_in(entry, "catStart");
    if (file == PF_NO_TIMESTAMP)
        return false;
    pf_timestamp phase = time_in(entry, "transferStart relativeStart");
    return file > phase || (file == phase && file >= time_in(entry, "validateStart"));
}

static void read_trace_times(pf_entry *entry)
{
    /* Rucio's client times the file itself, and passes on whatever a pilot has given it. */
    bool is_from_client =
        pf_entry_knows(entry, "catStart") && pf_entry_find(entry, "transferEnd") >= 0;
    if (is_from_client || has_times_of_job(entry)) {
        pf_entry_take(entry, PF_FIELD_START, is_from_client ? "transferStart" : "catStart");
        pf_entry_take(entry, PF_FIELD_END, is_from_client ? "transferEnd" : "timeEnd");
        return;
    }
    pf_entry_take(entry, PF_FIELD_SUBMIT, "timeStart");
    if (pf_entry_take(entry, PF_FIELD_START, "relativeStart"))
        pf_entry_take(entry, PF_FIELD_TRANSFER, "transferStart");
    else
        pf_entry_take(entry, PF_FIELD_START, "transferStart");
    if (pf_entry_find(entry, "timeEnd") >= 0 &&
        pf_entry_take(entry, PF_FIELD_VALIDATION, "validateStart"))
        pf_entry_take(entry, PF_FIELD_END, "timeEnd");
    else
        pf_entry_take(entry, PF_FIELD_END, "transferEnd timeEnd");
    if (pf_entry_find(entry, "timeStart relativeStart transferStart transferEnd timeEnd") < 0)
        pf_entry_take(entry, PF_FIELD_SUBMIT, "traceTimeentryUnix traceTimeentry");
}

/* NULL if a file was copied. */
static const char *judge_client_state(const char *state)
{
    static const char *const reasons[][2] = {{"", NULL},
                                             {"DONE", NULL},
                                             {"ALREADY_DONE", "there already"},
                                             {"FOUND_IN_PCACHE", "there already"},
                                             {"FOUND_ROOT", "read in place"},
                                             {"INIT_REPORT", "not a finished transfer"},
                                             {"PROCESSING", "not a finished transfer"}};
    for (size_t i = 0; i < G_N_ELEMENTS(reasons); i++)
        if (g_ascii_strcasecmp(state, reasons[i][0]) == 0)
            return reasons[i][1];
    return "failed";
}

/* A client that is told of no site calls its own ROAMING. */
static void take_client(pf_entry *entry, pf_field field)
{
    bool roams = g_ascii_strcasecmp(pf_entry_peek(entry, "localSite"), "ROAMING") == 0;
    pf_entry_take(entry, field, roams ? "hostname ip localSite" : "localSite hostname");
    if (roams && pf_entry_find(entry, "hostname ip") < 0)
        pf_records_explain(entry->records, entry->feeds[field].column,
                           "is read as one site, though it stands for any client without one; "
                           "export hostname too");
}

static const char *read_trace(pf_entry *entry)
{
    g_autofree char *event = g_ascii_strdown(pf_entry_peek(entry, "eventType"), -1);
    const char *type = type_of_trace(event), *state = pf_entry_peek(entry, "clientState");
    if (!type)
        return "not a download or an upload";
    const char *reason = judge_client_state(state);
    if (reason && !g_str_equal(reason, "failed"))
        return reason;
    bool is_upload = *type == 'u';
    const char *remote = pf_entry_peek(entry, "remoteSite");
    pf_entry_put(entry, PF_FIELD_TYPE, type, -1);
    pf_entry_put(entry, is_upload ? PF_FIELD_DESTINATION : PF_FIELD_SOURCE, remote,
                 (gssize)strcspn(remote, ","));
    take_client(entry, is_upload ? PF_FIELD_SOURCE : PF_FIELD_DESTINATION);
    if (reason)
        return reason;
    pf_entry_put_did(entry, PF_FIELD_FILE, "scope", "filename name");
    pf_entry_put_did(entry, PF_FIELD_DATASET, "datasetScope", "dataset");
    pf_entry_take(entry, PF_FIELD_SIZE, "filesize bytes");
    pf_entry_take(entry, PF_FIELD_PROTOCOL, "protocol");
    pf_entry_take(entry, PF_FIELD_UUID, "uuid");
    read_trace_times(entry);
    return NULL;
}

const pf_log_format pf_rucio_traces_format = {"rucio-traces", has_traces, read_trace};
