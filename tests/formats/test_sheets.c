/* The many ways in which people and programs write one log, listing or replica table. */
#include "support/support.h"

#define NINE "1710406800.000000"

static const char *said;

/* What the import wrote. In `input`, ' stands for ". */
static const char *imported(const char *input, const char *output)
{
    write_json("in", input);
    outcome result = petaflow(text_of("import in -o %s", output));
    if (result.status != 0)
        fail_msg("%s\n%s", input, result.err);
    said = text_of("%s%s", result.out, result.err);
    return read_file(output);
}

static const char *logged(const char *columns, const char *cells)
{
    return imported(text_of("From,To,Size,%s\nA,B,1GB,%s\n", columns, cells), "out.csv");
}

static void nine_in_the_morning_has_many_forms(void **state)
{
    static const char *const forms[][2] = {{"Day,Hour", "2024-03-14,09:00"},
                                           {"Date,Local time", "2024-03-14,09:00"},
                                           {"Start date,Time", "2024-03-14,09:00"},
                                           {"Start day,Start time", "2024-03-14,09:00"},
                                           {"Date started,Time started", "2024-03-14,09:00"},
                                           {"Year,Month,Day,Time", "2024,3,14,09:00"},
                                           {"Date,Time,Timezone", "2024-03-14,18:00,Asia/Tokyo"},
                                           {"Start (PDT)", "2024-03-14 02:00"},
                                           {"Start", "Thu Mar 14 05:00:00 EDT 2024"},
                                           {"Start", "2024-03-14 10:00:00 +0100 CET"},
                                           {"Start", "2024-03-14T10:00+01:00[Europe/Zurich]"},
                                           {"Start", "2024-03-14 10:00 UTC+1"},
                                           {"Start", "09:00 Mar-14-2024"},
                                           {"Start", "2024031409"},
                                           {"Start", "20240314_0900"},
                                           {"Start", "202403140900.0"},
                                           {"Start", "20240314090000000"}};
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        assert_mentions(logged(forms[i][0], forms[i][1]), ",," NINE ",");
        assert_null(strstr(said, "not used"));
    }
    static const char *const doubts[][3] = {{"Start", "14032024", "seconds since 1970"},
                                            {"Start", "240314", "seconds since 1970"},
                                            {"Start", "24-03-14 09:00", "year last"},
                                            {"Start (CST)", "2024-03-14 09:00", "read as UTC"}};
    for (size_t i = 0; i < G_N_ELEMENTS(doubts); i++) {
        logged(doubts[i][0], doubts[i][1]);
        assert_mentions(said, doubts[i][2]);
    }
}

static void durations_are_read_as_programs_write_them(void **state)
{
    static const char *const forms[][2] = {
        {"PT90S", "90.0"}, {"P1DT1H1M0.5S", "90060.5"}, {"1-00:01:30", "86490.0"}};
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++)
        assert_mentions(logged("Start,Duration", text_of("0,%s", forms[i][0])),
                        text_of(",,,%s", forms[i][1]));
    write_file("in", "From,To,Size,Start,Duration\nA,B,1,0,P1M\n");
    assert_refused("import in -o out.csv", "\"P1M\" is not a time");
}

static void a_failure_counts_in_any_column_of_states(void **state)
{
    logged("Start,State,Result", "0,finished,ok\nA,B,1,0,finished,failure\nA,B,1,0,queued,");
    assert_mentions(said, "3 rows read, 1 kept|their \"Result\": 1 \"failure\"|under \"State\"");
    logged("Start,Status code", "0,200\nA,B,1,0,503");
    assert_mentions(said, "1 kept; left out: 1 failed");
    const char *own = "source,destination,size,t_start,state\nA,B,1,0,OK\nA,B,1,0,CA\n";
    imported(own, "out.csv");
    assert_mentions(said, "2 kept|not used: \"state\"");
    imported(replaced(own, "CA", "STALLED"), "out.csv");
    assert_mentions(said, "1 kept|\"STALLED\"");
}

static void only_available_replicas_count(void **state)
{
    static const char *const cases[][3] = {{"AVAILABLE", "BEING_DELETED", "1 not available"},
                                           {"A", "U", "1 not available"},
                                           {"cached", "lost", "1 not available|no known state"},
                                           {"OK", "NO", "2 kept|not used: \"state\""},
                                           {"D", "T", "2 kept|no known state"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        imported(
            text_of("file,location,size,state\na,X,1,%s\nb,X,1,%s\n", cases[i][0], cases[i][1]),
            "s.json");
        assert_mentions(said, cases[i][2]);
    }
    const char *dump = "X\ts\ta\t0a1b2c3d\t10\t\t\t\tA\nX\ts\tb\t0a1b2c3d\t20\t\t\t\tC\n";
    imported(dump, "s.json");
    assert_mentions(said, "1 not available|1 \"C\"\n");
    write_file("in", replaced(dump, "10", "ten"));
    assert_refused("import in -o s.json", "in:1: the size \"ten\"");
    write_file("in", replaced(dump, "\t0a1b2c3d\t10\t\t\t\tA", ""));
    assert_refused("import in -o s.json", "in:1:|a dump has 5 to 11");
}

static void a_sum_tells_a_total_whatever_its_label(void **state)
{
    static const char *const totals[] = {"X,Total", "All sites,", "all,all", ",", "\u03a3,"};
    const char *rows = "site,rse,capacity\nX,A,2TB\nX,B,3TB\n";
    for (size_t i = 0; i < G_N_ELEMENTS(totals); i++) {
        assert_null(strstr(imported(text_of("%s%s,5TB\n", rows, totals[i]), "s.json"), "5TB"));
        assert_mentions(said, "hold totals");
    }
    assert_mentions(imported(text_of("%sX,C,5TB\nX,Total,1TB\n", rows), "s.json"), "5TB|Total");
}

static void listings_are_read_as_sheets_have_them(void **state)
{
    assert_mentions(imported("Name,Capacity (TB),Used (%)\nA,8,25\nB,n/a,\n", "s.json"),
                    "\"8TB\"|\"2TB\"|\"B\"");
    assert_mentions(imported("rse,capacity,free\nA,8TB,25%\n", "s.json"), "\"6TB\"");
    imported("Storage element,Capacity,Status\nA,500,active\nB,1TB,disabled\n", "s.json");
    assert_mentions(said, "1 disabled|\"500\" is read as bytes");
    assert_mentions(
        imported("+---+\n| rse | total |\n|---+---|\n| T1_XX_LAB_Tape_Test | 1TB |\n+---+\n",
                 "s.json"),
        "\"T1_XX_LAB\"|\"tape\"");
}

#define ROW "{'src': 'A', 'dst': 'B', 'size': 5, 'start': 1, 'duration': 2}"
#define HIT "{'_index': 'i', '_id': '1', '_source': " ROW "}"
#define HITS "'hits': {'total': 1, 'hits': [" HIT "]}"

static void json_accounts_for_what_surrounds_its_rows(void **state)
{
    static const char *const cases[][2] = {
        {"{'count': 9, 'rows': [" ROW "], 'next': {'page': 2}}", "not used: \"count\", \"next\""},
        {"{'src': 'A', 'dst': 'B', 'size': 5, 'start': 1, 'end': NaN}", "in:1: NaN and Infinity"},
        {"{'rawResponse': {'timed_out': true, " HITS "}}", "only a part|timed out"},
        {"{'_clusters': {'skipped': 1}, " HITS "}", "only a part|a cluster"},
        {"{'responses': [{" HITS "}, {'error': {'type': 'x'}}]}", "only a part|searches failed"},
        {HIT "\n" HIT "\n", "1 kept|repeat an earlier _id"},
        {"<134>1 2024-03-14T09:00:00Z host app 7 - - " ROW "\n", "1 kept"},
        {"[2024-03-14 09:00:00,123] INFO: " ROW "\n", "1 kept"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        imported(cases[i][0], "out.csv");
        assert_mentions(said, cases[i][1]);
    }
    imported("{'took': 1, '_clusters': {'skipped': 0}, " HITS "}", "out.csv");
    assert_null(strstr(said, "only a part"));
    assert_null(strstr(said, "took"));
}

/* The fuzzer starts from these. */
static void the_samples_are_read(void **state)
{
    static const char *const samples[][2] = {
        {"billing.jsonl", "pool1,2000000000,Http,,,1709528767.000000"},
        {"spool.txt", "b.example,C_DISK"},
        {"syslog.txt", "A_DISK,C_DISK"},
        {"search.json", "1709528767.000000,,,1709528787.000000"},
        {"totals.txt", "A,B,1000000000,,,,1709525160.000000,,,1709525250.000000"},
        {"packed/sheet.csv.bz2", "BNL"},
        {"packed/sheet.csv.xz", "BNL"},
        {"packed/sheet.csv.zst", "BNL"},
        {"packed/sheet.tar.gz", "BNL"},
        {"packed/sheet.zip", "BNL"}};
    for (size_t i = 0; i < G_N_ELEMENTS(samples); i++) {
        const cJSON *account =
            petaflow_json(text_of("import " SAMPLE("%s") " -o out.csv", samples[i][0]));
        assert_mentions(read_file("out.csv"), samples[i][1]);
        assert_int_equal(*notes_of(account, "partial_input") != 0, i == 3);
    }
}

static void check_knows_every_table(void **state)
{
    static const char *const samples[][2] = {{"layout.csv", "a tape layout of 2 files"},
                                             {"mounts.csv", "a log of 2 mounts"},
                                             {"load.csv", "a series of 2 loads"},
                                             {"io.csv", "a workflow of 2 tasks"},
                                             {"gacs/skus.json", "prices"}};
    for (size_t i = 0; i < G_N_ELEMENTS(samples); i++)
        assert_mentions(petaflow(text_of("check " SAMPLE("%s"), samples[i][0])).out, samples[i][1]);
    write_file("in", "operation,size,time\nread,1GB,soon\n");
    assert_refused("check in", "no measurement|\"soon\"");
    write_file("in", "cartridge,file,size\nV1,a,1\nV1,Total,7\n");
    assert_mentions(petaflow("check in").err, "\"Total\" is read as a name");
}

static void a_trace_may_overwrite_its_input(void **state)
{
    /* `side` can run beside `merge` only if `scan` comes first. */
    const char *trace =
        "task,time,operation,file,size\nscan,0,read,db,1\nscan,10,write,hits,1\n"
        "merge,10,read,hits,1\nmerge,30,write,db,1\nside,10,read,hits,1\nside,25,end,,\n";
    const char *predict = "workflow predict io.csv --set storage.type=none";
    write_file("io.csv", trace);
    assert_near(metric(petaflow_json(predict), "workflow.makespan_s"), 30, 1e-6);
    write_file("io.csv", text_of("%sagain,30,read,db,1\nagain,35,write,db,1\n", trace));
    assert_near(metric(petaflow_json(predict), "workflow.makespan_s"), 35, 1e-6);
}

RUN_TESTS(TEST(nine_in_the_morning_has_many_forms), TEST(durations_are_read_as_programs_write_them),
          TEST(a_failure_counts_in_any_column_of_states), TEST(only_available_replicas_count),
          TEST(a_sum_tells_a_total_whatever_its_label), TEST(listings_are_read_as_sheets_have_them),
          TEST(json_accounts_for_what_surrounds_its_rows), TEST(the_samples_are_read),
          TEST(check_knows_every_table), TEST(a_trace_may_overwrite_its_input))
