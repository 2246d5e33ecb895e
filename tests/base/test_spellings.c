#include "base/chance/random.h"
#include "base/values/spelling.h"
#include "base/values/timestamp.h"
#include "support/support.h"

#define MOMENT INT64_C(1710435967000000000) /* 2024-03-14 17:06:07 UTC */

static double quantity(const char *text, pf_unit unit)
{
    pf_spelling number;
    double value = NAN;
    return pf_spelling_read(&number, text, PF_DECIMAL_AUTO) && !number.doubtful &&
                   pf_spelling_quantity(&value, &number, unit, 1)
               ? value
               : -1;
}

static void numbers_are_read_or_doubted(void **state)
{
    static const char *const alike[] = {
        "1234567.5",   "1234567,5",     "1,234,567.5",       "1.234.567,5",
        "1 234 567,5", "1'234'567.5",   "12,34,567.50",      "1\u00a0234\u00a0567,5",
        "1.2345675e6", "1,2345675E+06", "1,2345675\u00a0mb", "1234567.5 bytes"};
    for (size_t i = 0; i < G_N_ELEMENTS(alike); i++)
        assert_near(quantity(alike[i], PF_UNIT_BYTES), 1234567.5, 1e-12);
    static const char *const unfit[] = {"1,500", "1.500", "1,23,4", "1.2.3", "1 23",       "0x10",
                                        "1Gb",   "1.5X",  "",       "-",     "1,234.567,8"};
    for (size_t i = 0; i < G_N_ELEMENTS(unfit); i++)
        assert_near(quantity(unfit[i], PF_UNIT_BYTES), -1, 0);
    assert_near(quantity("0,500", PF_UNIT_NONE), 0.5, 0);
    assert_near(quantity("1:02:03,5", PF_UNIT_SECONDS), 3723.5, 0);
}

static void any_grouped_number_reads_back(void **state)
{
    pf_random random = pf_random_stream(1, "test", "groups");
    for (int round = 0; round < 500; round++) {
        bool is_english = round % 2;
        uint64_t whole = pf_random_below(&random, (uint64_t)pow(10, 1 + round % 14));
        g_autoptr(GString) text = g_string_new(pf_number_label((double)whole).text);
        for (gssize at = (gssize)text->len - 3; at > 0; at -= 3)
            g_string_insert_c(text, at, is_english ? ',' : '.');
        assert_near(quantity(g_string_append(text, is_english ? ".25" : ",25")->str, PF_UNIT_NONE),
                    (double)whole + 0.25, 0);
    }
}

static const char *date_fault(pf_timestamp *out, const char *text, pf_date_habits habits)
{
    return pf_timestamp_from_date(out, text, &habits, &(pf_date_clues){0});
}

static void spellings_of_one_moment_agree(void **state)
{
    static const char *const texts[] = {"2024-03-14T17:06:07Z",
                                        "2024-03-14 17:06:07 UTC",
                                        "2024-03-14T19:06:07+02:00",
                                        "2024/03/14 17:06:07",
                                        "14.03.2024 17:06:07",
                                        "14/03/2024 17:06:07",
                                        "3/14/24 5:06:07 PM",
                                        "Mar 14, 2024 @ 17:06:07.000",
                                        "March 14th 2024, 17:06:07",
                                        "14-Mar-2024 18:06:07 CET",
                                        "Thu, 14 Mar 2024 12:06:07 -0500",
                                        "Thu Mar 14 17:06:07 UTC 2024",
                                        "14/Mar/2024:17:06:07 +0000",
                                        "20240314170607"};
    pf_timestamp moment = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        if (date_fault(&moment, texts[i], (pf_date_habits){0}) || moment != MOMENT)
            fail_msg("%s is misread", texts[i]);
    }
    static const char *const counts[] = {"1710435967.25", "1710435967250", "1710435967250000",
                                         "1710435967250000000"};
    for (size_t i = 0; i < G_N_ELEMENTS(counts); i++) {
        assert_null(pf_timestamp_from_count(&moment, counts[i], NAN));
        assert_int_equal(moment, MOMENT + 250000000);
    }
    assert_string_equal(pf_timestamp_label(moment, 0.750001).text, "1710435968.000001");
    g_autoptr(GTimeZone) berlin = g_time_zone_new_identifier("Europe/Berlin");
    assert_null(date_fault(&moment, "2024-03-14 18:06:07", (pf_date_habits){.zone = berlin}));
    assert_int_equal(moment, MOMENT);
}

static void doubtful_and_false_dates_are_refused(void **state)
{
    static const char *const texts[] = {
        "04/03/2024 05:06", "2024-02-30T00:00:00",     "2024-03-14 25:00",
        "3/14/24 13:00 PM", "2024-03-14 17:06:07 IST", "14 March",
        "1969-12-31"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        assert_non_null(date_fault(&(pf_timestamp){0}, texts[i], (pf_date_habits){0}));
    assert_non_null(
        date_fault(&(pf_timestamp){0}, "14/03/2024", (pf_date_habits){.order = PF_MONTH_FIRST}));
}

RUN_TESTS(TEST(numbers_are_read_or_doubted), TEST(any_grouped_number_reads_back),
          TEST(spellings_of_one_moment_agree), TEST(doubtful_and_false_dates_are_refused))
