/* Any table of transfers, by the names of its columns. */
#include "formats/logs/format.h"

/* Folded, and the likeliest first. "time" is none: it names starts, ends and durations alike. */
static const char *const aliases[PF_FIELDS] = {
    [PF_FIELD_TYPE] = "",
    [PF_FIELD_FILE] = "file filename lfn name path",
    [PF_FIELD_DATASET] = "dataset",
    [PF_FIELD_SOURCE] = "source sourcerse srcrse src from sourcesite srcsite sourcehost srchost "
                        "srchostname sourcese srcse srcendpoint sourceendpoint origin",
    [PF_FIELD_DESTINATION] = "destination destinationrse dstrse destrse dst dest to target "
                             "destinationsite dstsite destsite destinationhost dsthost desthost "
                             "dsthostname destse dstse dstendpoint destinationendpoint",
    [PF_FIELD_SIZE] = "size bytes filesize nbytes fsize bytestransferred transferredbytes volume",
    [PF_FIELD_PROTOCOL] = "protocol",
    [PF_FIELD_UUID] = "uuid",
    [PF_FIELD_SUBMIT] = "tsubmit submittedat submitted submittime submit queuedat submitdate",
    [PF_FIELD_START] =
        "tstart startedat starttime start started begin startdate transferstart begintime "
        "timestarted datestarted begindate",
    [PF_FIELD_TRANSFER] = "ttransfer",
    [PF_FIELD_VALIDATION] = "tvalidation",
    [PF_FIELD_END] =
        "tend endedat endtime end ended finishedat finishtime finished finish "
        "completedat completed transferredat enddate transferend stop stoptime "
        "timefinished timeended timecompleted datefinished dateended datecompleted finishdate",
    [PF_FIELD_MAX_RATE] = "maxrate",
    [PF_FIELD_DURATION] =
        "duration elapsed elapsedtime transfertime filetransfertime transferduration",
    [PF_FIELD_TOTAL_SIZE] = "totalsize totalbytes",
    [PF_FIELD_STATUS] =
        "status state filestate result outcome success transferstatus transferstate "
        "finalstate finalstatus successful succeeded statuscode httpstatus exitcode returncode"};
/* These stand for the start only in a table with no other. */
static const char moments[] = "timestamp @timestamp datetime date day transferdate";

GPtrArray *pf_plain_words(void)
{
    GPtrArray *words = g_ptr_array_new_null_terminated(128, g_free, TRUE);
    for (const char *const *name = pf_trace_columns; *name; name++)
        g_ptr_array_add(words, g_strdup(*name));
    g_autoptr(GString) all = g_string_new("eventtype remotesite trtimestampstart timestamp");
    for (int field = PF_FIELD_SOURCE; field <= PF_FIELD_DURATION; field++)
        if (aliases[field])
            g_string_append_printf(all, " %s", aliases[field]);
    g_autofree char **others = g_strsplit(all->str, " ", -1);
    for (char **word = others; *word; word++)
        g_ptr_array_add(words, *word);
    return words;
}

static void match(const pf_records *records, pf_feed *feeds, pf_field field, const char *names)
{
    g_auto(GStrv) list = g_strsplit(names, " ", -1);
    /* "Source (IP)" yields to "src", but "Size (GB)" is as good as "size". */
    for (int is_exact = pf_field_unit(field) == PF_UNIT_NONE; is_exact >= 0; is_exact--) {
        for (char **name = list; *name && !pf_feed_is_set(&feeds[field]); name++) {
            int column = (is_exact ? pf_records_exact_column : pf_records_column)(records, *name);
            if (column >= 0 && !pf_feeds_have(feeds, column))
                feeds[field].column = column;
        }
    }
}

bool pf_plain_is_native(const pf_records *records)
{
    bool has_time = false;
    for (pf_field field = PF_FIELD_SUBMIT; field <= PF_FIELD_END; field++)
        has_time = has_time || pf_records_exact_column(records, pf_field_name(field)) >= 0;
    for (pf_field field = PF_FIELD_SOURCE; field <= PF_FIELD_SIZE; field++)
        if (pf_records_exact_column(records, pf_field_name(field)) < 0)
            return false;
    return has_time;
}

void pf_plain_match(const pf_records *records, pf_feed *feeds)
{
    bool is_native = pf_plain_is_native(records);
    if (!pf_feed_is_set(&feeds[PF_FIELD_SIZE]))
        feeds[PF_FIELD_SIZE] = feeds[PF_FIELD_TOTAL_SIZE];
    for (pf_field field = 0; field < PF_FIELD_FILES; field++) {
        if (!is_native)
            match(records, feeds, field, aliases[field]);
        else if (!pf_feed_is_set(&feeds[field]))
            feeds[field].column = pf_records_column(records, pf_field_name(field));
    }
    if (!is_native && !pf_feed_is_set(&feeds[PF_FIELD_SUBMIT]))
        match(records, feeds, PF_FIELD_START, pf_feed_is_set(&feeds[PF_FIELD_END]) ? "" : moments);
    if (!pf_feed_is_set(&feeds[PF_FIELD_END]) ||
        (!is_native && !pf_feed_is_set(&feeds[PF_FIELD_START])))
        match(records, feeds, PF_FIELD_DURATION, aliases[PF_FIELD_DURATION]);
    if (!pf_feed_is_set(&feeds[PF_FIELD_SIZE])) {
        match(records, feeds, PF_FIELD_TOTAL_SIZE, aliases[PF_FIELD_TOTAL_SIZE]);
        feeds[PF_FIELD_SIZE] = feeds[PF_FIELD_TOTAL_SIZE];
    }
    bool is_named = pf_feed_is_set(&feeds[PF_FIELD_STATUS]);
    match(records, feeds, PF_FIELD_STATUS, aliases[PF_FIELD_STATUS]);
    /* A trace may carry any further column, and that may be a "state" in another sense. */
    int *status = &feeds[PF_FIELD_STATUS].column;
    if (is_native && !is_named && *status >= 0 && !pf_records_hold_states(records, *status))
        *status = -1;
    pf_records_dedicate(records, feeds[PF_FIELD_DURATION].column);
}

int pf_plain_second_status(const pf_records *records, const pf_feed *feeds)
{
    g_auto(GStrv) names = g_strsplit(aliases[PF_FIELD_STATUS], " ", -1);
    for (char **name = names; *name && feeds[PF_FIELD_STATUS].column >= 0; name++) {
        int column = pf_records_column(records, *name);
        if (column >= 0 && !pf_feeds_have(feeds, column))
            return column;
    }
    return -1;
}

const pf_log_format pf_plain_format = {.name = "table"};
