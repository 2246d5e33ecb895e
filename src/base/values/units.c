#include "base/values/units.h"

#include "base/values/c_locale.h"

#include <glib.h>
#include <math.h>
#include <string.h>

typedef struct scale {
    const char *name;
    double factor;
    bool in_simgrid;
} scale;

/* A prefix comes before any shorter one that it starts with. */
static const scale prefixes[] = {{"Ki", 0x1p10, true},
                                 {"Mi", 0x1p20, true},
                                 {"Gi", 0x1p30, true},
                                 {"Ti", 0x1p40, true},
                                 {"Pi", 0x1p50, true},
                                 {"Ei", 0x1p60, true},
                                 {"k", 1e3, true},
                                 {"K", 1e3, false},
                                 {"M", 1e6, true},
                                 {"G", 1e9, true},
                                 {"T", 1e12, true},
                                 {"P", 1e15, true},
                                 {"E", 1e18, true},
                                 {"Z", 1e21, true},
                                 {"Y", 1e24, true},
                                 {"", 1, true},
                                 {0}};
static const scale sizes[] = {{"B", 1, true}, {0}};
static const scale rates[] = {{"Bps", 1, true},
                              {"bps", 0.125, true},
                              {"B/s", 1, false},
                              {"b/s", 0.125, false},
                              {"bit/s", 0.125, false},
                              {"B/h", 1.0 / 3600, false},
                              {"B/d", 1.0 / 86400, false},
                              {0}};
static const scale times[] = {{"ps", 1e-12, true},
                              {"ns", 1e-9, true},
                              {"us", 1e-6, true},
                              {"µs", 1e-6, false},
                              {"ms", 1e-3, true},
                              {"s", 1, true},
                              {"m", 60, true},
                              {"min", 60, false},
                              {"h", 3600, true},
                              {"d", 86400, true},
                              {"w", 604800, true},
                              {"y", 31536000, false},
                              {0}};

static double find_factor(const scale *scales, const char *name, bool simgrid)
{
    for (; scales->name; scales++)
        if (strcmp(scales->name, name) == 0 && (scales->in_simgrid || !simgrid))
            return scales->factor;
    return NAN;
}

static double unit_factor(const char *name, pf_unit unit, bool simgrid)
{
    if (!*name)
        return 1;
    if (unit == PF_UNIT_NONE)
        return NAN;
    if (unit == PF_UNIT_SECONDS)
        return find_factor(times, name, simgrid);
    const scale *prefix = prefixes;
    while (*prefix->name && !g_str_has_prefix(name, prefix->name))
        prefix++;
    if (simgrid && !prefix->in_simgrid)
        return NAN;
    const scale *bases = unit == PF_UNIT_BYTES ? sizes : rates;
    return prefix->factor * find_factor(bases, name + strlen(prefix->name), simgrid);
}

static bool parse(double *out, const char *text, pf_unit unit, bool simgrid)
{
    text += strspn(text, " \t");
    char *end = NULL;
    double number = g_ascii_strtod(text, &end);
    /* strtod also takes hexadecimal, "inf" and "nan", which nobody means as a quantity. */
    if (end == text || strspn(text, "0123456789+-.eE") < (size_t)(end - text))
        return false;
    char name[16];
    if (g_strlcpy(name, end, sizeof name) >= sizeof name)
        return false;
    *out = number * unit_factor(g_strstrip(name), unit, simgrid);
    return isfinite(*out);
}

bool pf_quantity_parse(double *out, const char *text, pf_unit unit)
{
    return parse(out, text, unit, false);
}

bool pf_quantity_parse_simgrid(double *out, const char *text, pf_unit unit)
{
    return parse(out, text, unit, true);
}

int64_t pf_whole_bytes(double bytes)
{
    return isinf(bytes) ? INT64_MAX : llround(bytes);
}

const char *pf_unit_example(pf_unit unit)
{
    static const char *const examples[] = {
        [PF_UNIT_NONE] = "a number, such as 2.5",
        [PF_UNIT_BYTES] = "a size, such as 1500, 1.5GB or 2GiB",
        [PF_UNIT_RATE] = "a rate, such as 400MBps or 10Gbps",
        [PF_UNIT_SECONDS] = "a time, such as 10ms, 30s, 2h or 90d",
    };
    return examples[unit];
}

static pf_label bytes_label(double value, const char *suffix)
{
    static const char *const names[] = {"B", "kB", "MB", "GB", "TB", "PB", "EB"};
    size_t power = 0;
    while (fabs(value) >= 999.995 && power + 1 < G_N_ELEMENTS(names)) {
        value /= 1000;
        power++;
    }
    pf_label label;
    int decimals = power == 0 && value == floor(value) ? 0 : 2;
    g_snprintf(label.text, sizeof label.text, "%.*f %s%s", decimals, value, names[power], suffix);
    return label;
}

static pf_label seconds_label(double value)
{
    pf_label label;
    double minutes = round(value / 60);
    double hours = round(value / 3600);
    if (value < 599.5)
        g_snprintf(label.text, sizeof label.text, "%.4g s", value);
    else if (round(value) < 3600)
        g_snprintf(label.text, sizeof label.text, "%.0f min %02.0f s", floor(round(value) / 60),
                   fmod(round(value), 60));
    else if (minutes < 48 * 60)
        g_snprintf(label.text, sizeof label.text, "%.0f h %02.0f min", floor(minutes / 60),
                   fmod(minutes, 60));
    else
        g_snprintf(label.text, sizeof label.text, "%.0f d %02.0f h", floor(hours / 24),
                   fmod(hours, 24));
    return label;
}

pf_label pf_quantity_label(double value, pf_unit unit)
{
    PF_IN_C_LOCALE;
    if (unit == PF_UNIT_BYTES || unit == PF_UNIT_RATE)
        return bytes_label(value, unit == PF_UNIT_RATE ? "/s" : "");
    if (unit == PF_UNIT_SECONDS)
        return seconds_label(value);
    pf_label label;
    bool whole = value == floor(value) && fabs(value) < 0x1p53;
    g_ascii_formatd(label.text, sizeof label.text, whole ? "%.0f" : "%.4g", value);
    return label;
}

pf_label pf_number_label(double value)
{
    static const char *const formats[] = {"%.15g", "%.16g", "%.17g"};
    pf_label label;
    if (value == floor(value) && fabs(value) < 0x1p63) {
        g_snprintf(label.text, sizeof label.text, "%" G_GINT64_FORMAT, (gint64)value);
        return label;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++) {
        g_ascii_formatd(label.text, sizeof label.text, formats[i], value);
        if (g_ascii_strtod(label.text, NULL) == value)
            break;
    }
    return label;
}
