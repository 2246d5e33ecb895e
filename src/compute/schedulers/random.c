#include "compute/scheduler.h"

static double cost(const pf_job_choice *choice, const pf_site *site)
{
    (void)choice, (void)site;
    return 0;
}

const pf_job_scheduler pf_random_job_scheduler = {{.name = "random", .help = "Any site."},
                                                  .cost = cost};
