#include "compute/access_cost.h"
#include "compute/scheduler.h"

static pf_bid bid(const void *options, const pf_site *site, const GArray *inputs)
{
    (void)options;
    return pf_plain_bid(pf_inputs_cost_s(site, &PF_ID_AT(inputs, 0), inputs->len));
}

const pf_job_scheduler pf_access_cost_scheduler = {
    {.name = "access_cost", .help = "The site that would now fetch the job's files soonest."}, bid};
