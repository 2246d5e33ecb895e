#include "daemons/source.h"

static pf_source_rank rank(const pf_source_facts *source)
{
    return (pf_source_rank){{pf_source_handicap(source), source->distance, source->hops}};
}

const pf_source_policy pf_source_by_distance = {
    {.name = "rucio",
     .help = "Rucio's ranking: fewest failures, disk before tape, least distance, fewest hops."},
    rank};
