#include "rucio/conveyor/source.h"

static pf_source_rank rank(const pf_source_facts *source)
{
    return (pf_source_rank){{pf_source_handicap(source), source->latency_s, source->distance}};
}

const pf_source_policy pf_source_by_latency = {
    {.name = "least_latency", .help = "Fewest failures, then the least latency over the path."},
    rank};
