/* The economic model that takes the indices of the files read for a random walk. */
#include "baselines/optorsim/history.h"

#include <math.h>

enum { LEAST_STEPS_AHEAD = 5 };

static double index_at(const GArray *history, guint position)
{
    return (double)g_array_index(history, pf_past_access, position).index;
}

static double centre_with(int64_t index, const GArray *history)
{
    double sum = (double)index;
    for (guint i = 0; i < history->len; i++)
        sum += index_at(history, i);
    return sum / (history->len + 1);
}

/* That a walk of twice `width` half steps ends `distance` from its start. */
static double chance(double width, double distance)
{
    if (fabs(distance) > width)
        return 0;
    return exp(lgamma(2 * width + 1) - lgamma(width + distance + 1) - lgamma(width - distance + 1) -
               2 * width * G_LN2);
}

static double worth(int64_t index, const GArray *history)
{
    double centre = centre_with(index, history), spread = 0, visits = 0;
    for (guint i = 0; i < history->len; i++)
        spread += 2 * pow(index_at(history, i) - centre, 2) / (history->len - i) / history->len;
    for (guint step = 1; step <= MAX(history->len, LEAST_STEPS_AHEAD); step++)
        visits += chance(floor(step * spread), (double)index - centre);
    return visits;
}

static double rank(const pf_victim *candidate, const pf_victim *rival, const GArray *history)
{
    return -fabs((double)candidate->index - centre_with(rival->index, history));
}

const pf_replication pf_binomial_replication = {
    .table = {.name = "binomial",
              .help = "Evicts the file whose index is furthest from those lately read, if a random "
                      "walk would visit the newcomer more often."},
    .rank = rank,
    .worth = worth};
