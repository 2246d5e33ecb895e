/* The "flow" model: all flows have the same weight, and nothing but their caps holds them back. */
#include "network/fluid.h"

typedef struct options {
    double payload_share;
} options;

static double payload_share(const pf_fluid *fluid, const pf_resource *link)
{
    (void)link;
    return fluid->options ? ((const options *)fluid->options)->payload_share : 1;
}

static void *model_open(const pf_model_context *context)
{
    return pf_fluid_new(sizeof(pf_fluid), context->options, payload_share);
}

static const pf_option option_rows[] = {
    {PF_KEY(options, payload_share, PF_OPT_QUANTITY), .positive = true, .max = 1, .fallback = "1",
     .help = "The share of each link's bandwidth that carries files; headers take the rest. TCP on "
             "Ethernet has about 0.94."},
    {0}};

const pf_network_model pf_model_flow = {
    .table = {.name = "flow",
              .help = "Max-min sharing of links and disks at their nominal bandwidth, after the "
                      "route's latency.",
              .options = option_rows,
              .size = sizeof(options)},
    .open = model_open,
    .start = pf_fluid_start,
    .resource_changed = pf_fluid_resource_changed,
    PF_FLUID_OPERATIONS};
