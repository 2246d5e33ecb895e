#include "base/values/spelling.h"

#include "base/text.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#define DIGITS "0123456789"

enum { MOST_GROUPS = 8 };

/* Runs of digits, and the marks between them. Every mark that only ever groups is a space. */
typedef struct groups {
    const char *starts[MOST_GROUPS];
    int lengths[MOST_GROUPS];
    char marks[MOST_GROUPS]; /* before each */
    int count;
    const char *rest;
} groups;

static size_t mark_length(const char *at)
{
    static const char *const marks[] = {".",      ",",      " ",      "'",     "_",
                                        "\u00a0", "\u202f", "\u2009", "\u2019"};
    for (size_t i = 0; *at && i < G_N_ELEMENTS(marks); i++)
        if (g_str_has_prefix(at, marks[i]))
            return strlen(marks[i]);
    return 0;
}

static groups split(const char *at)
{
    groups found = {0};
    for (char mark = 0; found.count < MOST_GROUPS;) {
        size_t length = strspn(at, DIGITS);
        found.starts[found.count] = at;
        found.lengths[found.count] = (int)MIN(length, 100);
        found.marks[found.count++] = mark;
        found.rest = at += length;
        size_t skip = mark_length(at);
        if (!skip || !g_ascii_isdigit(at[skip]))
            break;
        mark = (char)(strchr(".,", *at) ? *at : ' ');
        at += skip;
    }
    return found;
}

/* Whether the first `count` are one whole number. India has groups of two before the last. */
static bool are_grouped(const groups *found, int count)
{
    if (count > 1 && (found->lengths[0] < 1 || found->lengths[0] > 3 || *found->starts[0] == '0'))
        return false;
    for (int i = 1; i < count; i++) {
        bool is_indian = found->lengths[i] == 2 && found->marks[i] == ',' && i < count - 1;
        if (found->marks[i] != found->marks[1] || (found->lengths[i] != 3 && !is_indian))
            return false;
    }
    return true;
}

/* Whether the last group is a fraction. */
static bool judge(pf_spelling *out, const groups *found, pf_decimal_mark mark)
{
    char last = found->marks[found->count - 1];
    if (last != '.' && last != ',')
        return false;
    pf_decimal_mark as_decimal = last == '.' ? PF_DECIMAL_POINT : PF_DECIMAL_COMMA;
    pf_decimal_mark as_group = last == '.' ? PF_DECIMAL_COMMA : PF_DECIMAL_POINT;
    if (found->count == 2 && are_grouped(found, 2) &&
        !strchr("eE", *found->rest ? *found->rest : ' ')) {
        out->doubtful = (char)(mark == PF_DECIMAL_AUTO ? last : 0);
        return mark != as_group;
    }
    bool has_fraction = found->count == 2 || found->marks[1] != last;
    out->shown = has_fraction ? as_decimal : as_group;
    return has_fraction;
}

bool pf_spelling_read(pf_spelling *out, const char *text, pf_decimal_mark mark)
{
    *out = (pf_spelling){0};
    size_t length = *text == '-' || *text == '+';
    const groups found = split(text + length);
    if (strlen(text) >= sizeof out->plain || (found.count == 1 && !found.lengths[0]))
        return false;
    bool has_fraction = judge(out, &found, mark);
    if (!are_grouped(&found, found.count - has_fraction))
        return false;
    out->plain[0] = *text;
    for (int i = 0; i < found.count; i++) {
        if (has_fraction && i == found.count - 1)
            out->plain[length++] = '.';
        memcpy(out->plain + length, found.starts[i], (size_t)found.lengths[i]);
        length += (size_t)found.lengths[i];
    }
    size_t space = strchr(".,", *found.rest) ? 0 : mark_length(found.rest);
    g_strlcpy(out->plain + length, found.rest + space, sizeof out->plain - length);
    char *end = NULL;
    g_ascii_strtod(out->plain, &end);
    out->digits = MIN((size_t)(end - out->plain), strspn(out->plain, DIGITS "+-.eE"));
    return true;
}

bool pf_spelling_is_prefix(const char *name)
{
    return *name && !name[1] && strchr("kKMgGTP", *name);
}

static const char *const unit_words[][2] = {
    {"byte", "B"},
    {"bytes", "B"},
    {"kb", "kB"},
    {"mb", "MB"},
    {"gb", "GB"},
    {"tb", "TB"},
    {"pb", "PB"},
    {"kib", "KiB"},
    {"mib", "MiB"},
    {"gib", "GiB"},
    {"tib", "TiB"},
    {"pib", "PiB"},
    {"s", "s"},
    {"sec", "s"},
    {"secs", "s"},
    {"second", "s"},
    {"seconds", "s"},
    {"ms", "ms"},
    {"msec", "ms"},
    {"millis", "ms"},
    {"milliseconds", "ms"},
    {"min", "min"},
    {"mins", "min"},
    {"minutes", "min"},
    {"h", "h"},
    {"hours", "h"},
    {"hour", "h"},
    {"hr", "h"},
    {"hrs", "h"},
    {"minute", "min"},
    {"day", "d"},
    {"days", "d"},
    {"usec", "us"},
    {"microseconds", "us"},
    {"nanoseconds", "ns"},
    {"kilobytes", "kB"},
    {"megabytes", "MB"},
    {"gigabytes", "GB"},
    {"terabytes", "TB"},
    {"petabytes", "PB"},
    {"kbytes", "kB"},
    {"mbytes", "MB"},
    {"gbytes", "GB"},
    {"tbytes", "TB"},
    {"pbytes", "PB"},
    {"ki", "KiB"},
    {"mi", "MiB"},
    {"gi", "GiB"},
    {"ti", "TiB"},
    {"pi", "PiB"},
};

double pf_spelling_unit(const char *name, pf_unit unit)
{
    char one[32];
    double value = NAN;
    if (unit == PF_UNIT_NONE)
        return g_str_equal(name, "%") || g_ascii_strcasecmp(name, "percent") == 0 ||
                       g_ascii_strcasecmp(name, "pct") == 0
                   ? 0.01
                   : NAN;
    /* "1.5G", and the "gbps" of a name in lower case. */
    bool is_short = unit == PF_UNIT_BYTES && pf_spelling_is_prefix(name);
    if (is_short || (unit == PF_UNIT_RATE && *name && g_str_equal(name + 1, "bps"))) {
        g_snprintf(one, sizeof one, "1 %c%s", g_ascii_toupper(*name), is_short ? "B" : "bps");
        if (pf_quantity_parse(&value, one, unit))
            return value;
    }
    /* "Gb" is bits. */
    bool is_bits = g_ascii_isupper(*name) && g_str_equal(name + 1, "b");
    for (size_t i = 0; !is_bits && i < G_N_ELEMENTS(unit_words); i++)
        if (g_ascii_strcasecmp(name, unit_words[i][0]) == 0)
            name = unit_words[i][1];
    g_snprintf(one, sizeof one, "1 %s", name);
    return *name && pf_quantity_parse(&value, one, unit) ? value : NAN;
}

/* "1:02:03.5", or minutes and seconds. */
static double clock_seconds(const char *text)
{
    double total = 0;
    for (int part = 0; part < 3; part++) {
        size_t digits = strspn(text, DIGITS);
        double value = (double)g_ascii_strtoull(text, NULL, 10);
        if (!digits || (part && (digits != 2 || value > 60)))
            return NAN;
        total = 60 * total + value;
        text += digits;
        if (*text != ':') {
            char fraction[32];
            g_snprintf(fraction, sizeof fraction, "0.%s", *text ? text + 1 : "");
            bool is_whole =
                strchr(".,", *text) && pf_quantity_parse(&value, fraction, PF_UNIT_NONE);
            return is_whole ? total + value : NAN;
        }
        text++;
    }
    return NAN;
}

/* Also "1h 30m", Python's "2 days, 1:02:03", and Slurm's "2-01:02:03". */
static double span_seconds(const char *text)
{
    size_t days = strspn(text, DIGITS);
    if (text[days] == '-' && strchr(text, ':') != strrchr(text, ':'))
        return 86400 * (double)g_ascii_strtoull(text, NULL, 10) + clock_seconds(text + days + 1);
    double total = 0;
    for (double last = INFINITY; *text; text += strspn(text, ", ")) {
        if (text[strspn(text, DIGITS)] == ':')
            return total + clock_seconds(text);
        char *end = NULL, name[16];
        double number = g_ascii_strtod(text, &end);
        bool has_number = end > text && strspn(text, DIGITS "+-.eE") >= (size_t)(end - text);
        text = end + strspn(end, " \t");
        size_t length = strcspn(text, DIGITS ", ");
        g_strlcpy(name, text, MIN(length + 1, sizeof name));
        double each = pf_spelling_unit(name, PF_UNIT_SECONDS);
        if (!has_number || !(each < last))
            return NAN;
        total += number * (last = each);
        text += length;
    }
    return total;
}

double pf_spelling_period(const char *text)
{
    static const char letters[] = "WDHMS";
    static const double lengths_s[] = {7 * 86400, 86400, 3600, 60, 1};
    if (*text != 'P' || !pf_text_matches("^(?(DEFINE)(\\d+(?:\\.\\d+)?))P(?=.*\\d)((?1)W)?((?1)D)?"
                                         "(T((?1)H)?((?1)M)?((?1)S)?)?$",
                                         text))
        return NAN;
    double total = 0;
    while (*(text += strcspn(text, DIGITS))) {
        char *end = NULL;
        double number = g_ascii_strtod(text, &end);
        total += number * lengths_s[strchr(letters, *end) - letters];
        text = end;
    }
    return total;
}

bool pf_spelling_quantity(double *out, const pf_spelling *spelling, pf_unit unit, double scale)
{
    const char *rest = spelling->plain + spelling->digits;
    double number = g_ascii_strtod(spelling->plain, NULL);
    double each = *rest ? pf_spelling_unit(rest + strspn(rest, " \t"), unit) : scale;
    /* Dividing makes 55% the very number that 0.55 is. */
    *out = each == 0.01 ? number / 100 : number * each;
    if (isnan(each) && *rest && unit == PF_UNIT_SECONDS && *spelling->plain != '-')
        *out = span_seconds(spelling->plain);
    return isfinite(*out);
}
