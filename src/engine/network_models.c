#include "engine/network_model.h"

static const pf_table *const models[] = {&pf_model_flow.table, &pf_model_cm02.table,
                                         &pf_model_lv08.table, NULL};

const pf_table pf_network_table = {
    .selector = "model", .variants = models, .default_variant = "flow", .shorthand = "model"};

const char *const *pf_network_settings(const pf_section *config)
{
    return PF_VARIANT(config, pf_network_model)->simgrid_settings;
}
