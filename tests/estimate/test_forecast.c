#include "support/support.h"

#include "base/chance/random.h"
#include "estimate/forecast.h"

enum { SAMPLES = 20000 };
static double samples[SAMPLES];

/* It leaves `low` with the chance `up`, and `high` with `down`. */
static void draw_chain(pf_random *random, double low, double high, double up, double down)
{
    bool is_high = false;
    for (size_t i = 0; i < SAMPLES; i++) {
        is_high ^= pf_random_uniform(random) < (is_high ? down : up);
        samples[i] = is_high ? high : low;
    }
}

static void random_chains_give_their_stationary_mean(void **state)
{
    pf_random random = pf_random_stream(1, "test", "chains");
    for (int chain = 0; chain < 20; chain++) {
        double up = 0.2 + 0.7 * pf_random_uniform(&random),
               down = 0.2 + 0.7 * pf_random_uniform(&random);
        pf_forecast forecast = {0};
        for (int period = 0; period < 3; period++) {
            draw_chain(&random, 10, 30, up, down);
            pf_forecast_update(&forecast, samples, SAMPLES);
            assert_false(forecast.is_drastic);
        }
        assert_int_equal(forecast.states, 2);
        assert_near(forecast.value, 10 + 20 * up / (up + down), 0.02);
    }
}

static void a_cycle_of_three_states_is_even(void **state)
{
    for (size_t i = 0; i < SAMPLES; i++)
        samples[i] = (const double[]){1, 5, 21}[i % 3];
    pf_forecast forecast = {0};
    pf_forecast_update(&forecast, samples, SAMPLES);
    assert_int_equal(forecast.states, 3);
    assert_near(forecast.stationary[0], 1.0 / 3, 1e-6);
    assert_near(forecast.value, 9, 1e-6);
}

static void a_planted_change_starts_a_new_history(void **state)
{
    pf_random random = pf_random_stream(2, "test", "change");
    pf_forecast forecast = {0};
    draw_chain(&random, 10, 30, 0.5, 0.5);
    pf_forecast_update(&forecast, samples, SAMPLES);
    draw_chain(&random, 2, 4, 0.5, 0.5);
    pf_forecast_update(&forecast, samples, SAMPLES);
    assert_true(forecast.is_drastic);
    assert_near(forecast.value, 3, 0.02);
}

static void constant_and_short_series_give_their_mean(void **state)
{
    pf_forecast forecast = {0};
    pf_forecast_update(&forecast, (const double[]){7}, 1);
    assert_near(forecast.value, 7, 1e-12);
    pf_forecast_update(&forecast, (const double[]){0, 0, 0}, 3);
    assert_true(forecast.is_drastic);
    assert_near(forecast.value, 0, 0);
    pf_forecast_update(&forecast, (const double[]){1, 3}, 2);
    assert_near(forecast.value, 2, 1e-12);
}

RUN_TESTS(TEST(random_chains_give_their_stationary_mean), TEST(a_cycle_of_three_states_is_even),
          TEST(a_planted_change_starts_a_new_history),
          TEST(constant_and_short_series_give_their_mean))
