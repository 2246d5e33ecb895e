#include "support/support.h"

static const char *code_of(const char *file)
{
    outcome result = petaflow(text_of("check %s --json", file));
    g_autoptr(cJSON) tree = cJSON_Parse(result.out);
    const char *code = cJSON_GetStringValue(json_at(tree, "code"));
    assert_int_equal(result.status, code ? 2 : 0);
    return text_of("%s", code ? code : "");
}

static void check_prints_the_code(void **state)
{
    write_chain_scenario("'duration': '1h'");
    assert_string_equal(code_of("s.json"), "");
    assert_string_equal(code_of("absent.json"), "file");
    write_chain_scenario("'duration': 'soon'");
    assert_string_equal(code_of("s.json"), "input");
}

static void the_gravest_code_stays(void **state)
{
    g_auto(pf_error) err = {0};
    g_auto(pf_error) outer = {0};
    pf_fail(&err, "a");
    assert_false(pf_error_is_failure(&err));
    pf_fail_as(&err, PF_ERROR_STORE, "b");
    pf_fail_as(&err, PF_ERROR_FILE, "c");
    pf_error_copy(&outer, &err, "");
    assert_string_equal(pf_error_name(outer.code), "store");
    assert_true(pf_error_is_failure(&outer));
}

static void a_remedy_is_a_flag_or_a_key_as_the_user_needs(void **state)
{
    write_file("t.csv", "src,dst,size,start\nA,B,1,04/03/2024\n");
    write_json("s.json", "{'petaflow': 1, 'workloads': [{'type': 'trace', 'file': 't.csv'}]}");
    assert_refused("replay t.csv", "add --dates dmy or --dates mdy");
    assert_mentions(petaflow("check t.csv --json").out, "add --dates dmy or --dates mdy");
    assert_refused("run s.json", "add `log.dates: dmy` or `log.dates: mdy`");
    assert_refused("check s.json", "add `log.dates: dmy`");
    assert_mentions(notes_of(petaflow_json("replay t.csv --dates dmy"), "input_reading"),
                    "as in --column duration=THEIRS:ms");
}

RUN_TESTS(TEST(check_prints_the_code), TEST(the_gravest_code_stays),
          TEST(a_remedy_is_a_flag_or_a_key_as_the_user_needs))
