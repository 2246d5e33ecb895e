#include "formats/platforms/profile.h"
#include "support/support.h"

static pf_profile *parse(const char *text, pf_error *err)
{
    pf_profile *profile = NULL;
    pf_profile_parse(&profile, &(pf_profile_source){text, "f", 1, PF_UNIT_RATE, 0}, err);
    return profile;
}

static void assert_changes(const char *text, const char *expected)
{
    pf_profile *profile = parse(text, &(pf_error){0});
    pf_profile_cursor cursor = {.profile = profile};
    const char *changes = "";
    for (int i = 0; i < 4 && pf_profile_advance(&cursor); i++)
        changes = text_of("%s%g=%g%s ", changes, cursor.time_s, cursor.value,
                          pf_profile_will_be_positive(&cursor) ? "" : "!");
    assert_string_equal(changes, expected);
    pf_profile_free(profile);
}

static void profiles_play_once_or_loop(void **state)
{
    assert_changes("# note\r\n1 5\r\n3 0\r\n", "1=5 3=0! ");
    assert_changes("PERIODICITY 10\n1 5\n3 0", "1=5 3=0 11=5 13=0 ");
    assert_changes("1 5\n3 0\nLOOPAFTER 2", "1=5 3=0 6=5 8=0 ");
    assert_changes("STOCHASTIC LOOP\nDET 2 UNIF 7 7", "2=7 4=7 6=7 8=7 ");
    assert_changes("PERIODICITY 1\n0 0", "0=0! 1=0! 2=0! 3=0! ");
}

static void faults_name_their_line(void **state)
{
    static const char *const cases[][2] = {{"1 5\n0 5", "f:2|sort"},
                                           {"1 5\r\n2 fast", "f:2|2 fast"},
                                           {"1 -5", "f:1"},
                                           {"EXP 1 5", "STOCHASTIC"},
                                           {"PERIODICITY 1\n2 5", "shorter"},
                                           {"LOOPAFTER 0\n0 5", "under 1 ms"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        pf_error err = {0};
        assert_null(parse(cases[i][0], &err));
        assert_mentions(take_problems(&err), cases[i][1]);
    }
}

RUN_TESTS(TEST(profiles_play_once_or_loop), TEST(faults_name_their_line))
