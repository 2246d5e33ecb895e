/* In which order a job reads its inputs. It makes as many reads as it has inputs, so some patterns
 * read one twice and another never. */
#ifndef PF_COMPUTE_ACCESS_PATTERN_H
#define PF_COMPUTE_ACCESS_PATTERN_H

#include "base/chance/random.h"
#include "base/options/option.h"

typedef struct pf_access_pattern {
    const pf_section *config;
    pf_random random;
    double shared_draw; /* from 0 to 1, and the same for all its jobs */
} pf_access_pattern;

typedef struct pf_read_progress {
    int64_t count, done, previous;
} pf_read_progress;

typedef struct pf_access_order {
    pf_table table;
    int64_t (*next)(pf_access_pattern *pattern, pf_read_progress at); /* taken modulo the count */
} pf_access_order;

extern const pf_table pf_access_pattern_table;

pf_access_pattern pf_access_pattern_make(const pf_section *config, pf_random random);
/* The input for the read after `done` others, of which the last was of `previous`. */
uint32_t pf_access_pattern_next(pf_access_pattern *pattern, uint32_t count, uint32_t done,
                                uint32_t previous);

#endif
