#include "engine/component.h"
#include "network/network.h"

static const pf_option keys[] = {{.key = "network",
                                  .type = PF_OPT_SECTION,
                                  .table = &pf_network_table,
                                  .fallback = "{}",
                                  .help = "How flows share bandwidth."},
                                 {0}};

static void *open_network(const pf_assembly *assembly, const void *config, pf_error *err)
{
    pf_network *network = NULL;
    pf_network_open(&network, assembly->engine, assembly->platform, config, assembly->seed, err);
    return network;
}

static void audit(void *network, pf_ending *ending, pf_error *err)
{
    ending->is_cut_short |= pf_network_report(network, err) < 0;
}

static void review(void *network, pf_ending *ending, pf_error *err)
{
    pf_network_note_doubts(network, err);
    pf_network_record_holdups(network, ending->assembly->recorder);
}

const pf_component pf_network_component = {PF_KEYS(pf_section, keys), .open = open_network,
                                           .audit = audit, .review = review,
                                           .close = (GDestroyNotify)pf_network_free};
