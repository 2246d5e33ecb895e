#include "estimate/timing/steps.h"

#include "estimate/effects.h"

#include <math.h>

enum { FOLDS = 5, BUSY_LINK_ROWS = 40, MOST_CATEGORIES = 20000 };

#define HELD_OUT_SHARE 0.25
/* Rows of one link that start this close together are alike, and go to one fold. */
#define BURST_S 120.0

/* A busy link holds out its own latest rows, so that it is judged wherever in the log it lies. */
static bool *hold_out(const pf_categories *categories, guint rows)
{
    bool *is_held_out = g_new(bool, rows);
    g_autofree guint *totals = g_new0(guint, categories->count);
    g_autofree guint *seen = g_new0(guint, categories->count);
    for (size_t i = 0; i < rows; i++)
        totals[categories->ids[i * PF_TERMS + PF_LINK_TERM]]++;

    for (size_t i = 0; i < rows; i++) {
        uint32_t link = categories->ids[i * PF_TERMS + PF_LINK_TERM];
        double place = totals[link] >= BUSY_LINK_ROWS ? (double)++seen[link] / totals[link]
                                                      : (double)(i + 1) / rows;
        is_held_out[i] = place > 1 - HELD_OUT_SHARE;
    }

    return is_held_out;
}

/* A row's effects come from the other folds. Its own would flatter them, and the estimator would
 * trust a rare category too much. Rows of fold FOLDS are in none, and get the effects of all. */
static float *build_features(const GArray *observations, const pf_categories *categories,
                             const float *y, const uint8_t *folds)
{
    float *x = g_new(float, (size_t)observations->len *PF_FEATURES);
    for (int fold = 0; fold <= FOLDS; fold++) {
        g_autoptr(GArray) others = g_array_new(FALSE, FALSE, sizeof(uint32_t));
        bool is_used = false;
        for (uint32_t i = 0; i < observations->len; i++) {
            if (folds[i] != fold && folds[i] != FOLDS)
                g_array_append_val(others, i);
            is_used = is_used || folds[i] == fold;
        }
        g_autofree float *effects = is_used ? pf_effects_fit(categories, y, others) : NULL;
        for (size_t i = 0; i < observations->len; i++) {
            const pf_observation *seen = &g_array_index(observations, pf_observation, i);
            if (folds[i] == fold)
                pf_features_of(x + i * PF_FEATURES, &seen->subject, &seen->load,
                               categories->ids + i * PF_TERMS, effects);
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

void pf_dataset_build(pf_dataset *data, pf_phase_model *part, pf_phase phase,
                      const GArray *observations)
{
    guint rows = observations->len;
    g_autofree uint32_t *ids = g_new(uint32_t, (size_t)rows * PF_TERMS);
    g_autoptr(GArray) all = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    pf_names *names = pf_names_new();
    float *y = g_new(float, rows);
    uint8_t *strata = g_new(uint8_t, rows);
    for (uint32_t i = 0; i < rows; i++) {
        const pf_observation *seen = &g_array_index(observations, pf_observation, i);
        pf_categories_of(ids + (size_t)i * PF_TERMS, names, &seen->subject, true);
        y[i] = (float)pf_target_of(phase, seen->duration_s);
        strata[i] =
            (uint8_t)(2 *
                      log2f(fmaxf(fmaxf(seen->load.ends[0].in_flight, seen->load.ends[1].in_flight),
                                  1)));
        g_array_append_val(all, i);
    }
    pf_categories categories = {ids, PF_TERMS, pf_names_count(names) + 1};
    g_autofree uint8_t *folds = deal_folds(observations, &categories);
    data->is_held_out = hold_out(&categories, rows);
    drop_rare(part->categories, names, ids, (size_t)rows * PF_TERMS);
    pf_names_free(names);

    categories.count = pf_names_count(part->categories) + 1;
    g_autofree float *effects = pf_effects_fit(&categories, y, all);
    g_array_append_vals(part->effects, effects, (guint)categories.count);

    data->whole = data->trial = (pf_samples){
        PF_FEATURE_SHAPE, build_features(observations, &categories, y, folds), y, strata};
    for (guint i = 0; i < rows; i++)
        folds[i] = data->is_held_out[i] ? FOLDS : folds[i];
    data->trial.x = build_features(observations, &categories, y, folds);
}

void pf_dataset_clear(pf_dataset *data)
{
    g_free(data->is_held_out);
    g_free((void *)data->trial.x);
    g_free((void *)data->whole.x);
    g_free((void *)data->whole.y);
    g_free((void *)data->whole.strata);
}
