#include "rucio/conveyor/source.h"
#include "simulation/parts/parts.h"

void pf_register_sources(pf_registry *registry)
{
    PF_ROW(pf_source_table, pf_source_policy, pf_source_by_distance);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_by_latency);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_by_load);
    PF_ROW(pf_source_table, pf_source_policy, pf_source_by_forecast);
}
