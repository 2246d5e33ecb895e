/* Logs in the shapes that their writers give them. */
#include "support/support.h"

static const char *said;

/* The trace's rows. In `log`, ' stands for ". */
static const char *imported(const char *log, const char *flags)
{
    write_json("log", log);
    outcome result = petaflow(text_of("import log -o out.csv %s", flags));
    if (result.status != 0)
        fail_msg("%s", result.err);
    said = text_of("%s%s", result.out, result.err);
    return strchr(read_file("out.csv"), '\n') + 1;
}

static const char *trace(const char *state, const char *site, const char *rest)
{
    return text_of("{'eventType': 'get_sm', 'clientState': '%s', 'localSite': '%s', 'remoteSite': "
                   "'R', 'hostname': 'pc', 'filesize': 9, %s}\n",
                   state, site, rest);
}

static void a_pilot_times_each_file_by_two_fields(void **state)
{
    const char *job =
        "'timeStart': 10, 'relativeStart': 11, 'transferStart': 11, 'validateStart': 12";
    const char *log =
        text_of("%s%s%s%s", trace("DONE", "L", text_of("%s, 'catStart': 13, 'timeEnd': 20", job)),
                trace("DONE", "L", text_of("%s, 'catStart': 20, 'timeEnd': 27", job)),
                trace("FOUND_ROOT", "L", job), trace("FOUND_IN_PCACHE", "L", job));
    assert_string_equal(imported(log, ""), "download,,,R,L,9,,,,13.000000,,,20.000000\n"
                                           "download,,,R,L,9,,,,20.000000,,,27.000000\n");
    assert_mentions(said, "1 read in place, 1 there already|not used|\"timeStart\"");
    /* The first pilot, whose report was the file's own. */
    assert_mentions(
        imported(trace("DONE", "L", text_of("%s, 'catStart': 10, 'timeEnd': 20", job)), ""),
        ",10.000000,11.000000,11.000000,12.000000,20.000000\n");
    const char *bulk = "'timeStart': 1, 'catStart': null, 'relativeStart': 2, 'validateStart': 3, "
                       "'transferStart': 5, 'transferEnd': 8, 'timeEnd': 99";
    assert_string_equal(imported(trace("DONE", "ROAMING", bulk), ""),
                        "download,,,R,pc,9,,,,5.000000,,,8.000000\n");
}

static void dcache_names_the_whole_peer(void **state)
{
    static const char *const peers[][2] = {
        {"RemoteHttpsDataTransfer-1.1:https://me@far.example:2880/a?b=c://d", "far.example"},
        {"RemoteHttpDataTransfer-1.1:http://[2001:db8::5]:80/a", "2001:db8::5"},
        {"NFS4-4.1:/192.0.2.8:900", "192.0.2.8"},
        {"Xrootd-5.0:::ffff:192.0.2.4:99", "::ffff:192.0.2.4"},
        {"NFS4-4.1:2001:db8::7:813", "2001:db8::7"},
        {"NFS4-4.1:::1:813", "::1"},
        {"Xrootd-5.0:2001:db8:0:0:0:0:0:7:4000", "2001:db8:0:0:0:0:0:7"},
        {"GFtp-2.0 2001:db8:0:0:0:0:0:7 4000", "2001:db8:0:0:0:0:0:7"},
        {"Http-1.1:192.0.2.1:0:dav:dom:/a://b", "192.0.2.1"}};
    for (size_t i = 0; i < G_N_ELEMENTS(peers); i++)
        assert_mentions(imported(text_of("05.14 10:00:20 [pool:p:transfer] [0A,5] [/f] s@osm 5 20 "
                                         "false {%s} [door:D] {0:''}\n",
                                         peers[i][0]),
                                 "--year 2024"),
                        text_of(",p,%s,5,", peers[i][1]));
}

static void dcache_may_write_json(void **state)
{
    const char *row =
        "{'msgType': 'transfer', 'cellName': 'p', 'date': '1970-01-01T01:01:00+01:00', "
        "'status': {'code': 0}, 'billingPath': '/f', 'fileSize': 9, 'transferSize': "
        "4, 'transferTime': 1500, 'isWrite': 'write', 'protocolInfo': {'protocol': "
        "'Http', 'host': '192.0.2.1'}}\n";
    const char *log = text_of("{'msgType': 'request', 'cellName': 'door'}\n%s%s", row,
                              replaced(row, "'code': 0", "'code': 666"));
    const char *expected = "upload,/f,,192.0.2.1,p,4,Http,,,58.500000,,,60.000000\n";
    assert_string_equal(imported(log, ""), expected);
    assert_mentions(said, "3 rows read, 1 kept|1 failed|\"fileSize\"");
    assert_string_equal(imported(log, "--column duration=transferTime"), expected);
}

static const char *message(const char *job, const char *result, char host, char named, bool several)
{
    return text_of(
        "CO {'job_id': '%s', 't_final_transfer_state': '%s', 'src_url': 'davs://%c/f', "
        "'dst_url': 'davs://z/f', 'f_size': 1, 'tr_timestamp_start': 5, 'job_m_replica': "
        "%s, 'file_metadata': {'src_rse': '%c', 'dst_rse': 'Z'}}\4\n",
        job, result, host, several ? "true" : "false", named);
}

static void fts_credits_the_source_that_served(void **state)
{
    const char *served = message("j", "Ok", 'b', 'A', true);
    const char *failed = message("j", "Error", 'a', 'A', true);
    assert_mentions(imported(text_of("ST {'job_id': 'j'}\nOP {}\n%s%sSS {}", served, failed), ""),
                    ",b,Z,1,davs,j,");
    assert_mentions(said, "5 rows read, 1 kept");
    assert_mentions(imported(text_of("%s%s%s", served, message("k", "Ok", 'a', 'A', false),
                                     message("l", "Ok", 'b', 'B', false)),
                             ""),
                    ",B,Z,1,davs,j,");
    assert_mentions(imported(served, ""), ",A,Z,1,davs,j,");
    assert_mentions(said, "only the first of several");
}

#define EVENT                                                                                      \
    "{'event_type': 'transfer-done', 'payload': {'src-rse': 'A', 'dst-rse': 'B', 'bytes': 1, "     \
    "'started_at': 5, 'transferred_at': 6, 'tags': [1, 2]}}"
#define HIT(id) "{'_id': '" id "', '_source': " EVENT "}"

static void a_partial_search_says_so(void **state)
{
    static const char *const answers[][2] = {
        {"{'hits': {'total': {'value': 70}, 'hits': [" HIT("1") "]}}", "1 hits of 70"},
        {"{'hits': {'hits': [" HIT("1") "], 'total': 70}}", "1 hits of 70"},
        {"{'hits': {'total': {'value': 1, 'relation': 'gte'}, 'hits': [" HIT("1") "]}}",
         "at least 1"},
        {"{'responses': [{'timed_out': true, 'hits': {'hits': [" HIT("1") "]}}]}", "timed out"},
        {"[{'_shards': {'failed': 2}, 'hits': {'hits': [" HIT("1") "]}}]", "2 of its shards"}};
    for (size_t i = 0; i < G_N_ELEMENTS(answers); i++) {
        write_json("log", answers[i][0]);
        assert_mentions(notes_of(petaflow_json("replay log"), "partial_input"), answers[i][1]);
    }
    imported("{'timed_out': false, 'hits': {'total': 2, 'hits': [" HIT(
                 "1") "]}, 'aggregations': "
                      "{'top': {'hits': {'total': 9, 'hits': [" HIT(
                          "1") "]}}}}\n"
                               "{'hits': {'total': 2, 'hits': [" HIT(
                                   "2") "]}}\n{'hits': {'total': 2, 'hits': []}}",
             "");
    assert_mentions(said, "2 rows read, 2 kept|repeat an earlier _id are left out: 1");
    assert_null(strstr(said, "only a part"));
}

static void a_syslog_is_read(void **state)
{
    imported("Jan  2 03:04:05 h hermes[7]: starting\n"
             "Jan  2 03:04:06 h hermes[7]: Sending message: " EVENT "#000\n\n"
             "<14>2024-01-02T03:04:07Z h Sending message: " EVENT "\n",
             "");
    assert_mentions(said, "3 rows read, 2 kept|not used: \"payload.tags\"");
}

static void a_sheet_has_dates_and_states_of_its_own(void **state)
{
    const char *row = ",,,A,B,1,,,,86340.000000,,,86460.000000\n";
    assert_string_equal(imported("From,To,Size,Date,Start,End\nA,B,1,1970-01-01,23:59,00:01\n", ""),
                        row);
    assert_string_equal(imported("From,To,Size,Start date,Start time,End date,End time\n"
                                 "A,B,1,1970-01-01,23:59,1970-01-02,00:01\n",
                                 ""),
                        row);
    assert_mentions(
        imported("From,To,Size,Date,Time\nA,B,1,1970-01-02,00:01:00\n", "--column duration=Time"),
        ",86400.000000,,,86460.000000\n");
    const char *states =
        "source,destination,size,t_start,status\nA,B,1,1,ok\nA,B,2,1,D\nA,B,3,1,FAILED\n";
    assert_string_equal(imported(states, ""), ",,,A,B,1,,,,1.000000,,,\n");
    assert_mentions(said, "1 in an unknown state, 1 failed|\"D\"");
    assert_string_equal(imported(states, "--where status=D"), ",,,A,B,2,,,,1.000000,,,\n");
    imported(states, "--value status=ok");
    assert_mentions(said, "3 kept");
}

static void every_command_lists_what_it_left_out(void **state)
{
    g_autoptr(GString) log = g_string_new("from,to,size,start,duration,state,owner\n");
    for (int i = 0; i < 60; i++)
        g_string_append_printf(log, "A,B,%dMB,%d,%d,%s,me\n", 1 + i, 10 * i, 1 + i % 5,
                               i ? "ok" : "lost");
    write_file("t.csv", log->str);
    static const char *const commands[] = {"replay t.csv", "fit t.csv -o f.json",
                                           "train t.csv -o m --estimator linear"};
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        const cJSON *result = petaflow_json(commands[i]);
        assert_mentions(notes_of(result, "unused_field"), "\"owner\"");
        assert_mentions(notes_of(result, "rows_left_out"), "60 rows read, 59 kept|1 \"lost\"");
    }
}

RUN_TESTS(TEST(a_pilot_times_each_file_by_two_fields), TEST(dcache_names_the_whole_peer),
          TEST(dcache_may_write_json), TEST(fts_credits_the_source_that_served),
          TEST(a_partial_search_says_so), TEST(a_syslog_is_read),
          TEST(a_sheet_has_dates_and_states_of_its_own), TEST(every_command_lists_what_it_left_out))
