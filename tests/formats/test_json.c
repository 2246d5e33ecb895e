#include "support/support.h"

#include "formats/io/json.h"
#include "formats/records/records.h"

/* The document on one line, or else what is wrong with it. */
static const char *document_of(const char *text)
{
    g_auto(pf_error) err = {0};
    g_autoptr(pf_document) document = NULL;
    write_json("d", text);
    if (pf_json_read(&document, "d", &err) < 0)
        return take_problems(&err);
    g_autofree char *printed = pf_json_text(document->root, false);
    return text_of("%s", g_strdelimit(printed, "\"", '\''));
}

static void a_document_may_be_written_loosely(void **state)
{
    static const char *const cases[][2] = {
        {"// it's {\n{'a': /* ] */ 1, // x\r 'b': [1, 2, /* y */ ],} // end", "{'a':1,'b':[1,2]}"},
        {"[007, 1., -.5, 2.e2, -01]", "[7,1,-0.5,200,-1]"},
        {"{'a\tb': 'c\nd'}\032", "{'a\\tb':'c\\nd'}"},
        {"['\\ud83d\\ude00', 'e\\u0301', '//']", "['😀','é','//']"},
        {"42", "42"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_string_equal(document_of(cases[i][0]), cases[i][1]);
}

static void a_fault_has_its_line_and_column(void **state)
{
    static const char *const cases[][2] = {
        {"{'a': 1\n  'b': 2}", "d:2:3: near|not valid JSON"},
        {"{'a': 1,\r\n,'b': 2}", "d:2:1:|not valid JSON"},
        {"{'a' 01}", "d:1:6:|not valid JSON"},
        {"{01: 1}", "d:1:2:|not valid JSON"},
        {"[1, NaN]", "d:1:5:|not valid JSON"},
        {"{} {}", "d:1:4:|not valid JSON"},
        {"{} 1", "d:1:4:|not valid JSON"},
        {"['\\ud83d x']", "d:1:2:|not valid JSON"},
        {"['C:\\users']", "d:1:2:|not valid JSON"},
        {"[1,\n'a\\u0000']", "d:2:1:|cannot hold \\u0000"},
        {"[1, /* 2]", "d:1:5:|comment never ends"},
        {"{'a': [1,\n2", "d:2:|ends too early"},
        {" ", "d:1:|ends too early"},
        {"{'a': {'b': 1,\n\n'b'\n: 2}}", "d:3: the key \"b\" is given twice"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_mentions(document_of(cases[i][0]), cases[i][1]);
}

/* "LINE:CELL " for each row's field a, and then the places of the faults. */
static const char *rows_in(const char *text)
{
    g_auto(pf_error) err = {0};
    g_auto(pf_error) faults = {0};
    g_autoptr(pf_records) log = NULL;
    g_autoptr(GString) found = g_string_new("");
    write_json("log", text);
    assert_int_equal(pf_records_open(&log, "log", &(pf_record_terms){0}, &err), 0);
    while (pf_records_next(log, &faults, &err) > 0)
        g_string_append_printf(found, "%u:%s ", pf_records_line(log),
                               pf_records_text(log, pf_records_column(log, "a")));
    assert_int_equal(err.count, 0);
    for (guint i = 0; i < faults.count; i++)
        g_string_append_printf(
            found, "!%ld ", strtol((char *)faults.problems->pdata[i] + strlen("log:"), NULL, 10));
    return text_of("%s", g_strchomp(found->str));
}

static void a_log_goes_on_after_a_broken_row(void **state)
{
    static const char *const cases[][2] = {
        {"{'a': 1}\n{'a':\n{'a': 3}\n{'a': 'x\n{'a': 5}\n{'a'", "1:1 3:3 5:5 !2 !4 !6"},
        {"Mar  4 05:06:07 h d: {'a': 1\n}\nMar  4 05:06:08 h d: {'a': 3}\n", "2: 3:3 !1"},
        {"[{'a': 1},\n{'a': 2 'b': [{},\n'}']},\n{'a': 4}]", "1:1 4:4 !2"},
        {"{'_shards': {...} 'hits': {'hits': [{'a': 1}]}, 'x': [{'a': 2}]}", "1:1"},
        {"Mar  4 05:06:07 h d: {'a': 1}\nMar  4 05:06:08 up\nMar  4 05:06:09 h d: {'a':\n"
         "Mar  4 05:06:10 h d: {'a': 4}\n",
         "1:1 2: 4:4 !3"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_string_equal(rows_in(cases[i][0]), cases[i][1]);
}

static void lists_of_lists_are_read_whole(void **state)
{
    assert_string_equal(rows_in("[[{'a': 1}], [{'a': 2}],\n{'a': 3}]"), "1:1 1:2 2:3");
}

static void long_whole_numbers_keep_their_digits(void **state)
{
    assert_string_equal(rows_in("{'a': 9007199254740993}\n{'a': 1.50e1}"),
                        "1:9007199254740993 2:15");
}

static void any_token_may_lie_across_two_chunks(void **state)
{
    enum { CHUNK = 1 << 16 };
    const char *rest =
        "{'b': NaN, /* c */ 'a': 0123,\r\n}\r\n{'a':\r\n{'a': 'x\ty'} // z\r\n{'a': 5}";
    for (int shift = 0; shift <= (int)strlen(rest) + 12; shift++)
        assert_string_equal(rows_in(text_of("{'a': 1}\n%*s%s", CHUNK - 9 - shift, "", rest)),
                            "1:1 2:123 5:x\ty 6:5 !4");
}

RUN_TESTS(TEST(a_document_may_be_written_loosely), TEST(a_fault_has_its_line_and_column),
          TEST(a_log_goes_on_after_a_broken_row), TEST(lists_of_lists_are_read_whole),
          TEST(long_whole_numbers_keep_their_digits), TEST(any_token_may_lie_across_two_chunks))
