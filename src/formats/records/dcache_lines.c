/* dCache's billing log, in its default layout. Its dates have no year, but a door's session id
 * holds a Unix time. */
#include "base/text.h"
#include "formats/records/syntax.h"

#include <string.h>

#define OPENING                                                                                    \
    "(?<month>\\d\\d)\\.(?<day>\\d\\d)\\s+(?<clock>\\d\\d:\\d\\d:\\d\\d)\\s+\\[(?<cell_type>\\w+)" \
    ":"

typedef struct calendar {
    int year;
    int month; /* of the line before, or 0 */
} calendar;

typedef struct patterns {
    GRegex *any, *transfer, *session;
} patterns;

static const patterns *compiled(void)
{
    static patterns all;
    if (!all.any) {
        all.any = g_regex_new("^" OPENING "(?<cell>[^]]*):(?<event>\\w+)\\]", G_REGEX_RAW, 0, NULL);
        all.transfer = g_regex_new(
            "\\]\\s+\\[(?<pnfsid>\\w*),(?<file_size>-?\\d+)\\]\\s+\\[(?<path>.*)\\]\\s+"
            "(?<storage>\\S+)\\s+(?<transferred>-?\\d+)\\s+(?<connection_ms>-?\\d+)\\s+"
            "(?<is_write>true|false)\\s+\\{(?<client>.*)\\}\\s+\\[(?<initiator>.*)\\]\\s+"
            "(?:\\S+\\s+)?\\{(?<code>-?\\d+):",
            G_REGEX_RAW, 0, NULL);
        all.session = g_regex_new(":(1\\d{9})\\d{3}(?:\\d{3})?[]-]", G_REGEX_RAW, 0, NULL);
    }
    return &all;
}

static bool recognises(const char *head)
{
    return g_regex_match_simple("^\\s*" OPENING, head, G_REGEX_MULTILINE | G_REGEX_RAW, 0);
}

/* From the first session id in `text`, if it has one. */
static bool learn_date(calendar *now, const char *text)
{
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(compiled()->session, text, 0, &match))
        return false;
    g_autoptr(GDateTime) moment = g_date_time_new_from_unix_utc(pf_match_number(match, 1));
    *now = (calendar){g_date_time_get_year(moment), g_date_time_get_month(moment)};
    return true;
}

static int open_lines(pf_records *records, const char *head, pf_error *err)
{
    calendar *now = records->state = g_new(calendar, 1);
    *now = (calendar){records->terms.year, 0};
    if (now->year || learn_date(now, head))
        return 0;
    g_autoptr(GRegex) dated =
        g_regex_new("(20\\d\\d)[.-]\\d\\d[.-]\\d\\d[^/]*$", G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(dated, pf_records_path(records), 0, &match))
        return pf_fail(err,
                       "%s: neither its lines nor its name tell the year; add --year, with that of "
                       "its first line",
                       pf_records_path(records));
    now->year = (int)pf_match_number(match, 1);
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
    calendar *now = records->state;
    int month = (int)pf_match_number(match, 1);
    if (!records->terms.year)
        learn_date(now, records->record->str);
    now->year += (now->month == 12 && month == 1) - (now->month == 1 && month == 12);
    now->month = month;
    g_autofree char *clock = g_match_info_fetch_named(match, "clock");
    g_autofree char *date = g_strdup_printf("%04d-%02d-%02d %s", now->year, month,
                                            (int)pf_match_number(match, 2), clock);
    pf_records_put(records, "date", date, -1);
}

static bool take_line(pf_records *records)
{
    const char *line = records->record->str;
    g_autoptr(GMatchInfo) opening = NULL;
    g_autoptr(GMatchInfo) rest = NULL;
    if (!g_regex_match(compiled()->any, line, 0, &opening))
        return false;
    g_autofree char *event = g_match_info_fetch_named(opening, "event");
    if (g_str_equal(event, "transfer")) {
        if (!g_regex_match(compiled()->transfer, line, 0, &rest))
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

const pf_syntax pf_dcache_syntax = {recognises, open_lines, next_row, NULL};
