#include "workload/tape/recall_order.h"

typedef struct options {
    bool replace;
} options;

static const pf_option option_rows[] = {
    {PF_KEY(options, replace, PF_OPT_FLAG), .fallback = "false",
     .help = "Whether a file can be drawn again, so that some are never asked for."},
    {0}};

static void take(pf_campaign *campaign, const void *given, guint requestor, guint most,
                 GArray *list)
{
    (void)requestor;
    pf_wanted *files = &g_array_index(campaign->wanted, pf_wanted, 0);
    for (; list->len < most && campaign->seen < campaign->wanted->len; campaign->seen++) {
        guint first = ((const options *)given)->replace ? 0 : campaign->seen;
        pf_wanted *drawn =
            &files[first + pf_random_below(&campaign->random, campaign->wanted->len - first)];
        const pf_wanted file = *drawn;
        *drawn = files[first];
        files[first] = file;
        g_array_append_val(list, file);
    }
}

const pf_recall_order pf_random_order = {.table = {.name = "random",
                                                   .help = "Any file is as likely to be next.",
                                                   .options = option_rows,
                                                   .size = sizeof(options)},
                                         .take = take};
