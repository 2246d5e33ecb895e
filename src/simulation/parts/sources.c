#include "policy/source.h"
#include "simulation/parts/parts.h"

void pf_register_sources(pf_registry *registry)
{
    PF_ROW(pf_source_table, pf_source_policy, pf_source_rucio);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_least_latency);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_least_loaded);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_forecast);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_cheapest);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_nearest);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_quickest);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_oldest);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_random);
}
