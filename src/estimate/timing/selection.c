#include "estimate/timing/steps.h"

#include "estimate/contest.h"
#include "estimate/residuals.h"
#include "estimate/score.h"

#include <math.h>

enum {
    LEAST_OWN_ROWS = 30,
    LEAST_JUDGING_ROWS = 30, /* fewer give no trustworthy standard error */
    MOST_JUDGING_ROWS = 2000,
    LEAST_RESIDUALS = 100,

    /* These keep the time of training flat as a grid grows: the busiest of storage try every
     * method, the next ones the quick methods, and the rest keep their parent's. */
    GROUPS_TRYING_ALL = 12,
    GROUPS_TRYING_ANY = 100
};

/* A challenger wins by this many standard errors. */
#define CLEAR_MARGIN 2.0

typedef struct members {
    int end;
    GArray *rows; /* uint32_t */
    GArray *early;
    GArray *late; /* held out */
} members;

typedef struct selection {
    pf_phase phase;
    pf_phase_model *part;
    const pf_estimator *estimator; /* NULL to choose */
    pf_fit *first;                 /* it holds the grid until it is beaten */
    const pf_dataset *data;
    GHashTable *members; /* by group */
    float *guesses[2];   /* by end, for held-out rows; NAN where the end has no say */
} selection;

#define ROW_AT(rows, i) g_array_index(rows, uint32_t, i)

static void free_members(void *memory)
{
    members *own = memory;
    g_array_unref(own->rows);
    g_array_unref(own->early);
    g_array_unref(own->late);
    g_free(own);
}

static pf_group *join(selection *self, const char *name, pf_group *parent, int end,
                      const pf_observation *seen, uint32_t row)
{
    pf_group *group = g_hash_table_lookup(self->part->groups_by_name, name);
    if (!group) {
        group = pf_model_add_group(self->part, name, parent);
        const members fresh = {end, g_array_new(FALSE, FALSE, sizeof row),
                               g_array_new(FALSE, FALSE, sizeof row),
                               g_array_new(FALSE, FALSE, sizeof row)};
        g_hash_table_insert(self->members, group, g_memdup2(&fresh, sizeof fresh));
    }
    members *own = g_hash_table_lookup(self->members, group);
    g_array_append_val(own->rows, row);
    g_array_append_val(self->data->is_held_out[row] ? own->late : own->early, row);
    group->rows++;
    group->least_bytes = fmin(group->least_bytes, (double)seen->subject.bytes);
    group->most_bytes = fmax(group->most_bytes, (double)seen->subject.bytes);
    group->most_load = fmax(group->most_load, pf_group_load(self->phase, &seen->load, end));
    return group;
}

/* Links are too many for each to have a group. Returns their rows, by name. */
static GHashTable *count_link_rows(pf_phase phase, const GArray *observations)
{
    GHashTable *rows = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; pf_phase_is_by_link(phase) && i < observations->len; i++) {
        char *name = pf_group_name(phase, &g_array_index(observations, pf_observation, i).subject,
                                   0, PF_ELEMENT);
        g_hash_table_insert(
            rows, name, GSIZE_TO_POINTER(GPOINTER_TO_SIZE(g_hash_table_lookup(rows, name)) + 1));
    }
    return rows;
}

static void form_groups(selection *self, const GArray *observations)
{
    g_autoptr(GHashTable) link_rows = count_link_rows(self->phase, observations);
    for (uint32_t row = 0; row < observations->len; row++) {
        const pf_observation *seen = &g_array_index(observations, pf_observation, row);
        pf_group *grid = join(self, "whole grid", NULL, 0, seen, row);
        for (int end = 0; end < 2; end++) {
            pf_group *group = grid;
            self->guesses[end][row] = NAN;
            for (pf_level level = 0; level < PF_LEVELS; level++) {
                g_autofree char *name = pf_group_name(self->phase, &seen->subject, end, level);
                if (!name)
                    continue;
                self->guesses[end][row] = 0;
                if (!pf_phase_is_by_link(self->phase) ||
                    GPOINTER_TO_SIZE(g_hash_table_lookup(link_rows, name)) >= LEAST_OWN_ROWS)
                    group = join(self, name, group, end, seen, row);
            }
        }
    }
}

static float guess(const selection *self, const pf_fit *fit, uint32_t row)
{
    return (float)pf_fit_predict(fit, PF_FEATURE_SHAPE,
                                 self->data->trial.x + (size_t)row * PF_FEATURES);
}

/* The fit's lead over the holder, or without one over the guesses so far, less the margin. */
static double advantage(const selection *self, const members *own, const pf_fit *fit,
                        const pf_fit *holder)
{
    guint stride = own->late->len / MOST_JUDGING_ROWS + 1;
    pf_contest contest = {0};
    for (guint i = 0; i < own->late->len; i += stride) {
        uint32_t row = ROW_AT(own->late, i);
        float truth = self->data->trial.y[row];
        float held = holder->estimator ? guess(self, holder, row) : self->guesses[own->end][row];
        pf_contest_add(&contest, held - truth, guess(self, fit, row) - truth);
    }
    return pf_contest_lead(&contest, CLEAR_MARGIN);
}

/* `best` is the holder, or empty where the parent's fit is. */
static void run_contest(const selection *self, const members *own, bool tries_slow, pf_fit *best)
{
    g_auto(pf_fit) winner = {0};
    double lead = 0;
    for (const pf_estimator *const *estimator = pf_estimators; *estimator; estimator++) {
        g_auto(pf_fit) fit = {0};
        if (*estimator == best->estimator || ((*estimator)->is_slow && !tries_slow) ||
            !pf_fit_train(&fit, *estimator, &self->data->trial, own->early))
            continue;
        double gain = advantage(self, own, &fit, best);
        if (gain > lead) {
            lead = gain;
            pf_fit_move(&winner, &fit);
        }
    }
    if (winner.estimator)
        pf_fit_move(best, &winner);
}

static bool can_have_fit(const selection *self, const pf_group *group)
{
    const members *own = g_hash_table_lookup(self->members, group);
    return !group->parent ||
           (own->early->len >= LEAST_OWN_ROWS && group->rows < group->parent->rows);
}

static guint busier_groups(const selection *self, const pf_group *group)
{
    guint count = 0;
    bool is_before = true;
    for (guint i = 1; i < self->part->groups->len; i++) {
        const pf_group *other = self->part->groups->pdata[i];
        is_before = is_before && other != group;
        count += (other->rows > group->rows || (is_before && other->rows == group->rows)) &&
                 can_have_fit(self, other);
    }
    return count;
}

static bool choose(selection *self, pf_group *group)
{
    const members *own = g_hash_table_lookup(self->members, group);
    g_auto(pf_fit) trial = {0};
    if (!group->parent)
        pf_fit_move(&trial, self->first);
    else if (self->estimator &&
             !pf_fit_train(&trial, self->estimator, &self->data->trial, own->early))
        return false;
    guint rank = self->estimator || !group->parent ? 0 : busier_groups(self, group);
    if (!self->estimator && rank < GROUPS_TRYING_ANY &&
        (own->late->len >= LEAST_JUDGING_ROWS || !group->parent))
        run_contest(self, own,
                    !group->parent || (self->phase == PF_STORAGE && rank < GROUPS_TRYING_ALL),
                    &trial);
    if (!trial.estimator)
        return true;
    for (guint i = 0; i < own->late->len; i++) {
        uint32_t row = ROW_AT(own->late, i);
        float value = guess(self, &trial, row);
        for (int end = 0; end < 2; end++)
            if ((!group->parent || end == own->end) && !isnan(self->guesses[end][row]))
                self->guesses[end][row] = value;
    }
    return pf_fit_train(&group->fit, trial.estimator, &self->data->whole, own->rows);
}

static bool fit_zero(const selection *self, pf_group *grid)
{
    const members *own = g_hash_table_lookup(self->members, grid);
    g_autofree float *zeros = g_new0(float, own->rows->len);
    pf_samples samples = self->data->whole;
    samples.y = zeros;
    return pf_fit_train(&grid->fit, &pf_linear_estimator, &samples, own->rows);
}

/* Both are of the prediction as a run makes it, from both ends. */
static void measure(const selection *self, pf_group *group)
{
    const GArray *late = ((const members *)g_hash_table_lookup(self->members, group))->late;
    g_autofree pf_residual *residuals = g_new(pf_residual, late->len);
    g_autofree double *predicted = g_new(double, late->len);
    g_autofree double *recorded = g_new(double, late->len);
    size_t lasting = 0;
    for (guint i = 0; i < late->len; i++) {
        uint32_t row = ROW_AT(late, i);
        float source = self->guesses[0][row], destination = self->guesses[1][row];
        float joint = (fminf(source, destination) + fmaxf(source, destination)) / 2;
        residuals[i] = (pf_residual){
            pf_slowness_of(self->phase, self->data->trial.x + (size_t)row * PF_FEATURES, joint),
            self->data->trial.y[row] - joint};
        predicted[lasting] = pf_duration_of(self->phase, joint);
        recorded[lasting] = pf_duration_of(self->phase, self->data->trial.y[row]);
        lasting += recorded[lasting] > 1e-6;
    }
    group->validation_error = pf_score_pairs(predicted, recorded, lasting).median_error;
    if (!group->parent || late->len >= LEAST_RESIDUALS)
        pf_residuals_summarise(group->residuals, residuals, late->len);
}

bool pf_select(pf_model *model, pf_phase phase, const GArray *observations,
               const pf_estimator *estimator)
{
    g_auto(pf_dataset) data = {0};
    pf_phase_model *part = model->phases[phase];
    pf_dataset_build(&data, part, phase, observations);
    g_autoptr(GHashTable) by_group = g_hash_table_new_full(NULL, NULL, NULL, free_members);
    g_autofree float *guesses = g_new(float, 2 * (size_t)observations->len);
    g_auto(pf_fit) first = {0};
    if (model->is_correction ? !pf_narrow_correction(&first, &data, observations)
                             : !pf_narrow(&first, &data, phase, observations, estimator))
        return false;
    model->is_only_noise = !first.estimator;
    estimator = model->is_correction ? first.estimator : estimator;
    selection self = {
        phase, part, estimator, &first, &data, by_group, {guesses, guesses + observations->len}};
    form_groups(&self, observations);
    guint fitted = model->is_globem || model->is_correction ? 1 : part->groups->len;
    if (model->is_only_noise && !fit_zero(&self, part->groups->pdata[0]))
        return false;
    for (guint i = 0; !model->is_only_noise && i < fitted; i++)
        if (can_have_fit(&self, part->groups->pdata[i]) && !choose(&self, part->groups->pdata[i]))
            return false;
    for (guint i = 0; i < part->groups->len; i++)
        measure(&self, part->groups->pdata[i]);
    return true;
}
