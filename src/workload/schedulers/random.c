#include "workload/job_policies.h"

static double cost(const pf_site *site, const GArray *inputs)
{
    (void)site, (void)inputs;
    return 0;
}

const pf_job_scheduler pf_random_job_scheduler = {{.name = "random", .help = "Any site."}, cost};
