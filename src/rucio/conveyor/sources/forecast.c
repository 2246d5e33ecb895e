#include "rucio/conveyor/source.h"

#include <math.h>

static pf_source_rank rank(const pf_source_facts *source)
{
    double turn_s =
        isnan(source->expected_rate) ? INFINITY : (source->load + 1) / source->expected_rate;
    return (pf_source_rank){{pf_source_handicap(source), turn_s, source->distance, source->hops}};
}

const pf_source_policy pf_source_by_forecast = {
    {.name = "forecast",
     .help = "The highest read rate that the broker forecasts, shared among its transfers; then "
             "the nearest."},
    rank};
