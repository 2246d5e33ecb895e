/* A model's five components act for every client, and beside slots, faults and tape. */
#include "support/support.h"

/* Of a file of 1 GB. The log has no scatter, so the model gives these back. */
#define SERVICES 100
#define QUEUE 300
#define SETUP 50
#define STORAGE 40
#define CHECKSUM 200
#define DOWNLOAD (SERVICES + SETUP + STORAGE + CHECKSUM)
#define UPLOAD (SERVICES + SETUP + STORAGE)
#define TRANSFER (QUEUE + SETUP + STORAGE + CHECKSUM)
#define CLOSE 1e-4

#define SENT                                                                                       \
    "workloads.1={'type': 'transfers', 'source': 'A', 'destination': 'B', 'size': 1e9, 'count': "  \
    "1}"
#define FETCHED                                                                                    \
    "workloads.1={'type': 'downloads', 'rse': 'A', 'client': 'b', 'count': 1, 'start': 1e-9}"
#define RULED "rucio.submitter.interval=0; workloads.0.rules=[{'rse_expression': 'B'}]"
#define JOB "workloads.1={'type': 'jobs', 'count': 1, 'inputs': {'rse': 'A'}}"

static void add_row(GString *log, const char *way, int at_s, int wait_s, int checksum_s)
{
    int moved_s = at_s + wait_s + SETUP + STORAGE;
    g_string_append_printf(log, "%s,1e9,%d,%d,%d,%s,%d\n", way, at_s, at_s + wait_s,
                           at_s + wait_s + SETUP, checksum_s ? text_of("%d", moved_s) : "",
                           moved_s + checksum_s);
}

static void train(const char *model, int queue_s)
{
    g_autoptr(GString) log = g_string_new(
        "type,source,destination,size,t_submit,t_start,t_transfer,t_validation,t_end\n");
    for (int at_s = 0; at_s < 400000; at_s += 10000) {
        add_row(log, "download,A,b", at_s, SERVICES, CHECKSUM);
        add_row(log, "upload,b,A", at_s + 3000, SERVICES, 0);
        add_row(log, "transfer,A,B", at_s + 6000, queue_s, CHECKSUM);
    }
    write_file("log.csv", log->str);
    petaflow_json(text_of("train log.csv --estimator linear -o %s", model));
}

/* One file lies on A, which alone has the model. */
static void write_scenario(void)
{
    if (!g_file_test("m", G_FILE_TEST_EXISTS))
        train("m", QUEUE);
    write_chain_scenario("'workloads': [{'type': 'data_taking', 'rse_expression': 'A', 'count': 1, "
                         "'files': 1, 'size': 1e9}, {'type': 'script', 'steps': []}]");
    write_json("s.json", replaced(read_file("s.json"), "\"a\"}", "'a', 'model': 'm'}"));
}

static double last_end_s(const char *changes)
{
    return metric(run_with(changes), "transfers.last_end_s");
}

static void assert_times(int row, double submitted_s, double started_s, double ended_s)
{
    const cJSON *rows = rows_of("transfers");
    assert_near(number_in(rows, row, "submitted_s") + 1, submitted_s + 1, CLOSE);
    assert_near(number_in(rows, row, "started_s"), started_s, CLOSE);
    assert_near(number_in(rows, row, "ended_s"), ended_s, CLOSE);
}

static void every_client_passes_the_phases_of_its_type(void **state)
{
    write_scenario();
    write_file("d.csv", "type,source,destination,size,t_submit\ndownload,A,b,1e9,0\n");
    write_file("u.csv", "type,source,destination,size,t_submit\nupload,b,A,1e9,0\n");
    write_file("t.csv", "source,destination,size,t_submit\nA,b,1e9,0\n");
    static const struct {
        const char *changes;
        double wait_s, total_s;
    } cases[] = {
        {SENT, QUEUE, TRANSFER},
        {RULED, QUEUE, TRANSFER},
        {"workloads.1={'type': 'copies', 'source': 'A', 'destination': 'B', 'count': 1}", QUEUE,
         TRANSFER},
        {"workloads.1={'type': 'trace', 'file': 't.csv'}", QUEUE, TRANSFER},
        {"sites=[{'name': 'S', 'rse': 'B', 'staging': 'on_access'}]; " JOB, QUEUE, TRANSFER},
        {"rucio.submitter.interval=0; sites=[{'name': 'S', 'rse': 'B', 'staging': "
         "'carousel'}]; " JOB,
         QUEUE, TRANSFER},
        {FETCHED, SERVICES, DOWNLOAD},
        {"sites=[{'name': 'S', 'host': 'b'}]; " JOB, SERVICES, DOWNLOAD},
        {"workloads.1={'type': 'trace', 'file': 'd.csv'}", SERVICES, DOWNLOAD},
        {"workloads.1={'type': 'trace', 'file': 'u.csv', 'model': 'm'}", SERVICES, UPLOAD},
        {"workloads.1={'type': 'uploads', 'client': 'b', 'rse_expression': 'A', 'count': 1, "
         "'files': 1, 'size': 1e9}",
         SERVICES, UPLOAD},
        {"sites=[{'name': 'S', 'host': 'b', 'output': 'A'}]; workloads.1={'type': 'jobs', "
         "'count': 1, 'outputs': 1, 'output_size': 1e9}",
         SERVICES, UPLOAD}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        run_with(cases[i].changes);
        assert_times(0, 0, cases[i].wait_s, cases[i].total_s);
    }
}

static void the_waits_hold_under_every_network_model(void **state)
{
    write_scenario();
    static const char *const models[] = {"tcp", "cm02", "lv08", "gridsim-flow", "optorsim"};
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++)
        assert_near(last_end_s(text_of(SENT "; network=%s", models[i])), TRANSFER, 0.005);
}

static void speedup_and_a_second_model_leave_the_slower_wait(void **state)
{
    write_scenario();
    assert_near(last_end_s(SENT "; rses.A.speedup=2"), TRANSFER - STORAGE / 2.0, CLOSE);
    assert_near(last_end_s(SENT "; rses.A.combine=sum"), TRANSFER + 10, CLOSE);
    assert_near(last_end_s(SENT "; rses.B.model=m"), TRANSFER, CLOSE);
    train("slow", 2 * QUEUE);
    assert_near(last_end_s(SENT "; rses.B.model=slow"), TRANSFER + QUEUE, CLOSE);
    write_file("t.csv", "source,destination,size,t_submit\nA,B,1e9,0\n");
    assert_near(
        last_end_s(
            "rses.A.model=slow; workloads.1={'type': 'trace', 'file': 't.csv', 'model': 'm'}"),
        TRANSFER, CLOSE);
}

static void a_slot_is_held_from_setup_to_checksum(void **state)
{
    write_scenario();
    const char *two = SENT "; workloads.1.count=2; transfers.slots=1";
    const cJSON *run = run_with(two);
    assert_times(1, 0, TRANSFER, 2 * TRANSFER - QUEUE);
    assert_mentions(notes_of(run, "model_limit"),
                    "1 transfers waited for a slot after their learned queue");
    run = run_with(text_of("%s; transfers.learned_queue=false", two));
    assert_times(1, 0, TRANSFER - QUEUE, 2 * (TRANSFER - QUEUE));
    assert_null(strstr(notes_of(run, "model_limit"), "learned queue"));
    assert_string_equal(notes_of(run, "unused_key"), "");
    assert_mentions(notes_of(run_with(FETCHED "; transfers.learned_queue=false"), "unused_key"),
                    "learned_queue");
    /* FTS starts it at its next pass. */
    run = run_with(SENT "; fts={'interval': 7}");
    assert_times(0, 0, 301, TRANSFER + 1);
    assert_null(strstr(notes_of(run, "model_limit"), "learned queue"));
    run_with(SENT "; fts={'interval': 7, 'timeout': 100, 'timeout_per_mib': 0, 'retries': 0}");
    assert_times(0, 0, 301, 401);
    assert_string_equal(column_of("transfers", "reason"), "it timed out");
}

/* The log's wait is 100 s times the number in the queue. */
static void the_queue_counts_each_file_of_a_batch_and_forgets_it(void **state)
{
    write_scenario();
    g_autoptr(GString) log = g_string_new("source,destination,size,t_submit,t_start,t_end\n");
    for (int burst = 0; burst < 100; burst++)
        for (int i = 1, at_s = 100000 * burst; i <= 1 + burst % 4; i++)
            g_string_append_printf(log, "A,B,1e9,%d,%d,%d\n", at_s, at_s + 100 * i,
                                   at_s + 100 * i + 20);
    write_file("log.csv", log->str);
    petaflow_json("train log.csv --estimator linear -o loaded");
    run_with(SENT "; rses.A.model=loaded; workloads.1.count=6; workloads.1.batch=3; "
                  "workloads.1.interval=1e5");
    const cJSON *rows = rows_of("transfers");
    for (int i = 0; i < 6; i++)
        assert_near(number_in(rows, i, "started_s") - number_in(rows, i, "submitted_s"),
                    100 * (1 + i % 3), 0.01);
    const cJSON *run =
        run_with(SENT "; workloads.1.count=1e9; duration=10; results.detail=summary");
    assert_near(metric(run, "transfers.unfinished"), 1e9, 0);
}

static const char *fate_with(const char *fault, int start_s)
{
    run_with(text_of(
        RULED
        "; rucio.retries=0; transfers.on_outage=fail; duration=1000; faults.%s, 'start': %d}]",
        fault, start_s));
    return text_of("%s %.0f", text_in(rows_of("transfers"), 0, "state"),
                   number_in(rows_of("transfers"), 0, "ended_s"));
}

static void a_fault_strikes_only_while_its_target_is_in_use(void **state)
{
    write_scenario();
    const char *link = "outages=[{'link': 'ab', 'duration': 'unlimited'";
    const char *loss = "losses=[{'rse_expression': 'A', 'fraction': 1";
    const char *target = "outages=[{'rse_expression': 'B', 'duration': 'unlimited'";
    assert_string_equal(fate_with(link, 100), "failed 300");
    assert_string_equal(fate_with(link, 320), "failed 320");
    assert_string_equal(fate_with(link, 400), "done 590");
    assert_string_equal(fate_with(target, 400), "failed 590");
    assert_string_equal(fate_with("outages=[{'link': 'ab', 'duration': 100", 100), "done 590");
    /* A rule gives up a file whose last copy is lost. */
    assert_string_equal(fate_with(loss, 100), "cancelled 100");
    assert_string_equal(fate_with(loss, 320), "cancelled 320");
    assert_string_equal(fate_with(loss, 400), "cancelled 400");
    run_with(text_of(FETCHED "; faults.%s, 'start': 120}]", loss));
    assert_times(0, 0, SERVICES, 120);
    assert_near(last_end_s(text_of(FETCHED "; faults.%s, 'start': 200}]", loss)), DOWNLOAD, CLOSE);
    static const char *const models[] = {"flow", "tcp", "cm02", "gridsim-flow", "optorsim"};
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++)
        assert_near(
            last_end_s(text_of(
                SENT "; network=%s; faults.outages=[{'host': 'b', 'start': 400, 'duration': 600}]",
                models[i])),
            1000, CLOSE);
}

static void a_run_may_end_in_any_phase(void **state)
{
    write_scenario();
    for (int end_s = 280; end_s < 420; end_s += 40) {
        const cJSON *run = run_with(text_of(SENT "; duration=%d", end_s));
        assert_near(metric(run, "transfers.unfinished"), 1, 0);
        assert_string_equal(column_of("transfers", "state"), end_s < QUEUE ? "queued" : "active");
    }
    run_with(
        SENT
        "; duration=500; faults.outages=[{'link': 'ab', 'start': 400, 'duration': 'unlimited'}]");
}

static void each_attempt_and_each_hop_passes_them_all(void **state)
{
    write_scenario();
    run_with(SENT "; fts={'interval': 7, 'retries': 1, 'retry_delay': 11}; "
                  "faults.outages=[{'link': 'ab', 'start': 320, 'duration': 1}]");
    assert_times(1, 320, 637, 637 + TRANSFER - QUEUE);
    run_with(RULED "; workloads.0.rules=[{'rse_expression': 'C'}]; rses.B.model=m; "
                   "rses.B.attributes.available_for_multihop=true; rucio.distances=[{'source': "
                   "'A', 'destination': 'C', 'distance': 100}]");
    assert_times(1, TRANSFER, TRANSFER + QUEUE, 2 * TRANSFER);
}

/* A file is online after 110 s, or the third after 310 s. */
static void the_queue_runs_while_tape_stages(void **state)
{
    write_scenario();
    write_tape_scenario(
        "f1,1GB,V1\nf2,1GB,V1\nf3,1GB,V1\n",
        "{'type': 'transfers', 'source': 'A', 'destination': 'B', 'size': 1e9, 'count': 3}");
    run_with("rses.B.model=m");
    assert_times(0, 0, QUEUE, TRANSFER);
    assert_times(2, 0, 310, TRANSFER + 10);
    run_with("rses.B.model=m; workloads.1={'type': 'recall', 'rse': 'A', 'destination': 'B'}");
    assert_near(column_sum(rows_of("transfers"), "ended_s"), 3 * TRANSFER + 10, CLOSE);
}

static void a_row_enters_at_its_first_time_and_writes_its_phases(void **state)
{
    write_scenario();
    write_file("t.csv", "source,destination,size,t_submit,t_start,t_transfer\n"
                        "A,B,1e9,0,,\nA,B,1e9,,1000,\nA,B,1e9,,,2000\n");
    petaflow_json("replay t.csv --model m -o out.csv");
    assert_times(1, 1000, 1000, 1000 + TRANSFER - QUEUE);
    assert_times(2, 2000, 2000, 2000 + STORAGE + CHECKSUM);
    g_auto(GStrv) cells = g_strsplit_set(strchr(read_file("out.csv"), '\n'), ",", 0);
    const double times_s[] = {QUEUE, QUEUE + SETUP, TRANSFER - CHECKSUM, TRANSFER};
    for (size_t i = 0; i < G_N_ELEMENTS(times_s); i++)
        assert_near(g_ascii_strtod(cells[9 + i], NULL), times_s[i], CLOSE);
    petaflow_json("replay t.csv --model m --set workloads.0.queue=true");
    assert_near(number_in(rows_of("transfers"), 0, "ended_s"), TRANSFER - QUEUE, CLOSE);
}

RUN_TESTS(TEST(every_client_passes_the_phases_of_its_type),
          TEST(the_waits_hold_under_every_network_model),
          TEST(speedup_and_a_second_model_leave_the_slower_wait),
          TEST(a_slot_is_held_from_setup_to_checksum),
          TEST(the_queue_counts_each_file_of_a_batch_and_forgets_it),
          TEST(a_fault_strikes_only_while_its_target_is_in_use), TEST(a_run_may_end_in_any_phase),
          TEST(each_attempt_and_each_hop_passes_them_all), TEST(the_queue_runs_while_tape_stages),
          TEST(a_row_enters_at_its_first_time_and_writes_its_phases))
