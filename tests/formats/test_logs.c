#include "support/support.h"

#define SAMPLES PF_SOURCE_DIR "/tests/samples/"

static const char *account;

/* The trace's rows. */
static const char *imported(const char *arguments)
{
    outcome result = petaflow(text_of("import %s -o out.csv", arguments));
    if (result.status != 0)
        fail_msg("import %s: %s", arguments, result.err);
    account = result.out;
    return strchr(read_file("out.csv"), '\n') + 1;
}

static const char event_row[] = "transfer,data:a.root,,CERN_DISK,BNL_DISK,2000000000,davs,job-1,"
                                "1709528760.000000,1709528767.000000,,,1709528787.500000\n";

static void each_system_gives_its_rows(void **state)
{
    assert_string_equal(imported(SAMPLE("events.jsonl")), event_row);
    assert_mentions(account, "(rucio-events): 4 rows read, 1 kept|1 failed|1 not a finished|1 "
                             "without a size|2.00 GB|2024-03-04 05:06:00 to 2024-03-04 05:06:27");
    assert_string_equal(
        imported(SAMPLE("traces.json")),
        "download,data:a.root,,BNL_DISK,FARM,1000,root,u1,,1709528767.250000,,,1709528777.750000\n"
        "upload,data:a.root,,FARM,RAL_DISK,1000,root,u1,,1709528767.250000,,,1709528777.750000\n");
    assert_mentions(account, "5 rows read|1 there already|1 failed");
    assert_mentions(imported(SAMPLE("fts.txt")),
                    ",se.a.example,se.b.example,3000,davs,job-2,,1709528767.000000,1709528768."
                    "000000,1709528770.000000,1709528771.500000\n|data:c,,A_DISK,B_DISK");
    assert_string_equal(
        imported(SAMPLE("gridftp.log")),
        "download,/d/a TYPE=x "
        "b,,dtn.example,192.0.2.7,6000,gsiftp,,,1709528767.250000,,,1709528777.500000,1\n");
    imported(SAMPLE("events.jsonl") " " SAMPLE("fts.txt") " " SAMPLE("billing.log"));
    assert_mentions(account, "with 5 rows");
}

static void a_billing_log_finds_its_year(void **state)
{
    const char *rows =
        "download,/data/a b,,p1,wn1.example,4000,Xrootd,,,1704067187.500000,,,1704067190.000000\n"
        "upload,00A2,,2001:db8:0:0:0:0:0:7,p2,7000,Http,,,1704067209.000000,,,1704067210.000000\n";
    assert_string_equal(imported(SAMPLE("billing.log")), rows);
    const char *undated = replaced(read_file(SAMPLES "billing.log"), "1704067187000000", "1");
    write_file("billing", undated);
    write_file("billing-2023.12.31", undated);
    assert_refused("import billing -o out.csv", "billing|--year");
    assert_string_equal(imported("billing --year 2023"), rows);
    assert_string_equal(imported("billing-2023.12.31"), rows);
    assert_mentions(imported("billing --year 2023 --timezone +01:00"), ",1704063590.000000\n");
}

static void every_container_gives_the_same(void **state)
{
    const char *all = read_file(SAMPLES "events.jsonl");
    const char *one = text_of("%.*s", (int)strcspn(all, "\n"), all);
    const char *const forms[] = {
        text_of("[\r\n%s,\r\n]", one),
        text_of("{\"index\": {}}\n%s\n", one),
        text_of("%s\n%s", replaced(replaced(one, "-done", "-queued"), "transferred_at", "x"), one),
        text_of("{\"took\": 1, \"hits\": {\"hits\": [{\"_source\": {\"data\": %s}}]}, \"x\": [{}]}",
                one),
        text_of("{\"responses\": [{\"hits\": {\"hits\": []}}, {\"hits\": {\"hits\": [{\"_source\": "
                "%s}]}}]}",
                one),
        replaced(one, "\"duration\": 20", "\"duration\": NaN"),
        "sep=;\ndata.event_type;data.scope;data.name;data.src_rse.keyword;data.dst_rse;data.bytes;"
        "data.protocol;data.transfer_id;data.submitted_at;data.started_at;data.transferred_at\n"
        "transfer-done;data;a.root;CERN_DISK;BNL_DISK;2,000,000,000;davs;job-1;1709528760000;Mar "
        "4, 2024 @ 05:06:07.000;Mar 4, 2024 @ 05:06:27.500\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        write_file("log", forms[i]);
        assert_string_equal(imported("log"), event_row);
    }
    /* Rows and characters lie across the reader's chunks. */
    g_autoptr(GString) many = g_string_new("[");
    for (int i = 0; i < 3000; i++)
        g_string_append_printf(many, "%s%s", i ? "," : "",
                               replaced(one, "a.root", "€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€€"));
    write_file("log", g_string_append(many, "]")->str);
    assert_null(strstr(imported("log"), "â"));
    assert_mentions(account, "3000 rows read, 3000 kept");
}

static void a_column_settles_its_own_doubts(void **state)
{
    assert_string_equal(imported(SAMPLE("sheet.csv")),
                        ",,,Zürich,BNL,1500000000,,,,1709528767.000000,,,1709528768.500000\n"
                        ",,,BNL,Zürich,250000000,,,,1710435600.000000,,,1710436834.500000\n");
    assert_mentions(account, "1 failed, 1 a total|source=From|duration=Elapsed [ms]");
    write_file("t.csv", "from;to;size;start\nA;B;1,500 GB;04/03/2024\n");
    assert_refused("import t.csv -o out.csv", "t.csv:2: size|--decimal|t.csv:2: start|--dates");
    assert_mentions(imported("t.csv --decimal comma --dates dmy"), ",1500000000,,,,1709510400.");
    assert_mentions(imported("t.csv --decimal point --dates mdy"), ",1500000000000,,,,1712102400.");
    write_file("t.csv", "from,to,size,start\nA,B,1,14/03/2024\nA,B,1,03/14/2024\n");
    assert_refused("import t.csv -o out.csv", "t.csv:3|another order");
    write_file("t.csv", "from,to,size,start\nA,B,1,45355.25\n");
    assert_refused("import t.csv -o out.csv", "spreadsheet");
    assert_mentions(imported("t.csv --column t_start=start:spreadsheet"), ",1709532000.000000,");
    write_file("t.csv", "from,to,size,start\nA,B,1,1.70953E+12\n");
    assert_refused("import t.csv -o out.csv", "lost its last digits");
}

static void every_command_takes_the_flags(void **state)
{
    g_autoptr(GString) log = g_string_new("fs,kind,stamp,mib,ms\n");
    for (int i = 0; i < 60; i++)
        g_string_append_printf(log, "disk%d,%d,%d,%d,2500\n", i % 2, i % 3, 1000 + 10 * i, 1 + i);
    write_file("t.csv", log->str);
    assert_refused("replay t.csv", "no column \"source\"|--column|fs, kind, stamp");
    const char *flags =
        "t.csv --column source=fs --value destination=HPSS --column size=mib:MiB --column "
        "t_end=stamp --column duration=ms:ms --where kind!=2 --where 'mib<58'";
    assert_mentions(imported(flags), ",disk0,HPSS,1048576,,,,997.500000,,,1000.000000\n");
    assert_mentions(account, "38 kept|22 not selected");
    assert_near(metric(petaflow_json(text_of("replay %s", flags)), "replay.median_error"),
                metric(petaflow_json("replay out.csv"), "replay.median_error"), 0);
    petaflow_json(text_of("train %s -o a.model --estimator linear", flags));
    petaflow_json("train out.csv -o b.model --estimator linear");
    assert_string_equal(read_file("a.model"), read_file("b.model"));
    assert_true(cJSON_Compare(json_at(petaflow_json(text_of("fit %s -o a.json", flags)), "fits"),
                              json_at(petaflow_json("fit out.csv -o b.json"), "fits"), true));
    assert_mentions(petaflow(text_of("check %s", flags)).out, "38 rows");
    assert_mentions(petaflow("check " SAMPLE("traces.json")).out, "a trace of 2 rows");
    assert_refused(text_of("replay %s --column size=mb", flags),
                   "--column|no column \"mb\"|did you mean");
    assert_refused(text_of("replay %s --column sise=mib", flags), "did you mean \"size\"");
    assert_refused(text_of("fit %s -o a.json --timezone Mars", flags), "no time zone");
    assert_refused("import t.csv --from rucio-event -o out.csv", "did you mean \"rucio-events\"");
}

static void the_order_of_rows_changes_nothing(void **state)
{
    g_auto(GStrv) lines =
        g_strsplit(read_file(PF_SOURCE_DIR "/workloads/synthetic-trace.csv"), "\n", -1);
    g_autoptr(GString) reversed = g_string_new(lines[0]);
    for (guint i = g_strv_length(lines); i-- > 1;)
        g_string_append_printf(reversed, "\n%s", lines[i]);
    write_file("r.csv", reversed->str);
    petaflow_json("train r.csv -o a.model");
    petaflow_json("train " SHIPPED("synthetic-trace.csv") " -o b.model");
    assert_string_equal(read_file("a.model"), read_file("b.model"));
    assert_true(cJSON_Compare(
        json_at(petaflow_json("fit r.csv -o a.json"), "fits"),
        json_at(petaflow_json("fit " SHIPPED("synthetic-trace.csv") " -o b.json"), "fits"), true));
    assert_near(metric(petaflow_json("replay r.csv --model a.model"), "replay.bias"),
                metric(petaflow_json("replay " SHIPPED("synthetic-trace.csv") " --model a.model"),
                       "replay.bias"),
                1e-9);
}

static void a_cut_line_stops_it_or_is_counted(void **state)
{
    static const char *const names[] = {"events.jsonl", "fts.txt", "billing.log", "gridftp.log"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        const char *whole = read_file(text_of(SAMPLES "%s", names[i]));
        write_file("log", whole);
        const char *rows = imported("log");
        write_file("log", text_of("%.70s\n%s%.90s", whole, whole, whole));
        write_file("out.csv", "earlier\n");
        assert_refused("import log -o out.csv", "log:1:|--skip-bad");
        assert_string_equal(read_file("out.csv"), "earlier\n");
        assert_string_equal(imported("log --skip-bad"), rows);
        assert_mentions(account, "2 malformed");
    }
    write_file("log", text_of("[%s", read_file(SAMPLES "events.jsonl")));
    assert_refused("import log -o out.csv", "ends too early");
    assert_refused("import log -o log", "overwrite an input");
}

static void a_pipe_is_read_once(void **state)
{
    write_file("piped",
               "cat " SAMPLE("events.jsonl") " | '" PF_PROGRAM "' import /dev/stdin -o piped.csv");
    assert_int_equal(run_program("sh", "piped").status, 0);
    assert_mentions(read_file("piped.csv"), event_row);
}

RUN_TESTS(TEST(each_system_gives_its_rows), TEST(a_billing_log_finds_its_year),
          TEST(every_container_gives_the_same), TEST(a_column_settles_its_own_doubts),
          TEST(every_command_takes_the_flags), TEST(a_cut_line_stops_it_or_is_counted),
          TEST(a_pipe_is_read_once), TEST(the_order_of_rows_changes_nothing))
