#include "policy/source.h"

#include <math.h>

static void rank(void *state, const pf_source_choice *choice, pf_source_rank *ranks)
{
    (void)state;
    double least = INFINITY;
    uint64_t equals = 0;
    for (size_t i = 0; i < choice->count; i++) {
        double handicap = pf_source_handicap(&choice->candidates[i]);
        ranks[i] = (pf_source_rank){{handicap, 1, (double)i}};
        equals = handicap < least ? 1 : equals + (handicap == least);
        least = fmin(least, handicap);
    }
    uint64_t drawn = pf_random_below(choice->random, equals);
    for (size_t i = 0, place = 0; i < choice->count; i++)
        if (ranks[i].keys[0] == least && place++ == drawn)
            ranks[i].keys[1] = 0;
}

const pf_source_policy pf_source_random = {
    .table = {.name = "random",
              .help =
                  "Any of the replicas with the fewest failures, each as likely as the others."},

    .rank = rank};
