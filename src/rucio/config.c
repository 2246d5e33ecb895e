/* The defaults are those that Rucio 41 ships, except where a help text says otherwise. */
#include "rucio/config.h"

#include "policy/source/rucio.h"
#include "transfer/sources/distances.h"

PF_PACE_TABLE(evaluator_table, "30s", "100");
PF_PACE_TABLE(injector_table, "60s", "100");
PF_PACE_TABLE(repairer_table, "60s", "100");
PF_PACE_TABLE(cleaner_table, "60s", "200");
PF_PACE_TABLE(transmogrifier_table, "60s", "1000");
PF_PACE_TABLE(undertaker_table, "60s", "2000");
PF_PACE_TABLE(abacus_table, "10s", "unlimited");
PF_PACE_TABLE(preparer_table, "60s", "100");
PF_PACE_TABLE(throttler_table, "600s", "unlimited");
PF_PACE_TABLE(submitter_table, "600s", "100");
PF_PACE_TABLE(poller_table, "300s", "1000");
PF_PACE_TABLE(finisher_table, "30s", "1000");

static const pf_option reaper_options[] = {
    {PF_QUANTITY("interval", pf_reaper_config, interval_s, PF_UNIT_SECONDS), .positive = true,
     .fallback = "60s", .help = "Between rounds."},
    {PF_KEY(pf_reaper_config, batch, PF_OPT_COUNT), .positive = true, .unlimited = true,
     .fallback = "100", .help = "Replicas of one element a round."},
    {PF_QUANTITY("pause", pf_reaper_config, pause_s, PF_UNIT_SECONDS), .fallback = "120s",
     .help = "How long it leaves an element alone after a short batch."},
    {PF_QUANTITY("need_lifetime", pf_reaper_config, need_lifetime_s, PF_UNIT_SECONDS),
     .fallback = "600s",
     .help = "How long it goes by one reading of the space to free, which makes it overshoot. 0 "
             "repairs that."},
    {PF_QUANTITY("delete_time", pf_reaper_config, delete_time_s, PF_UNIT_SECONDS), .fallback = "1s",
     .help = "For one worker to delete one replica. The default is an assumption."},
    {PF_KEY(pf_reaper_config, workers, PF_OPT_COUNT), .positive = true, .fallback = "5",
     .help = "On each element."},
    {PF_QUANTITY("retry", pf_reaper_config, retry_s, PF_UNIT_SECONDS), .positive = true,
     .fallback = "600s", .help = "Until it tries again, if the storage is down."},
    {0}};

static const pf_table reaper_table = {.options = reaper_options, .size = sizeof(pf_reaper_config)};

static const char *const strategies[] = {"fifo", "grouped_fifo", NULL};

static const pf_option limit_options[] = {
    {PF_KEY(pf_limit_config, destination, PF_OPT_TEXT), .names = PF_NAMES_RSES,
     .help = "An RSE expression for the destinations whose incoming requests are limited."},
    {PF_KEY(pf_limit_config, source, PF_OPT_TEXT), .names = PF_NAMES_RSES,
     .help = "An RSE expression for the sources whose outgoing requests are limited."},
    {PF_KEY(pf_limit_config, activity, PF_OPT_TEXT),
     .help = "The activity whose requests are limited. If left out, all are."},
    {PF_KEY(pf_limit_config, max_transfers, PF_OPT_COUNT), .positive = true, .required = true,
     .help = "The most requests that are active at once. More are released when fewer than 80% of "
             "this are active."},
    {PF_KEY(pf_limit_config, shared, PF_OPT_FLAG), .fallback = "false",
     .help = "If true, all the elements that match share one limit, as in Rucio. If false, each "
             "has the limit to itself."},
    {PF_KEY(pf_limit_config, strategy, PF_OPT_CHOICE), .choices = strategies, .fallback = "fifo",
     .help = "fifo takes turns among accounts. grouped_fifo releases whole datasets, and wins "
             "where a request is under limits of both kinds."},
    {PF_QUANTITY("volume", pf_limit_config, volume_bytes, PF_UNIT_BYTES), .positive = true,
     .unlimited = true,
     .help = "With grouped_fifo, for a limited destination: a refill also releases the datasets "
             "that keep its active bytes within this, beyond max_transfers. Left out or "
             "\"unlimited\", it releases none."},
    {PF_QUANTITY("deadline", pf_limit_config, deadline_s, PF_UNIT_SECONDS), .unlimited = true,
     .help = "With grouped_fifo, for a limited source: a refill also releases the datasets that "
             "have waited this long, beyond max_transfers. If left out, it is Rucio's one hour."},
    {0}};

static void check_limit(const pf_section *section, pf_error *err)
{
    const pf_limit_config *limit = section->values;
    if (!limit->source.text == !limit->destination.text)
        pf_fail(err, "%s: a limit takes \"source\" or \"destination\"; give exactly one",
                section->where);
}

static const pf_table limit_table = {
    .options = limit_options, .size = sizeof(pf_limit_config), .check = check_limit};

#define DAEMON(name, condition, text)                                                              \
    {                                                                                              \
        PF_KEY(pf_rucio_config, name, PF_OPT_SECTION), .table = &name##_table, .fallback = "{}",   \
                                                       condition, .help = (text)                   \
    }

static const pf_option rucio_options[] = {
    {PF_SOURCE_KEY(pf_rucio_config, source_selection), .fallback = "{}",
     .help =
         "Which replica a request or a download reads, and a job whose site has no policy of its "
         "own: a policy's name, or an object."},
    {PF_KEY(pf_rucio_config, source_ranking_strategies, PF_OPT_TEXTS),
     .needs = "source_selection=rucio", .occasion = PF_ON_REQUESTS,
     .help = "The criteria by which the policy rucio ranks the sources of a request, the most "
             "important first. If left out, Rucio's default: HighestAdjustedRankingFirst, "
             "PreferDiskOverTape, PathDistance, PreferSingleHop."},
    {PF_KEY(pf_rucio_config, default_distance, PF_OPT_QUANTITY), .unlimited = true, .max = 1e6,
     .fallback = "1", .occasion = PF_ON_SOURCE_CHOICE,
     .help = "Between elements whose hosts have a route. Rucio itself has none, which is "
             "\"unlimited\"."},
    {PF_KEY(pf_rucio_config, distances, PF_OPT_LIST), .table = &pf_distance_table,
     .help = "Other distances. A later entry wins."},
    {PF_KEY(pf_rucio_config, hop_penalty, PF_OPT_QUANTITY), .max = 1e6, .fallback = "10",
     .occasion = PF_ON_RELAYS,
     .help = "Added for each intermediate element that has no attribute of this name."},
    {PF_QUANTITY("multihop_tombstone_delay", pf_rucio_config, multihop_tombstone_delay_s,
                 PF_UNIT_SECONDS),
     .fallback = "2h", .occasion = PF_ON_RELAYS,
     .help = "How long an intermediate copy is safe from the reaper, likewise."},
    {PF_KEY(pf_rucio_config, retries, PF_OPT_COUNT), .max = 100, .fallback = "3",
     .occasion = PF_ON_FAILED_REQUESTS, .help = "Of a failed request, before its locks are stuck."},
    {PF_KEY(pf_rucio_config, limits, PF_OPT_LIST), .table = &limit_table,
     .help = "The throttler's limits. A request waits until every limit that matches it has room."},
    {PF_KEY(pf_rucio_config, access_moves_tombstone, PF_OPT_FLAG), .fallback = "false",
     .occasion = PF_ON_FILES,
     .help = "Whether a read renews a replica's tombstone. It did up to Rucio 34; since then it "
             "does not, which seems unintended."},
    {PF_KEY(pf_rucio_config, use_poller, PF_OPT_FLAG), .fallback = "false",
     .occasion = PF_ON_REQUESTS,
     .help = "Whether outcomes come from the poller, not at once from the receiver."},
    {PF_QUANTITY("repair_after", pf_rucio_config, repair_after_s, PF_UNIT_SECONDS),
     .positive = true, .fallback = "1800s", .occasion = PF_ON_STUCK_RULES,
     .help = "How long a stuck rule is left unchanged before each repair."},
    DAEMON(evaluator, .occasion = PF_ON_DAEMON_WORK,
           "Applies rules to what was attached or detached."),
    DAEMON(injector, .occasion = PF_ON_DAEMON_WORK, "Places large and asynchronous rules."),
    DAEMON(repairer, .occasion = PF_ON_STUCK_RULES, "Repairs stuck rules."),
    DAEMON(cleaner, .occasion = PF_ON_DAEMON_WORK, "Deletes expired rules."),
    DAEMON(transmogrifier, .needs = "/subscriptions",
           "Matches new collections with subscriptions."),
    DAEMON(undertaker, .occasion = PF_ON_DAEMON_WORK,
           "Deletes expired collections. An item is a chunk of five."),
    DAEMON(abacus, .occasion = PF_ON_DAEMON_WORK, "Updates the usage that quotas go by."),
    DAEMON(preparer, .needs = "limits", "Sorts requests under limits, if there are any."),
    DAEMON(throttler, .needs = "limits", "Releases requests that wait under a limit."),
    DAEMON(submitter, .occasion = PF_ON_REQUESTS, "Chooses sources, and submits transfers."),
    DAEMON(poller, .needs = "use_poller", "Learns their outcomes, with use_poller."),
    DAEMON(finisher, .occasion = PF_ON_REQUESTS, "Updates replicas, locks and rules."),
    DAEMON(reaper, .occasion = PF_ON_REAPING, "Deletes replicas whose tombstone is past."),
    {0}};

static void check_rucio(const pf_section *section, pf_error *err)
{
    pf_ranking_read(&((const pf_rucio_config *)section->values)->source_ranking_strategies, err);
}

const pf_table pf_rucio_table = {
    .options = rucio_options, .size = sizeof(pf_rucio_config), .check = check_rucio};
