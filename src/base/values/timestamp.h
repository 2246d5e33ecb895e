/* Calendar times, as whole nanoseconds since 1970: a double resolves only 0.2 us there. */
#ifndef PF_BASE_VALUES_TIMESTAMP_H
#define PF_BASE_VALUES_TIMESTAMP_H

#include "base/values/calendar.h"
#include "base/values/units.h"

#include <stdint.h>

typedef int64_t pf_timestamp;

#define PF_NO_TIMESTAMP INT64_MIN

/* These two return NULL, or what is wrong and what to write instead. */
/* A plain number of `unit_s` since 1970. With a NAN unit, its size tells seconds from
 * milliseconds, microseconds and nanoseconds. */
const char *pf_timestamp_from_count(pf_timestamp *out, const char *number, double unit_s);
const char *pf_timestamp_from_date(pf_timestamp *out, const char *text,
                                   const pf_date_habits *habits, pf_date_clues *clues);
/* "2024-03-04 05:06:07", in UTC. */
pf_label pf_timestamp_date(pf_timestamp moment);
double pf_timestamp_seconds_between(pf_timestamp from, pf_timestamp to);
/* Unix seconds, to the microsecond, of the moment `offset_s` after `origin`. */
pf_label pf_timestamp_label(pf_timestamp origin, double offset_s);

#endif
