#include "workload/tape/recall_order.h"

typedef struct options {
    int64_t tapes;
} options;

static const pf_option option_rows[] = {
    {PF_KEY(options, tapes, PF_OPT_COUNT), .positive = true, .max = PF_MOST_DRIVES,
     .help = "Asked for side by side. If left out, as many as there are drives."},
    {0}};

static int64_t requestors(const pf_campaign *campaign, const void *given)
{
    return pf_campaign_tapes(campaign, ((const options *)given)->tapes);
}

static void take(pf_campaign *campaign, const void *given, guint requestor, guint most,
                 GArray *list)
{
    (void)given;
    pf_campaign_look_ahead(campaign, INT64_MAX);
    pf_campaign_take_grouped(campaign, requestor, most, list);
}

const pf_recall_order pf_tapes_order = {{.name = "tapes",
                                         .help = "Whole cartridges, several at a time.",
                                         .options = option_rows,
                                         .size = sizeof(options)},
                                        requestors,
                                        take};
