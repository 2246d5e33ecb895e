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
    MOST_CENTRING_ROWS = 300,

    /* These keep the time of training flat as a grid grows: the busiest of storage try every
     * method, the next ones the quick methods, and the rest keep their parent's. */
    GROUPS_TRYING_ALL = 12,
    GROUPS_TRYING_ANY = 100
};

typedef struct members {
    int end;
    GArray *rows; /* uint32_t */
    GArray *held_out;
    guint before_last_cut;
} members;

typedef struct selection {
    pf_phase_model *part;
    const pf_dataset *data;
    const pf_choice *choice;
    pf_own_fits own_fits;
    GHashTable *members;       /* by group */
    pf_guess *guesses[2];      /* by end, for held-out rows; NAN where the end has no say */
    const pf_group **homes[2]; /* by end, each row's smallest group; NULL likewise */
} selection;

static void free_members(void *memory)
{
    members *own = memory;
    g_array_unref(own->rows);
    g_array_unref(own->held_out);
    g_free(own);
}

static pf_group *join(selection *self, const char *name, pf_group *parent, int end,
                      const pf_observation *seen, uint32_t row)
{
    pf_group *group = g_hash_table_lookup(self->part->groups_by_name, name);
    if (!group) {
        group = pf_model_add_group(self->part, name, parent);
        const members fresh = {end, g_array_new(FALSE, FALSE, sizeof row),
                               g_array_new(FALSE, FALSE, sizeof row), 0};
        g_hash_table_insert(self->members, group, g_memdup2(&fresh, sizeof fresh));
    }
    members *own = g_hash_table_lookup(self->members, group);
    g_array_append_val(own->rows, row);
    if (self->data->periods[row])
        g_array_append_val(own->held_out, row);
    own->before_last_cut += self->data->periods[row] < PF_CUTS;
    group->rows++;
    group->least_bytes = fmin(group->least_bytes, (double)seen->subject.bytes);
    group->most_bytes = fmax(group->most_bytes, (double)seen->subject.bytes);
    group->most_load = fmax(group->most_load, pf_group_load(self->data->phase, &seen->load, end));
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

static void form_groups(selection *self)
{
    const GArray *observations = self->data->observations;
    g_autoptr(GHashTable) link_rows = count_link_rows(self->data->phase, observations);
    for (uint32_t row = 0; row < observations->len; row++) {
        const pf_observation *seen = &g_array_index(observations, pf_observation, row);
        pf_group *grid = join(self, "whole grid", NULL, 0, seen, row);
        for (int end = 0; end < 2; end++) {
            pf_group *group = grid;
            self->guesses[end][row] = (pf_guess){NAN, NAN};
            for (pf_level level = 0; level < PF_LEVELS; level++) {
                g_autofree char *name =
                    pf_group_name(self->data->phase, &seen->subject, end, level);
                if (!name)
                    continue;
                self->guesses[end][row] = self->choice->guesses[row];
                if (!pf_phase_is_by_link(self->data->phase) ||
                    GPOINTER_TO_SIZE(g_hash_table_lookup(link_rows, name)) >= LEAST_OWN_ROWS)
                    group = join(self, name, group, end, seen, row);
                self->homes[end][row] = group;
            }
        }
    }
}

static pf_guess joint_guess(const selection *self, uint32_t row)
{
    pf_guess source = self->guesses[0][row], destination = self->guesses[1][row];
    if (isnan(source.alone) || isnan(destination.alone))
        return isnan(source.alone) ? destination : source;
    return (pf_guess){(source.alone + destination.alone) / 2,
                      (source.by_load + destination.by_load) / 2};
}

/* The tryout's lead over the guesses so far, less that many standard errors. */
static double advantage(const selection *self, const members *own, bool is_grid,
                        const pf_tryout *tryout, double standard_errors)
{
    guint stride = own->held_out->len / MOST_JUDGING_ROWS + 1;
    pf_contest contest = {.rows = (own->held_out->len + stride - 1) / stride};
    for (guint i = 0; i < own->held_out->len; i += stride) {
        uint32_t row = PF_ROW_AT(own->held_out, i);
        pf_guess held = is_grid ? joint_guess(self, row) : self->guesses[own->end][row];
        pf_guess found = pf_tryout_guess(tryout, self->data, row, &self->choice->loads[row]);
        pf_contest_add(&contest, pf_guess_target(held) - self->data->y[row],
                       pf_guess_target(isnan(found.alone) ? held : found) - self->data->y[row]);
    }
    return pf_contest_lead(&contest, standard_errors);
}

/* The latest cut comes first, and a tryout that falls behind is spared the rest. */
static double race(const selection *self, const members *own, bool is_grid, pf_tryout *tryout)
{
    for (int cut = PF_CUTS - 1; cut >= 0; cut--)
        if (!pf_tryout_fit(tryout, self->data, cut, own->rows, is_grid ? 1 : LEAST_OWN_ROWS) ||
            (cut && advantage(self, own, is_grid, tryout, 0) <= 0))
            return 0;
    return advantage(self, own, is_grid, tryout, PF_CLEAR_MARGIN);
}

/* `winner` stays empty unless an estimator clearly beats the guesses so far. */
static void run_contest(const selection *self, const members *own, bool is_grid, bool tries_slow,
                        pf_tryout *winner)
{
    double lead = 0;
    for (const pf_estimator *const *estimator = pf_estimators; *estimator; estimator++) {
        /* The grid's view was chosen with these two. */
        bool was_tried = *estimator == &pf_linear_estimator || *estimator == &pf_boost_estimator;
        /* The round with demand is a second one, and must not double the time. */
        bool is_spared = !tries_slow || (self->choice->method.view & PF_SEES_DEMAND && !was_tried);
        if ((is_grid && was_tried) || ((*estimator)->is_slow && is_spared))
            continue;
        g_auto(pf_tryout) tryout = {.method = self->choice->method};
        tryout.method.estimator = *estimator;
        double gain = race(self, own, is_grid, &tryout);
        if (gain > lead) {
            lead = gain;
            pf_tryout beaten = *winner;
            *winner = tryout;
            tryout = beaten;
        }
    }
}

static bool can_have_fit(const selection *self, const pf_group *group)
{
    const members *own = g_hash_table_lookup(self->members, group);
    return !group->parent ||
           (own->before_last_cut >= LEAST_OWN_ROWS && group->rows < group->parent->rows);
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

static void adopt(selection *self, const pf_group *group, const pf_tryout *tryout)
{
    const members *own = g_hash_table_lookup(self->members, group);
    for (guint i = 0; i < own->held_out->len; i++) {
        uint32_t row = PF_ROW_AT(own->held_out, i);
        pf_guess found = pf_tryout_guess(tryout, self->data, row, &self->choice->loads[row]);
        for (int end = 0; end < 2 && !isnan(found.alone); end++)
            if ((!group->parent || end == own->end) && !isnan(self->guesses[end][row].alone))
                self->guesses[end][row] = found;
    }
}

static bool fit_zero(pf_fit *fit, const pf_dataset *data)
{
    g_autofree float *zeros = g_new0(float, data->rows);
    const pf_samples samples = {.shape = PF_FEATURE_SHAPE,
                                .x = data->x[PF_CUTS],
                                .y = zeros,
                                .strata = data->strata,
                                .hidden = UINT32_MAX};
    return pf_fit_train(fit, &pf_linear_estimator, &samples, data->all);
}

static bool choose(selection *self, pf_group *group)
{
    const members *own = g_hash_table_lookup(self->members, group);
    bool is_grid = !group->parent;
    pf_method method = self->choice->method;
    if (!method.estimator)
        return fit_zero(&group->timing.fit, self->data);
    g_auto(pf_tryout) tryout = {0};
    if (self->own_fits == PF_WINNERS) {
        guint rank = is_grid ? 0 : busier_groups(self, group);
        if (rank < GROUPS_TRYING_ANY && (own->held_out->len >= LEAST_JUDGING_ROWS || is_grid))
            run_contest(self, own, is_grid,
                        is_grid || (self->data->phase == PF_STORAGE && rank < GROUPS_TRYING_ALL),
                        &tryout);
    } else if (!is_grid) {
        tryout.method = method;
        for (int cut = 0; cut < PF_CUTS; cut++)
            if (!pf_tryout_fit(&tryout, self->data, cut, own->rows, LEAST_OWN_ROWS))
                return false;
    }
    if (tryout.method.estimator) {
        adopt(self, group, &tryout);
        method = tryout.method;
    } else if (!is_grid) {
        return true;
    }
    return pf_timing_fit(&group->timing, method, self->data, PF_CUTS, own->rows);
}

/* The final timing that speaks for one end of a row, or for the other if that one has no say. */
static const pf_timing *final_timing(const selection *self, uint32_t row, int end)
{
    return &pf_group_speaker(self->homes[self->homes[end][row] ? end : !end][row])->timing;
}

/* By period, how much more the final fits say than the guesses did. They have learned that part of
 * the error, which residuals must not add again. What stays is the drift about their level. */
static void find_shifts(double *shifts, const selection *self, const GArray *rows)
{
    double counts[PF_CUTS + 1] = {0};
    for (guint i = 0; i < rows->len; i += rows->len / MOST_CENTRING_ROWS + 1) {
        uint32_t row = PF_ROW_AT(rows, i);
        const float *x = pf_dataset_row(self->data, PF_CUTS, row);
        const pf_timing *one = final_timing(self, row, 0), *other = final_timing(self, row, 1);
        double final = pf_fit_predict(&one->fit, PF_FEATURE_SHAPE, x);
        if (other != one)
            final = (final + pf_fit_predict(&other->fit, PF_FEATURE_SHAPE, x)) / 2;
        int period = self->data->periods[row];
        shifts[period] +=
            (final - joint_guess(self, row).alone - shifts[period]) / ++counts[period];
    }
}

/* A run with noise has loads like the recorded ones, and not like the blind ones of medians. */
static void keep_residuals(const selection *self, pf_group *group, const GArray *rows)
{
    const pf_dataset *data = self->data;
    double shifts[PF_CUTS + 1] = {0};
    find_shifts(shifts, self, rows);
    g_autofree pf_residual *residuals = g_new(pf_residual, rows->len);
    for (guint i = 0; i < rows->len; i++) {
        uint32_t row = PF_ROW_AT(rows, i);
        double alone = joint_guess(self, row).alone + shifts[data->periods[row]], by_load = 0;
        for (int end = 0; end < 2; end++)
            by_load += pf_load_law_at(&final_timing(self, row, end)->law, &data->loads[row]) / 2;
        residuals[i] =
            (pf_residual){pf_slowness_of(data->phase, pf_dataset_row(data, PF_CUTS, row), alone),
                          (float)(data->y[row] - alone - by_load)};
    }
    pf_residuals_summarise(group->residuals, residuals, rows->len);
}

/* Of the prediction as a run makes it, from both ends. */
static void measure(const selection *self, pf_group *group)
{
    const GArray *rows = ((const members *)g_hash_table_lookup(self->members, group))->held_out;
    g_autofree double *predicted = g_new(double, rows->len);
    g_autofree double *recorded = g_new(double, rows->len);
    size_t lasting = 0;
    for (guint i = 0; i < rows->len; i++) {
        uint32_t row = PF_ROW_AT(rows, i);
        predicted[lasting] =
            pf_duration_of(self->data->phase, pf_guess_target(joint_guess(self, row)));
        recorded[lasting] = pf_duration_of(self->data->phase, self->data->y[row]);
        lasting += recorded[lasting] > 1e-6;
    }
    group->validation_error = pf_score_pairs(predicted, recorded, lasting).median_error;
    if (!group->parent || rows->len >= LEAST_RESIDUALS)
        keep_residuals(self, group, rows);
}

bool pf_select(pf_phase_model *part, const pf_dataset *data, pf_choice *choice,
               pf_own_fits own_fits)
{
    g_autoptr(GHashTable) by_group = g_hash_table_new_full(NULL, NULL, NULL, free_members);
    g_autofree pf_guess *guesses = g_new(pf_guess, 2 * data->rows);
    g_autofree const pf_group **homes = g_new0(const pf_group *, 2 * data->rows);
    selection self = {part,
                      data,
                      choice,
                      own_fits,
                      by_group,
                      {guesses, guesses + data->rows},
                      {homes, homes + data->rows}};
    form_groups(&self);
    for (guint i = 0; i < (own_fits == PF_GRID_ALONE ? 1 : part->groups->len); i++)
        if (can_have_fit(&self, part->groups->pdata[i]) && !choose(&self, part->groups->pdata[i]))
            return false;
    for (guint i = 0; i < part->groups->len; i++)
        measure(&self, part->groups->pdata[i]);
    for (uint32_t row = 0; row < data->rows; row++)
        choice->guesses[row] = joint_guess(&self, row);
    return true;
}
