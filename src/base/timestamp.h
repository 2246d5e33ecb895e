/* Calendar times, as whole nanoseconds since 1970: a double resolves only 0.2 us there. */
#ifndef PF_BASE_TIMESTAMP_H
#define PF_BASE_TIMESTAMP_H

#include "base/units.h"

#include <stdint.h>

typedef int64_t pf_timestamp;

#define PF_NO_TIMESTAMP INT64_MIN

/* Reads Unix seconds, or ISO 8601 (UTC unless it names an offset).
 * Returns NULL, or what is wrong and what to write instead. */
const char *pf_timestamp_parse(pf_timestamp *out, const char *text);
double pf_timestamp_seconds_between(pf_timestamp from, pf_timestamp to);
/* Unix seconds, to the microsecond, of the moment `offset_s` after `origin`. */
pf_label pf_timestamp_label(pf_timestamp origin, double offset_s);

#endif
