/* The counts of batches in logs, and the failed attempts of each pair. */
#include "formats/logs/trace.h"
#include "support/support.h"

static const cJSON *import(const char *log, const char *flags)
{
    write_file("in.log", log);
    return petaflow_json(text_of("import in.log -o out.csv %s", flags));
}

static void import_keeps_the_counts(void **state)
{
    const cJSON *run =
        import("source,destination,size,files,concurrency,streams,pipelining,t_start\n"
               "a,b,5,\"1,000\",4.0,8,16,0\na,b,5,,0,NaN,,1\n",
               "");
    assert_near(number_at(run, "inputs/0/bytes"), 5005, 0);
    assert_mentions(read_file("out.csv"), "t_end,files,concurrency,streams,pipelining\n|"
                                          ",1000,4,8,16\n|,1,,,\n");
    assert_mentions(notes_of(run, "input_reading"),
                    "1 rows are read as batches|concurrency: \"0\"|no limit");
}

static void a_count_with_a_point_is_not_guessed(void **state)
{
    write_file("in.log", "source;destination;size;files;t_start\na;b;5;2.500;0\n");
    assert_refused("import in.log -o out.csv", "in.log:2: files|thousands|--decimal comma");
    assert_near(
        number_at(petaflow_json("import in.log -o out.csv --decimal comma"), "inputs/0/bytes"),
        12500, 0);
}

static void a_column_that_means_something_else_stays_as_it_was(void **state)
{
    write_file("t.csv", "source,destination,size,t_start,files,streams\n"
                        "a,b,5,0,12,0\na,b,5,1,x.root y.root,\n");
    const cJSON *run = petaflow_json("replay t.csv -o out.csv");
    assert_near(metric(run, "transfers.done"), 2, 0);
    assert_mentions(notes_of(run, "input_reading"),
                    "t.csv:3: files|mean something else|t.csv:2: streams");
    assert_mentions(read_file("out.csv"), ",files\n|,12\n|,x.root y.root\n");
    run = import("source,destination,size,t_start,files,concurrency\na,b,5,0,x.root,high\n", "");
    assert_mentions(notes_of(run, "input_reading"), "files: \"x.root\"|concurrency: \"high\"");
    run =
        import("source,destination,size,t_start,files\na,b,5,0,0\na,b,5,0,7\n", "--value files=1");
    assert_near(number_at(run, "inputs/0/bytes"), 10, 0);
}

static void the_size_beside_a_count_may_be_the_total(void **state)
{
    const char *log = "From,To,Bytes,Files,Start\na,b,1000,4,0\n";
    const cJSON *run = import(log, "");
    assert_near(number_at(run, "inputs/0/bytes"), 1000, 0);
    assert_mentions(notes_of(run, "input_reading"),
                    "read as one file|--column files=Files|--column total_size=Bytes");
    assert_near(number_at(import(log, "--column files=Files"), "inputs/0/bytes"), 4000, 0);
    import(log, "--column total_size=Bytes --value concurrency=2");
    assert_mentions(read_file("out.csv"), "a,b,250,|,4,2\n");
    import(replaced(log, "Bytes", "Total size (kB)"), "");
    assert_mentions(read_file("out.csv"), "a,b,250000,|,4\n");
    assert_refused("import in.log -o out.csv --column size=Files --column total_size=Files",
                   "only one of size and total_size");
}

static void a_count_that_first_appears_in_a_later_record_is_not_lost(void **state)
{
    write_json("in.log",
               "{'source': 'a', 'destination': 'b', 'size': 5, 't_start': 0}\n"
               "{'source': 'a', 'destination': 'b', 'size': 5, 't_start': 0, 'files': 3}\n");
    assert_refused("import in.log -o out.csv", "a later one has|--column files=files");
    petaflow_json("import in.log -o out.csv --column files=files");
    assert_mentions(read_file("out.csv"), ",1\n|,3\n");
}

static void globus_tasks_are_batches(void **state)
{
    const cJSON *run = petaflow_json("import " SAMPLE("globus.json") " -o out.csv");
    assert_string_equal(cJSON_GetStringValue(json_at(run, "inputs/0/format")), "globus");
    assert_near(number_at(run, "inputs/0/left_out/failed"), 1, 0);
    assert_string_equal(
        strchr(read_file("out.csv"), '\n') + 1,
        "transfer,,,Lab store,Campus cluster,250000000,,task-1,1709528400.000000,,,,"
        "1709528500.000000,8\n");
    assert_mentions(notes_of(run, "assumed_value"), "--value concurrency=4");
}

#define GRIDFTP(code)                                                                              \
    "DATE=20240304050617.5 HOST=s PROG=globus-gridftp-server NL.EVNT=FTP_INFO "                    \
    "START=20240304050607.2 FILE=/f NBYTES=6 STREAMS=4 DEST=[d] TYPE=RETR CODE=" code "\n"
#define FTS(state)                                                                                 \
    "{'tr_timestamp_start': 1700000000000, 'src_hostname': 's', 'dst_hostname': 'd', 'f_size': "   \
    "6, 'nstreams': '4', 't_final_transfer_state': '" state "'}\n"
#define EVENT(type)                                                                                \
    "{'event_type': 'transfer-" type "', 'src-rse': 's', 'dst-rse': 'd', 'bytes': 6, "             \
    "'started_at': 5}\n"
#define CLIENT(state)                                                                              \
    "{'eventType': 'download', 'remoteSite': 's', 'localSite': 'd', 'filesize': 6, "               \
    "'transferStart': 5, 'clientState': '" state "'}\n"
#define BILL(code)                                                                                 \
    "{'msgType': 'transfer', 'cellName': 's', 'isWrite': 'read', 'transferSize': 6, 'date': "      \
    "1700000000, 'protocolInfo': {'host': 'd'}, 'status': {'code': " code "}}\n"

static pf_trace *read_log(const char *log)
{
    g_auto(pf_error) err = {0};
    pf_trace *trace = NULL;
    write_json("in.log", log);
    if (pf_trace_read(&trace, "in.log", NULL, &err) < 0)
        fail_msg("%s", take_problems(&err));
    return trace;
}

static void assert_failures(const pf_trace *trace, guint index, const char *expected)
{
    const pf_trace_failure *own = &g_array_index(trace->failures, pf_trace_failure, index);
    assert_string_equal(text_of("%s %s %zu", own->source, own->destination, own->count), expected);
}

static void every_format_counts_its_failed_attempts(void **state)
{
    static const char *const logs[] = {
        GRIDFTP("426") GRIDFTP("226") GRIDFTP("500"), FTS("Error") FTS("Ok") FTS("Abort"),
        EVENT("failed") EVENT("done") EVENT("queued") EVENT("lost"),
        CLIENT("FAILED") CLIENT("DONE") CLIENT("ALREADY_DONE") CLIENT("STAGEIN_FAILED"),
        BILL("666") BILL("0") BILL("1")};
    for (size_t i = 0; i < G_N_ELEMENTS(logs); i++) {
        g_autoptr(pf_trace) trace = read_log(logs[i]);
        assert_int_equal(trace->count, 1);
        assert_int_equal(trace->rows[0].streams, i < 2 ? 4 : 0);
        assert_int_equal(trace->failures->len, 1);
        assert_failures(trace, 0, "s d 2");
    }
}

static void an_endpoint_that_only_failed_is_none_of_the_traces(void **state)
{
    g_autoptr(pf_trace) trace = read_log("source,destination,size,t_start,status\n"
                                         "x,b,,,failed\na,b,1,0,ok\nb,a,1,0,error\nx,b,1,0,failed\n"
                                         ",b,1,0,failed\na,b,1,0,queued\n");
    assert_int_equal(pf_names_count(trace->endpoints), 2);
    assert_int_equal(trace->failures->len, 2);
    assert_failures(trace, 0, "x b 2");
    assert_failures(trace, 1, "b a 1");
}

RUN_TESTS(TEST(import_keeps_the_counts), TEST(a_count_with_a_point_is_not_guessed),
          TEST(a_column_that_means_something_else_stays_as_it_was),
          TEST(the_size_beside_a_count_may_be_the_total),
          TEST(a_count_that_first_appears_in_a_later_record_is_not_lost),
          TEST(globus_tasks_are_batches), TEST(every_format_counts_its_failed_attempts),
          TEST(an_endpoint_that_only_failed_is_none_of_the_traces))
