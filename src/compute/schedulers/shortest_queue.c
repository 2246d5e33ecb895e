#include "compute/scheduler.h"

static pf_bid bid(const void *options, const pf_site *site, const GArray *inputs)
{
    (void)options, (void)inputs;
    return pf_plain_bid(site->waiting.length + site->queued.length);
}

const pf_job_scheduler pf_shortest_queue_scheduler = {
    {.name = "shortest_queue", .help = "The site with the fewest jobs that have no slot yet."},
    bid};
