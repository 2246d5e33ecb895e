#include "base/timestamp.h"

#include <glib.h>
#include <math.h>
#include <string.h>

#define NANOSECONDS INT64_C(1000000000)
#define LAST_SECOND 9e9 /* in 2255, just inside 64 bits of nanoseconds */

static const char not_a_time[] =
    "is not a time; write Unix seconds or ISO 8601, such as 2024-03-04T05:06:07Z";
static const char out_of_range[] =
    "is not between 1970 and 2255; if it counts milliseconds, divide it by 1000";

static const char *from_seconds(pf_timestamp *out, const char *text, double seconds)
{
    if (seconds < 0 || seconds > LAST_SECOND)
        return out_of_range;
    /* The fraction is read apart from the whole seconds, which would round it. */
    const char *point = strchr(text, '.');
    if (point && !strpbrk(text, "eE"))
        *out = g_ascii_strtoll(text, NULL, 10) * NANOSECONDS +
               llround(g_ascii_strtod(point, NULL) * 1e9);
    else
        *out = (int64_t)seconds * NANOSECONDS + llround(fmod(seconds, 1) * 1e9);
    return NULL;
}

static const char *from_iso8601(pf_timestamp *out, const char *text)
{
    char plain[64];
    if (g_strlcpy(plain, text, sizeof plain) >= sizeof plain)
        return not_a_time;
    if (g_str_has_suffix(plain, " UTC"))
        plain[strlen(plain) - strlen(" UTC")] = '\0';
    if (strlen(plain) == strlen("2024-03-04"))
        g_strlcat(plain, "T00:00", sizeof plain);
    if (strlen(plain) == strlen("2024-03-04T05:06") && plain[13] == ':')
        g_strlcat(plain, ":00", sizeof plain);

    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autoptr(GDateTime) moment = g_date_time_new_from_iso8601(plain, utc);
    if (!moment)
        return not_a_time;
    int64_t seconds = g_date_time_to_unix(moment);
    if (seconds < 0 || (double)seconds > LAST_SECOND)
        return "is not between 1970 and 2255; check its year";
    *out = seconds * NANOSECONDS + (int64_t)g_date_time_get_microsecond(moment) * 1000;
    return NULL;
}

const char *pf_timestamp_parse(pf_timestamp *out, const char *text)
{
    double seconds = 0;
    if (pf_quantity_parse(&seconds, text, PF_UNIT_NONE))
        return from_seconds(out, text, seconds);
    return from_iso8601(out, text);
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
