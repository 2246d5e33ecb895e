#include "baselines/parts/parts.h"
#include "network/network_model.h"

void pf_register_baseline_networks(pf_registry *registry)
{
    PF_ROW(pf_network_table, pf_network_model, pf_model_gridsim_flow);
    PF_ROW(pf_network_table, pf_network_model, pf_model_gridsim_packet);
    PF_ROW(pf_network_table, pf_network_model, pf_model_optorsim);
}
