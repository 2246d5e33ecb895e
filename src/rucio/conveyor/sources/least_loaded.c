#include "rucio/conveyor/source.h"

static pf_source_rank rank(const pf_source_facts *source)
{
    return (pf_source_rank){
        {pf_source_handicap(source), source->hops, source->load, source->distance}};
}

const pf_source_policy pf_source_by_load = {
    {.name = "least_loaded",
     .help = "Fewest failures and hops, then the fewest transfers queued or running from it."},
    rank};
