#include "estimate/score.h"
#include "support/support.h"

static void a_hand_computed_score(void **state)
{
    /* The ratios are 0.5, 1, 1.5 and 4. By 5, two predictions and all four records have come. */
    pf_score score = pf_score_pairs((double[]){1, 3, 6, 20}, (double[]){2, 3, 4, 5}, 4);
    assert_near(score.median_error, 0.5, 1e-12);
    assert_near(score.bias, 1.25, 1e-12);
    assert_near(score.ks_distance, 0.5, 1e-12);
}

static void rounding_is_no_distance(void **state)
{
    assert_near(pf_score_pairs((double[]){8 + 1e-12, 8 + 1e-12}, (double[]){8, 8}, 2).ks_distance,
                0, 0);
    assert_near(pf_score_pairs((double[]){1, 2}, (double[]){3, 4}, 2).ks_distance, 1, 0);
    assert_true(isnan(pf_score_pairs(NULL, NULL, 0).bias));
}

RUN_TESTS(TEST(a_hand_computed_score), TEST(rounding_is_no_distance))
