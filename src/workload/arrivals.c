#include "workload/arrivals.h"

#include <math.h>

double pf_arrivals_open(pf_arrivals *arrivals, const pf_workload *workload, int64_t batch,
                        pf_error *err)
{
    const pf_arrivals_config *config = workload->options;
    *arrivals = (pf_arrivals){.config = config,
                              .left = config->count,
                              .next_s = config->count ? workload->config->start_s : INFINITY,
                              .random = pf_workload_random(workload, "interval")};
    double in_time =
        ceil(workload->grid->duration_s / pf_distribution_mean(&config->interval)) * (double)batch;
    double expected = fmin((double)config->count, in_time);
    if (expected > PF_MOST_ARRIVALS)
        return pf_fail(err,
                       "%s: the count \"unlimited\" gives over a billion here; give a count, or a "
                       "duration and a longer interval",
                       workload->where);
    return expected;
}

int64_t pf_arrivals_take(pf_arrivals *arrivals, double now_s, int64_t batch, int64_t at_once)
{
    if (arrivals->next_s > now_s)
        return 0;
    const pf_distribution *interval = &arrivals->config->interval;
    int64_t count =
        MIN(arrivals->left, !interval->law && interval->constant == 0 ? at_once : batch);
    arrivals->left -= count;
    arrivals->next_s = arrivals->left
                           ? arrivals->next_s + pf_distribution_draw(interval, &arrivals->random)
                           : INFINITY;
    return count;
}
