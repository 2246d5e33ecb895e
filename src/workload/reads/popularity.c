/* All datasets age alike, so fading the old ones is the same as boosting each new one by its time
 * of birth. Weights then never change, and a draw is a search in their running sum. */
#include "workload/reads/popularity.h"

#include <math.h>

/* Logarithms of weights stay within this of the reference, far inside a double's range. */
#define WIDEST_SPAN 300.0
enum { ATTEMPTS = 64 };

typedef struct entry {
    pf_did dataset;
    uint32_t serial;
    double log_weight;
    double running_sum;
} entry;

struct pf_popularity {
    const pf_catalog *catalog;
    double exponent;
    double half_life_s;
    GArray *entries;
    uint64_t added;
    double reference; /* the logarithm that counts as a weight of 1 */
    size_t wasted_draws;
};

pf_popularity *pf_popularity_new(const pf_catalog *catalog, double exponent, double half_life_s)
{
    pf_popularity *popularity = g_new(pf_popularity, 1);
    *popularity = (pf_popularity){.catalog = catalog,
                                  .exponent = exponent,
                                  .half_life_s = half_life_s,
                                  .entries = g_array_new(FALSE, FALSE, sizeof(entry))};
    return popularity;
}

void pf_popularity_free(pf_popularity *popularity)
{
    g_array_unref(popularity->entries);
    g_free(popularity);
}

/* The rank of the n-th dataset, as a share of all: 1, 1/2, 1/4, 3/4, 1/8 and so on. The first 2^k
 * take exactly the ranks 1 to 2^k, however many follow, and rank does not go with age. */
static double relative_rank(uint64_t index)
{
    double rank = index ? 0 : 1;
    for (int digit = 1; index; index >>= 1, digit++)
        rank += ldexp((double)(index & 1), -digit);
    return rank;
}

static bool exists(const pf_popularity *popularity, const entry *of)
{
    const pf_collection *dataset = pf_collection_at(popularity->catalog, of->dataset);
    return dataset->name && dataset->serial == of->serial;
}

static double total(const GArray *entries, guint count)
{
    return count ? g_array_index(entries, entry, count - 1).running_sum : 0;
}

/* Drops what is gone, and sums again from the highest weight that is left. */
static void rebuild(pf_popularity *popularity)
{
    GArray *entries = popularity->entries;
    guint kept = 0;
    popularity->reference = -INFINITY;
    for (guint i = 0; i < entries->len; i++) {
        entry next = g_array_index(entries, entry, i);
        if (exists(popularity, &next)) {
            popularity->reference = fmax(popularity->reference, next.log_weight);
            g_array_index(entries, entry, kept++) = next;
        }
    }
    g_array_set_size(entries, kept);
    for (guint i = 0; i < kept; i++) {
        entry *next = &g_array_index(entries, entry, i);
        next->running_sum = total(entries, i) + exp(next->log_weight - popularity->reference);
    }
    popularity->wasted_draws = 0;
}

void pf_popularity_add(pf_popularity *popularity, pf_did dataset)
{
    double boost = G_LN2 * *popularity->catalog->now_s / popularity->half_life_s;
    entry added = {dataset, pf_collection_at(popularity->catalog, dataset)->serial,
                   boost - popularity->exponent * log(relative_rank(popularity->added++)), 0};
    added.running_sum = total(popularity->entries, popularity->entries->len) +
                        exp(added.log_weight - popularity->reference);
    g_array_append_val(popularity->entries, added);
    if (added.log_weight - popularity->reference > WIDEST_SPAN)
        rebuild(popularity);
}

static const entry *search(const GArray *entries, double point)
{
    guint low = 0;
    for (guint high = entries->len - 1; low < high;) {
        guint middle = low + (high - low) / 2;
        if (g_array_index(entries, entry, middle).running_sum > point)
            high = middle;
        else
            low = middle + 1;
    }
    return &g_array_index(entries, entry, low);
}

pf_did pf_popularity_draw(pf_popularity *popularity, pf_random *random)
{
    const GArray *entries = popularity->entries;
    for (int attempt = 0; attempt < ATTEMPTS && entries->len; attempt++) {
        const entry *drawn =
            search(entries, pf_random_uniform(random) * total(entries, entries->len));
        if (exists(popularity, drawn) &&
            pf_collection_at(popularity->catalog, drawn->dataset)->live)
            return drawn->dataset;
        if (!exists(popularity, drawn) &&
            (++popularity->wasted_draws > entries->len / 8 || attempt == ATTEMPTS / 2))
            rebuild(popularity);
    }
    return PF_NONE;
}
