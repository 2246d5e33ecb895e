#include "base/chance/random.h"
#include "base/values/units.h"
#include "support/support.h"

static void quantities_carry_units(void **state)
{
    static const struct {
        const char *text;
        pf_unit unit;
        double value;
    } cases[] = {{"1.5GB", PF_UNIT_BYTES, 1.5e9}, {"2GiB", PF_UNIT_BYTES, 2147483648.0},
                 {" 3 kB ", PF_UNIT_BYTES, 3000}, {"1EB", PF_UNIT_BYTES, 1e18},
                 {"1e3", PF_UNIT_BYTES, 1000},    {"10Gbps", PF_UNIT_RATE, 1.25e9},
                 {"400MB/s", PF_UNIT_RATE, 4e8},  {"8Gb/s", PF_UNIT_RATE, 1e9},
                 {"86.4TB/d", PF_UNIT_RATE, 1e9}, {"90d", PF_UNIT_SECONDS, 7776000},
                 {"5m", PF_UNIT_SECONDS, 300},    {"5ms", PF_UNIT_SECONDS, 0.005}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        double value = 0;
        assert_true(pf_quantity_parse(&value, cases[i].text, cases[i].unit));
        assert_near(value, cases[i].value, 1e-15);
    }
}

static void doubtful_sizes_are_refused(void **state)
{
    static const char *const texts[] = {"",       "GB",   "1Gb", "1gb", "1G",    "1,5GB",
                                        "10Gbps", "0x10", "inf", "nan", "1e999", "1GB 2"};
    double value = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        assert_false(pf_quantity_parse(&value, texts[i], PF_UNIT_BYTES));
    assert_false(pf_quantity_parse(&value, "10GB", PF_UNIT_RATE));
    assert_false(pf_quantity_parse_simgrid(&value, "10GB/s", PF_UNIT_RATE));
}

static void labels_round_for_people(void **state)
{
    assert_string_equal(pf_quantity_label(618.72e12, PF_UNIT_BYTES).text, "618.72 TB");
    assert_string_equal(pf_quantity_label(999999, PF_UNIT_BYTES).text, "1.00 MB");
    assert_string_equal(pf_quantity_label(3599.7, PF_UNIT_SECONDS).text, "1 h 00 min");
    assert_string_equal(pf_quantity_label(7 * 86400, PF_UNIT_SECONDS).text, "7 d 00 h");
}

static void numbers_read_back_exactly(void **state)
{
    pf_random random = {1};
    for (int i = 0; i < 10000; i++) {
        double value = ldexp(pf_random_uniform(&random), (int)pf_random_below(&random, 120) - 40);
        assert_true(g_ascii_strtod(pf_number_label(value).text, NULL) == value);
    }
    assert_string_equal(pf_number_label(0.1).text, "0.1");
}

RUN_TESTS(TEST(quantities_carry_units), TEST(doubtful_sizes_are_refused),
          TEST(labels_round_for_people), TEST(numbers_read_back_exactly))
