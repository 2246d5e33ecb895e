/* The defaults are those that FTS 3.14 ships. */
#include "transfer/fts/fts.h"

#define MOST_SLOTS 1e9
/* The optimizer runs whenever a link is busy, so a shorter round would never let a run end. */
#define SHORTEST_ROUND_S 1e-3

static const pf_option optimizer_options[] = {
    {PF_QUANTITY("interval", pf_optimizer_config, interval_s, PF_UNIT_SECONDS), .positive = true,
     .fallback = "60s", .help = "Between its runs."},
    {PF_QUANTITY("steady_interval", pf_optimizer_config, steady_s, PF_UNIT_SECONDS),
     .fallback = "300s", .help = "How long it leaves an unchanged link alone."},
    {PF_KEY(pf_optimizer_config, alpha, PF_OPT_QUANTITY), .positive = true, .max = 1,
     .fallback = "0.1", .help = "The weight of the latest throughput in its moving average."},
    {PF_KEY(pf_optimizer_config, low_success, PF_OPT_QUANTITY), .max = 100, .fallback = "97",
     .occasion = PF_ON_FAILURES, .help = "Below this percentage of successes, it steps down."},
    {PF_KEY(pf_optimizer_config, base_success, PF_OPT_QUANTITY), .max = 100, .fallback = "96",
     .help = "From this one up, it holds while success rises."},
    {0}};

static void check_optimizer(const pf_section *section, pf_error *err)
{
    if (((const pf_optimizer_config *)section->values)->interval_s < SHORTEST_ROUND_S)
        pf_fail(err, "%s: it would run over a thousand times a second; lengthen its \"interval\"",
                section->where);
}

static const pf_table optimizer_table = {
    .options = optimizer_options, .size = sizeof(pf_optimizer_config), .check = check_optimizer};

static const pf_option staging_options[] = {
    {PF_QUANTITY("interval", pf_fts_staging_config, interval_s, PF_UNIT_SECONDS), .fallback = "60s",
     .help = "Between the passes that send requests."},
    {PF_KEY(pf_fts_staging_config, bulk, PF_OPT_COUNT), .positive = true, .max = 1e5,
     .fallback = "200", .help = "Files in one request."},
    {PF_QUANTITY("bulk_wait", pf_fts_staging_config, bulk_wait_s, PF_UNIT_SECONDS),
     .fallback = "300s", .help = "How long a smaller one waits to fill."},
    {PF_KEY(pf_fts_staging_config, requests, PF_OPT_COUNT), .positive = true, .max = 1e5,
     .fallback = "1000",
     .help = "Open at once at one element. Each stays open until its last file is seen."},
    {PF_KEY(pf_fts_staging_config, files, PF_OPT_COUNT), .positive = true, .max = 1e7,
     .fallback = "10000000", .help = "Asked of one element at once."},
    {PF_QUANTITY("first_poll", pf_fts_staging_config, first_poll_s, PF_UNIT_SECONDS),
     .fallback = "300s",
     .help = "From a request to the first look at its files. One that is online then joins its "
             "link's queue."},
    {PF_QUANTITY("poll", pf_fts_staging_config, poll_s, PF_UNIT_SECONDS), .fallback = "600s",
     .help = "Between later looks."},
    {PF_QUANTITY("timeout", pf_fts_staging_config, timeout_s, PF_UNIT_SECONDS), .positive = true,
     .unlimited = true,
     .help = "A file that is not online after this long fails. If left out, 12h for Rucio's "
             "requests and 7d for other transfers."},
    {PF_QUANTITY("pin", pf_fts_staging_config, pin_s, PF_UNIT_SECONDS), .positive = true,
     .unlimited = true,
     .help =
         "How long a staged file is pinned, unless its transfer ends first. If left out, 2d for "
         "Rucio's requests and 7d for other transfers."},
    {0}};

static const pf_table staging_table = {.options = staging_options,
                                       .size = sizeof(pf_fts_staging_config)};

static const pf_option link_options[] = {PF_PAIR_PATTERN_KEYS,
                                         {PF_KEY(pf_fts_link_config, min_active, PF_OPT_COUNT),
                                          .positive = true, .max = MOST_SLOTS,
                                          .help = "If left out, the general one."},
                                         {PF_KEY(pf_fts_link_config, max_active, PF_OPT_COUNT),
                                          .positive = true, .max = MOST_SLOTS, .help = "Likewise."},
                                         {PF_KEY(pf_fts_link_config, mode, PF_OPT_COUNT),
                                          .positive = true, .max = 3, .help = "Likewise."},
                                         {0}};

static void check_range(const char *where, int64_t min, int64_t max, pf_error *err)
{
    if (max && min > max)
        pf_fail(err,
                "%s: min_active (%" G_GINT64_FORMAT ") is above max_active (%" G_GINT64_FORMAT
                "); lower it",
                where, min, max);
}

static void check_link(const pf_section *section, pf_error *err)
{
    const pf_fts_link_config *link = section->values;
    check_range(section->where, link->min_active, link->max_active, err);
}

static const pf_table link_table = {
    .options = link_options, .size = sizeof(pf_fts_link_config), .check = check_link};

#define SLOTS(name, config, direction)                                                             \
    .key = (name), .offset = offsetof(config, slots[direction]), .type = PF_OPT_COUNT,             \
    .positive = true, .unlimited = true

static const pf_option storage_options[] = {
    {PF_KEY(pf_fts_storage_config, rse, PF_OPT_TEXT), .names = PF_NAMES_RSE, .required = true,
     .help = "A storage element, which stands for its whole endpoint."},
    {SLOTS("inbound", pf_fts_storage_config, PF_WRITE), .help = "If left out, the general limit."},
    {SLOTS("outbound", pf_fts_storage_config, PF_READ), .help = "Likewise."},
    {PF_QUANTITY("inbound_throughput", pf_fts_storage_config, throughputs[PF_WRITE], PF_UNIT_RATE),
     .positive = true, .help = "Above this, the optimizer steps down on every link to it."},
    {PF_QUANTITY("outbound_throughput", pf_fts_storage_config, throughputs[PF_READ], PF_UNIT_RATE),
     .positive = true, .help = "Likewise, from it."},
    {PF_KEY(pf_fts_storage_config, staging_files, PF_OPT_COUNT), .positive = true, .max = 1e7,
     .occasion = PF_ON_STAGING, .help = "Its own staging.files."},
    {0}};

static const pf_table storage_table = {.options = storage_options,
                                       .size = sizeof(pf_fts_storage_config)};

static const pf_option fts_options[] = {
    {PF_QUANTITY("interval", pf_fts_config, interval_s, PF_UNIT_SECONDS), .positive = true,
     .fallback = "2s", .help = "Between scheduling passes."},
    {PF_KEY(pf_fts_config, min_active, PF_OPT_COUNT), .positive = true, .max = MOST_SLOTS,
     .fallback = "2", .help = "The fewest slots that the optimizer gives a pair."},
    {PF_KEY(pf_fts_config, max_active, PF_OPT_COUNT), .positive = true, .max = MOST_SLOTS,
     .fallback = "130", .help = "The most."},
    {PF_KEY(pf_fts_config, mode, PF_OPT_COUNT), .positive = true, .max = 3, .fallback = "2",
     .help = "In mode 1 it steps up by one; in 2 and 3, by two."},
    {PF_KEY(pf_fts_config, links, PF_OPT_LIST), .table = &link_table,
     .help = "Exceptions for some pairs, matched like transfers.pairs."},
    {SLOTS("inbound", pf_fts_config, PF_WRITE), .fallback = "200",
     .help = "Transfers at once to one endpoint."},
    {SLOTS("outbound", pf_fts_config, PF_READ), .fallback = "200",
     .help = "Transfers at once from one endpoint."},
    {PF_KEY(pf_fts_config, storages, PF_OPT_LIST), .table = &storage_table,
     .help = "Exceptions for some endpoints. A later entry wins."},
    {PF_KEY(pf_fts_config, processes, PF_OPT_COUNT), .positive = true, .unlimited = true,
     .fallback = "400", .help = "Transfers at once in all: 400 for each FTS server."},
    {PF_KEY(pf_fts_config, vo_shares, PF_OPT_ATTRIBUTES),
     .help = "Weights by VO. Those not listed divide that of \"public\" among them, as in FTS. "
             "Without that, each of them has the weight of \"default\", or 1."},
    {PF_KEY(pf_fts_config, activity_shares, PF_OPT_ATTRIBUTES),
     .help = "Weights by activity. Those not listed share that of \"default\", or 1."},
    {PF_QUANTITY("timeout", pf_fts_config, timeout_s, PF_UNIT_SECONDS), .positive = true,
     .unlimited = true, .fallback = "600s",
     .help = "A transfer fails after this long, plus the next."},
    {PF_QUANTITY("timeout_per_mib", pf_fts_config, timeout_per_mib_s, PF_UNIT_SECONDS),
     .fallback = "2s", .needs = "timeout", .help = "For each MiB of the file."},
    {PF_QUANTITY("max_wait", pf_fts_config, max_wait_s, PF_UNIT_SECONDS), .positive = true,
     .unlimited = true, .fallback = "168h",
     .help = "One that has queued for longer fails when its turn comes."},
    {PF_KEY(pf_fts_config, retries, PF_OPT_COUNT), .max = 1000, .fallback = "0",
     .occasion = PF_ON_FAILURES,
     .help = "After a fault, an outage or a timeout. Not for jobs with several hops or sources."},
    {PF_QUANTITY("retry_delay", pf_fts_config, retry_delay_s, PF_UNIT_SECONDS), .fallback = "120s",
     .needs = "retries", .occasion = PF_ON_FAILURES, .help = "Before each."},
    {PF_KEY(pf_fts_config, optimizer, PF_OPT_SECTION), .table = &optimizer_table, .fallback = "{}",
     .help = "Sets each pair's slots from its throughput and failures."},
    {PF_KEY(pf_fts_config, staging, PF_OPT_SECTION), .table = &staging_table, .fallback = "{}",
     .occasion = PF_ON_STAGING, .help = "How it brings files on tape online."},
    {0}};

static void check_shares(const char *where, const pf_attributes *shares, pf_error *err)
{
    double weight = 0;
    for (size_t i = 0; i < shares->count; i++)
        if (!pf_quantity_parse(&weight, shares->items[i].value, PF_UNIT_NONE) || weight <= 0 ||
            weight > MOST_SLOTS)
            pf_fail(err, "%s: the share \"%s\" of \"%s\" is no weight; give a number above 0",
                    where, shares->items[i].value, shares->items[i].key);
}

static void check_fts(const pf_section *section, pf_error *err)
{
    const pf_fts_config *config = section->values;
    check_range(section->where, config->min_active, config->max_active, err);
    check_shares(section->where, &config->vo_shares, err);
    check_shares(section->where, &config->activity_shares, err);
}

const pf_table pf_fts_table = {
    .options = fts_options, .size = sizeof(pf_fts_config), .check = check_fts};
