#include "estimate/effects.h"
#include "estimate/fit.h"
#include "estimate/residuals.h"
#include "estimate/sampling.h"
#include "support/support.h"

enum { ROWS = 1500, COLUMNS = 3 };

static const pf_shape shape = {COLUMNS, 0};
static float x[ROWS][COLUMNS], y[ROWS];
static uint8_t strata[ROWS];

static GArray *first_rows(uint32_t count)
{
    GArray *rows = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    for (uint32_t i = 0; i < count; i++)
        g_array_append_val(rows, i);
    return rows;
}

static double plane(const float *at)
{
    return 3 + 2 * at[0] - at[1];
}

static double wave(const float *at)
{
    return sin(5.0 * at[0]) + at[0] * at[1];
}

/* The last column is constant. */
static pf_fit fitted(const pf_estimator *estimator, double (*truth)(const float *))
{
    pf_random random = pf_random_stream(1, "test", "estimators");
    for (int i = 0; i < ROWS; i++) {
        x[i][0] = (float)pf_random_uniform(&random);
        x[i][1] = (float)pf_random_uniform(&random);
        x[i][2] = 7;
        y[i] = (float)truth(x[i]);
    }
    g_autoptr(GArray) rows = first_rows(ROWS - 200);
    pf_fit fit = {0};
    assert_true(pf_fit_train(&fit, estimator,
                             &(pf_samples){.shape = shape, .x = &x[0][0], .y = y, .strata = strata},
                             rows));
    return fit;
}

static double unseen_error(const pf_fit *fit)
{
    double sum = 0;
    for (int i = ROWS - 200; i < ROWS; i++)
        sum += fabs(pf_fit_predict(fit, shape, x[i]) - y[i]);
    return sum / 200;
}

static void each_recovers_a_known_function(void **state)
{
    for (const pf_estimator *const *estimator = pf_estimators; *estimator; estimator++) {
        bool is_linear = *estimator == &pf_linear_estimator;
        g_auto(pf_fit) flat = fitted(*estimator, plane);
        assert_true(unseen_error(&flat) < (is_linear ? 1e-3 : 0.08));
        g_auto(pf_fit) curved = fitted(*estimator, wave);
        assert_true((unseen_error(&curved) < 0.15) != is_linear);
        assert_near(pf_fit_predict(&flat, shape, (const float[]){1e9F, 0.5F, 0}),
                    pf_fit_predict(&flat, shape, (const float[]){2, 0.5F, 7}), 0);
    }
}

static void damaged_numbers_are_refused_or_harmless(void **state)
{
    static const float junk[] = {-1, 0, 1, 2, 0.5F, 1e9F, -1e30F, NAN};
    pf_random random = pf_random_stream(1, "test", "damage");
    for (const pf_estimator *const *estimator = pf_estimators; *estimator; estimator++) {
        g_auto(pf_fit) fit = fitted(*estimator, wave);
        for (int trial = 0; trial < 2000; trial++) {
            float *victim =
                &g_array_index(fit.numbers, float, pf_random_below(&random, fit.numbers->len));
            float before = *victim;
            *victim = junk[pf_random_below(&random, G_N_ELEMENTS(junk))];
            if (pf_fit_is_sound(&fit, shape))
                assert_true(isfinite(pf_fit_predict(&fit, shape, x[trial % ROWS])));
            *victim = before;
        }
        g_array_set_size(fit.numbers, fit.numbers->len - 1);
        assert_false(pf_fit_is_sound(&fit, shape));
    }
}

static void a_sample_follows_size_times_spread(void **state)
{
    /* 1000 rows of spread 1, 490 of spread 4, and 10 of none. */
    for (int i = 0; i < ROWS; i++) {
        strata[i] = (uint8_t)((i >= 1000) + (i >= 1490));
        y[i] = (i % 2 ? 1.0F : -1.0F) * (const float[]){1, 4, 0}[strata[i]];
    }
    g_autoptr(GArray) rows = first_rows(ROWS);
    pf_random random = pf_random_stream(1, "test", "sampling");
    g_autoptr(GArray) sample = pf_sample_stratified(rows, strata, y, 296, &random);
    int taken[3] = {0};
    for (guint i = 0; i < sample->len; i++)
        taken[strata[g_array_index(sample, uint32_t, i)]]++;
    assert_memory_equal(taken, ((int[]){100, 196, 10}), sizeof taken);
    memset(strata, 0, sizeof strata);
}

static void effects_add_up_and_rare_ones_shrink(void **state)
{
    static uint32_t ids[ROWS][2];
    for (uint32_t i = 0; i < ROWS; i++) {
        ids[i][0] = 1;
        ids[i][1] = i ? 2 + i % 2 : 4;
        y[i] = i ? 5.0F + (float)(i % 2) : 5.9F;
    }
    g_autoptr(GArray) rows = first_rows(ROWS);
    g_autofree float *effects = pf_effects_fit(&(pf_categories){&ids[0][0], 2, 5}, y, rows);
    assert_near(effects[1] + effects[2], 5, 1e-3);
    assert_near(effects[1] + effects[3], 6, 1e-3);
    assert_near(effects[4], 0.4 / 4, 0.02);
}

static void residuals_keep_their_shape_at_each_level(void **state)
{
    static pf_residual all[ROWS];
    for (int i = 0; i < ROWS; i++)
        all[i] = (pf_residual){(float)(i % 2), (i % 2 ? -2.0F : 1.0F) * (float)i / ROWS};
    g_autoptr(GArray) bands = g_array_new(FALSE, FALSE, sizeof(float));
    pf_residuals_summarise(bands, all, ROWS);
    pf_random random = pf_random_stream(1, "test", "residuals");
    double low = 0, high = 0;
    for (int i = 0; i < 10000; i++) {
        low += pf_residuals_draw(bands, -5, &random) / 10000;
        high += pf_residuals_draw(bands, 5, &random) / 10000;
    }
    assert_near(low, 0.5, 0.02);
    assert_near(high, -1, 0.02);
}

RUN_TESTS(TEST(each_recovers_a_known_function), TEST(damaged_numbers_are_refused_or_harmless),
          TEST(a_sample_follows_size_times_spread), TEST(effects_add_up_and_rare_ones_shrink),
          TEST(residuals_keep_their_shape_at_each_level))
