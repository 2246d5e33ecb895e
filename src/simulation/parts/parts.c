#include "simulation/parts/parts.h"

pf_registry *pf_core_registry(void)
{
    pf_registry *registry = pf_registry_new();
    pf_register_networks(registry);
    pf_register_data(registry);
    pf_register_evictions(registry);
    pf_register_sources(registry);
    pf_register_jobs(registry);
    pf_register_importers(registry);
    return registry;
}
