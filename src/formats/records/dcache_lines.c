/* dCache's billing log, in its default layout. Its dates have no year, but a door's session id
 * holds a Unix time. */
#include "base/text.h"
#include "formats/records/syntax.h"

#define OPENING                                                                                    \
    "(?<month>\\d\\d)\\.(?<day>\\d\\d)\\s+(?<clock>\\d\\d:\\d\\d:\\d\\d)\\s+\\[(?<cell_type>\\w+)" \
    ":"

typedef struct billing {
    GRegex *any, *transfer, *session;
    int year;
    int month; /* of the line before, or 0 */
} billing;

static bool recognises(const char *head)
{
    return g_regex_match_simple("^\\s*" OPENING, head, G_REGEX_MULTILINE | G_REGEX_RAW, 0);
}

/* From the first session id in `text`, if it has one. */
static bool learn_date(billing *self, const char *text)
{
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(self->session, text, 0, &match))
        return false;
    g_autoptr(GDateTime) moment = g_date_time_new_from_unix_utc(pf_match_number(match, 1));
    g_date_time_get_ymd(moment, &self->year, &self->month, NULL);
    return true;
}

static int open_lines(pf_records *records, const char *head, pf_error *err)
{
    billing *self = records->state = g_new0(billing, 1);
    self->any = g_regex_new("^" OPENING "(?<cell>[^]]*):(?<event>\\w+)\\]", G_REGEX_RAW, 0, NULL);
    self->transfer =
        g_regex_new("\\]\\s+\\[(?<pnfsid>\\w*),(?<file_size>-?\\d+)\\]\\s+\\[(?<path>.*)\\]\\s+"
                    "(?<storage>\\S+)\\s+(?<transferred>-?\\d+)\\s+(?<connection_ms>-?\\d+)\\s+"
                    "(?<is_write>true|false)\\s+\\{(?<client>.*)\\}\\s+\\[(?<initiator>.*)\\]\\s+"
                    "(?:\\S+\\s+)?\\{(?<code>-?\\d+):",
                    G_REGEX_RAW, 0, NULL);
    self->session = g_regex_new(":(1\\d{9})\\d{3}(?:\\d{3})?[]-]", G_REGEX_RAW, 0, NULL);
    self->year = records->terms.year;
    if (self->year || learn_date(self, head))
        return 0;
    g_autoptr(GRegex) dated =
        g_regex_new("(20\\d\\d)[.-]\\d\\d[.-]\\d\\d[^/]*$", G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(dated, pf_records_path(records), 0, &match))
        return pf_fail(
            err,
            "%s: neither its lines nor its name tell the year; add `log.year`, with that of "
            "its first line",
            pf_records_path(records));
    self->year = (int)pf_match_number(match, 1);
    return 0;
}

static void put_groups(pf_records *records, const GMatchInfo *match, const char *const *names)
{
    for (; *names; names++) {
        g_autofree char *text = g_match_info_fetch_named(match, *names);
        pf_records_put(records, *names, text, -1);
    }
}

static void put_date(pf_records *records, const GMatchInfo *match)
{
    billing *self = records->state;
    int month = (int)pf_match_number(match, 1);
    if (!records->terms.year)
        learn_date(self, records->record->str);
    self->year += (self->month == 12 && month == 1) - (self->month == 1 && month == 12);
    self->month = month;
    g_autofree char *clock = g_match_info_fetch_named(match, "clock");
    g_autofree char *date = g_strdup_printf("%04d-%02d-%02d %s", self->year, month,
                                            (int)pf_match_number(match, 2), clock);
    pf_records_put(records, "date", date, -1);
}

static bool take_line(pf_records *records)
{
    const billing *self = records->state;
    const char *line = records->record->str;
    g_autoptr(GMatchInfo) opening = NULL;
    g_autoptr(GMatchInfo) rest = NULL;
    if (!g_regex_match(self->any, line, 0, &opening))
        return false;
    g_autofree char *event = g_match_info_fetch_named(opening, "event");
    if (g_str_equal(event, "transfer")) {
        if (!g_regex_match(self->transfer, line, 0, &rest))
            return false;
        put_groups(records, rest,
                   (const char *const[]){"pnfsid", "file_size", "storage", "path", "transferred",
                                         "connection_ms", "is_write", "client", "initiator", "code",
                                         NULL});
    }
    put_groups(records, opening, (const char *const[]){"cell_type", "cell", "event", NULL});
    put_date(records, opening);
    return true;
}

static int next_row(pf_records *records, pf_error *faults, pf_error *err)
{
    while (!pf_records_gave_up(err)) {
        int status = pf_lines_next(&records->lines, records->record, err);
        records->line = records->lines.count;
        if (status <= 0 || take_line(records))
            return status;
        pf_fail(faults,
                "%s:%u: \"%.40s\" is no whole line of dCache's default billing layout; complete or "
                "remove it",
                pf_records_path(records), records->line, records->record->str);
    }
    return -1;
}

static void close_lines(pf_records *records)
{
    billing *self = records->state;
    g_regex_unref(self->any);
    g_regex_unref(self->transfer);
    g_regex_unref(self->session);
}

const pf_syntax pf_dcache_syntax = {recognises, open_lines, next_row, close_lines};
