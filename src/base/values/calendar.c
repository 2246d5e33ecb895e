#include "base/values/calendar.h"
#include "base/text.h"

#include <string.h>

enum { LONGEST = 64 };

typedef struct parts {
    int numbers[3];
    int lengths[3];
    int count;
    int named_month;
    int hour, minute;
    double second;
    char zone[8]; /* "+01:00", or empty */
} parts;

/* NULL for an abbreviation that is unknown, or means several zones, as CST and IST do. */
static const char *offset_of(const char *abbreviation)
{
    static const char *const zones[][2] = {
        {"z", "Z"},     {"utc", "Z"},   {"gmt", "Z"},    {"wet", "Z"},    {"west", "+01"},
        {"bst", "+01"}, {"cet", "+01"}, {"cest", "+02"}, {"eet", "+02"},  {"eest", "+03"},
        {"msk", "+03"}, {"jst", "+09"}, {"kst", "+09"},  {"aest", "+10"}, {"aedt", "+11"},
        {"edt", "-04"}, {"est", "-05"}, {"cdt", "-05"},  {"mdt", "-06"},  {"mst", "-07"},
        {"pdt", "-07"}, {"pst", "-08"}};
    for (size_t i = 0; i < G_N_ELEMENTS(zones); i++)
        if (g_ascii_strcasecmp(abbreviation, zones[i][0]) == 0)
            return zones[i][1];
    return NULL;
}

/* False if the letters after the time are no zone. They may then be a part of the date. */
static bool take_zone(parts *found, const GMatchInfo *match, int name_group)
{
    g_autofree char *name = g_match_info_fetch(match, name_group);
    g_autofree char *offset = g_match_info_fetch(match, name_group + 1);
    if (name && *name && !offset_of(name))
        return false;
    if (offset && *offset)
        g_snprintf(found->zone, sizeof found->zone, "%c%s%s", *offset, offset[2] ? "" : "0",
                   offset + 1);
    else if (name && *name)
        g_strlcpy(found->zone, offset_of(name), sizeof found->zone);
    return true;
}

GRegex *pf_calendar_clock(void)
{
    return g_regex_new(
        "(?<!\\d)(\\d\\d?):(\\d\\d)(?::(\\d\\d(?:[.,]\\d+)?))?(?: ?([ap])\\.?m\\.?)?"
        "(?: ?([a-z]{1,4})(?![a-z]))?"
        /* Go and Java name the zone after its offset. */
        "(?: ?([+-]\\d(?:\\d(?::?\\d\\d)?)?)(?: [a-z]{2,3}[tc]$|\\[[a-z_/]+\\])?)?(?![\\d:])",
        G_REGEX_RAW, 0, NULL);
}

/* Blanks the time of day out of `text`, which is in lower case. */
static bool take_clock(parts *found, char *text, const pf_date_habits *habits)
{
    enum { HOUR = 1, MINUTE, SECOND, HALF, ZONE };
    if (!strchr(text, ':'))
        return true;
    g_autoptr(GRegex) clock = habits->clock ? g_regex_ref(habits->clock) : pf_calendar_clock();
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(clock, text, 0, &match))
        return true;
    g_autofree char *second = g_match_info_fetch(match, SECOND);
    g_autofree char *half = g_match_info_fetch(match, HALF);
    found->hour = (int)pf_match_number(match, HOUR);
    found->minute = (int)pf_match_number(match, MINUTE);
    found->second = second ? g_ascii_strtod(g_strdelimit(second, ",", '.'), NULL) : 0;
    int start = 0, end = 0;
    g_match_info_fetch_pos(match, 0, &start, &end);
    if (!take_zone(found, match, ZONE))
        g_match_info_fetch_pos(match, ZONE, &end, NULL);
    memset(text + start, ' ', (size_t)(end - start));
    if (!half || !*half)
        return true;
    bool is_valid = found->hour >= 1 && found->hour <= 12;
    found->hour = found->hour % 12 + (*half == 'p' ? 12 : 0);
    return is_valid;
}

static bool take_word(parts *found, const char *word, size_t length)
{
    static const char *const names[] = {
        "january",   "february",  "march",   "april",    "may",      "june",   "july",
        "august",    "september", "october", "november", "december", "monday", "tuesday",
        "wednesday", "thursday",  "friday",  "saturday", "sunday"};
    static const char *const fillers[] = {"t", "at", "of", "st", "nd", "rd", "th", NULL};
    for (int i = 0; length >= 3 && i < (int)G_N_ELEMENTS(names); i++) {
        if (strncmp(word, names[i], length) != 0)
            continue;
        bool is_second_month = i < 12 && found->named_month;
        found->named_month = i < 12 ? i + 1 : found->named_month;
        return !is_second_month;
    }
    g_autofree char *own = g_strndup(word, length);
    return g_strv_contains(fillers, own);
}

static bool take_date(parts *found, const char *at)
{
    while (*(at += strspn(at, " ,./-:@[]_"))) {
        size_t digits = strspn(at, "0123456789");
        size_t letters = strspn(at, "abcdefghijklmnopqrstuvwxyz");
        if (digits == 8 && !found->count) {
            int all = (int)g_ascii_strtoll(at, NULL, 10);
            memcpy(found->numbers, (int[]){all / 10000, all / 100 % 100, all % 100},
                   sizeof found->numbers);
            found->lengths[0] = 4;
            found->count = 3;
            at += digits;
            continue;
        }
        if (digits ? digits == 3 || digits > 4 || found->count == 3
                   : !letters || !take_word(found, at, letters))
            return false;
        if (digits) {
            found->lengths[found->count] = (int)digits;
            found->numbers[found->count++] = (int)g_ascii_strtoll(at, NULL, 10);
        }
        at += digits + letters;
    }
    return found->count == (found->named_month ? 2 : 3);
}

/* PF_DATES_AUTO if it cannot be told. Dots stand only between day and month in that order. */
static pf_date_order order_of(const parts *found, bool has_dots, pf_date_order given,
                              pf_date_clues *clues)
{
    int first = found->numbers[0], second = found->numbers[1];
    if ((first > 12) != (second > 12))
        clues->shown = first > 12 ? PF_DAY_FIRST : PF_MONTH_FIRST;
    pf_date_order order = given ? given : has_dots ? PF_DAY_FIRST : clues->shown;
    if (!order && (first == second || first > 12))
        return PF_DAY_FIRST;
    clues->is_doubtful = !order;
    return order;
}

static GDateTime *assemble(const parts *found, pf_date_order order, GTimeZone *zone)
{
    const int *numbers = found->numbers;
    int last = found->count - 1;
    bool is_year_first = found->lengths[0] == 4;
    int year = numbers[is_year_first ? 0 : last];
    if (!is_year_first && found->lengths[last] == 2)
        year += year < 70 ? 2000 : 1900;
    int day = numbers[is_year_first ? last : order == PF_MONTH_FIRST];
    int month =
        found->named_month ? found->named_month : numbers[is_year_first || order != PF_MONTH_FIRST];
    g_autoptr(GTimeZone) own =
        *found->zone ? g_time_zone_new_identifier(found->zone) : g_time_zone_ref(zone);
    /* GLib cuts the seconds off at the microsecond, where a decimal may lie just below it. */
    return own ? g_date_time_new(own, year, month, day, found->hour, found->minute,
                                 found->second + 1e-9)
               : NULL;
}

/* ISO 8601 for 20190731, 2019073107, 20190731_0730, or GridFTP's 20190731073044.992375; else NULL.
 */
static char *part_digits(const char *text)
{
    if (strspn(text, "0123456789") < 8)
        return NULL;
    const char *clock = text + 8 + (text[8] == '_' || text[8] == '-');
    size_t digits = strspn(clock, "0123456789");
    if (digits == 6 && strchr(".Z", clock[digits]))
        return g_strdup_printf("%.8sT%s", text, clock);
    if (digits == 9 && !clock[digits])
        return g_strdup_printf("%.8sT%.6s.%s", text, clock, clock + 6);
    /* A column of such dates that has gaps leaves pandas with ".0" after each. */
    if (digits <= 4 && digits % 2 == 0 && (!clock[digits] || g_str_equal(clock + digits, ".0")))
        return g_strdup_printf("%.8sT%.*s%s", text, (int)digits, clock, &"000000"[digits]);
    return NULL;
}

GTimeZone *pf_calendar_zone(const char *name)
{
    /* The system knows CET as a zone with summer time. */
    if (offset_of(name) && !pf_text_matches("(?i)^[cew]et$", name))
        return g_time_zone_new_identifier(offset_of(name));
    /* People write UTC+2 for the zone that POSIX calls UTC-2. */
    if ((g_ascii_strncasecmp(name, "utc", 3) == 0 || g_ascii_strncasecmp(name, "gmt", 3) == 0) &&
        strchr("+-", name[3]))
        name += 3;
    if (*name && strchr("+-", *name) && strlen(name) == 2)
        return g_ascii_isdigit(name[1])
                   ? g_time_zone_new_offset(3600 * (int)g_ascii_strtoll(name, NULL, 10))
                   : NULL;
    /* GLib would read a path as a file of zone data. */
    if (*name == '/' || strchr(name, '.'))
        return NULL;
    return *name ? g_time_zone_new_identifier(name) : g_time_zone_new_utc();
}

GDateTime *pf_calendar_read(const char *text, const pf_date_habits *habits, pf_date_clues *clues)
{
    *clues = (pf_date_clues){0};
    if (strlen(text) >= LONGEST)
        return NULL;
    g_autoptr(GTimeZone) zone =
        habits->zone ? g_time_zone_ref(habits->zone) : g_time_zone_new_utc();
    g_autofree char *parted = part_digits(text);
    GDateTime *standard = g_date_time_new_from_iso8601(parted ? parted : text, zone);
    if (standard)
        return standard;
    /* Recent spreadsheets put a narrow space before AM and PM. */
    g_autoptr(GString) lower = g_string_ascii_down(g_string_new(text));
    g_string_replace(lower, "\u202f", " ", 0);
    g_string_replace(lower, "\u00a0", " ", 0);
    parts found = {0};
    if (!take_clock(&found, lower->str, habits) || !take_date(&found, lower->str))
        return NULL;
    pf_date_order order = PF_DAY_FIRST;
    if (!found.named_month && found.lengths[0] != 4)
        order = order_of(&found, strchr(lower->str, '.') != NULL, habits->order, clues);
    return order ? assemble(&found, order, zone) : NULL;
}
