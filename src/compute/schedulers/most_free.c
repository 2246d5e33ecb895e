#include "compute/scheduler.h"

static guint pick(const pf_job_choice *choice)
{
    guint best = 0;
    for (guint i = 1; i < choice->count; i++)
        if (pf_site_free_slots(choice->sites[i]) > pf_site_free_slots(choice->sites[best]))
            best = i;
    return best;
}

const pf_job_scheduler pf_most_free_scheduler = {
    {.name = "most_free",
     .help = "The site with the most free slots, and of several such the first."},
    .pick = pick};
