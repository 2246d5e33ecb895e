#include "base/chance/distribution.h"
#include "support/support.h"

static const pf_option options[] = {
    {.key = "x", .type = PF_OPT_DISTRIBUTION, .unit = PF_UNIT_BYTES}, {0}};
static const pf_table table = {.options = options, .size = sizeof(pf_distribution)};

static pf_document *document_of(const char *keys)
{
    g_autofree char *json =
        g_strdelimit(g_strdup_printf("{'x': {'distribution': %s}}", keys), "'", '"');
    return pf_document_new(cJSON_Parse(json), "test", ".");
}

static void draws_have_the_known_mean_and_deviation(void **state)
{
    const struct {
        const char *keys;
        double mean;
        double deviation;
    } cases[] = {
        {"'fixed', 'value': '2kB'", 2000, 0},
        {"'uniform', 'min': 10, 'max': 22", 16, sqrt(12)},
        {"'normal', 'mean': 100, 'stddev': 5", 100, 5},
        {"'normal', 'mean': 0, 'stddev': 1", 1 / sqrt(2 * G_PI), sqrt(0.5 - 1 / (2 * G_PI))},
        {"'exponential', 'mean': '2GB'", 2e9, 2e9},
        {"'exponential', 'mean': 1, 'max': 1", 1 - exp(-1), sqrt(1 - 2 * exp(-1) - exp(-2))},
        {"'lognormal', 'mean': 10, 'sigma': 0.5", 10, 10 * sqrt(exp(0.25) - 1)},
        {"'lognormal', 'median': 10, 'sigma': 0.5", 10 * exp(0.125),
         10 * exp(0.125) * sqrt(exp(0.25) - 1)},
        {"'weibull', 'shape': 2, 'scale': 3", 1.5 * sqrt(G_PI), 3 * sqrt(1 - G_PI / 4)},
        {"'pareto', 'shape': 10, 'scale': 9", 10, sqrt(1.25)},
        {"'empirical', 'values': [1, 3]", 2, 1},
        {"'empirical', 'values': [0, 9, 4], 'weights': [3, 0, 1]", 1, sqrt(3)}};
    enum { DRAWS = 200000 };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(pf_document) document = document_of(cases[i].keys);
        pf_section section;
        assert_int_equal(pf_document_parse(&section, document, &table, &(pf_error){0}), 0);
        pf_random random = pf_random_stream(1, "test", cases[i].keys);
        double sum = 0;
        double squares = 0;
        for (int n = 0; n < DRAWS; n++) {
            double value = pf_distribution_draw(section.values, &random);
            sum += value;
            squares += value * value;
        }
        assert_near(sum / DRAWS, cases[i].mean, 0.015);
        assert_near(sqrt(squares / DRAWS - pow(sum / DRAWS, 2)), cases[i].deviation, 0.02);
    }
}

static void impossible_distributions_are_refused(void **state)
{
    static const char *const cases[][2] = {
        {"'exponentail', 'mean': 1", "did you mean \"exponential\""},
        {"'exponential'", "\"mean\" is missing"},
        {"'exponential', 'mean': '1Gbps'", "x.mean|1Gbps|a size"},
        {"'uniform', 'min': 1", "two ends"},
        {"'uniform', 'min': 3, 'max': 2", "above"},
        {"'lognormal', 'mean': 1, 'median': 1, 'sigma': 1", "exactly one"},
        {"'empirical', 'values': []", "one value or more"},
        {"'empirical', 'values': [1], 'weights': [1, 2]", "one weight a value"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(pf_document) document = document_of(cases[i][0]);
        pf_error err = {0};
        assert_int_equal(pf_document_parse(&(pf_section){0}, document, &table, &err), -1);
        assert_mentions(take_problems(&err), cases[i][1]);
    }
}

static void streams_depend_on_seed_entity_and_purpose(void **state)
{
    uint64_t stream = pf_random_stream(1, "ab", "c").state;
    assert_int_equal(pf_random_stream(1, "ab", "c").state, stream);
    assert_int_not_equal(pf_random_stream(2, "ab", "c").state, stream);
    assert_int_not_equal(pf_random_stream(1, "a", "bc").state, stream);
    /* SplitMix64's published first output from the state 0. */
    assert_int_equal(pf_random_bits(&(pf_random){0}), UINT64_C(0xe220a8397b1dcdaf));
}

RUN_TESTS(TEST(draws_have_the_known_mean_and_deviation), TEST(impossible_distributions_are_refused),
          TEST(streams_depend_on_seed_entity_and_purpose))
