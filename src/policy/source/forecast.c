#include "policy/source.h"

#include <math.h>

static void rank(void *state, const pf_source_choice *choice, pf_source_rank *ranks)
{
    (void)state;
    for (size_t i = 0; i < choice->count; i++) {
        const pf_source *source = &choice->candidates[i];
        double turn_s =
            isnan(source->forecast_rate) ? INFINITY : (source->load + 1) / source->forecast_rate;
        ranks[i] =
            (pf_source_rank){{pf_source_handicap(source), turn_s, source->distance, source->hops}};
    }
}

const pf_source_policy pf_source_forecast = {
    .table = {.name = "forecast",
              .help = "The highest read rate that the broker forecasts, shared among its "
                      "transfers; then the least distance."},
    .needs = PF_SOURCE_FORECAST | PF_SOURCE_LOAD | PF_SOURCE_DISTANCE,
    .rank = rank};
