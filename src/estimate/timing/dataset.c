#include "estimate/timing/steps.h"

#include "estimate/effects.h"

#include <math.h>

enum { FOLDS = 5, NO_FOLD = FOLDS, UNUSED, BUSY_LINK_ROWS = 40, MOST_CATEGORIES = 20000 };

/* The cuts part the rest evenly. */
#define FIRST_CUT 0.5
/* Rows of one link that start this close together are alike, and go to one fold. */
#define BURST_S 120.0

/* A busy link has its own cuts, so that it is judged wherever in the log it lies. */
static uint8_t *deal_periods(const pf_categories *categories, guint rows)
{
    uint8_t *periods = g_new(uint8_t, rows);
    g_autofree guint *totals = g_new0(guint, categories->count);
    g_autofree guint *seen = g_new0(guint, categories->count);
    for (size_t i = 0; i < rows; i++)
        totals[categories->ids[i * PF_TERMS + PF_LINK_TERM]]++;

    for (size_t i = 0; i < rows; i++) {
        uint32_t link = categories->ids[i * PF_TERMS + PF_LINK_TERM];
        double place =
            totals[link] >= BUSY_LINK_ROWS ? (double)seen[link]++ / totals[link] : (double)i / rows;
        periods[i] =
            place < FIRST_CUT ? 0 : (uint8_t)(1 + PF_CUTS * (place - FIRST_CUT) / (1 - FIRST_CUT));
    }

    return periods;
}

/* A row's effects come from the other folds. Its own would flatter them, and the estimator would
 * trust a rare category too much. Those in NO_FOLD get the effects of all folds, and UNUSED rows
 * get no features. */
static float *build_features(const GArray *observations, const pf_categories *categories,
                             const float *y, const uint8_t *folds)
{
    float *x = g_new(float, (size_t)observations->len *PF_FEATURES);
    for (int fold = 0; fold <= NO_FOLD; fold++) {
        g_autoptr(GArray) others = g_array_new(FALSE, FALSE, sizeof(uint32_t));
        bool is_used = false;
        for (uint32_t i = 0; i < observations->len; i++) {
            if (folds[i] != fold && folds[i] < FOLDS)
                g_array_append_val(others, i);
            is_used = is_used || folds[i] == fold;
        }
        g_autofree float *effects = is_used ? pf_effects_fit(categories, y, others) : NULL;
        for (size_t i = 0; i < observations->len; i++) {
            const pf_observation *seen = &g_array_index(observations, pf_observation, i);
            if (folds[i] == fold)
                pf_features_of(x + i * PF_FEATURES, &seen->subject, categories->ids + i * PF_TERMS,
                               effects);
        }
    }
    return x;
}

/* Each link deals its bursts to the folds in turn. A long burst is cut, so that a short log fills
 * them all. */
static uint8_t *deal_folds(const GArray *observations, const pf_categories *categories)
{
    enum { LONGEST_BURST = 8 };
    struct burst {
        double start_s;
        unsigned rows;
        uint8_t fold;
    };
    g_autofree struct burst *bursts = g_new0(struct burst, categories->count);
    uint8_t *folds = g_new(uint8_t, observations->len);
    for (size_t i = 0; i < observations->len; i++) {
        uint32_t link = categories->ids[i * PF_TERMS + PF_LINK_TERM];
        struct burst *own = &bursts[link];
        double start_s = g_array_index(observations, pf_observation, i).start_s;
        if (!own->rows)
            *own = (struct burst){start_s, 0, (uint8_t)(pf_random_mix(link) % FOLDS)};
        else if (own->rows == LONGEST_BURST || start_s > own->start_s + BURST_S)
            *own = (struct burst){start_s, 0, (uint8_t)((own->fold + 1) % FOLDS)};
        own->rows++;
        folds[i] = own->fold;
    }
    return folds;
}

/* A large grid has more links than its log can tell apart. The rarest categories become PF_NONE,
 * and the rest move from `all` to `kept`. */
static void drop_rare(pf_names *kept, const pf_names *all, uint32_t *ids, size_t count)
{
    pf_id last = pf_names_count(all);
    g_autofree uint32_t *rows = g_new0(uint32_t, last + 1);
    for (size_t i = 0; i < count; i++)
        rows[ids[i]]++;
    uint32_t least = 0;
    for (size_t left = SIZE_MAX; left > MOST_CATEGORIES;) {
        least++;
        left = 0;
        for (pf_id id = 1; id <= last; id++)
            left += rows[id] >= least;
    }
    g_autofree pf_id *renamed = g_new0(pf_id, last + 1);
    for (pf_id id = 1; id <= last; id++)
        renamed[id] = rows[id] >= least ? pf_names_add(kept, pf_names_text(all, id)) : PF_NONE;
    for (size_t i = 0; i < count; i++)
        ids[i] = renamed[ids[i]];
}

/* From the whole back to the first cut, taking each period out of `folds` in turn. */
static void add_features(pf_dataset *data, const pf_categories *categories, uint8_t *folds)
{
    for (int cut = PF_CUTS; cut >= 0; cut--) {
        for (size_t i = 0; i < data->rows; i++)
            if (data->periods[i] > cut)
                folds[i] = data->periods[i] == cut + 1 ? NO_FOLD : UNUSED;
        data->x[cut] = build_features(data->observations, categories, data->y, folds);
    }
}

void pf_dataset_build(pf_dataset *data, pf_phase_model *part, pf_phase phase,
                      const GArray *observations)
{
    guint rows = observations->len;
    g_autofree uint32_t *ids = g_new(uint32_t, (size_t)rows * PF_TERMS);
    pf_names *names = pf_names_new();
    *data = (pf_dataset){.phase = phase,
                         .observations = observations,
                         .rows = rows,
                         .all = g_array_new(FALSE, FALSE, sizeof(uint32_t)),
                         .y = g_new(float, rows),
                         .strata = g_new(uint8_t, rows),
                         .loads = g_new(pf_in_flight, rows)};
    for (uint32_t i = 0; i < rows; i++) {
        const pf_observation *seen = &g_array_index(observations, pf_observation, i);
        pf_categories_of(ids + (size_t)i * PF_TERMS, names, &seen->subject, true);
        data->y[i] = (float)pf_target_of(phase, seen->duration_s);
        data->strata[i] =
            (uint8_t)(2 * log2f(fmaxf(fmaxf(seen->load.counts[0], seen->load.counts[1]), 1)));
        data->loads[i] = seen->load;
        g_array_append_val(data->all, i);
    }
    pf_categories categories = {ids, PF_TERMS, pf_names_count(names) + 1};
    g_autofree uint8_t *folds = deal_folds(observations, &categories);
    data->periods = deal_periods(&categories, rows);
    drop_rare(part->categories, names, ids, (size_t)rows * PF_TERMS);
    pf_names_free(names);

    categories.count = pf_names_count(part->categories) + 1;
    g_autofree float *effects = pf_effects_fit(&categories, data->y, data->all);
    g_array_append_vals(part->effects, effects, (guint)categories.count);

    add_features(data, &categories, folds);
}

void pf_dataset_clear(pf_dataset *data)
{
    g_array_unref(data->all);
    g_free(data->periods);
    for (int cut = 0; cut <= PF_CUTS; cut++)
        g_free(data->x[cut]);
    g_free(data->y);
    g_free(data->strata);
    g_free(data->loads);
}
