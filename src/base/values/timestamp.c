#include "base/values/timestamp.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#define NANOSECONDS INT64_C(1000000000)
#define LAST_SECOND 9e9 /* in 2255, just inside 64 bits of nanoseconds */

/* Each unit from 1973 on, where it cannot be the next larger one. */
static double unit_by_size(double count)
{
    return count < 1e11 ? 1 : count < 1e14 ? 1e-3 : count < 1e17 ? 1e-6 : 1e-9;
}

const char *pf_timestamp_from_count(pf_timestamp *out, const char *number, double unit_s)
{
    double count = g_ascii_strtod(number, NULL);
    unit_s = isnan(unit_s) ? unit_by_size(count) : unit_s;
    if (!(count >= 0 && count * unit_s <= LAST_SECOND))
        return "is not between 1970 and 2255; check its unit";
    int64_t unit_ns = llround(unit_s * 1e9);
    /* The fraction is read apart from the whole, which would round it. */
    const char *point = strchr(number, '.');
    bool is_plain = !strpbrk(number, "eE");
    double fraction = !is_plain ? fmod(count, 1) : point ? g_ascii_strtod(point, NULL) : 0;
    *out = (is_plain ? g_ascii_strtoll(number, NULL, 10) : (int64_t)fmin(count, 9e18)) * unit_ns +
           llround(fraction * (double)unit_ns);
    return NULL;
}

const char *pf_timestamp_from_date(pf_timestamp *out, const char *text,
                                   const pf_date_habits *habits, pf_date_clues *clues)
{
    g_autoptr(GDateTime) moment = pf_calendar_read(text, habits, clues);
    if (!moment)
        return "is not a time; write Unix seconds or a date, such as 2024-03-04T05:06:07Z";
    int64_t seconds = g_date_time_to_unix(moment);
    if (seconds < 0 || (double)seconds > LAST_SECOND)
        return "is not between 1970 and 2255; check its year";
    *out = seconds * NANOSECONDS + (int64_t)g_date_time_get_microsecond(moment) * 1000;
    return NULL;
}

pf_label pf_timestamp_date(pf_timestamp moment)
{
    g_autoptr(GDateTime) date = g_date_time_new_from_unix_utc(moment / NANOSECONDS);
    g_autofree char *text = g_date_time_format(date, "%F %T");
    pf_label label;
    g_strlcpy(label.text, text, sizeof label.text);
    return label;
}

double pf_timestamp_seconds_between(pf_timestamp from, pf_timestamp to)
{
    return (double)(to - from) / 1e9;
}

pf_label pf_timestamp_label(pf_timestamp origin, double offset_s)
{
    int64_t microseconds = origin / 1000 + llround(offset_s * 1e6 + (double)(origin % 1000) / 1e3);
    pf_label label;
    g_snprintf(label.text, sizeof label.text, "%" G_GINT64_FORMAT ".%06d", microseconds / 1000000,
               (int)(microseconds % 1000000));
    return label;
}
