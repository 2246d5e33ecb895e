/* Orders that go cartridge by cartridge. They differ in how far they look ahead. */
#include "workload/tape/recall_order.h"

typedef struct options {
    int64_t window; /* 0 for all */
    int64_t tapes;
} options;

/* The order "tapes" has all but the first. */
static const pf_option option_rows[] = {
    {PF_KEY(options, window, PF_OPT_COUNT), .positive = true, .fallback = "10000",
     .help = "The coming requests that it sees, in the order by dataset."},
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
    int64_t window = ((const options *)given)->window;
    pf_campaign_look_ahead(campaign, window ? window : INT64_MAX);
    pf_campaign_take_grouped(campaign, requestor, most, list);
}

const pf_recall_order pf_tapes_order = {{.name = "tapes",
                                         .help = "Whole cartridges, several at a time.",
                                         .options = option_rows + 1,
                                         .size = sizeof(options)},
                                        requestors,
                                        take};

const pf_recall_order pf_window_order = {
    {.name = "window",
     .help = "An online sorter: it groups the next requests by cartridge, and knows of no others.",
     .options = option_rows,
     .size = sizeof(options)},
    requestors,
    take};
