#include "baselines/parts/parts.h"

#include "simulation/parts/parts.h"

pf_registry *pf_standard_registry(void)
{
    pf_registry *registry = pf_core_registry();
    pf_register_baseline_networks(registry);
    pf_register_baseline_data(registry);
    pf_register_baseline_importers(registry);
    pf_register_baseline_evictions(registry);
    pf_register_baseline_jobs(registry);
    pf_register_baseline_sources(registry);
    return registry;
}
