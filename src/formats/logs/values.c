/* From a row's texts to its values. */
#include "base/text.h"
#include "formats/logs/format.h"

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
                pf_entry_text(self->entry, field), fault);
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
    enum { DAYS_TO_1970 = 25569, DAYS_TO_2150 = 91313 };
    const pf_feed *feed = &self->entry->feeds[field];
    pf_timestamp time = PF_NO_TIMESTAMP;
    double days = 0;
    if (!has(self->entry, field))
        return time;
    if (feed->scale != PF_SPREADSHEET_DAYS)
        refuse(self, field,
               pf_records_time(self->entry->records, feed->column, feed->scale, &time));
    else if (pf_records_quantity(self->entry->records, feed->column, PF_UNIT_NONE, 1, &days) ||
             days < DAYS_TO_1970 || days > DAYS_TO_2150)
        refuse(self, field,
               "is not a spreadsheet's count of days, such as 45355.21; take that unit away");
    else
        time = llround((days - DAYS_TO_1970) * 86400e3) * 1000 * 1000;
    return time;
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
               "reaches beyond the years 1970 to 2255; name its unit, as in --column "
               "duration=THEIRS:ms");
    else if (!isnan(duration_ns) && start == PF_NO_TIMESTAMP)
        times[PF_T_START] = times[PF_T_END] - llround(duration_ns);
    else if (!isnan(duration_ns))
        times[PF_T_END] = start + llround(duration_ns);
}

static const char *judge_status(const char *status)
{
    static const char *const openings[] = {"fail",  "err",     "cancel", "abort",
                                           "false", "timeout", "lost"};
    for (size_t i = 0; *status && i < G_N_ELEMENTS(openings); i++)
        if (g_ascii_strncasecmp(status, openings[i], strlen(openings[i])) == 0)
            return "failed";
    return NULL;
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

static bool is_total(const pf_entry *entry)
{
    const char *first =
        pf_records_text(entry->records, pf_records_column_count(entry->records) ? 0 : -1);
    return g_ascii_strncasecmp(first, "total", strlen("total")) == 0 &&
           !has(entry, PF_FIELD_DESTINATION);
}

const char *pf_entry_convert(const pf_entry *entry, bool is_foreign, pf_log_row *row,
                             pf_error *faults)
{
    const conversion self = {entry, faults};
    const char *reason = judge_status(pf_entry_text(entry, PF_FIELD_STATUS));
    if (is_total(entry))
        return "a total";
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
    if (!has_time(entry))
        pf_fail(faults, "%s:%u: the row has no time; fill in t_submit or t_start",
                pf_records_path(entry->records), row->line);
    else if (faults->count == before)
        add_duration(&self, row->times);
    row->max_rate = read_quantity(&self, PF_FIELD_MAX_RATE, INFINITY);
    return NULL;
}
