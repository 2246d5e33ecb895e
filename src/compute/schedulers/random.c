#include "compute/scheduler.h"

static pf_bid bid(const void *options, const pf_site *site, const GArray *inputs)
{
    (void)site, (void)options, (void)inputs;
    return pf_plain_bid(0);
}

const pf_job_scheduler pf_random_job_scheduler = {{.name = "random", .help = "Any site."}, bid};
