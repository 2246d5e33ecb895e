#include "estimate/forecast.h"

#include <glib.h>
#include <gsl/gsl_linalg.h>
#include <math.h>
#include <string.h>

enum { HARTIGAN_THRESHOLD = 10, MOST_ROUNDS = 30 };

typedef double matrix[PF_MOST_STATES][PF_MOST_STATES];

typedef struct clustering {
    size_t count;
    double centroids[PF_MOST_STATES];
    double squares[PF_MOST_STATES]; /* of each cluster's samples, from its centroid */
    double total;
} clustering;

static size_t nearest(const double *centroids, size_t states, double sample)
{
    size_t best = 0;
    for (size_t i = 1; i < states; i++)
        if (fabs(sample - centroids[i]) < fabs(sample - centroids[best]))
            best = i;
    return best;
}

/* Lloyd's iteration. */
static void settle(clustering *self, const double *samples, size_t count)
{
    bool has_moved = true;
    for (int round = 0; has_moved && round < MOST_ROUNDS; round++) {
        double sums[PF_MOST_STATES] = {0}, sizes[PF_MOST_STATES] = {0};
        memset(self->squares, 0, sizeof self->squares);
        for (size_t i = 0; i < count; i++) {
            size_t state = nearest(self->centroids, self->count, samples[i]);
            sums[state] += samples[i];
            sizes[state]++;
            self->squares[state] += pow(samples[i] - self->centroids[state], 2);
        }
        has_moved = false;
        self->total = 0;
        for (size_t i = 0; i < self->count; i++) {
            double mean = sizes[i] > 0 ? sums[i] / sizes[i] : self->centroids[i];
            has_moved = has_moved || mean != self->centroids[i];
            self->centroids[i] = mean;
            self->total += self->squares[i];
        }
    }
}

/* One more, by splitting the widest: no draw is needed, so that a run repeats. */
static clustering split(clustering self, const double *samples, size_t count)
{
    size_t widest = 0;
    for (size_t i = 1; i < self.count; i++)
        widest = self.squares[i] > self.squares[widest] ? i : widest;
    double step = sqrt(self.squares[widest] / (double)count) / 100;
    self.centroids[self.count++] = self.centroids[widest] + step;
    self.centroids[widest] -= step;
    settle(&self, samples, count);
    return self;
}

/* Hartigan's rule; but with no more states than the samples can fill the transitions of. */
static void define_states(pf_forecast *forecast, const double *samples, size_t count)
{
    clustering chosen = {.count = 1};
    settle(&chosen, samples, count);
    double rounding = 1e-20 * (double)count * pow(chosen.centroids[0], 2);
    while (chosen.count < PF_MOST_STATES && 8 * (chosen.count + 1) * (chosen.count + 1) <= count &&
           chosen.total > rounding) {
        clustering finer = split(chosen, samples, count);
        if ((chosen.total - finer.total) * (double)(count - finer.count) <=
            HARTIGAN_THRESHOLD * finer.total)
            break;
        chosen = finer;
    }
    forecast->states = chosen.count;
    forecast->scatter = sqrt(chosen.total / (double)count);
    memcpy(forecast->centroids, chosen.centroids, sizeof chosen.centroids);
}

/* Returns the samples' scatter round the states. */
static double count_transitions(const pf_forecast *forecast, const double *samples, size_t count,
                                matrix counts)
{
    memset(counts, 0, sizeof(matrix));
    double squares = 0;
    for (size_t i = 0, before = 0; i < count; i++) {
        size_t state = nearest(forecast->centroids, forecast->states, samples[i]);
        counts[before][state] += i > 0;
        squares += pow(samples[i] - forecast->centroids[state], 2);
        before = state;
    }
    return sqrt(squares / (double)count);
}

static bool is_strongly_connected(matrix counts, size_t states)
{
    unsigned reach[PF_MOST_STATES] = {0};
    for (size_t from = 0; from < states; from++)
        for (size_t to = 0; to < states; to++)
            reach[from] |= (unsigned)(from == to || counts[from][to] > 0) << to;
    for (size_t via = 0; via < states; via++)
        for (size_t from = 0; from < states; from++)
            reach[from] |= reach[from] >> via & 1 ? reach[via] : 0;
    for (size_t from = 0; from < states; from++)
        if (reach[from] != (1U << states) - 1)
            return false;
    return true;
}

static void apply_laplace(matrix counts, size_t states)
{
    for (size_t from = 0; from < states; from++) {
        double total = (double)states;
        for (size_t to = 0; to < states; to++)
            total += counts[from][to];
        for (size_t to = 0; to < states; to++)
            counts[from][to] = (counts[from][to] + 1) / total;
    }
}

static void multiply_history(pf_forecast *forecast, matrix period)
{
    matrix product = {0};
    for (size_t from = 0; from < forecast->states; from++)
        for (size_t via = 0; via < forecast->states; via++)
            for (size_t to = 0; to < forecast->states; to++)
                product[from][to] += forecast->history[from][via] * period[via][to];
    memcpy(forecast->history, product, sizeof product);
}

/* Every entry is positive, so there is one answer. At this size, solving beats iterating. */
static void solve(pf_forecast *forecast)
{
    size_t states = forecast->states, order[PF_MOST_STATES];
    double cells[PF_MOST_STATES * PF_MOST_STATES];
    for (size_t to = 0; to < states; to++) {
        forecast->stationary[to] = to == 0;
        for (size_t from = 0; from < states; from++)
            cells[to * states + from] = to == 0 ? 1 : forecast->history[from][to] - (from == to);
    }
    gsl_matrix_view system = gsl_matrix_view_array(cells, states, states);
    gsl_vector_view shares = gsl_vector_view_array(forecast->stationary, states);
    gsl_permutation permutation = {states, order};
    gsl_linalg_LU_decomp(&system.matrix, &permutation, &(int){0});
    gsl_linalg_LU_svx(&system.matrix, &permutation, &shares.vector);
    forecast->value = 0;
    for (size_t i = 0; i < states; i++)
        forecast->value += forecast->stationary[i] * forecast->centroids[i];
}

void pf_forecast_update(pf_forecast *forecast, const double *samples, size_t count)
{
    matrix period;
    if (forecast->states) {
        /* Beyond the paper: one state is always connected, so samples far from all count too. */
        double scatter = count_transitions(forecast, samples, count, period);
        forecast->is_drastic = !is_strongly_connected(period, forecast->states) ||
                               scatter > 3 * forecast->scatter + 0.05 * fabs(forecast->value);
    }
    if (forecast->states && !forecast->is_drastic) {
        apply_laplace(period, forecast->states);
        multiply_history(forecast, period);
    } else {
        define_states(forecast, samples, count);
        count_transitions(forecast, samples, count, forecast->history);
        apply_laplace(forecast->history, forecast->states);
    }
    solve(forecast);
}
