#include "compute/scheduler.h"

#include <math.h>

const pf_table pf_job_scheduler_table = {
    .selector = "policy", .default_variant = "shortest_queue", .shorthand = "policy"};

pf_site *pf_job_scheduler_choose(const pf_job_scheduler *scheduler, const pf_job_choice *choice)
{
    if (scheduler->pick)
        return choice->sites[scheduler->pick(choice)];
    guint best = 0;
    double least = INFINITY;
    uint64_t ties = 0;
    for (guint i = 0; i < choice->count; i++) {
        double own = scheduler->cost(choice, choice->sites[i]);
        ties = own < least ? 0 : ties;
        if (own <= least && pf_random_below(choice->random, ++ties) == 0)
            best = i;
        least = fmin(least, own);
    }
    return choice->sites[best];
}

int64_t pf_site_free_slots(const pf_site *site)
{
    return site->config->slots - site->busy_slots - pf_site_backlog(site);
}
