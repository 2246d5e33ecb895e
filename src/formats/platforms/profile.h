/* SimGrid's profiles: how a link's bandwidth, latency or state, or a host's state, changes. */
#ifndef PF_FORMATS_PLATFORMS_PROFILE_H
#define PF_FORMATS_PLATFORMS_PROFILE_H

#include "base/chance/random.h"
#include "base/error.h"
#include "base/values/units.h"

typedef struct pf_profile pf_profile;

typedef struct pf_profile_source {
    const char *text;
    const char *file; /* with `first_line`, the place of the text */
    unsigned first_line;
    pf_unit unit;
    double period_s; /* from the trace element; 0 or less for none */
} pf_profile_source;

/* The caller frees *out. On failure it is NULL. */
int pf_profile_parse(pf_profile **out, const pf_profile_source *source, pf_error *err);
void pf_profile_free(pf_profile *profile);

/* Start from {.profile, .random}. */
typedef struct pf_profile_cursor {
    const pf_profile *profile;
    pf_random random;
    size_t steps;
    double time_s;
    double value;
} pf_profile_cursor;

/* Moves to the next change. Returns false after the last. */
bool pf_profile_advance(pf_profile_cursor *cursor);
/* Whether the change at the cursor, or any after it, can set a value above 0. */
bool pf_profile_will_be_positive(const pf_profile_cursor *cursor);

#endif
