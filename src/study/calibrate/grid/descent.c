/* Levenberg-Marquardt by GSL, with the simulator as its function.
 *
 * Most knobs act on few ways. So those that share none are nudged together, and each row's change
 * is put down to the one on its way (Curtis, Powell and Reid 1974). A step then takes about one
 * simulation for each kind of knob, whatever the grid's size. What a knob does to other ways is
 * missing from the slopes, but not from the cost that judges the step. */
#include "study/calibrate/grid/fitting.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_multilarge_nlinear.h>
#include <string.h>

enum { MOST_STEPS = 10, MOST_FAILED_TRIES = 6 };

/* A step that gains less than this, in log-likelihood, is the last. */
#define LEAST_GAIN 0.5
/* Of a variance. A curvature that is found to be still smaller is itself jitter. */
#define MOST_WIDENING 16
/* Slopes are taken over a knob's whole step, so no number of rows places it better than about this
 * share of that. */
#define RESOLUTION 0.1

/* Knobs that are nudged together. */
typedef struct group {
    pf_knob_name kind;
    uint32_t *knobs; /* by way; 0 for none */
    float *slopes;   /* of each row's term */
} group;

typedef struct descent {
    pf_fitting *fitting;
    GArray *free;      /* the indices of the knobs that move, by column */
    uint32_t *columns; /* by knob: that of its speaker */
    GArray *groups;
    double *tried; /* the residuals of the latest trial */
    bool has_slopes, has_failed;
    int failed_tries;
} descent;

static pf_knob *free_knob(const descent *self, size_t column)
{
    return pf_knob_at(self->fitting->knobs, g_array_index(self->free, uint32_t, column));
}

static bool fits_into(const descent *self, const group *into, const pf_knob *knob)
{
    const pf_evidence *evidence = self->fitting->evidence;
    for (guint way = 0; pf_knob_kinds[knob->kind].scope == PF_OF_LINK && way < evidence->ways->len;
         way++)
        if (into->knobs[way] && pf_knob_touches(knob, pf_way_at(evidence, way)))
            return false;
    return into->kind == knob->kind;
}

static void join_group(descent *self, uint32_t index)
{
    const pf_evidence *evidence = self->fitting->evidence;
    const pf_knob *knob = pf_knob_at(self->fitting->knobs, index);
    guint at = 0;
    while (at < self->groups->len &&
           !fits_into(self, &g_array_index(self->groups, group, at), knob))
        at++;
    if (at == self->groups->len) {
        const group added = {knob->kind, g_new0(uint32_t, evidence->ways->len),
                             g_new0(float, self->fitting->sample->view.count)};
        g_array_append_val(self->groups, added);
    }
    for (guint way = 0; way < evidence->ways->len; way++)
        if (pf_knob_touches(knob, pf_way_at(evidence, way)))
            g_array_index(self->groups, group, at).knobs[way] = index;
}

static void lay_out(descent *self)
{
    const pf_knobs *knobs = self->fitting->knobs;
    for (uint32_t i = 1; i < knobs->all->len; i++) {
        self->columns[i] = self->free->len;
        if (pf_knob_at(knobs, i)->is_on && !pf_knob_at(knobs, i)->is_tied)
            g_array_append_val(self->free, i);
    }
    for (uint32_t i = 1; i < knobs->all->len; i++) {
        const pf_knob *knob = pf_knob_at(knobs, i);
        self->columns[i] = self->columns[pf_knob_speaker(knobs, knob) - pf_knob_at(knobs, 0)];
        if (pf_knob_acts(knob))
            join_group(self, i);
    }
}

static void place(const descent *self, const gsl_vector *x)
{
    for (size_t column = 0; column < x->size; column++) {
        free_knob(self, column)->position = gsl_vector_get(x, column);
        pf_keep_possible(self->fitting, free_knob(self, column));
    }
}

/* Half its square is the row's cost. */
static double term_of(const pf_fitting *fitting, size_t row, double residual, double *slope)
{
    /* At 0 the slope would be 0 / 0. */
    residual = fabs(residual) < 1e-6 ? 1e-6 : residual;
    double term = copysign(sqrt(2 * pf_row_cost(fitting, row, residual, slope)), residual);
    if (slope)
        *slope = term != 0 ? *slope / term : 0;
    return term;
}

/* A tied site adds its own spread to that of its free elements. */
static double spread_of(const pf_knobs *knobs, const pf_knob *knob)
{
    const pf_knob *parent = pf_knob_at(knobs, knob->parent);
    return knob->parent && parent->is_tied ? hypot(knob->spread, parent->spread) : knob->spread;
}

static int evaluate(const gsl_vector *x, void *context, gsl_vector *terms)
{
    descent *self = context;
    pf_fitting *fitting = self->fitting;
    size_t rows = fitting->sample->view.count;
    if (self->failed_tries++ > MOST_FAILED_TRIES)
        return GSL_ENOPROG;
    place(self, x);
    if (!self->has_slopes)
        memcpy(self->tried, fitting->residuals, rows * sizeof *self->tried);
    else if (pf_fitting_try(fitting, self->tried) < 0)
        self->has_failed = true;
    for (size_t i = 0; i < rows; i++)
        gsl_vector_set(terms, i, term_of(fitting, i, self->tried[i], NULL));
    for (size_t column = 0; column < x->size; column++) {
        const pf_knob *knob = free_knob(self, column);
        double centre =
            knob->parent ? gsl_vector_get(x, self->columns[knob->parent]) : knob->centre;
        gsl_vector_set(terms, rows + column,
                       (gsl_vector_get(x, column) - centre) / spread_of(fitting->knobs, knob));
    }
    return self->has_failed ? GSL_EFAILED : GSL_SUCCESS;
}

static void nudge(const descent *self, const group *own, double by)
{
    for (guint way = 0; way < self->fitting->evidence->ways->len; way++)
        if (own->knobs[way])
            pf_knob_at(self->fitting->knobs, own->knobs[way])->nudge = by;
}

/* GSL asks for them at the point that it has just tried and taken. */
static void measure_slopes(descent *self)
{
    pf_fitting *fitting = self->fitting;
    size_t rows = fitting->sample->view.count;
    memcpy(fitting->residuals, self->tried, rows * sizeof *self->tried);
    self->failed_tries = 0;
    self->has_slopes = true;
    for (guint at = 0; at < self->groups->len && !self->has_failed; at++) {
        const group *own = &g_array_index(self->groups, group, at);
        double step = pf_knob_kinds[own->kind].step;
        nudge(self, own, step);
        self->has_failed = pf_fitting_try(fitting, self->tried) < 0;
        nudge(self, own, 0);
        for (size_t i = 0; i < rows && !self->has_failed; i++) {
            double change = self->tried[i] - fitting->residuals[i], slope = 0;
            term_of(fitting, i, fitting->residuals[i], &slope);
            own->slopes[i] = isnan(change) ? 0 : (float)(slope * change / step);
        }
    }
}

typedef struct entry {
    uint32_t column;
    double slope;
} entry;

/* One row of the Jacobian. Returns how many entries it has. */
static size_t entries_of(const descent *self, size_t row, entry *entries)
{
    const pf_sample *sample = self->fitting->sample;
    size_t count = 0;
    if (row >= sample->view.count) {
        const pf_knob *knob = free_knob(self, row - sample->view.count);
        double slope = 1 / spread_of(self->fitting->knobs, knob);
        entries[count++] = (entry){(uint32_t)(row - sample->view.count), slope};
        if (knob->parent)
            entries[count++] = (entry){self->columns[knob->parent], -slope};
        return count;
    }
    for (guint at = 0; at < self->groups->len; at++) {
        const group *own = &g_array_index(self->groups, group, at);
        uint32_t knob = own->knobs[sample->rows[row].way];
        if (knob && own->slopes[row] != 0)
            entries[count++] = (entry){self->columns[knob], own->slopes[row]};
    }
    return count;
}

static int multiply(CBLAS_TRANSPOSE_t transposes, const gsl_vector *x, const gsl_vector *u,
                    void *context, gsl_vector *v, gsl_matrix *normal)
{
    descent *self = context;
    if (normal) {
        measure_slopes(self);
        gsl_matrix_set_zero(normal);
    }
    if (v)
        gsl_vector_set_zero(v);
    g_autofree entry *entries = g_new(entry, self->groups->len + 2);
    for (size_t row = 0; row < self->fitting->sample->view.count + x->size; row++) {
        const entry *end = entries + entries_of(self, row, entries);
        for (const entry *one = entries; one < end; one++) {
            if (v && transposes == CblasTrans)
                *gsl_vector_ptr(v, one->column) += one->slope * gsl_vector_get(u, row);
            else if (v)
                *gsl_vector_ptr(v, row) += one->slope * gsl_vector_get(u, one->column);
            for (const entry *other = entries; normal && other < end; other++)
                *gsl_matrix_ptr(normal, one->column, other->column) += one->slope * other->slope;
        }
    }
    return self->has_failed ? GSL_EFAILED : GSL_SUCCESS;
}

/* By column, the cost's curvature as the slopes promise it, and as it is. A slope also holds
 * the jitter of a chaotic replay, and so promises too much. */
static void measure_curvatures(descent *self, double *promised, double *found)
{
    pf_fitting *fitting = self->fitting;
    for (guint turn = 0; turn < 2 * self->groups->len && !self->has_failed; turn++) {
        const group *own = &g_array_index(self->groups, group, turn / 2);
        double stride = (turn % 2 ? 2 : -2) * pf_knob_kinds[own->kind].step;
        nudge(self, own, stride);
        self->has_failed = pf_fitting_try(fitting, self->tried) < 0;
        nudge(self, own, 0);
        for (size_t i = 0; i < fitting->sample->view.count && !self->has_failed; i++) {
            uint32_t knob = own->knobs[fitting->sample->rows[i].way];
            if (!knob)
                continue;
            promised[self->columns[knob]] += pow(own->slopes[i], 2) / 2;
            found[self->columns[knob]] += (pf_row_cost(fitting, i, self->tried[i], NULL) -
                                           pf_row_cost(fitting, i, fitting->residuals[i], NULL)) /
                                          (stride * stride);
        }
    }
}

static void find_deviations(descent *self, gsl_multilarge_nlinear_workspace *solver)
{
    g_autofree double *promised = g_new0(double, self->free->len);
    g_autofree double *found = g_new0(double, self->free->len);
    measure_curvatures(self, promised, found);
    const pf_knobs *knobs = self->fitting->knobs;
    gsl_matrix *covariance = gsl_matrix_alloc(self->free->len, self->free->len);
    gsl_multilarge_nlinear_covar(covariance, solver);
    for (uint32_t i = 1; i < knobs->all->len; i++) {
        pf_knob *knob = pf_knob_at(knobs, i);
        if (!knob->is_on)
            continue;
        uint32_t column = self->columns[i];
        double prior = pow(free_knob(self, column)->spread, -2);
        double variance = gsl_matrix_get(covariance, column, column);
        double widening =
            CLAMP((promised[column] + prior) / (fmax(found[column], 0) + prior), 1, MOST_WIDENING);
        knob->deviation = sqrt(fmax(fmin(variance * widening, 1 / prior), variance));
        knob->deviation = hypot(knob->deviation, RESOLUTION * pf_knob_kinds[knob->kind].step);
        for (const pf_knob *tied = knob; tied->is_tied; tied = pf_knob_at(knobs, tied->parent))
            knob->deviation = hypot(knob->deviation, tied->spread);
    }
    gsl_matrix_free(covariance);
}

static double cost_of(const gsl_multilarge_nlinear_workspace *solver)
{
    return pow(gsl_blas_dnrm2(gsl_multilarge_nlinear_residual(solver)), 2) / 2;
}

static void solve(descent *self, double reserve, bool finds_deviations)
{
    pf_fitting *fitting = self->fitting;
    gsl_multilarge_nlinear_fdf problem = {.f = evaluate,
                                          .df = multiply,
                                          .n = fitting->sample->view.count + self->free->len,
                                          .p = self->free->len,
                                          .params = self};
    gsl_multilarge_nlinear_parameters settings = gsl_multilarge_nlinear_default_parameters();
    gsl_multilarge_nlinear_workspace *solver =
        gsl_multilarge_nlinear_alloc(gsl_multilarge_nlinear_trust, &settings, problem.n, problem.p);
    gsl_vector *start = gsl_vector_alloc(problem.p);
    for (size_t column = 0; column < problem.p; column++)
        gsl_vector_set(start, column, free_knob(self, column)->position);
    int status = gsl_multilarge_nlinear_init(start, &problem, solver);
    double step_work = (self->groups->len + 1) * pf_fitting_trial_work(fitting);
    for (int step = 0; status == GSL_SUCCESS && step < MOST_STEPS &&
                       (!step || fitting->work_left - step_work >= reserve);
         step++) {
        double cost = cost_of(solver);
        status = gsl_multilarge_nlinear_iterate(solver);
        if (cost - cost_of(solver) < LEAST_GAIN)
            break;
    }
    place(self, gsl_multilarge_nlinear_position(solver));
    if (finds_deviations && !self->has_failed)
        find_deviations(self, solver);
    gsl_vector_free(start);
    gsl_multilarge_nlinear_free(solver);
}

static void clear_group(void *memory)
{
    g_free(((group *)memory)->knobs);
    g_free(((group *)memory)->slopes);
}

int pf_descend(pf_fitting *fitting, double reserve, bool finds_deviations)
{
    g_autoptr(GArray) free = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    g_autoptr(GArray) groups = g_array_new(FALSE, FALSE, sizeof(group));
    g_autofree uint32_t *columns = g_new0(uint32_t, fitting->knobs->all->len);
    g_autofree double *tried = g_new(double, fitting->sample->view.count);
    g_array_set_clear_func(groups, clear_group);
    descent self = {
        .fitting = fitting, .free = free, .columns = columns, .groups = groups, .tried = tried};
    lay_out(&self);
    if (free->len)
        solve(&self, reserve, finds_deviations);
    return self.has_failed ? -1 : 0;
}
