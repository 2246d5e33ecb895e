#include "transfer/pair.h"

#include <string.h>

typedef struct pair_config {
    pf_pair_pattern pattern;
    int64_t slots;
} pair_config;

static const pf_option pair_options[] = {PF_PAIR_PATTERN_KEYS,
                                         {PF_KEY(pair_config, slots, PF_OPT_COUNT),
                                          .positive = true, .unlimited = true, .required = true,
                                          .help = "The slots of each such pair."},
                                         {0}};

static const pf_table pair_table = {.options = pair_options, .size = sizeof(pair_config)};

static const char *const outage_choices[] = {"auto", "wait", "fail", NULL};

static const pf_option manager_options[] = {
    {PF_KEY(pf_manager_config, slots, PF_OPT_COUNT), .positive = true, .unlimited = true,
     .fallback = "130", .needs = "!/fts", .occasion = PF_ON_QUEUEING,
     .help = "Transfers that run at once from one element to another; the rest wait in order. With "
             "\"fts\", its optimizer decides instead."},
    {PF_KEY(pf_manager_config, pairs, PF_OPT_LIST), .table = &pair_table,
     .help = "Pairs with a fixed number of their own. An entry that names both ends wins, then one "
             "that names the source, then the destination."},
    {PF_KEY(pf_manager_config, on_outage, PF_OPT_CHOICE), .choices = outage_choices,
     .fallback = "auto", .occasion = PF_ON_OUTAGES,
     .help = "What a transfer does when its link, host or storage is down. auto is fail with "
             "\"fts\", and otherwise wait."},
    {PF_KEY(pf_manager_config, stages, PF_OPT_COUNT), .positive = true, .max = 1e7,
     .fallback = "10000", .needs = "!/fts", .occasion = PF_ON_STAGING,
     .help = "Files that one tape element is asked to bring online at once. With \"fts\", its "
             "staging decides instead."},
    {PF_KEY(pf_manager_config, pipelines_bind, PF_OPT_FLAG), .fallback = "false",
     .occasion = PF_ON_PIPELINES,
     .help = "Whether a batch with pipelining deals its files to its connections ahead of time, as "
             "GridFTP does. A few large files then leave most connections idle."},
    {PF_KEY(pf_manager_config, learned_queue, PF_OPT_FLAG), .fallback = "true",
     .help = "Whether a transfer that needs a slot first waits out the queue that a trained model "
             "has learned for its link. If false, the slots alone decide its wait."},
    {PF_KEY(pf_manager_config, correction, PF_OPT_PATH), .shapes_flows = true,
     .help = "A correction from `petaflow calibrate`. Its factor multiplies each transfer's own "
             "waits and divides its own rate; shared links and disks still set their limits."},
    {PF_KEY(pf_manager_config, noise, PF_OPT_FLAG), .fallback = "false", .needs = "correction",
     .help = "Whether each transfer also draws one of the correction's residuals."},
    {0}};

const pf_table pf_manager_table = {.options = manager_options, .size = sizeof(pf_manager_config)};

bool pf_names_end(const pf_manager *manager, const char *name, const pf_storage *storage)
{
    if (!manager->fts || !storage->endpoint)
        return strcmp(name, storage->rse->name) == 0;
    const GPtrArray *members = storage->endpoint->members;
    for (guint i = 0; i < members->len; i++)
        if (strcmp(name, ((const pf_storage *)members->pdata[i])->rse->name) == 0)
            return true;
    return false;
}

/* 0 if the pattern is not for this pair; otherwise, the higher the more exact. */
static int closeness(const pf_pair_pattern *pattern, const pf_pair *pair)
{
    if ((pattern->source.text &&
         !pf_names_end(pair->manager, pattern->source.text, pair->source)) ||
        (pattern->destination.text &&
         !pf_names_end(pair->manager, pattern->destination.text, pair->destination)))
        return 0;
    return 1 + (pattern->source.text ? 2 : 0) + (pattern->destination.text ? 1 : 0);
}

const void *pf_pair_entry(const pf_pair *pair, const pf_sections *entries)
{
    const pf_pair_pattern *best = NULL;
    for (size_t i = 0; i < entries->count; i++)
        if (closeness(entries->items[i].values, pair) >= (best ? closeness(best, pair) : 1))
            best = entries->items[i].values;
    return best;
}

int64_t pf_pair_configured_slots(const pf_pair *pair)
{
    const pf_manager_config *config = pair->manager->settings;
    const pair_config *entry = pf_pair_entry(pair, &config->pairs);
    return entry ? entry->slots : pair->manager->fts ? 0 : config->slots;
}
