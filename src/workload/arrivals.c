#include "workload/arrivals.h"

#include <math.h>

#define HOUR_S 3600.0

static bool come_at_once(const pf_arrivals *arrivals)
{
    const pf_arrivals_config *config = arrivals->config;
    return !config->per_hour.count && !config->interval.law && config->interval.constant == 0;
}

static double mean_interval_s(const pf_arrivals_config *config)
{
    double sum = 0;
    for (size_t i = 0; i < config->per_hour.count; i++)
        sum += config->per_hour.values[i];
    return config->per_hour.count ? HOUR_S * (double)config->per_hour.count / sum
                                  : pf_distribution_mean(&config->interval);
}

static void pass_interval(pf_arrivals *arrivals)
{
    const pf_quantities *rates = &arrivals->config->per_hour;
    if (!rates->count) {
        arrivals->next_s += pf_distribution_draw(&arrivals->config->interval, &arrivals->random);
        return;
    }
    double rate = 0;
    while (rate == 0 && arrivals->next_s <= arrivals->end_s) {
        rate = rates->values[(size_t)(arrivals->next_s / HOUR_S) % rates->count];
        arrivals->next_s += rate > 0 ? HOUR_S / rate : HOUR_S;
    }
}

/* Goes past the times at which less than one is owed. */
static void find_batch(pf_arrivals *arrivals)
{
    arrivals->owed += pf_distribution_draw(&arrivals->batch, &arrivals->batches);
    while (arrivals->owed < 1 && arrivals->next_s <= arrivals->end_s) {
        pass_interval(arrivals);
        arrivals->owed += pf_distribution_draw(&arrivals->batch, &arrivals->batches);
    }
}

double pf_arrivals_open(pf_arrivals *arrivals, pf_workload *workload, const pf_distribution *batch,
                        pf_error *err)
{
    const pf_arrivals_config *config = workload->options;
    *arrivals = (pf_arrivals){.config = config,
                              .batch = batch ? *batch : (pf_distribution){.constant = 1},
                              .left = config->count,
                              .next_s = config->count ? workload->config->start_s : INFINITY,
                              .end_s = fmin(workload->grid->duration_s, PF_MAX_SECONDS),
                              .random = pf_workload_random(workload, "interval"),
                              .batches = pf_workload_random(workload, "batch")};
    workload->yet_to_come = config->count == INT64_MAX ? NULL : &arrivals->left;
    double mean_batch = pf_distribution_mean(&arrivals->batch);
    double in_time = ceil(workload->grid->duration_s / mean_interval_s(config));
    double expected = fmin((double)config->count, in_time * mean_batch);
    if (mean_batch == 0 ||
        (mean_batch < 1 && fmin(in_time, (double)config->count / mean_batch) > PF_MOST_ARRIVALS))
        return pf_fail(
            err, "%s: its batch is 0, or so small that it takes over a billion intervals; raise it",
            workload->where);
    if (expected > PF_MOST_ARRIVALS)
        return pf_fail(err,
                       "%s: the count \"unlimited\" gives over a billion here; give a count, or a "
                       "duration and a longer interval",
                       workload->where);
    if (isinf(mean_interval_s(config)))
        return pf_fail(err, "%s: \"per_hour\" is 0 throughout; raise one hour's", workload->where);
    if (config->per_hour.count && config->count)
        pass_interval(arrivals);
    if (!come_at_once(arrivals))
        find_batch(arrivals);
    return expected;
}

int64_t pf_arrivals_take(pf_arrivals *arrivals, double now_s, int64_t at_once)
{
    if (arrivals->next_s > now_s)
        return 0;
    int64_t count = MIN(arrivals->left, come_at_once(arrivals) ? at_once : (int64_t)arrivals->owed);
    arrivals->left -= count;
    if (!arrivals->left) {
        arrivals->next_s = INFINITY;
    } else if (!come_at_once(arrivals)) {
        arrivals->owed -= (double)count;
        pass_interval(arrivals);
        find_batch(arrivals);
    }
    return count;
}
