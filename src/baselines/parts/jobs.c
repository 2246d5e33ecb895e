#include "baselines/parts/parts.h"

void pf_register_baseline_jobs(pf_registry *registry)
{
    (void)registry;
}
