#include "support/support.h"

static void write_generated(void)
{
    write_tape_scenario("", "{'name': 'r', 'type': 'recall', 'rse': 'A', 'pin': 0, 'list': 10}");
    write_json("s.json", replaced(read_file("s.json"), "\"layout\": \"layout.csv\"",
                                  "'generate': {'files': 2000, 'size': '10MB', 'datasets': 5, "
                                  "'cartridges': 10, 'max_files': 300}"));
}

static void every_order_recalls_each_file_once(void **state)
{
    const char *const orders[] = {"random", "dataset", "{'by': 'window', 'window': 400}", "tapes",
                                  "iterative"};
    double mounts[G_N_ELEMENTS(orders)];
    write_generated();
    for (size_t i = 0; i < G_N_ELEMENTS(orders); i++) {
        const cJSON *run = run_with(text_of("rses.A.queue=50; workloads.r.order=%s", orders[i]));
        assert_near(metric(run, "tape.recalled_files"), 2000, 0);
        assert_near(metric(run, "tape.buffer_hits"), 0, 0);
        assert_near(metric(run, "tape.cartridges"), 10, 0);
        assert_true(metric(run, "tape.peak_queue") <= 50);
        mounts[i] = metric(run, "tape.mounts");
    }
    assert_true(mounts[0] > mounts[1] && mounts[1] > mounts[2] && mounts[2] > mounts[3]);
    assert_near(mounts[3], 10, 0);
    /* With replacement, a share of 1 / e is never drawn. */
    assert_near(metric(run_with("workloads.r.order={'by': 'random', 'replace': true}"),
                       "tape.recalled_files"),
                2000 * (1 - exp(-1)), 0.04);
}

static void the_iterative_order_follows_the_queue(void **state)
{
    const char *scenario = PF_SOURCE_DIR "/validation/tape/kit.json --set results.detail=summary";
    const int queues[] = {2000, 30000};
    const int best_tapes[] = {12, 2};
    for (int i = 0; i < 2; i++) {
        const char *run = text_of(
            "run %s --set rses.KIT.queue=%d --set workloads.recall.order.by=", scenario, queues[i]);
        assert_near(metric(petaflow_json(text_of("%siterative", run)), "tape.recalled_bytes"),
                    metric(petaflow_json(text_of("%stapes --set workloads.recall.order.tapes=%d",
                                                 run, best_tapes[i])),
                           "tape.recalled_bytes"),
                    0.02);
    }
}

static void a_requestor_pauses_and_backs_off(void **state)
{
    write_tape_scenario("a,1GB,X\nb,1GB,X\nc,1GB,X\n",
                        "{'name': 'r', 'type': 'recall', 'rse': 'A', 'list': 1, 'pause': 7}");
    run_with("");
    assert_near(column_sum(rows_of("stages"), "asked_s"), 0 + 7 + 14, 0);
    run_with("rses.A.queue=1; workloads.r.back_off=[300, 600]");
    assert_string_equal(column_of("stages", "asked_s"), "0 307 614");
    assert_mentions(try_with("workloads.r.datasets=other").err, "no dataset that it asks for");
}

static void the_generator_keeps_to_its_shares(void **state)
{
    write_generated();
    run_with("");
    const cJSON *mounts = rows_of("mounts");
    for (int i = 0; i < 10; i++)
        assert_in_range(number_in(mounts, i, "files"), 1, 300);
    run_with("workloads.archive.generate={'files': 2500, 'size': '10MB', 'open_cartridges': 1}; "
             "workloads.r.order=tapes");
    assert_string_equal(column_of("mounts", "files"), "1000 1000 500");
    assert_refused("run s.json --set workloads.archive.generate.size=11GB",
                   "generate|larger than a cartridge of 10.00 GB");
    assert_refused("run s.json --set workloads.archive.generate.max_files=100",
                   "cannot hold the files");
    assert_refused("run s.json --set rses.A.capacity=1GB", "take 20.00 GB|raise its capacity");
}

static void a_layouts_faults_name_their_line(void **state)
{
    static const char *const cases[][2] = {
        {"file,size\na,1\n", "layout.csv:1|no column \"cartridge\""},
        {"file,size,cartridge\n", "lists no file"},
        {"file,size,cartridge\na,1,X\nb,big,X\nc,-1,X\nd,2.5,X\n",
         "layout.csv:3|layout.csv:4|layout.csv:5|add its unit"},
        {"file,size,cartridge\na,1,X\n,1,X\nb,1,\n", "layout.csv:3: file|layout.csv:4: cartridge"},
        {"file,size,cartridge\na,1,X\na,1,Y\n", "layout.csv:3|on line 2 too"},
        {"file,size,cartridge\na,6GB,X\nb,6GB,X\n", "layout.csv:3|ends at 12.00 GB of X"},
        {"file,size,cartridge,position\na,1,X,4\nb,1,X,4\n", "layout.csv:3|that on line 2"},
        {"file,size,cartridge,offset\na,10,X,0\nb,1,X,5\n", "layout.csv:3|correct its offset"}};
    write_tape_scenario("", "{'type': 'recall', 'rse': 'A'}");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        write_file("layout.csv", cases[i][0]);
        assert_refused("check s.json", cases[i][1]);
    }
    write_file("layout.csv", "Cartridge;File;Size;Position\nX;late;1GB;20\nX;early;1GB;3\n");
    run_with("");
    assert_string_equal(column_of("stages", "file"), "early late");
}

static void a_log_of_mounts_is_played(void **state)
{
    write_tape_scenario("a,0,X\n",
                        "{'name': 'log', 'type': 'mount_log', 'rse': 'A', 'file': 'log.csv'}");
    write_file("log.csv",
               "time,cartridge,duration_s\n2011-08-19T00:01:00,Q,50\n2011-08-19T00:00:00,P,100\n");
    assert_near(metric(run_with(""), "tape.mean_mount_wait_s"), 20, 1e-12);
    assert_string_equal(column_of("mounts", "unloaded_s"), "100 150");
    write_file("log.csv", "time,cartridge,duration_s\nnoon,Q,50\n5,,1\n5,Q,long\n");
    assert_refused("check s.json",
                   "log.csv:2: the time|log.csv:3: cartridge|log.csv:4: duration_s");
}

static void ecmwfs_mounts_come_out_again(void **state)
{
    const char *log = reference_data("tape/ecmwf-mounts.csv.gz");
    if (!log)
        skip();
    write_tape_scenario("a,0,X\n", text_of("{'type': 'mount_log', 'rse': 'A', 'file': '%s'}", log));
    const cJSON *run = run_with("rses.A.drives=119; rses.A.drive=T10000C; results.detail=summary");
    assert_near(metric(run, "tape.cartridges"), 5931, 0);
    assert_near(metric(run, "tape.mounts"), 168347, 0.01);
}

RUN_TESTS(TEST(every_order_recalls_each_file_once), TEST(the_iterative_order_follows_the_queue),
          TEST(a_requestor_pauses_and_backs_off), TEST(the_generator_keeps_to_its_shares),
          TEST(a_layouts_faults_name_their_line), TEST(a_log_of_mounts_is_played),
          TEST(ecmwfs_mounts_come_out_again))
