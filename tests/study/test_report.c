#include "support/browser.h"

#include <glib/gstdio.h>

static const char *text_at(const cJSON *page, const char *path)
{
    return cJSON_GetStringValue(json_at(page, path));
}

static void a_replay_shows_its_error(void **state)
{
    petaflow_json("run " SHIPPED("synthetic-replay.json"));
    const cJSON *page =
        open_report("", "Predicted against recorded|Throughput|Backlog|Occupancy|site to site");
    assert_mentions(text_at(page, "text"), "Median error of the replay|No bottleneck");
    assert_string_equal(text_at(page, "findings/Predicted against recorded durations/axes"),
                        "Recorded (s); Predicted (s)");
}

static void a_tape_run_blames_its_drives(void **state)
{
    petaflow_json("run " SHIPPED("carousel-tape.json") " --set duration=5d");
    const cJSON *page = open_report("", "Tape mounts|Tape queue|Tape drives|Jobs");
    assert_mentions(text_at(page, "text"),
                    "Recalled from tape|Bottleneck: the tape drives of TAPE");
    assert_string_equal(text_at(page, "findings/Tape mounts/axes"),
                        "Simulated time (days); Mounts (per hour)");
}

/* Of the last column. */
static double csv_sum(const char *csv)
{
    g_auto(GStrv) lines = g_strsplit(csv, "\n", -1);
    double sum = 0;
    for (char **line = lines + 1; **line; line++)
        sum += g_ascii_strtod(strrchr(*line, ',') + 1, NULL);
    return sum;
}

static void a_cloud_run_shows_its_whole_bill(void **state)
{
    const cJSON *run = petaflow_json("run " SHIPPED("carousel-bucket.json") " --set duration=40d");
    const char *csv =
        text_at(open_report("last", "The monthly bill"), "findings/The monthly bill/csv");
    assert_mentions(csv, "\"Month\",\"Charge (USD)\"|\"storage\",\"2\",");
    assert_near(csv_sum(csv), metric(run, "cloud.total_usd"), 1e-6);
}

static void a_sweep_shows_curves_with_intervals(void **state)
{
    petaflow_json(
        "sweep " SHIPPED("two-sites.json") " --seeds 3 --set workloads.0.count=50 --vary "
                                           "platform.links.transatlantic.bandwidth=1Gbps,10Gbps,"
                                           "100Gbps --vary network.model=flow,cm02");
    const cJSON *page = open_report("", "End of the last transfer");
    assert_mentions(text_at(page, "findings/End of the last transfer/axes"), "bandwidth (Gbps)");
    assert_mentions(text_at(page, "findings/End of the last transfer/csv"),
                    "\"low\",\"high\"|network.model=cm02");
    assert_mentions(text_at(page, "text"), " ± |Bottleneck: the link transatlantic");
    open_report("--metric transfers.bytes/run.simulated_s --metric transfers.mean_wait_s",
                "One against the other");
    assert_refused("report --sweep absent -o absent.html", "no sweep \"absent\"");
    assert_false(g_file_test("absent.html", G_FILE_TEST_EXISTS));
}

static void a_workflow_has_a_timeline(void **state)
{
    petaflow_json("workflow predict blast");
    assert_mentions(text_at(open_report("", "timeline"), "text"), "Makespan");
}

static void names_stay_text(void **state)
{
    write_chain_scenario(
        "'name': '</title><script>alert(1)</script>', 'workloads': [{'type': 'transfers', "
        "'source': 'A', 'destination': '=</script><img src=x>', 'count': 3, 'size': '1GB'}]");
    write_file("s.json", replaced(read_file("s.json"), "\"B\"", "\"=</script><img src=x>\""));
    petaflow_json("run s.json --db names.db");
    petaflow_json("run s.json --db names.db --set 'description=<!-- \"'");
    const cJSON *page = open_report("1 2 --db names.db", "Throughput");
    assert_mentions(text_at(page, "text"), "</title><script>alert(1)</script>|<!-- \"");
    const char *csv = text_at(page, "findings/Throughput, by destination/csv");
    assert_mentions(csv, "\n\"'=</script><img src=x>\",");
    assert_near(csv_sum(csv) / 300, 100e6, 1e-6);
}

static void a_large_grid_makes_a_small_file(void **state)
{
    petaflow_json("run " SHIPPED("atlas-day.json") " --set grid.sites=40 --set duration=3h --set "
                                                   "results.detail=full --db grid.db");
    open_report("--db grid.db", "Rule completion|site to site|busiest links");
    assert_true(strlen(read_file("report.html")) < 1000000);
    assert_refused("report --db grid.db -o grid.db", "overwrite the database");
}

static void the_flagship_shows_every_part(void **state)
{
    const cJSON *run = petaflow_json("run " SHIPPED("flagship.json"));
    static const char *const parts[] = {
        "tape.written_bytes", "tape.recalled_bytes", "jobs.done",        "cloud.egress_usd",
        "broker.decisions",   "model.predictions",   "transfers.failed", "deletions.done"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        assert_true(metric(run, parts[i]) > 0);
    assert_near(metric(run, "rules.stuck") + metric(run, "files.lost") + metric(run, "jobs.failed"),
                0, 0);
    assert_near(metric(run, "tape.written_bytes"), 10 * 48 * 40 * 5e9, 0.01);
    const cJSON *page =
        open_report("last", "The monthly bill|Backlog|Use of the busiest links|Occupancy|Jobs|Tape "
                            "mounts|Rule completion|The broker's forecasts");
    assert_mentions(text_at(page, "text"), "Outage: UK_DISK, from 4d, for 12h|Learned timings");
}

RUN_TESTS(TEST(the_flagship_shows_every_part), TEST(a_replay_shows_its_error),
          TEST(a_tape_run_blames_its_drives), TEST(a_cloud_run_shows_its_whole_bill),
          TEST(a_sweep_shows_curves_with_intervals), TEST(a_workflow_has_a_timeline),
          TEST(names_stay_text), TEST(a_large_grid_makes_a_small_file))
