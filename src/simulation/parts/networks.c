#include "network/network_model.h"
#include "simulation/parts/parts.h"

void pf_register_networks(pf_registry *registry)
{
    PF_ROW(pf_network_table, pf_network_model, pf_model_flow);
    PF_ROW(pf_network_table, pf_network_model, pf_model_cm02);
    PF_ROW(pf_network_table, pf_network_model, pf_model_lv08);
    PF_ROW(pf_network_table, pf_network_model, pf_model_ns3);
}
