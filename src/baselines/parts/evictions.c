#include "baselines/parts/parts.h"

void pf_register_baseline_evictions(pf_registry *registry)
{
    (void)registry;
}
