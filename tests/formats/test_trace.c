#include "formats/logs/trace.h"
#include "support/support.h"

#include <unistd.h>
#include <zlib.h>

static const char clean[] = "file,source,destination,size,t_start,t_end\n"
                            "é,A,B,1000,100,110\n"
                            "\"x, \"\"y\"\"\",B,A,2000000,90.5,\n";

static void assert_reads_clean(void)
{
    g_autoptr(pf_trace) trace = NULL;
    pf_error err = {0};
    pf_trace_read(&trace, "t.csv", NULL, &err);
    assert_string_equal(take_problems(&err), "");
    assert_int_equal(trace->count, 2);
    assert_string_equal(trace->rows[0].file, "é");
    assert_string_equal(trace->rows[1].file, "x, \"y\"");
    assert_string_equal(pf_names_text(trace->endpoints, trace->rows[1].source), "B");
    assert_int_equal(trace->first_issue, 90500000000);
    assert_near(trace->bytes, 2001000, 0);
    assert_near(pf_trace_row_duration_s(&trace->rows[0]), 10, 0);
}

static void assert_unreadable(const char *parts)
{
    pf_trace *trace = NULL;
    pf_error err = {0};
    assert_int_equal(pf_trace_read(&trace, "t.csv", NULL, &err), -1);
    assert_mentions(take_problems(&err), parts);
}

static void files_as_people_save_them(void **state)
{
    const char *const forms[] = {
        clean,
        text_of("\xef\xbb\xbf%s", clean),
        text_of("Transfers by source, size\n\n%s,,,,,\n\n", clean),
        replaced(clean, "é", "\xe9"),
        replaced(replaced(clean, "1000,", "\"1,000\","), "2000000", "2 000 000"),
        "File;Source;Destination;Size;T Start;T End;\r\n é "
        ";A;B;1kB;100;110;\r\n\"x, \"\"y\"\"\";B;A;2e6;90.5;;",
        "size\tt_end\tt_start\tdestination\tsource\tfile\r1000.0\t1970-01-"
        "01T00:01:50Z\t100\tB\tA\té\r2 MB\t\t90.5\tA\tB\tx, \"y\"\r"};
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        write_file("t.csv", forms[i]);
        assert_reads_clean();
    }
}

static void utf16_with_and_without_a_mark(void **state)
{
    static const char *const encodings[] = {"UTF-16", "UTF-16LE", "UTF-16BE"};
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
        gsize length = 0;
        g_autofree char *bytes = g_convert(clean, -1, encodings[i], "UTF-8", NULL, &length, NULL);
        assert_true(g_file_set_contents("t.csv", bytes, (gssize)length, NULL));
        assert_reads_clean();
        assert_int_equal(truncate("t.csv", (off_t)length - 1), 0);
        assert_unreadable("t.csv|cut short");
    }
}

static void gzip_is_recognised_and_must_be_whole(void **state)
{
    gzFile file = gzopen("t.csv", "wb");
    gzputs(file, clean);
    gzclose(file);
    assert_reads_clean();
    assert_int_equal(truncate("t.csv", 60), 0);
    assert_unreadable("t.csv|gzip|cut short");
}

static void bad_cells_name_their_place(void **state)
{
    static const char *const cases[][3] = {
        {"1000", "lots", "t.csv:2: size|\"lots\""},
        {"1000", "-5", "t.csv:2: size|\"-5\""},
        {"1000", "", "t.csv:2: size"},
        {"1000", "1e30", "t.csv:2: size|1e30"},
        {"1000", "1.000", "t.csv:2: size|thousands|log.decimal"},
        {"1000", "1,000", "t.csv:2|7 cells"},
        {",110", "", "t.csv:2|5 cells"},
        {"90.5", "yesterday", "t.csv:3: t_start|yesterday"},
        {"90.5", "", "t.csv:3|no time"},
        {"110", "99", "t.csv:2: t_end|\"99\"|before"},
        {"é,A", ",", "t.csv:2: source|empty"},
        {"é,A", "é,\x1b[1mA", "t.csv:2: source|\\x1b[1mA|control"},
        {"y\"\"\"", "y", "t.csv:3|never closes"},
        {"size", "weight", "t.csv:1|no column \"size\"|log.columns: size="},
        {"file", "size", "t.csv:1|twice"},
        {"file", "type", "t.csv:2: type|download"},
        {"file", "max_rate", "t.csv:2: max_rate|t.csv:3: max_rate"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        write_file("t.csv", replaced(clean, cases[i][0], cases[i][1]));
        assert_unreadable(cases[i][2]);
    }
    write_file("t.csv", "source,destination,size,t_start\n");
    assert_unreadable("no rows");
    write_file("t.csv", "A,B,1,2\n");
    assert_unreadable("t.csv:1|A, B, 1, 2|not a header");
}

static void written_text_reads_back_and_runs_nothing(void **state)
{
    write_file("t.csv",
               "file,source,destination,size,t_start,site note\n\"=1+1\n\"\"\",@A,B,1,5,-3\n");
    for (int round = 0; round < 2; round++) {
        g_autoptr(pf_trace) trace = NULL;
        g_auto(pf_error) err = {0};
        assert_int_equal(pf_trace_read(&trace, "t.csv", NULL, &err), 0);
        assert_string_equal(trace->rows[0].file, "=1+1\n\"");
        FILE *stream = fopen("t.csv", "w");
        pf_trace_write(stream, trace, &(pf_simulated_row){0, NAN, NAN, 1.5, trace->rows[0].source});
        fclose(stream);
        assert_mentions(
            read_file("t.csv"),
            "t_end,site note\n,\"'=1+1\n\"\"\",,'@A,B,1,,,5.000000,5.000000,,,6.500000,-3\n");
    }
}

RUN_TESTS(TEST(files_as_people_save_them), TEST(utf16_with_and_without_a_mark),
          TEST(gzip_is_recognised_and_must_be_whole), TEST(bad_cells_name_their_place),
          TEST(written_text_reads_back_and_runs_nothing))
