/* Rows that are batches. The link from a to b carries 100 MB/s. */
#include "support/support.h"

#define HEADER "source,destination,size,files,concurrency,max_rate,t_start,t_end\n"

static const cJSON *replay(const char *rows, const char *flags)
{
    write_file("p.xml", chain_platform);
    write_file("t.csv", text_of(HEADER "%s", rows));
    return petaflow_json(text_of("replay t.csv --platform p.xml -o out.csv %s", flags));
}

static void a_batch_moves_in_rounds_of_its_concurrency(void **state)
{
    /* Each file is capped at 10 MB/s, so a round takes 10 s until the link is full. */
    static const struct {
        const char *concurrency;
        double end_s;
    } cases[] = {{"1", 250}, {"4", 70}, {"10", 30}, {"20", 30}, {"", 25}, {"99999999999", 25}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const cJSON *run =
            replay(text_of("a,b,100MB,25,%s,10MB/s,0,50\n", cases[i].concurrency), "");
        assert_near(metric(run, "transfers.done"), 25, 0);
        assert_near(metric(run, "transfers.last_end_s"), cases[i].end_s, 1e-9);
        assert_near(metric(run, "replay.scored"), 1, 0);
        assert_near(metric(run, "replay.bias[1_to_10GB]"), cases[i].end_s / 50, 1e-9);
    }
}

static void a_batch_is_like_its_files_as_rows(void **state)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(19);
    for (int round = 0; round < 6; round++) {
        g_autoptr(GString) batches = g_string_new("");
        g_autoptr(GString) singles = g_string_new("");
        for (int row = 0; row < 5; row++) {
            int files = g_rand_int_range(random, 1, 7), start = g_rand_int_range(random, 0, 9);
            const char *begin =
                text_of("a,%c,%dMB", "bc"[row % 2], g_rand_int_range(random, 1, 99));
            g_string_append_printf(batches, "%s,%d,,,%d,\n", begin, files, start);
            while (files--)
                g_string_append_printf(singles, "%s,,,,%d,\n", begin, start);
        }
        const char *flags = round % 2 ? "--queue --set transfers.slots=2" : "";
        const cJSON *whole = replay(batches->str, flags), *apart = replay(singles->str, flags);
        static const char *const names[] = {"transfers.done", "transfers.last_end_s",
                                            "transfers.mean_duration_s", "transfers.mean_wait_s"};
        for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
            assert_near(metric(whole, names[i]), metric(apart, names[i]), 1e-9);
    }
}

static void files_wait_for_slots_in_a_queue(void **state)
{
    replay("a,b,100MB,6,4,10MB/s,0,\na,b,100MB,1,,10MB/s,1,\n", "--queue --set transfers.slots=2");
    /* The single file follows the batch's first four, and so goes beside its fifth. */
    assert_mentions(read_file("out.csv"), "t_end,max_rate,files,concurrency\n|"
                                          "0.000000,0.000000,,,40.000000,10000000,6,4\n|"
                                          "1.000000,20.000000,,,30.000000,10000000,1,\n");
    assert_near(metric(petaflow_json("replay out.csv --platform p.xml"), "transfers.done"), 7, 0);
}

static void a_batch_with_a_failed_file_has_no_end(void **state)
{
    write_chain_scenario("'seed': 1");
    const cJSON *run =
        replay("a,B,100MB,5,2,,0,9\n", "--scenario s.json --set rses.B.capacity=350MB");
    assert_near(metric(run, "transfers.done"), 3, 0);
    assert_near(metric(run, "transfers.failed"), 2, 0);
    assert_near(metric(run, "replay.scored"), 0, 0);
    assert_mentions(notes_of(run, "transfers_failed"), "1 batches have no end");
    assert_mentions(notes_of(run, "model_limit"), "not in the catalogue");
    assert_mentions(read_file("out.csv"), "0.000000,,,,,5,2\n");
}

static void a_batch_that_is_cut_short_says_so(void **state)
{
    const cJSON *run = replay("a,b,100MB,10,1,,0,9\n", "--set duration=3.5s");
    assert_near(metric(run, "replay.scored"), 0, 0);
    assert_mentions(notes_of(run, "work_skipped"), "before 6 files of its batches");
}

static void a_derived_platform_carries_the_whole_batch(void **state)
{
    write_file("t.csv", HEADER "x,y,100,8,2,,0,10\n");
    assert_near(metric(petaflow_json("replay t.csv --save-platform d.xml"), "replay.bias"), 1,
                1e-9);
    assert_mentions(read_file("d.xml"), "\"y_in\" bandwidth=\"80Bps");
    assert_mentions(petaflow("check t.csv").out, "1 rows, 8 files and 800 B");
    assert_refused("fit t.csv -o f.json", "1 rows are batches|--where files=1");
}

static void only_so_many_files_move_at_once(void **state)
{
    const cJSON *run = replay("a,b,1kB,60000,,,0,\n", "--set results.detail=summary");
    assert_near(metric(run, "transfers.last_end_s"), 0.6, 1e-6);
    assert_mentions(notes_of(run, "model_limit"), "only 50000 files at once");
    run = replay("a,b,1kB,60000,,,0,\n", "--set results.detail=summary --queue");
    assert_string_equal(notes_of(run, "model_limit"), "");
}

static void pipelines_can_bind_files_to_connections(void **state)
{
    /* A round takes 10 s. With 4 commands in flight, the first two connections take 4 and 2 files.
     */
    static const struct {
        int files, pipelining;
        double end_s;
    } cases[] = {{8, 1, 20}, {8, 2, 20}, {8, 4, 40}, {8, 32, 50}, {4, 32, 10}, {100, 4, 250}};
    write_file("p.xml", chain_platform);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        write_file("t.csv",
                   text_of("source,destination,size,files,concurrency,pipelining,max_rate,t_start\n"
                           "a,b,100MB,%d,4,%d,10MB/s,0\n",
                           cases[i].files, cases[i].pipelining));
        const char *command = "replay t.csv --platform p.xml";
        const cJSON *bound =
            petaflow_json(text_of("%s --queue --set transfers.pipelines_bind=true", command));
        assert_near(metric(bound, "transfers.done"), cases[i].files, 0);
        assert_near(metric(bound, "transfers.last_end_s"), cases[i].end_s, 1e-9);
        assert_int_equal(strstr(notes_of(bound, "unused_key"), "pipelines_bind") != NULL,
                         cases[i].pipelining == 1);
        assert_near(metric(petaflow_json(command), "transfers.last_end_s"), 2.5 * cases[i].files,
                    1e-9);
    }
}

static void bad_counts_are_refused(void **state)
{
    static const char *const cases[][2] = {
        {"a,b,1,0,1,,0,\n", "t.csv:2: files|\"0\"|whole number above 0"},
        {"a,b,1,-3,1,,0,\n", "t.csv:2: files|whole number above 0"},
        {"a,b,1,2.5,1,,0,\n", "t.csv:2: files|whole number above 0"},
        {"a,b,1,5GB,1,,0,\n", "t.csv:2: files|whole number above 0"},
        {"a,b,1,5,many,,0,\n", "t.csv:2: concurrency|whole number above 0"},
        {"a,b,1,1e15,1,,0,\n", "t.csv:2: files|100 million"},
        {"a,b,1PB,1e7,1,,0,\n", "t.csv:2: files|4 EB"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        write_file("t.csv", text_of(HEADER "%s", cases[i][0]));
        assert_refused("replay t.csv", cases[i][1]);
    }
    g_autoptr(GString) rows = g_string_new(HEADER);
    for (int i = 0; i < 11; i++)
        g_string_append(rows, "a,b,1,1e8,1,,0,\n");
    write_file("t.csv", rows->str);
    assert_refused("replay t.csv", "1100000000 files|a billion");
    assert_refused("replay t.csv --value streams=0", "--value|whole number above 0");
    write_file("t.csv", "source,destination,size,files,t_start\na,b,1,1e30,0\n");
    assert_refused("replay t.csv", "t.csv:2: files|100 million|--value files=1");
    write_file("t.csv", "source,destination,size,files,file,t_start\n,b,1,2,f,0\n");
    assert_refused("replay t.csv", "t.csv:2: source|a batch|name its source");
}

RUN_TESTS(TEST(a_batch_moves_in_rounds_of_its_concurrency), TEST(a_batch_is_like_its_files_as_rows),
          TEST(files_wait_for_slots_in_a_queue), TEST(a_batch_with_a_failed_file_has_no_end),
          TEST(a_batch_that_is_cut_short_says_so), TEST(a_derived_platform_carries_the_whole_batch),
          TEST(only_so_many_files_move_at_once), TEST(pipelines_can_bind_files_to_connections),
          TEST(bad_counts_are_refused))
