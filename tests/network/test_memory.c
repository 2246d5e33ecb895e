/* Runs and refusals under a cap on address space, as batch systems set one. */
#include "support/support.h"

static outcome in_a_gigabyte(const char *arguments)
{
    if (PF_IS_SANITIZED) /* that reserves terabytes */
        return petaflow(arguments);
    return run_program("prlimit", text_of("--as=1000000000 '%s' %s", PF_PROGRAM, arguments));
}

/* `piece` may hold its number as #. */
static const char *repeated(const char *piece, int count)
{
    g_auto(GStrv) halves = g_strsplit(piece, "#", 2);
    g_autoptr(GString) text = g_string_new("");
    for (int i = 0; i < count; i++)
        if (halves[1])
            g_string_append_printf(text, "%s%d%s", halves[0], i, halves[1]);
        else
            g_string_append(text, piece);
    return text_of("%s", text->str);
}

static void assert_too_large(const char *routing, const char *members, const char *parts)
{
    write_file("p.xml",
               text_of("<platform version='4.1'><zone id='z' routing='%s'>%s</zone></platform>",
                       routing, members));
    outcome result = in_a_gigabyte("check p.xml");
    assert_int_equal(result.status, 2);
    assert_mentions(result.err, parts);
}

static void a_huge_platform_is_refused_in_little_memory(void **state)
{
    assert_too_large("Full", repeated("<prop id='p'/>", 2100000), "p.xml|2 million elements");
    if (!PF_IS_SANITIZED)
        assert_too_large("Full", repeated("<prop id='p' value='v'/>", 1900000), "of memory");
    assert_too_large("Full", text_of("<host %s/>", repeated("a#='' ", 100000)), "1000 attributes");
    assert_too_large("Floyd", repeated("<router id='r#'/>", 10001), "over 10000 members");
    assert_too_large(
        "Full", repeated("<cluster id='c#' radical='1-99999' speed='1f' bw='1' lat='0'/>", 20000),
        "is taken");
}

static void workloads_and_tape_libraries_reserve_no_stacks(void **state)
{
    write_chain_scenario(text_of("'workloads': [%s{'type': 'transfers', 'source': 'A', "
                                 "'destination': 'B', 'count': 1, 'size': 1}]",
                                 repeated("{'type': 'transfers', 'name': 'w#', 'source': 'A', "
                                          "'destination': 'B', 'count': 1, 'size': '1MB'},",
                                          999)));
    write_json("s.json",
               replaced(read_file("s.json"), "\"rses\": [",
                        text_of("'rses': [%s",
                                repeated("{'name': 'T#', 'host': 'a', 'type': 'tape'},", 300))));
    assert_int_equal(in_a_gigabyte("run s.json").status, 0);
    assert_int_equal(count_rows(rows_of("transfers"), "state", "done"), 1000);
}

RUN_TESTS(TEST(a_huge_platform_is_refused_in_little_memory),
          TEST(workloads_and_tape_libraries_reserve_no_stacks))
