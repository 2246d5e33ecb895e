/* A cell as a time. One that reads two ways, such as 04/03/2024 or 20240314, is settled by the rest
 * of its column. */
#include "base/text.h"
#include "formats/records/syntax.h"

#include <math.h>
#include <string.h>

#define DIGITS "0123456789"

/* A spreadsheet's serial numbers. */
enum { DAY_1970 = 25569, DAY_2000 = 36526, DAY_2040 = 51136, DAY_2100 = 73051, DAY_2150 = 91313 };

static bool seek_order(const pf_records *records, pf_heading *column, const pf_heading *cell)
{
    pf_date_clues clues;
    pf_timestamp_from_date(&(pf_timestamp){0}, cell->text,
                           &(pf_date_habits){.clock = records->terms.dates.clock}, &clues);
    column->order = clues.shown;
    return !column->order;
}

static const char *read_date(pf_records *records, int column, pf_date_habits habits,
                             pf_timestamp *out)
{
    pf_heading *cell = pf_heading_at(records, column);
    const char *text = pf_records_text(records, column);
    pf_date_clues clues;
    const char *fault = pf_timestamp_from_date(out, text, &habits, &clues);
    if (!fault && strspn(text, DIGITS) == 2 && text[2] == '-' && strspn(text + 3, DIGITS) == 2 &&
        strspn(text + 6, DIGITS) == 2)
        pf_records_explain(records, column,
                           "is read with the year last; if it is first, write it with four digits");
    if (habits.order)
        return fault;
    if (clues.shown && cell->order && clues.shown != cell->order)
        return "has day and month in another order than the rest of its column; write all alike";
    cell->order = cell->order ? cell->order : clues.shown;
    if (!clues.is_doubtful)
        return fault;
    if (!cell->order && !cell->was_surveyed)
        pf_records_survey(records, cell, seek_order);
    cell->was_surveyed = true;
    habits.order = cell->order;
    if (habits.order)
        return pf_timestamp_from_date(out, text, &habits, &clues);
    return records->terms.has_settings
               ? "may have the day or the month first; add `log.dates: dmy` or `log.dates: mdy`"
               : "may have the day or the month first; write the date as 2024-03-04";
}

static pf_time_shape shape_of(const char *number)
{
    double count = g_ascii_strtod(number, NULL);
    size_t length = strlen(number) - (g_str_has_suffix(number, ".0") ? 2 : 0);
    if (count >= DAY_2000 && count <= DAY_2100)
        return PF_SHAPE_SERIAL;
    bool is_date = (length == 8 || length == 10 || length == 12 || length == 17) &&
                   strspn(number, DIGITS) == length && strncmp(number, "1990", 4) >= 0 &&
                   strncmp(number, "2100", 4) < 0 &&
                   !pf_timestamp_from_date(&(pf_timestamp){0}, number, &(pf_date_habits){0},
                                           &(pf_date_clues){0});
    if (is_date)
        return PF_SHAPE_DIGITS;
    return length <= 8 &&
                   pf_text_matches(
                       "^([0-3]?\\d[0-3]\\d20[0-3]\\d|[1-3]\\d(0[1-9]|1[0-2])[0-3]\\d)$", number)
               ? PF_SHAPE_UNCLEAR_DIGITS
               : PF_SHAPE_COUNT;
}

static bool seek_other_shape(const pf_records *records, pf_heading *column, const pf_heading *cell)
{
    (void)records;
    pf_spelling number;
    if (pf_spelling_read(&number, cell->text, PF_DECIMAL_AUTO) && !number.plain[number.digits] &&
        !number.doubtful && shape_of(number.plain) != column->shape)
        column->shape = PF_SHAPE_COUNT;
    return column->shape != PF_SHAPE_COUNT;
}

/* Days since 1899 look like the seconds of a short log. Settles the shape, or returns a fault. */
static const char *judge_serial(pf_records *records, int column, double count)
{
    pf_heading *cell = pf_heading_at(records, column);
    bool is_dated = cell->is_dated;
    bool is_own = g_ascii_strncasecmp(cell->name, "t_", 2) == 0;
    if (records->terms.has_settings && !is_dated && !is_own)
        return "may be seconds or a spreadsheet's date; add `log.columns: t_start=THEIRS:s` or "
               "t_start=THEIRS:spreadsheet, and so for each";
    /* The first cell decides for its column. */
    if (!is_dated && (is_own || count > DAY_2040)) {
        cell->shape = PF_SHAPE_COUNT;
        pf_records_explain(records, column,
                           is_own
                               ? "is read as seconds; if the times are a spreadsheet's dates, "
                                 "add `log.columns: t_start=t_start:spreadsheet`, and so for each"
                               : "is read as seconds; if it is a spreadsheet's date, end the "
                                 "column's name with (spreadsheet)");
        return NULL;
    }
    pf_records_explain(records, column,
                       "is read as a spreadsheet's date, which counts days; if it is seconds, end "
                       "the column's name with (s)");
    cell->shape = PF_SHAPE_DAYS;
    return NULL;
}

static const char *read_serial(double days, const pf_date_habits *habits, pf_timestamp *out)
{
    if (!(days >= DAY_1970 && days <= DAY_2150))
        return "is not a spreadsheet's count of days, such as 45355.21; take that unit away";
    *out = llround((days - DAY_1970) * 86400e3) * 1000 * 1000;
    gint64 local_s = *out / 1000000000;
    if (habits->zone)
        *out -= INT64_C(1000000000) *
                g_time_zone_get_offset(
                    habits->zone,
                    g_time_zone_adjust_time(habits->zone, G_TIME_TYPE_STANDARD, &local_s));
    return *out < 0 ? "is not between 1970 and 2255; check its zone" : NULL;
}

/* A day of the month, where columns beside it hold the month and the year. */
static bool read_parts(pf_records *records, int day, const pf_date_habits *habits,
                       pf_timestamp *out)
{
    const char *text = pf_records_peek(records, day);
    if (strlen(text) > 2 || g_ascii_strcasecmp(pf_records_name(records, day), "day") != 0)
        return false;
    g_autofree char *date =
        g_strdup_printf("%s-%s-%s", pf_records_text(records, pf_records_column(records, "year")),
                        pf_records_text(records, pf_records_column(records, "month")), text);
    return strspn(date, DIGITS) == 4 &&
           !pf_timestamp_from_date(out, date, habits, &(pf_date_clues){0});
}

/* A cell by itself. */
static const char *read_cell(pf_records *records, int column, double scale, pf_date_habits habits,
                             pf_timestamp *out)
{
    pf_heading *cell = pf_heading_at(records, column);
    const char *text = pf_records_text(records, column), *fault = NULL;
    if (read_parts(records, column, &habits, out))
        return NULL;
    if (isnan(scale) && cell->unit)
        scale = g_ascii_strcasecmp(cell->unit, "spreadsheet") == 0
                    ? PF_SPREADSHEET_DAYS
                    : pf_spelling_unit(cell->unit, PF_UNIT_SECONDS);
    /* As milliseconds, these 14 digits would lie centuries ahead. */
    bool is_compact_date = isnan(scale) && strspn(text, DIGITS) == 14;
    pf_spelling number;
    if (is_compact_date || strpbrk(text, ":/") ||
        !pf_records_number(records, column, &number, &fault))
        return scale == PF_SPREADSHEET_DAYS ? read_serial(NAN, &habits, out)
                                            : read_date(records, column, habits, out);
    double count = g_ascii_strtod(number.plain, NULL);
    /* A spreadsheet shows a large number so, and saves only what it shows. */
    const char *exponent = strstr(number.plain, "E+");
    if (exponent && exponent - number.plain <= 7 && count > 1e8)
        return "has lost its last digits in a spreadsheet; give the column a number format, and "
               "save it again";
    if (isnan(scale) && !cell->shape && (cell->shape = shape_of(number.plain)) != PF_SHAPE_COUNT)
        pf_records_survey(records, cell, seek_other_shape);
    if (!fault && isnan(scale) && cell->shape == PF_SHAPE_DIGITS)
        return read_date(records, column, habits, out);
    if (!fault && isnan(scale) && cell->shape == PF_SHAPE_SERIAL)
        fault = judge_serial(records, column, count);
    scale = isnan(scale) && cell->shape == PF_SHAPE_DAYS ? PF_SPREADSHEET_DAYS : scale;
    if (fault)
        return fault;
    if (isnan(scale) && (cell->is_dated || cell->shape == PF_SHAPE_UNCLEAR_DIGITS) && count < 1e8)
        pf_records_explain(
            records, column,
            "is read as seconds since 1970; if it is a date, write it as 2024-03-14");
    return scale == PF_SPREADSHEET_DAYS ? read_serial(count, &habits, out)
                                        : pf_timestamp_from_count(out, number.plain, scale);
}

static bool is_time_of_day(const pf_records *records, const char *text)
{
    size_t digits = strspn(text, DIGITS);
    if (digits < 1 || digits > 2 || text[digits] != ':')
        return false;
    /* A date may follow the time. */
    pf_date_clues clues = {0};
    return !text[strspn(text, DIGITS ":.,")] ||
           (strlen(text) <= strlen("00:00:00.000000 +00:00") &&
            pf_timestamp_from_date(&(pf_timestamp){0}, text,
                                   &(pf_date_habits){.clock = records->terms.dates.clock},
                                   &clues) &&
            !clues.is_doubtful);
}

/* The time of day in `text`, with colons; or "". A bare number is one only beside a date that is
 * written in the same way. */
static pf_label clock_in(const pf_records *records, const char *text, const char *date)
{
    pf_label clock = {""};
    size_t length = strlen(text), digits = strspn(text, DIGITS), date_digits = strspn(date, DIGITS);
    size_t spaced = digits + (text[digits] == ' ');
    if (is_time_of_day(records, text)) {
        g_strlcpy(clock.text, text, sizeof clock.text);
    } else if (date_digits == 8 && digits == 6 && length == 6) {
        g_snprintf(clock.text, sizeof clock.text, "%.2s:%.2s:%s", text, text + 2, text + 4);
    } else if (date_digits == 5 && !date[5] && *text == '0' && strchr(".,", text[1]) &&
               strspn(text, DIGITS ".,") == length) {
        g_autofree char *share = g_strdelimit(g_strdup(text), ",", '.');
        long ms = MIN(lround(g_ascii_strtod(share, NULL) * 86400e3), 86399999);
        g_snprintf(clock.text, sizeof clock.text, "%ld:%02ld:%02ld.%03ld", ms / 3600000,
                   ms / 60000 % 60, ms / 1000 % 60, ms % 1000);
    } else if (length == 8 && digits == 2 && text[2] == '.' && text[5] == '.') {
        g_snprintf(clock.text, sizeof clock.text, "%.2s:%.2s:%s", text, text + 3, text + 6);
    } else if (digits && (g_ascii_strcasecmp(text + spaced, "am") == 0 ||
                          g_ascii_strcasecmp(text + spaced, "pm") == 0)) {
        g_snprintf(clock.text, sizeof clock.text, "%.*s:00 %s", (int)digits, text, text + spaced);
    }
    return clock;
}

static pf_label clock_of(const pf_records *records, int clock, int date)
{
    return clock_in(records, pf_records_peek(records, clock), pf_records_peek(records, date));
}

/* The column whose name has `theirs` in place of `own`, or at its end: "Start date" for "Start
 * time" and for "Start". */
static int find_partner(const pf_records *records, int column, const char *own, const char *theirs)
{
    char name[PF_LONGEST_NAME], other[2 * PF_LONGEST_NAME];
    pf_fold_name(name, pf_records_bare_name(records, column));
    const char *at = strstr(name, own);
    g_snprintf(other, sizeof other, "%.*s%s%s", at ? (int)(at - name) : PF_LONGEST_NAME, name,
               theirs, at ? at + strlen(own) : "");
    return pf_records_column(records, other);
}

static int find_date(pf_records *records, int clock)
{
    static const char *const shared[] = {"date", "day", "startdate"};
    int date = find_partner(records, clock, "time", "date");
    pf_heading_at(records, clock)->shares_date = date < 0;
    date = date >= 0 ? date : find_partner(records, clock, "time", "day");
    for (size_t i = 0; date < 0 && i < G_N_ELEMENTS(shared); i++)
        date = pf_records_column(records, shared[i]);
    return date;
}

static const char *read_pair(pf_records *records, int date, int clock, double scale,
                             pf_date_habits habits, pf_timestamp *out)
{
    pf_timestamp day = 0;
    const char *fault =
        read_cell(records, date, scale, (pf_date_habits){habits.order, NULL, habits.clock}, &day);
    if (fault) {
        g_autofree char *words =
            g_strdup_printf("has its date in \"%.30s\", where \"%.30s\" %s",
                            pf_records_name(records, date), pf_records_text(records, date), fault);
        g_strlcpy(records->fault, words, sizeof records->fault);
        return records->fault;
    }
    pf_records_use(records, clock);
    g_autofree char *both = g_strdup_printf("%.10s %s", pf_timestamp_date(day).text,
                                            clock_of(records, clock, date).text);
    return pf_timestamp_from_date(out, both, &habits, &(pf_date_clues){0});
}

/* That of "Start (CET)" or "End (Europe/Berlin)"; or NULL. */
static GTimeZone *zone_in_name(pf_records *records, int column)
{
    pf_heading *cell = pf_heading_at(records, column);
    if (!cell->knows_zone && cell->unit) {
        cell->zone = pf_calendar_zone(cell->unit);
        if (!cell->zone && !records->terms.dates.zone &&
            pf_text_matches("^[A-Z]{1,4}T$|(?i)local|^[a-z]{4,}/[a-z_]{4,}$", cell->unit))
            pf_records_explain(records, column,
                               "is read as UTC, since its column's name has no known zone; end the "
                               "name with one such as (America/Chicago) or (UTC-6)");
    }
    cell->knows_zone = true;
    return cell->zone;
}

/* That in the row's own column of zones; or NULL. The caller frees it. */
static GTimeZone *zone_in_row(pf_records *records)
{
    int column = pf_records_exact_column(records, "timezone");
    column = column >= 0 ? column : pf_records_exact_column(records, "tz");
    if (records->terms.dates.zone || !*pf_records_peek(records, column))
        return NULL;
    GTimeZone *zone = pf_calendar_zone(pf_records_text(records, column));
    if (!zone)
        pf_records_explain(records, column,
                           "is no known zone, so the row is read as UTC; write one such as "
                           "America/Chicago or UTC-6");
    return zone;
}

/* The column whose name makes it the time of day of this date, or -1. */
static int name_clock(const pf_records *records, int date)
{
    static const char *const words[] = {"time", "timeofday", "localtime", "clock", "hour"};
    int clock = -1, dates = 0;
    for (size_t i = 0; clock < 0 && i < 2 * G_N_ELEMENTS(words); i++)
        clock = find_partner(records, date, i % 2 ? "day" : "date", words[i / 2]);
    for (int i = 0; clock < 0 && i < pf_records_column_count(records); i++)
        dates += pf_heading_at(records, i)->is_dated;
    return dates == 1 ? pf_records_column(records, "time") : clock;
}

/* The column that gives this row's date its time of day, or -1. */
static int find_clock(pf_records *records, int date)
{
    if (!pf_heading_at(records, date)->is_dated)
        return -1;
    /* A date that has a time of its own, other than midnight, needs no other. */
    const char *text = pf_records_peek(records, date), *own = strchr(text, ':');
    if (own &&
        (own - text < 2 || own[strspn(own, ":0.Z")] || own[-1] != '0' || !strchr("0 ", own[-2])))
        return -1;
    int clock = name_clock(records, date);
    if (clock < 0 || pf_heading_at(records, clock)->is_dedicated)
        return -1;
    if (*clock_of(records, clock, date).text)
        return clock;
    if (!own)
        pf_records_explain(
            records, clock,
            "is no time of day, so its row's date stands alone; write one such as 09:06:07");
    return -1;
}

const char *pf_records_time(pf_records *records, int column, double scale, pf_timestamp *out)
{
    pf_date_habits habits = records->terms.dates;
    if (column < 0)
        return pf_timestamp_from_date(out, "", &habits, &(pf_date_clues){0});
    pf_heading_at(records, column)->shares_date = false;
    bool is_clock = is_time_of_day(records, pf_records_text(records, column));
    int date = is_clock ? find_date(records, column) : column;
    /* A mount log asks for its time, which may be in any form that its date allows. */
    if (!is_clock && g_ascii_strcasecmp(pf_records_bare_name(records, column), "time") == 0) {
        int partner = pf_records_column(records, "date");
        is_clock = partner >= 0 && *clock_of(records, column, partner).text;
        date = is_clock ? partner : column;
    }
    int clock = is_clock ? column : find_clock(records, column);
    if (date < 0)
        return "is a time of day without a date; add a column \"date\", or write both in the cell";
    GTimeZone *zone = clock < 0 ? NULL : zone_in_name(records, clock);
    zone = zone ? zone : zone_in_name(records, date);
    g_autoptr(GTimeZone) of_row =
        zone || !pf_records_is_table(records) ? NULL : zone_in_row(records);
    habits.zone = zone ? zone : of_row ? of_row : habits.zone;
    return clock < 0 ? read_cell(records, column, scale, habits, out)
                     : read_pair(records, date, clock, scale, habits, out);
}

bool pf_records_shares_date(const pf_records *records, int column)
{
    return column >= 0 && pf_heading_at(records, column)->shares_date;
}
