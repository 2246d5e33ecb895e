/* The economic model that values a file by its rank in the history. OptorSim's oddity: a file that
 * the history lacks gets the distance from its index to a neighbour's rank as its own rank. */
#include "baselines/optorsim/history.h"

#include <math.h>

typedef struct tally {
    int64_t index;
    unsigned accesses;
} tally;

static int by_index(const void *left, const void *right)
{
    int64_t a = ((const tally *)left)->index, b = ((const tally *)right)->index;
    return (a > b) - (a < b);
}

static GArray *count_accesses(const GArray *history)
{
    GArray *tallies = g_array_sized_new(FALSE, FALSE, sizeof(tally), history->len);
    for (guint i = 0; i < history->len; i++) {
        const tally one = {g_array_index(history, pf_past_access, i).index, 1};
        g_array_append_val(tallies, one);
    }
    g_array_sort(tallies, by_index);
    tally *all = (tally *)(void *)tallies->data;
    guint distinct = 0;
    for (guint i = 0; i < tallies->len; i++) {
        if (distinct && all[distinct - 1].index == all[i].index)
            all[distinct - 1].accesses++;
        else
            all[distinct++] = all[i];
    }
    return g_array_set_size(tallies, distinct);
}

/* 1 for the most read. The higher index wins a tie. */
static double rank_at(const GArray *tallies, guint position)
{
    unsigned own = g_array_index(tallies, tally, position).accesses;
    double rank = 1;
    for (guint i = 0; i < tallies->len; i++)
        rank += g_array_index(tallies, tally, i).accesses + (i > position) > own;
    return rank;
}

static double worth(int64_t index, const GArray *history)
{
    g_autoptr(GArray) tallies = count_accesses(history);
    if (!tallies->len)
        return 0;
    guint above = 0;
    while (above + 1 < tallies->len && g_array_index(tallies, tally, above).index < index)
        above++;
    double rank = rank_at(tallies, above);
    if (g_array_index(tallies, tally, above).index != index)
        rank = fmin(fabs(rank - (double)index),
                    above ? fabs(rank_at(tallies, above - 1) - (double)index) : INFINITY);
    return 1 - rank / (tallies->len + 1);
}

static double rank(const pf_victim *candidate, const pf_victim *rival, const GArray *history)
{
    (void)rival, (void)history;
    /* Exact for indices below 2^32, and far inside a double. */
    return candidate->accesses ? ldexp(candidate->accesses, 32) + (double)candidate->index : -1;
}

const pf_replication pf_zipf_replication = {
    .table = {.name = "zipf",
              .help = "Evicts like lfu, if the newcomer ranks higher in the history."},
    .rank = rank,
    .worth = worth};
