#include "policy/source.h"

static void rank(void *state, const pf_source_choice *choice, pf_source_rank *ranks)
{
    (void)state;
    for (size_t i = 0; i < choice->count; i++) {
        const pf_source *source = &choice->candidates[i];
        ranks[i] =
            (pf_source_rank){{pf_source_handicap(source), source->latency_s, source->distance}};
    }
}

const pf_source_policy pf_source_least_latency = {
    .table = {.name = "least_latency",
              .help = "Fewest failures, then the least latency over the path."},
    .needs = PF_SOURCE_LATENCY | PF_SOURCE_DISTANCE,
    .rank = rank};
