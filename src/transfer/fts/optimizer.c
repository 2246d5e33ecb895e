#include "transfer/fts/optimizer.h"

#include <glib.h>
#include <math.h>

enum { MOST_STREAMS = 16 };

typedef struct verdict {
    int direction;
    const char *reason;
} verdict;

static double magnitude(double value)
{
    return round(log10(value));
}

/* The rows of FTS's table that move the decision by a step, in its order. */
static verdict judge(const pf_link_decision *last, const pf_link_reading *now, double ema,
                     const pf_optimizer_config *config)
{
    if (now->success < config->low_success) {
        bool is_mending = now->success > last->basis.success &&
                          now->success >= config->base_success &&
                          now->retries <= last->basis.retries;
        return is_mending ? (verdict){0, "success is low but rising"}
                          : (verdict){-1, "success is low"};
    }
    if (ema == 0)
        return (verdict){0, "no throughput"};
    if (now->queued < last->slots)
        return (verdict){0, "short queue"};
    if (ema >= last->ema)
        return (verdict){1, "throughput held or rose"};
    if (magnitude(now->mean_bytes) < magnitude(last->basis.mean_bytes))
        return (verdict){1, "smaller files"};
    if (magnitude(ema) < magnitude(last->ema))
        return (verdict){-1, "throughput fell"};
    return (verdict){0, "throughput fell a little"};
}

static int64_t take_step(int64_t slots, int direction, const pf_link_reading *now,
                         const pf_link_range *range)
{
    int64_t next = slots + (direction > 0 && range->mode > 1 ? 2 : direction);
    next = CLAMP(next, range->min, range->max);
    return next > slots && next > now->queued * (range->mode > 1 ? MOST_STREAMS : 1) ? slots : next;
}

bool pf_optimizer_decide(pf_link_decision *decision, const pf_link_reading *reading,
                         const pf_link_range *range, const pf_optimizer_config *config)
{
    const pf_link_decision last = *decision;
    pf_link_decision next = {.ema = last.ema, .basis = *reading};
    if (reading->throughput > 0)
        next.ema = last.slots ? config->alpha * reading->throughput + (1 - config->alpha) * last.ema
                              : reading->throughput;
    /* Rounding must not pass for a change, or it would decide between the rows below. */
    if (fabs(next.ema - last.ema) < 1e-9 * last.ema)
        next.ema = last.ema;

    if (!last.slots) {
        next.slots = range->is_own ? range->max : range->min + (range->max - range->min) / 2;
        next.reason = "first decision";
    } else if (range->min == range->max) {
        next.slots = range->min;
        next.reason = "fixed";
    } else if (reading->exceeds_cap) {
        /* FTS goes below the range here, and down to 0, where the link would never start again. */
        next.slots = MAX(last.slots - 1, 1);
        next.reason = "storage over its throughput cap";
    } else if (reading->success == last.basis.success && next.ema == last.ema &&
               reading->time_s - last.basis.time_s < config->steady_s) {
        return false;
    } else {
        verdict step = judge(&last, reading, next.ema, config);
        next.slots = take_step(last.slots, step.direction, reading, range);
        next.reason = step.reason;
    }
    int64_t files = MAX(reading->active + reading->queued, 1);
    next.streams = range->mode > 1 ? CLAMP(next.slots / files, 1, MOST_STREAMS) : 1;
    *decision = next;
    return true;
}

double pf_optimizer_window(double mean_duration_s)
{
    if (mean_duration_s > 0 && mean_duration_s < 30)
        return 5 * 60;
    return mean_duration_s >= 30 && mean_duration_s < 900 ? 15 * 60 : 30 * 60;
}
