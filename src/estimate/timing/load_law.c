#include "estimate/timing/load_law.h"

#include <math.h>

enum { MOST_ROWS = 4000, SWEEPS = 300, MOST_VARIABLES = 1 + PF_MOST_COLUMNS + PF_LAW_TERMS + 1 };

/* Just enough to share an exponent equally among places whose loads were always the same. */
#define RIDGE_A_ROW 1e-6
/* A larger half size must leave no more than this share of the squared error. */
#define CLEARLY_LESS 0.998
#define ROUNDING 1e-5

static const float knees[PF_KNEES] = {1, 8, 64};

/* It is 0 for a lone operation. */
static float term_of(const pf_in_flight *load, int term)
{
    return logf(1 + MAX(load->counts[term / PF_KNEES] - 1, 0) / knees[term % PF_KNEES]);
}

static double share_felt(float bytes, float half_bytes)
{
    return half_bytes > 0 ? bytes / (bytes + half_bytes) : 1;
}

/* Sums of products: of a constant and the columns, then of the terms, and last of the target. */
typedef struct moments {
    double sums[MOST_VARIABLES][MOST_VARIABLES];
    size_t first_term;
    float half_bytes;
} moments;

static void add_row(moments *all, const pf_samples *samples, const pf_in_flight *load, size_t row)
{
    double values[MOST_VARIABLES] = {1};
    size_t count = 1;
    for (size_t column = 0; column < samples->shape.columns - samples->shape.labels; column++)
        if (!pf_samples_hide(samples, column))
            values[count++] = samples->x[row * samples->shape.columns + column];
    all->first_term = count;
    for (int term = 0; term < PF_LAW_TERMS; term++)
        values[count++] = share_felt(load->bytes, all->half_bytes) * term_of(load, term);
    values[count++] = samples->y[row];
    for (size_t i = 0; i < count; i++) {
        all->sums[i][i] += RIDGE_A_ROW;
        for (size_t j = 0; j <= i; j++)
            all->sums[i][j] += values[i] * values[j];
    }
}

/* Leaves of the terms and the target only what the columns do not explain. */
static void eliminate_columns(moments *all)
{
    size_t count = all->first_term + PF_LAW_TERMS + 1;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < i; j++)
            all->sums[j][i] = all->sums[i][j];
    for (size_t pivot = 0; pivot < all->first_term; pivot++)
        for (size_t i = pivot + 1; i < count; i++)
            for (size_t j = pivot + 1; j < count; j++)
                all->sums[i][j] -=
                    all->sums[i][pivot] * all->sums[pivot][j] / all->sums[pivot][pivot];
}

/* The last share is what the exponents leave of 1, and it explains nothing. */
static double product_of(const moments *all, int first, int second)
{
    return first == PF_LAW_TERMS || second == PF_LAW_TERMS
               ? 0
               : all->sums[all->first_term + (size_t)first][all->first_term + (size_t)second];
}

static double slope_of(const moments *all, const double *shares, int term)
{
    if (term == PF_LAW_TERMS)
        return 0;
    const double *products = &all->sums[all->first_term + (size_t)term][all->first_term];
    double slope = -products[PF_LAW_TERMS];
    for (int other = 0; other < PF_LAW_TERMS; other++)
        slope += products[other] * shares[other];
    return slope;
}

/* Each step moves the best amount from one share to another, so their sum stays 1 (Platt 1998). */
static void share_out(double *shares, const moments *all)
{
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (int to = 0; to < PF_LAW_TERMS; to++) {
            for (int from = PF_LAW_TERMS; from > to; from--) {
                double curvature = product_of(all, to, to) + product_of(all, from, from) -
                                   2 * product_of(all, to, from);
                double best = (slope_of(all, shares, from) - slope_of(all, shares, to)) / curvature;
                double moved = curvature > 0 ? CLAMP(best, -shares[to], shares[from]) : 0;
                shares[to] += moved;
                shares[from] -= moved;
            }
        }
    }
}

/* Returns the squared error that it leaves. */
static double fit_exponents(pf_load_law *law, const pf_samples *samples, const pf_in_flight *loads,
                            const GArray *rows)
{
    moments all = {.half_bytes = law->half_bytes};
    for (guint i = 0; i < rows->len; i++) {
        uint32_t row = g_array_index(rows, uint32_t, i);
        add_row(&all, samples, &loads[row], row);
    }
    eliminate_columns(&all);
    double shares[PF_LAW_TERMS + 1] = {[PF_LAW_TERMS] = 1};
    share_out(shares, &all);
    const double *target = &all.sums[all.first_term + PF_LAW_TERMS][all.first_term];
    double squares = target[PF_LAW_TERMS];
    for (int term = 0; term < PF_LAW_TERMS; term++) {
        law->exponents[term] = (float)shares[term];
        squares += shares[term] * (slope_of(&all, shares, term) - target[term]);
    }
    return squares;
}

pf_load_law pf_load_law_fit(const pf_samples *samples, const pf_in_flight *loads,
                            const GArray *rows)
{
    static const float halves_bytes[] = {0, 3e6F, 3e7F, 3e8F};
    pf_load_law law = {0};
    g_autoptr(GArray) sample = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    for (guint i = 0; i < rows->len; i++) {
        uint32_t row = g_array_index(rows, uint32_t, i);
        for (int place = 0; place < PF_PLACES; place++)
            law.most[place] = MAX(law.most[place], loads[row].counts[place]);
        if (pf_random_mix(i) % rows->len < MOST_ROWS)
            g_array_append_val(sample, row);
    }
    pf_load_law best = law;
    double least = INFINITY;
    for (size_t i = 0; i < G_N_ELEMENTS(halves_bytes); i++) {
        law.half_bytes = halves_bytes[i];
        double squares = fit_exponents(&law, samples, loads, sample);
        if (squares < CLEARLY_LESS * least) {
            least = squares;
            best = law;
        }
    }
    return best;
}

double pf_load_law_at(const pf_load_law *law, const pf_in_flight *load)
{
    pf_in_flight held = *load;
    for (int place = 0; place < PF_PLACES; place++)
        held.counts[place] = MIN(load->counts[place], law->most[place]);
    double sum = 0;
    for (int term = 0; term < PF_LAW_TERMS; term++)
        if (law->exponents[term] > 0)
            sum += (double)law->exponents[term] * term_of(&held, term);
    return sum * share_felt(load->bytes, law->half_bytes);
}

bool pf_load_law_is_sound(const pf_load_law *law)
{
    double sum = 0;
    for (int term = 0; term < PF_LAW_TERMS; term++)
        sum += law->exponents[term] >= 0 ? law->exponents[term] : INFINITY;
    return sum <= 1 + ROUNDING && law->half_bytes >= 0;
}
