#include "policy/source/rucio.h"

#include "base/text.h"

#include <string.h>

static double by_failures(const pf_source *source)
{
    return source->failures + source->is_tape;
}

static double by_medium(const pf_source *source)
{
    return source->is_tape;
}

static double by_distance(const pf_source *source)
{
    return source->distance;
}

static double by_directness(const pf_source *source)
{
    return source->hops > 1;
}

static const pf_ranking usual = {{by_failures, by_medium, by_distance, by_directness}};

/* Those without a criterion are Rucio's filters, which routing always applies. They are known so
 * that a server's list can be copied whole. */
static const struct {
    const char *name;
    double (*criterion)(const pf_source *source);
} strategies[] = {{"HighestAdjustedRankingFirst", by_failures},
                  {"PreferDiskOverTape", by_medium},
                  {"PathDistance", by_distance},
                  {"PreferSingleHop", by_directness},
                  {"EnforceSourceRSEExpression", NULL},
                  {"SkipBlocklistedRSEs", NULL},
                  {"SkipRestrictedRSEs", NULL},
                  {"EnforceStagingBuffer", NULL},
                  {"RestrictTapeSources", NULL},
                  {"SkipSchemeMissmatch", NULL},
                  {"SkipIntermediateTape", NULL}};

static void add_strategy(pf_ranking *ranking, const pf_setting *name, pf_error *err)
{
    pf_suggestion suggestion = {.wanted = name->text};
    for (size_t i = 0; i < G_N_ELEMENTS(strategies); i++) {
        pf_suggestion_offer(&suggestion, strategies[i].name);
        if (strcmp(name->text, strategies[i].name) != 0)
            continue;
        size_t place = 0;
        while (place + 1 < G_N_ELEMENTS(ranking->criteria) && ranking->criteria[place] &&
               ranking->criteria[place] != strategies[i].criterion)
            place++;
        if (strategies[i].criterion)
            ranking->criteria[place] = strategies[i].criterion;
        return;
    }
    if (strcmp(name->text, "FailureRate") == 0)
        pf_fail(err, "%s: Rucio's FailureRate is not simulated; leave it out", name->where);
    else
        pf_fail(err, "%s: \"%s\" is unknown; %s", name->where, name->text,
                pf_suggestion_advice(&suggestion));
}

pf_ranking pf_ranking_read(const pf_settings *names, pf_error *err)
{
    pf_ranking ranking = {0};
    for (size_t i = 0; i < names->count; i++)
        add_strategy(&ranking, &names->items[i], err);
    return names->count ? ranking : usual;
}

static void rank(void *state, const pf_source_choice *choice, pf_source_rank *ranks)
{
    const pf_ranking *ranking = state ? state : &usual;
    for (size_t i = 0; i < choice->count; i++)
        for (size_t key = 0; key < G_N_ELEMENTS(ranking->criteria); key++)
            ranks[i].keys[key] =
                ranking->criteria[key] ? ranking->criteria[key](&choice->candidates[i]) : 0;
}

const pf_source_policy pf_source_rucio = {
    .table =
        {.name = "rucio",
         .help =
             "Rucio's ranking: fewest failures, disk before tape, least distance, a direct path. "
             "For requests, rucio.source_ranking_strategies can give another order."},
    .needs = PF_SOURCE_DISTANCE,
    .rank = rank};
