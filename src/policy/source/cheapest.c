#include "policy/source/cheapest.h"

/* As in OptorSim, each that ties with the cheapest so far tosses a coin to go before it. */
static void rank(void *state, const pf_source_choice *choice, pf_source_rank *ranks)
{
    (void)state;
    double least_s = INFINITY;
    for (size_t i = 0; i < choice->count; i++) {
        const pf_source *source = &choice->candidates[i];
        double cost_s = source->is_near ? -1 : pf_access_cost_s(choice->bytes, source->rate);
        double toss = 0;
        if (cost_s == least_s)
            toss = pf_random_below(choice->random, 2) ? -(double)i : 1;
        ranks[i] = (pf_source_rank){{source->failures, cost_s, toss, (double)i}};
        least_s = fmin(least_s, cost_s);
    }
}

bool pf_source_has_lost_toss(const pf_source_rank *rank)
{
    return rank->keys[2] > 0;
}

const pf_source_policy pf_source_cheapest = {
    .table = {.name = "cheapest",
              .help = "Fewest failures, then a disk on the reader's own host, then OptorSim's "
                      "access cost: the time at the rate that one more transfer would get. Remote "
                      "tape counts like disk."},
    .needs = PF_SOURCE_RATE,
    .rank = rank};
