#include "policy/source.h"

#include <math.h>

static void rank(void *state, const pf_source_choice *choice, pf_source_rank *ranks)
{
    (void)state;
    for (size_t i = 0; i < choice->count; i++) {
        const pf_source *source = &choice->candidates[i];
        double time_s = source->latency_s * choice->blocks + choice->bytes / source->rate;
        ranks[i] = (pf_source_rank){
            {pf_source_handicap(source), isnan(time_s) ? INFINITY : time_s, (double)i}};
    }
}

const pf_source_policy pf_source_quickest = {
    .table = {.name = "quickest",
              .help = "Fewest failures, then the least time for the read: the latency of each "
                      "block, and the bytes at the rate that one more transfer would get."},
    .needs = PF_SOURCE_LATENCY | PF_SOURCE_RATE,
    .rank = rank};
