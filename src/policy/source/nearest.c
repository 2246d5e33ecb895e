#include "policy/source.h"

static void rank(void *state, const pf_source_choice *choice, pf_source_rank *ranks)
{
    (void)state;
    for (size_t i = 0; i < choice->count; i++) {
        const pf_source *source = &choice->candidates[i];
        double latency_s = source->is_on_host ? -1 : source->latency_s;
        ranks[i] = (pf_source_rank){{source->failures, latency_s, (double)i}};
    }
}

const pf_source_policy pf_source_nearest = {
    .table = {.name = "nearest",
              .help = "Fewest failures, then a replica on the reader's own host, then the least "
                      "latency, then the oldest replica. Tape counts like disk."},
    .needs = PF_SOURCE_LATENCY,
    .rank = rank};
