#include "compute/access_cost.h"
#include "compute/scheduler.h"

static double cost(const pf_job_choice *choice, const pf_site *site)
{
    const GArray *inputs = choice->job->inputs;
    return pf_inputs_cost_s(site, &PF_ID_AT(inputs, 0), inputs->len);
}

const pf_job_scheduler pf_access_cost_scheduler = {
    {.name = "access_cost", .help = "The site that would now fetch the job's files soonest."},
    .cost = cost,
    .needs_replicas = true};
