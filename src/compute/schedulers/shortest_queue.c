#include "compute/scheduler.h"

static double cost(const pf_job_choice *choice, const pf_site *site)
{
    (void)choice;
    return (double)pf_site_backlog(site);
}

const pf_job_scheduler pf_shortest_queue_scheduler = {
    {.name = "shortest_queue", .help = "The site with the fewest jobs that have no slot yet."},
    .cost = cost};
