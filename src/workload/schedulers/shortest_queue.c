#include "workload/job_policies.h"

static double cost(const pf_site *site, const GArray *inputs)
{
    (void)inputs;
    return site->waiting.length + site->queued.length;
}

const pf_job_scheduler pf_shortest_queue_scheduler = {
    {.name = "shortest_queue", .help = "The site with the fewest jobs that have no slot yet."},
    cost};
