#include "study/sweep/points.h"
#include "support/background.h"

#include <glib/gstdio.h>
#include <signal.h>

#define BANDWIDTH "platform.links.ab.bandwidth"
#define END "transfers.last_end_s"
#define RANDOM_SIZE                                                                                \
    "--set 'workloads.0.size={\"distribution\": \"exponential\", \"mean\": \"1GB\"}'"

static void write_campaign(void)
{
    g_remove("petaflow.db");
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 10, 'size': '1GB'}]");
}

static void every_combination_is_a_point(void **state)
{
    write_campaign();
    const cJSON *sweep = petaflow_json("sweep s.json --vary " BANDWIDTH
                                       "=100MB/s,200MB/s --vary workloads.0.count=1,2,4");
    assert_int_equal(cJSON_GetArraySize(json_at(sweep, "points")), 6);
    for (int i = 0; i < 6; i++)
        assert_near(number_at(sweep, text_of("points/%d/metrics/" END "/mean", i)),
                    (i < 3 ? 10 : 5) * (1 << i % 3), 1e-9);
    assert_string_equal(json_at(sweep, "points/5/set/workloads.0.count")->valuestring, "4");
}

static void the_interval_is_students(void **state)
{
    write_campaign();
    double ends[3], mean = 0, squares = 0;
    for (int i = 0; i < 3; i++) {
        ends[i] = metric(
            petaflow_json(text_of("run s.json --db single.db --seed %d " RANDOM_SIZE, 7 + i)), END);
        mean += ends[i] / 3;
    }
    for (int i = 0; i < 3; i++)
        squares += pow(ends[i] - mean, 2);
    const cJSON *sweep = petaflow_json("sweep s.json --seed 7 --seeds 3 " RANDOM_SIZE);
    assert_near(number_at(sweep, "points/0/metrics/" END "/mean"), mean, 1e-12);
    assert_near(number_at(sweep, "points/0/metrics/" END "/high") - mean,
                4.302653 * sqrt(squares / 2 / 3), 1e-6);
    assert_mentions(petaflow("sweep s.json --seed 7 --seeds 3 " RANDOM_SIZE).out, " ± |95%");
}

static void a_failed_point_is_named_and_the_others_go_on(void **state)
{
    write_campaign();
    write_file("dead.txt", "0 1e8\n1 0\n");
    write_file("dead.xml",
               replaced(chain_platform, "id='ab'", "id='ab' bandwidth_file='dead.txt'"));
    outcome result = petaflow("sweep s.json --vary platform=dead.xml,p.xml");
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "platform=dead.xml, seed 1 failed");
    assert_mentions(result.out, "1 failed|100 s");
    assert_int_equal(petaflow("report -o failed.html").status, 0);
    assert_mentions(read_file("failed.html"), "platform=dead.xml, seed 1 failed");
}

static void nothing_runs_until_every_point_is_sound(void **state)
{
    write_campaign();
    assert_refused("sweep s.json --vary workloads.0.count=1,2,many", "many");
    assert_refused("sweep s.json --vary workloads.0.cuont=1,2", "did you mean \"count\"");
    assert_refused("sweep s.json --vary workloads.0.count=1,,2", "empty value");
    assert_refused("sweep s.json --vary seed=1,2 --vary seed=3", "varied twice");
    assert_refused("sweep s.json --seeds 2 --metric transfers.dne",
                   "did you mean \"transfers.done\"");
    assert_refused("sweep s.json --seeds 0", "--seeds 0");
    assert_refused("sweep s.json --seeds 100000 --vary duration=1,2,3 --vary name=a,b",
                   "600000 runs");
    assert_refused("sweep s.json --seeds 2 --executor slurm", "postgresql://");
    assert_false(g_file_test("petaflow.db", G_FILE_TEST_EXISTS));
}

static void the_same_command_resumes(void **state)
{
    write_campaign();
    const char *command = "sweep s.json --jobs 1 --set workloads.0.size=1 --set "
                          "results.detail=summary --vary workloads.0.count=1,2,5e6,3";
    GPid child = start_petaflow(command);
    await_output("export 3 runs", "running");
    kill(child, SIGINT);
    assert_int_equal(status_of(child), 1);
    assert_mentions(petaflow("runs").out, "interrupted");
    const cJSON *sweep = petaflow_json(command);
    assert_near(number_at(sweep, "reused"), 2, 0);
    assert_near(number_at(sweep, "points/2/metrics/transfers.done/mean"), 5e6, 0);
    assert_near(number_at(petaflow_json(command), "reused"), 4, 0);
}

static void a_changed_input_is_run_again(void **state)
{
    write_campaign();
    petaflow_json("sweep s.json --seeds 2");
    assert_near(number_at(petaflow_json("sweep s.json --seeds 3"), "reused"), 2, 0);
    write_file("p.xml", replaced(chain_platform, "100MBps", "200MBps"));
    const cJSON *sweep = petaflow_json("sweep s.json --seeds 3");
    assert_near(number_at(sweep, "reused"), 0, 0);
    assert_near(number_at(sweep, "points/0/metrics/" END "/mean"), 50, 1e-9);
}

static void a_search_finds_the_least_value(void **state)
{
    write_campaign();
    double least = 0;
    const cJSON *search =
        petaflow_json("search s.json --vary " BANDWIDTH "=1MB/s..10GB/s --goal '" END "<=80s'");
    assert_true(pf_quantity_parse(&least, json_at(search, "least")->valuestring, PF_UNIT_RATE));
    assert_true(least >= 125e6 && least <= 125e6 * 1.011);
    search =
        petaflow_json("search s.json --vary " BANDWIDTH "=0.5Gbps..8Gbps --goal '" END "<=80s'");
    assert_true(g_str_has_suffix(json_at(search, "least")->valuestring, "Gbps"));
    search = petaflow_json("search s.json --vary workloads.0.count=1..1000 --precision 1e-4 --goal "
                           "'transfers.bytes>=136.5GB'");
    assert_string_equal(json_at(search, "least")->valuestring, "137");
    outcome missed =
        petaflow("search s.json --vary " BANDWIDTH "=1MB/s..2MB/s --goal '" END "<1s'");
    assert_int_equal(missed.status, 1);
    assert_mentions(missed.err, "widen the range");
    assert_refused("search s.json --vary name=a,b --goal '" END "<1s'", "quantities of one kind");
    assert_refused("search s.json --vary seed=1..9 --goal '" END "=1s'", "has no < or >");
    assert_refused("search s.json --vary seed=1..9 --goal '" END "<1GB'", "1GB");
}

static void the_front_has_the_points_that_none_beats(void **state)
{
    write_campaign();
    const cJSON *front =
        json_at(petaflow_json("search s.json --vary workloads.0.count=1,2 --vary " BANDWIDTH
                              "=50MB/s,100MB/s --minimise " END " --maximise transfers.bytes"),
                "front");
    assert_int_equal(cJSON_GetArraySize(front), 2);
    for (int i = 0; i < 2; i++)
        assert_near(number_at(front, text_of("%d/metrics/" END "/mean", i)), 10 * (i + 1), 1e-9);
}

static void a_front_meets_its_definition(void **state)
{
    enum { ROWS = 30 };
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int trial = 0; trial < 200; trial++) {
        double rows[ROWS][2];
        for (int i = 0; i < 2 * ROWS; i++)
            rows[i / 2][i % 2] = g_rand_int_range(random, 0, 12);
        g_autoptr(GArray) front = pf_front(*rows, ROWS, 2);
        for (guint i = 0; i < ROWS; i++) {
            int covers = 0;
            bool is_member = false;
            for (guint j = 0; j < front->len; j++) {
                const double *best = rows[g_array_index(front, guint, j)];
                covers += best[0] <= rows[i][0] && best[1] <= rows[i][1];
                is_member = is_member || best == rows[i];
            }
            assert_true(is_member ? covers == 1 : covers >= 1);
        }
    }
}

static void a_difference_is_judged_against_the_noise(void **state)
{
    write_campaign();
    petaflow_json("sweep s.json --jobs 1 --seeds 5 --vary " BANDWIDTH
                  "=100MB/s,101MB/s,900MB/s " RANDOM_SIZE);
    const char *slightly = petaflow("compare 1 6").out;
    assert_mentions(slightly, BANDWIDTH "|101MB/s|(5 seeds)|-0.99%, within noise|same");
    assert_null(strstr(slightly, "beyond noise"));
    assert_mentions(petaflow("compare 1 11").out, "-88.9%, beyond noise");
    petaflow_json("run s.json");
    petaflow_json("run s.json --set workloads.0.count=20");
    assert_mentions(petaflow("compare 16 last").out, "workloads.0.count|+100%, noise unknown");
    assert_refused("compare 1 99", "no run \"99\"");
}

RUN_TESTS(TEST(every_combination_is_a_point), TEST(the_interval_is_students),
          TEST(a_failed_point_is_named_and_the_others_go_on),
          TEST(nothing_runs_until_every_point_is_sound), TEST(the_same_command_resumes),
          TEST(a_changed_input_is_run_again), TEST(a_search_finds_the_least_value),
          TEST(the_front_has_the_points_that_none_beats), TEST(a_front_meets_its_definition),
          TEST(a_difference_is_judged_against_the_noise))
