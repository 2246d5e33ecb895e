#include "policy/source.h"

static void rank(void *state, const pf_source_choice *choice, pf_source_rank *ranks)
{
    (void)state;
    for (size_t i = 0; i < choice->count; i++) {
        const pf_source *source = &choice->candidates[i];
        ranks[i] = (pf_source_rank){
            {pf_source_handicap(source), source->hops, source->load, source->distance}};
    }
}

const pf_source_policy pf_source_least_loaded = {
    .table = {.name = "least_loaded",
              .help =
                  "Fewest failures and hops, then the fewest transfers queued or running from it."},
    .needs = PF_SOURCE_LOAD | PF_SOURCE_DISTANCE,
    .rank = rank};
