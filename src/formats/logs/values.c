/* From a row's texts to its values. */
#include "base/text.h"
#include "formats/logs/batch.h"

#include <math.h>
#include <string.h>

typedef struct conversion {
    const pf_entry *entry;
    pf_error *faults;
} conversion;

static void refuse(const conversion *self, pf_field field, const char *fault)
{
    const pf_records *records = self->entry->records;
    int column = self->entry->feeds[field].column;
    if (fault)
        pf_fail(self->faults, "%s:%u: %s: \"%.80s\" %s", pf_records_path(records),
                pf_records_line(records),
                column < 0 ? pf_field_name(field) : pf_records_name(records, column),
                column < 0 ? pf_entry_text(self->entry, field) : pf_records_text(records, column),
                fault);
}

static bool has(const pf_entry *entry, pf_field field)
{
    return *pf_entry_text(entry, field) != '\0';
}

static pf_trace_type read_type(const conversion *self)
{
    for (int type = 0; pf_trace_types[type]; type++)
        if (g_ascii_strcasecmp(pf_entry_text(self->entry, PF_FIELD_TYPE), pf_trace_types[type]) ==
            0)
            return (pf_trace_type)type;
    refuse(self, PF_FIELD_TYPE, "is unknown; write download, upload or transfer");
    return PF_TRACE_UNTYPED;
}

static const char *read_endpoint(const conversion *self, pf_field field)
{
    const char *text = pf_entry_text(self->entry, field);
    if (!*text && field != PF_FIELD_SOURCE)
        refuse(self, field, "is empty; name a site or a storage element");
    else if (!*text && !has(self->entry, PF_FIELD_FILE))
        refuse(self, field, "is empty; name a site or a storage element, or the file to find");
    else if (pf_has_control_character(text))
        refuse(self, field, "holds a control character; remove it");
    return text;
}

static double read_quantity(const conversion *self, pf_field field, double fallback)
{
    const pf_feed *feed = &self->entry->feeds[field];
    double value = fallback;
    if (field != PF_FIELD_SIZE && !has(self->entry, field))
        return fallback;
    const char *fault = pf_records_quantity(self->entry->records, feed->column,
                                            pf_field_unit(field), feed->scale, &value);
    if (!fault && field == PF_FIELD_MAX_RATE && value <= 0)
        fault = "is not a rate above 0; write one such as 400MB/s, or leave it empty";
    refuse(self, field, fault);
    return fault ? fallback : value;
}

static pf_timestamp read_time(const conversion *self, pf_field field)
{
    const pf_feed *feed = &self->entry->feeds[field];
    pf_timestamp time = PF_NO_TIMESTAMP;
    if (has(self->entry, field))
        refuse(self, field,
               pf_records_time(self->entry->records, feed->column, feed->scale, &time));
    return time;
}

/* A row that has one date for several times of day may pass midnight. A small step back is an error
 * instead. */
static void pass_midnight(const pf_entry *entry, pf_timestamp *times)
{
    const pf_timestamp day = INT64_C(86400000000000);
    pf_timestamp latest = PF_NO_TIMESTAMP;
    for (int phase = 0; phase < PF_MILESTONES; phase++) {
        if (times[phase] != PF_NO_TIMESTAMP && times[phase] + day / 2 < latest &&
            pf_records_shares_date(entry->records, entry->feeds[PF_FIELD_SUBMIT + phase].column))
            times[phase] += day;
        latest = MAX(latest, times[phase]);
    }
}

/* A duration gives whichever of start and end is missing. */
static void add_duration(const conversion *self, pf_timestamp *times)
{
    pf_timestamp start = times[PF_T_START] == PF_NO_TIMESTAMP && times[PF_T_END] == PF_NO_TIMESTAMP
                             ? times[PF_T_SUBMIT]
                             : times[PF_T_START];
    if ((start == PF_NO_TIMESTAMP) == (times[PF_T_END] == PF_NO_TIMESTAMP))
        return;
    double duration_ns = 1e9 * read_quantity(self, PF_FIELD_DURATION, NAN);
    if (duration_ns > (start == PF_NO_TIMESTAMP ? (double)times[PF_T_END] : 9e18 - (double)start))
        refuse(self, PF_FIELD_DURATION,
               "reaches beyond the years 1970 to 2255; name its unit, as in "
               "`log.columns: duration=THEIRS:ms`");
    else if (!isnan(duration_ns) && start == PF_NO_TIMESTAMP)
        times[PF_T_START] = times[PF_T_END] - llround(duration_ns);
    else if (!isnan(duration_ns))
        times[PF_T_END] = start + llround(duration_ns);
}

static uint32_t read_count(const conversion *self, pf_field field)
{
    uint32_t count = 0;
    if (pf_feed_is_set(&self->entry->feeds[field]))
        refuse(self, field, pf_entry_count(self->entry, field, &count));
    return count;
}

static void read_batch(const conversion *self, pf_log_row *row)
{
    const pf_feed *feeds = self->entry->feeds;
    uint32_t files = read_count(self, PF_FIELD_FILES);
    row->files = MAX(files, 1);
    row->concurrency = read_count(self, PF_FIELD_CONCURRENCY);
    row->streams = (uint16_t)read_count(self, PF_FIELD_STREAMS);
    row->pipelining = (uint16_t)read_count(self, PF_FIELD_PIPELINING);
    if (row->files == 1)
        return;
    if (feeds[PF_FIELD_TOTAL_SIZE].column == feeds[PF_FIELD_SIZE].column)
        row->bytes = (row->bytes + row->files / 2) / row->files;
    else if ((double)row->bytes * row->files > PF_MAX_BYTES)
        refuse(self, PF_FIELD_FILES,
               "files of this size are more than 4 EB; if the size is that of them all, name its "
               "column with `log.columns: total_size=THEIRS`");
    if (!*row->source && *row->file)
        refuse(self, PF_FIELD_SOURCE,
               "is empty, but a batch has no one file whose replica could be chosen; name its "
               "source");
}

static const char *judge_status(const pf_entry *entry)
{
    static const char *const reasons[] = {[PF_ROW_FAILED] = "failed",
                                          [PF_ROW_UNFINISHED] = "not a finished transfer",
                                          [PF_ROW_UNKNOWN] = "in an unknown state"};
    return reasons[pf_records_state(entry->records, entry->feeds[PF_FIELD_STATUS].column, NULL)];
}

static bool has_time(const pf_entry *entry)
{
    for (pf_field field = PF_FIELD_SUBMIT; field <= PF_FIELD_END; field++)
        if (has(entry, field))
            return true;
    return false;
}

static const char *find_gap(const pf_entry *entry)
{
    if (!has(entry, PF_FIELD_SOURCE) || !has(entry, PF_FIELD_DESTINATION))
        return "without a source or destination";
    return !has(entry, PF_FIELD_SIZE) ? "without a size"
           : !has_time(entry)         ? "without a time"
                                      : NULL;
}

const char *pf_entry_convert(const pf_entry *entry, bool is_foreign, pf_log_row *row,
                             pf_error *faults)
{
    const conversion self = {entry, faults};
    const char *reason = judge_status(entry);
    if (reason || (is_foreign && (reason = find_gap(entry))))
        return reason;
    *row = (pf_log_row){.type = read_type(&self),
                        .file = pf_entry_text(entry, PF_FIELD_FILE),
                        .dataset = pf_entry_text(entry, PF_FIELD_DATASET),
                        .protocol = pf_entry_text(entry, PF_FIELD_PROTOCOL),
                        .uuid = pf_entry_text(entry, PF_FIELD_UUID),
                        .line = pf_records_line(entry->records)};
    row->source = read_endpoint(&self, PF_FIELD_SOURCE);
    row->destination = read_endpoint(&self, PF_FIELD_DESTINATION);
    row->bytes = llround(read_quantity(&self, PF_FIELD_SIZE, 0));
    size_t before = faults->count;
    for (pf_field field = PF_FIELD_SUBMIT; field <= PF_FIELD_END; field++)
        row->times[field - PF_FIELD_SUBMIT] = read_time(&self, field);
    pass_midnight(entry, row->times);
    if (!has_time(entry))
        pf_fail(faults, "%s:%u: the row has no time; fill in t_submit or t_start",
                pf_records_path(entry->records), row->line);
    else if (faults->count == before)
        add_duration(&self, row->times);
    row->max_rate = read_quantity(&self, PF_FIELD_MAX_RATE, INFINITY);
    read_batch(&self, row);
    return NULL;
}
