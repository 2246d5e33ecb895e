#include "baselines/parts/parts.h"

void pf_register_baseline_sources(pf_registry *registry)
{
    (void)registry;
}
