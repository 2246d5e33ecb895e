/* What comes from the option tables for other programs, and what `init` writes. */
#include "support/support.h"

/* Debian's, since another Python on the path would lack the package. */
static outcome check_against_schema(const char *scenario)
{
    return run_program("/usr/bin/python3",
                       text_of("-m jsonschema -i %s petaflow.schema.json", scenario));
}

static void every_shipped_scenario_can_be_copied(void **state)
{
    const cJSON *names = json_at(petaflow_json("init"), "scenarios");
    assert_true(cJSON_GetArraySize(names) > 10);
    const char *all = "";
    for (const cJSON *name = names->child; name; name = name->next) {
        petaflow_json(text_of("init %s", name->valuestring));
        assert_mentions(petaflow(text_of("check %s.json", name->valuestring)).out, "is ok");
        assert_null(strstr(read_file(text_of("%s.json", name->valuestring)), "../"));
        all = text_of("%s%s%s.json", all, *all ? " -i " : "", name->valuestring);
    }
    outcome checked = check_against_schema(all);
    if (checked.status)
        fail_msg("%.2000s", checked.err);
}

static void init_overwrites_nothing(void **state)
{
    petaflow_json("init two-sites -o mine");
    write_file("mine/two-sites.xml", "edited");
    assert_refused("init two-sites -o mine", "two-sites.xml: is there already");
    assert_string_equal(read_file("mine/two-sites.xml"), "edited");
    assert_refused("init two-site", "did you mean \"two-sites\"");
    assert_refused("init ../platforms/wlcg", "no scenario");
}

static void the_schema_refuses_what_petaflow_does(void **state)
{
    static const char *const faults[][2] = {{"\"capacity\"", "\"capacty\""},
                                            {"\"transfers\"", "\"transfer\""},
                                            {"20000", "true"},
                                            {"\"source\"", "\"drives\""}};
    petaflow_json("init two-sites");
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        write_file("faulty.json",
                   replaced(read_file("two-sites.json"), faults[i][0], faults[i][1]));
        assert_int_equal(petaflow("check faulty.json").status, 2);
        assert_int_equal(check_against_schema("faulty.json").status, 1);
    }
}

static void the_manual_page_is_sound(void **state)
{
    write_file("petaflow.1", petaflow("help manpage").out);
    outcome page = run_program("env", "LC_ALL=C.UTF-8 MANWIDTH=200 man --warnings -l petaflow.1");
    assert_string_equal(page.err, "");
    assert_mentions(page.out, "sweep SCENARIO|--executor|stream_rate|transfers.done|EXIT STATUS");
}

static const char *completions(const char *words)
{
    write_file("complete", text_of("%s\nCOMP_WORDS=(petaflow %s)\nCOMP_CWORD=$((${#COMP_WORDS[@]} "
                                   "- 1))\n_petaflow\necho -n \"${COMPREPLY[*]}\"",
                                   petaflow("help completion").out, words));
    return run_program("bash", "complete").out;
}

static void the_shell_completes_commands_flags_and_keys(void **state)
{
    assert_string_equal(completions("sw"), "sweep");
    assert_string_equal(completions("sweep --va"), "--vary");
    assert_string_equal(completions("init two"), "two-sites");
    assert_string_equal(completions("run s.json --set results.d"), "results.detail=");
}

RUN_TESTS(TEST(every_shipped_scenario_can_be_copied), TEST(init_overwrites_nothing),
          TEST(the_schema_refuses_what_petaflow_does), TEST(the_manual_page_is_sound),
          TEST(the_shell_completes_commands_flags_and_keys))
