/* `petaflow calibrate` on logs that the simulator makes from a grid whose values are known. */
#include "base/values/units.h"
#include "formats/io/input.h"
#include "support/background.h"

#include <glib/gstdio.h>
#include <signal.h>
#include <sys/stat.h>

#define FIXTURE PF_SOURCE_DIR "/tests/study/fitted-1"
#define HEADER "source,destination,size,t_start,t_end\n"

/* Hosts A to D on a star of 100 MB/s, whose links lA to lD have from 2 to 40 ms. */
static void write_platform(void)
{
    static const int latencies_ms[] = {2, 10, 25, 40};
    g_autoptr(GString) xml =
        g_string_new("<platform version='4.1'><zone id='z' routing='Floyd'><router id='r'/>\n");
    for (int host = 'A'; host <= 'D'; host++)
        g_string_append_printf(
            xml,
            "<host id='%c' speed='1f'/><link id='l%c' bandwidth='100MBps' latency='%dms' "
            "sharing_policy='SPLITDUPLEX'/>"
            "<route src='%c' dst='r'><link_ctn id='l%c' direction='UP'/></route>\n",
            host, host, latencies_ms[host - 'A'], host, host);
    write_file("p.xml", text_of("%s</zone></platform>\n", xml->str));
}

/* Bursts of one to eight files from 1 kB to 300 MB, between any two hosts. Only files that fit in
 * the first window tell the round trips of set-up from those of slow start. */
static void write_requests(int rows)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(GString) csv = g_string_new("source,destination,size,t_submit\n");
    for (double time_s = 0; rows > 0; time_s += g_rand_double_range(random, 0, 12)) {
        int source = g_rand_int_range(random, 0, 4);
        int destination = (source + g_rand_int_range(random, 1, 4)) % 4;
        for (int left = g_rand_int_range(random, 1, 9); left && rows; left--, rows--)
            g_string_append_printf(csv, "%c,%c,%.0f,%.3f\n", 'A' + source, 'A' + destination,
                                   3e8 * pow(3e5, -pow(g_rand_double(random), 3)), time_s);
    }
    write_file("requests.csv", csv->str);
}

/* No model fits a real log exactly, and ranges are made for that. So each size is misreported by
 * up to 5%. */
static void add_noise(const char *log)
{
    enum { SIZE_COLUMN = 5 };
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    g_auto(GStrv) lines = g_strsplit(read_file(log), "\n", -1);
    for (char **line = lines + 1; **line; line++) {
        g_auto(GStrv) cells = g_strsplit(*line, ",", -1);
        double bytes = g_ascii_strtod(cells[SIZE_COLUMN], NULL);
        g_free(cells[SIZE_COLUMN]);
        cells[SIZE_COLUMN] =
            g_strdup_printf("%.0f", bytes * g_rand_double_range(random, 0.95, 1.05));
        g_free(*line);
        *line = g_strjoinv(",", cells);
    }
    g_autofree char *text = g_strjoinv("\n", lines);
    write_file(log, text);
}

/* Writes `log`: requests.csv, as run on the star with `changes`. */
static void simulate(const char *log, const char *changes)
{
    write_json(
        "truth.json",
        "{'petaflow': 1, 'platform': 'p.xml', 'network': {'model': 'tcp'}, 'rses': [{'name': 'A', "
        "'host': 'A'},"
        "{'name': 'B', 'host': 'B'}, {'name': 'C', 'host': 'C'}, {'name': 'D', 'host': 'D'}]}");
    petaflow_json(text_of("replay requests.csv --scenario truth.json -o %s %s", log, changes));
    add_noise(log);
}

static const cJSON *calibrate(const char *arguments)
{
    return petaflow_json(text_of("calibrate %s", arguments));
}

static double quantity_of(const cJSON *item, pf_unit unit)
{
    assert_non_null(item);
    double value = item->valuedouble;
    if (cJSON_IsString(item))
        assert_true(pf_quantity_parse(&value, item->valuestring, unit));
    return value;
}

static bool is_fitted(const cJSON *result, const char *key)
{
    return cJSON_HasObjectItem(json_at(result, "values"), key);
}

typedef struct planted {
    const char *key;
    pf_unit unit;
    double value;
    double tolerance;
} planted;

/* Each must be within its tolerance, and at least two in three within their ranges. */
static void assert_recovered(const cJSON *result, const planted *values, size_t count)
{
    size_t in_range = 0, wrong = 0;
    for (const planted *own = values; own < values + count; own++) {
        double value =
            is_fitted(result, own->key)
                ? quantity_of(cJSON_GetObjectItem(json_at(result, "values"), own->key), own->unit)
                : NAN;
        if (!(fabs(value / own->value - 1) <= own->tolerance)) {
            print_error("%s was planted as %g, and fitted as %g\n", own->key, own->value, value);
            wrong++;
        }
        for (const cJSON *range = json_at(result, "fitted/ranges")->child; range;
             range = range->next)
            in_range += g_str_equal(json_at(range, "key")->valuestring, own->key) &&
                        quantity_of(json_at(range, "low"), own->unit) <= own->value &&
                        quantity_of(json_at(range, "high"), own->unit) >= own->value;
    }
    assert_int_equal(wrong, 0);
    assert_in_range(3 * in_range, 2 * count, 3 * count);
}

/* The calibration of a grid with several limits, as limited.json. It is made once. */
static const cJSON *limited_grid(void)
{
    static const cJSON *result;
    if (!result) {
        write_platform();
        write_requests(500);
        simulate("limited.csv", "--queue --set transfers.slots=3 --set network.setup_time=0.5 "
                                "--set network.setup_round_trips=9 "
                                "--set rses.A.read_bandwidth=30MB/s --set rses.D.window=1MB "
                                "--set rses.A.checksum_time=0.1 --set rses.B.checksum_time=0.1 "
                                "--set rses.D.checksum_time=0.1 "
                                "--set rses.C.checksum_time=2 --set rses.C.checksum_rate=80MB/s "
                                "--set 'background=[{\"link\": \"lB_DOWN\", \"load\": 0.6}]'");
        result = calibrate("limited.csv --platform p.xml -o limited.json");
    }
    return result;
}

static void planted_limits_are_recovered(void **state)
{
    const planted values[] = {{"network.setup_time", PF_UNIT_SECONDS, 0.5, 0.1},
                              {"network.setup_round_trips", PF_UNIT_NONE, 9, 0.1},
                              {"rses.A.read_bandwidth", PF_UNIT_RATE, 30e6, 0.05},
                              {"rses.D.window", PF_UNIT_BYTES, 1e6, 0.05},
                              {"rses.C.checksum_time", PF_UNIT_SECONDS, 2, 0.01},
                              {"rses.C.checksum_rate", PF_UNIT_RATE, 80e6, 0.05},
                              {"transfers.slots", PF_UNIT_NONE, 3, 0}};
    const cJSON *result = limited_grid();
    assert_recovered(result, values, G_N_ELEMENTS(values));
    assert_true(number_at(result, "blind/median_error") < 0.05);
    assert_true(number_at(result, "blind/median_error") <
                number_at(result, "naive/median_error") / 4);
}

/* All that B receives passes both its storage and its link, so a log cannot tell which is slow. */
static void a_limit_that_could_be_either_is_found_and_called_so(void **state)
{
    g_autofree char *doubts = cJSON_PrintUnformatted(json_at(limited_grid(), "undetermined"));
    assert_mentions(doubts, "the storage's or other traffic on its link");
    write_file("to_b.csv", "source,destination,size,t_submit\nC,B,1e10,0\nD,B,1e10,0\n");
    const cJSON *run = petaflow_json("replay to_b.csv --scenario limited.json");
    assert_near(metric(run, "transfers.last_end_s"), 2e10 / (0.4 * 1448 / 1538 * 100e6), 0.05);
}

/* Two sites on each side of a trunk, so that only the trunk's load explains who is slow. */
static void other_traffic_on_a_link_is_recovered(void **state)
{
    g_autoptr(GString) xml = g_string_new(
        "<platform version='4.1'><zone id='z' routing='Floyd'><router id='r0'/><router id='r1'/>"
        "<link id='trunk' bandwidth='100MBps' latency='10ms'/>"
        "<route src='r0' dst='r1'><link_ctn id='trunk'/></route>\n");
    for (int host = 'A'; host <= 'D'; host++)
        g_string_append_printf(
            xml,
            "<host id='%c' speed='1f'/><link id='l%c' bandwidth='200MBps' latency='1ms'/>"
            "<route src='%c' dst='r%d'><link_ctn id='l%c'/></route>\n",
            host, host, host, host > 'B', host);
    write_file("trunk.xml", text_of("%s</zone></platform>\n", xml->str));
    write_requests(300);
    simulate("trunk.csv",
             "--platform trunk.xml --set 'background=[{\"link\": \"trunk\", \"load\": 0.4}]'");
    const cJSON *result = calibrate("trunk.csv --platform trunk.xml -o trunk.json");
    assert_recovered(result, &(planted){"background.0.load", PF_UNIT_NONE, 0.4, 0.1}, 1);
    g_autoptr(cJSON) scenario = cJSON_Parse(read_file("trunk.json"));
    assert_int_equal(cJSON_GetArraySize(json_at(scenario, "background")), 1);
    assert_string_equal(json_at(scenario, "background/0/link")->valuestring, "trunk");
}

static void no_limit_is_invented(void **state)
{
    write_platform();
    write_requests(300);
    simulate("free.csv", "");
    const cJSON *result = calibrate("free.csv --platform p.xml -o free.json");
    for (const cJSON *value = json_at(result, "values")->child; value; value = value->next)
        if (!g_str_has_prefix(value->string, "network.") || strstr(value->string, ".window"))
            fail_msg("%s was fitted, but the grid has no such limit", value->string);
    assert_true(number_at(result, "blind/median_error") < 0.03);
}

static void batches_show_diminishing_returns_without_a_platform(void **state)
{
    g_autoptr(GString) csv = g_string_new("source,destination,size,files,concurrency,t_submit\n");
    for (int row = 0; row < 80; row++)
        g_string_append_printf(csv, "A,B,%de7,16,%d,%d\n", 1 + row % 7, 1 << row % 4, row * 1000);
    write_platform();
    write_file("requests.csv", csv->str);
    const char *truth = "--set rses.A.read_stream_rate=5MB/s --set rses.A.read_scaling=0.6";
    simulate("batches.csv", truth);
    calibrate("batches.csv -o batches.json");
    /* Which end is the slow one cannot be known, so the answer is judged and not the keys. */
    write_file("more.csv", "source,destination,size,files,concurrency,t_submit\nA,B,1e8,32,16,0\n");
    assert_near(
        metric(petaflow_json("replay more.csv --scenario batches.json"), "transfers.last_end_s"),
        32e8 / (5e6 * pow(16, 0.6)), 0.1);
}

/* Rows of 10 s between two endpoints, which are cells of a CSV. They take little time to fit. */
static const char *steady_rows(const char *source, const char *destination, int first, int count)
{
    g_autoptr(GString) csv = g_string_new("");
    for (int row = first; row < first + count; row++)
        g_string_append_printf(csv, "%s,%s,%de7,%d,%.2f\n", source, destination, 1 + row % 9,
                               row * 20, row * 20 + 2 + row % 9 + row % 7 / 20.0);
    return text_of("%s", csv->str);
}

static void write_steady_log(const char *name, const char *source, const char *destination)
{
    write_file(name, text_of(HEADER "%s", steady_rows(source, destination, 0, 80)));
}

static void failure_rates_are_those_of_each_pair(void **state)
{
    g_autoptr(GString) csv = g_string_new("source,destination,size,t_submit\n");
    for (int row = 0; row < 1200; row++)
        g_string_append_printf(csv, "A,%c,%de6,%d\n", 'B' + row % 2, 1 + row % 9, row * 10);
    write_platform();
    write_file("requests.csv", csv->str);
    simulate("flaky.csv", "--set 'faults.failures=[{\"source\": \"A\", \"destination\": \"B\", "
                          "\"probability\": 0.4}, "
                          "{\"source\": \"A\", \"destination\": \"C\", \"probability\": 0.1}]'");
    const cJSON *rows = rows_of("transfers");
    g_string_assign(csv, "source,destination,size,t_start,t_end,state\n");
    for (const cJSON *row = rows->child; row; row = row->next)
        g_string_append_printf(csv, "%s,%s,%.0f,%f,%f,%s\n", json_at(row, "source")->valuestring,
                               json_at(row, "destination")->valuestring, number_at(row, "bytes"),
                               number_at(row, "started_s"), number_at(row, "ended_s"),
                               json_at(row, "state")->valuestring);
    write_file("flaky.csv", csv->str);
    const cJSON *result = calibrate("flaky.csv --platform p.xml -o flaky.json");
    g_autoptr(cJSON) scenario = cJSON_Parse(read_file("flaky.json"));
    bool is_b_first =
        g_str_equal(json_at(scenario, "faults/failures/0/destination")->valuestring, "B");
    /* Three standard deviations of 600 attempts. */
    const planted values[] = {
        {text_of("faults.failures.%d.probability", !is_b_first), PF_UNIT_NONE, 0.4, 0.15},
        {text_of("faults.failures.%d.probability", is_b_first), PF_UNIT_NONE, 0.1, 0.37}};
    assert_recovered(result, values, G_N_ELEMENTS(values));
}

static void a_given_value_is_kept(void **state)
{
    write_steady_log("steady.csv", "A", "B");
    const cJSON *result =
        calibrate("steady.csv -o given.json --set network.setup_time=0.25 --set transfers.slots=7");
    assert_false(is_fitted(result, "network.setup_time") || is_fitted(result, "transfers.slots"));
    g_autoptr(cJSON) scenario = cJSON_Parse(read_file("given.json"));
    assert_near(quantity_of(json_at(scenario, "network/setup_time"), PF_UNIT_SECONDS), 0.25, 0);
    assert_near(quantity_of(json_at(scenario, "transfers/slots"), PF_UNIT_NONE), 7, 0);
}

static void the_same_rows_give_the_same_files_from_one_log_or_two(void **state)
{
    write_steady_log("steady.csv", "A", "B");
    write_file("early.csv", text_of(HEADER "%s", steady_rows("A", "B", 0, 40)));
    write_file("late.csv", text_of(HEADER "%s", steady_rows("A", "B", 40, 40)));
    static const char *const logs[] = {"steady.csv", "steady.csv", "late.csv early.csv"};
    for (size_t i = 0; i < G_N_ELEMENTS(logs); i++) {
        assert_int_equal(g_mkdir(text_of("same%zu", i), 0700), 0);
        assert_near(number_at(calibrate(text_of("%s -o same%zu/grid.json", logs[i], i)), "rows"),
                    80, 0);
        g_autoptr(GPtrArray) names = pf_list_files("same0", "");
        assert_int_equal(names->len, 3);
        for (char **name = (char **)names->pdata; name < (char **)names->pdata + names->len; name++)
            assert_string_equal(read_file(text_of("same%zu/%s", i, *name)),
                                read_file(text_of("same0/%s", *name)));
    }
}

static void any_name_survives(void **state)
{
    write_steady_log("names.csv", "se.cern.ch", "\"Zürich's \"\"<disk>\"\" & co\"");
    const cJSON *result = calibrate("names.csv -o 'grid \"é\".json'");
    assert_true(cJSON_GetArraySize(json_at(result, "values")) > 0);
    const cJSON *run = petaflow_json("replay names.csv --scenario 'grid \"é\".json'");
    assert_true(metric(run, "replay.median_error") < 0.05);
    assert_true(metric(run, "storage.used_bytes[Zürich's \"<disk>\" & co]") > 0);
    /* Each key that it prints can be given back. */
    for (const cJSON *value = json_at(result, "values")->child; value; value = value->next) {
        g_autofree char *assignment = g_shell_quote(text_of(
            "%s=%s", value->string,
            cJSON_IsString(value) ? value->valuestring : text_of("%g", value->valuedouble)));
        run = petaflow_json(
            text_of("replay names.csv --scenario 'grid \"é\".json' --set %s", assignment));
        assert_true(metric(run, "replay.median_error") < 0.05);
    }
}

static void the_scenario_moves_with_its_folder_and_takes_new_endpoints(void **state)
{
    write_steady_log("steady.csv", "A", "B");
    assert_int_equal(g_mkdir("here", 0700), 0);
    calibrate("steady.csv -o here/grid.json");
    double error =
        metric(petaflow_json("replay steady.csv --scenario here/grid.json"), "replay.median_error");
    assert_true(error < 0.05);
    assert_int_equal(g_rename("here", "there"), 0);
    assert_mentions(petaflow("check there/grid.json").out, "is ok");
    assert_near(metric(petaflow_json("replay steady.csv --scenario there/grid.json"),
                       "replay.median_error"),
                error, 0);
    write_steady_log("new.csv", "A", "NEW");
    outcome result = petaflow("replay new.csv --scenario there/grid.json");
    assert_int_equal(result.status, 0);
    assert_mentions(result.err, "NEW");
    assert_int_equal(count_rows(rows_of("transfers"), "state", "done"), 80);
}

static void a_what_if_beyond_the_log_gets_a_note(void **state)
{
    write_steady_log("steady.csv", "A", "B");
    calibrate("steady.csv -o steady.json");
    assert_string_equal(
        notes_of(petaflow_json("replay steady.csv --scenario steady.json"), "beyond_log"), "");
    write_file("rush.csv",
               "source,destination,size,files,concurrency,t_submit\nA,B,5e7,800,40,0\n");
    const char *rush = "replay rush.csv --scenario steady.json";
    assert_mentions(notes_of(petaflow_json(rush), "beyond_log"), "never reached|A reads|B writes");
    const char *notes = notes_of(
        petaflow_json(text_of(
            "%s --set rses.A.read_bandwidth=1GB/s --set rses.B.write_bandwidth=1GB/s", rush)),
        "beyond_log");
    assert_string_equal(notes, "");
    limited_grid();
    assert_string_equal(
        notes_of(petaflow_json("replay limited.csv --scenario limited.json --queue"), "beyond_log"),
        "");
}

static double backlog_s(const char *changes)
{
    return metric(
        petaflow_json(text_of("replay backlog.csv --scenario limited.json --queue %s", changes)),
        "transfers.last_end_s");
}

static void more_of_anything_is_never_slower(void **state)
{
    limited_grid();
    write_platform();
    assert_mentions(read_file("limited.json"), "\"correction\"");
    g_autoptr(GString) csv = g_string_new("source,destination,size,t_submit\n");
    for (int row = 0; row < 384; row++)
        g_string_append_printf(csv, "%s,5e7,0\n", (const char *[]){"A,B", "A,D", "B,C"}[row % 3]);
    write_file("backlog.csv", csv->str);
    /* The last files of a backlog do not pack perfectly. */
    const double slack = 1.02;
    double before_s = backlog_s("--set transfers.slots=1");
    for (int slots = 2; slots <= 32; slots *= 2) {
        double now_s = backlog_s(text_of("--set transfers.slots=%d", slots));
        assert_true(now_s <= before_s * slack && now_s * slack >= before_s / 2);
        before_s = now_s;
    }
    static const char *const keys[] = {"platform.links.lA.bandwidth", "platform.links.lD.bandwidth",
                                       "rses.A.read_bandwidth", "rses.C.checksum_rate"};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        double first_s = before_s = backlog_s(text_of("--set %s=1MB/s", keys[i]));
        for (int rate = 4; rate <= 1024; rate *= 4) {
            double now_s = backlog_s(text_of("--set %s=%dMB/s", keys[i], rate));
            assert_true(now_s <= before_s * slack);
            before_s = now_s;
        }
        assert_true(before_s < first_s / 2);
    }
}

static void assert_leaves_nothing(const char *arguments, const char *parts)
{
    assert_int_equal(g_mkdir_with_parents("out", 0700), 0);
    assert_refused(text_of("calibrate %s -o out/grid.json", arguments), parts);
    g_autoptr(GPtrArray) names = pf_list_files("out", "");
    assert_int_equal(names->len, 0);
}

static void write_rows(const char *name, const char *header, const char *row)
{
    g_autoptr(GString) csv = g_string_new(header);
    for (int i = 0; i < 80; i++) {
        g_string_append(csv, row);
        g_string_replace(csv, "#", text_of("%d", 1 + i), 0);
    }
    write_file(name, csv->str);
}

static void a_thin_log_is_refused(void **state)
{
    write_file("few.csv", text_of(HEADER "%s", steady_rows("A", "B", 0, 20)));
    assert_leaves_nothing("few.csv", "few.csv|too few rows|20|50");
    write_rows("open.csv", "source,destination,size,t_start\n", "A,B,1e7,#\n");
    assert_leaves_nothing("open.csv", "open.csv|80 without an end time");
    write_rows("instant.csv", HEADER, "A,B,#e7,5,5\n");
    assert_leaves_nothing("instant.csv", "instant.csv|80 with a zero duration");
    write_rows("together.csv", HEADER, "A,B,#e7,0,#\n");
    assert_leaves_nothing("together.csv", "together.csv|one instant");
    write_rows("empty.csv", HEADER, "A,B,0,#0,#3\n");
    assert_leaves_nothing("empty.csv", "empty.csv|size");
    assert_leaves_nothing("absent.csv", "absent.csv");
    assert_leaves_nothing(SAMPLE("cric.json"), "cric.json");
    assert_leaves_nothing(SAMPLE("distances.csv"), "distances.csv");
    assert_leaves_nothing(SHIPPED("two-sites.json"), "two-sites.json");
}

static void a_wrong_platform_or_key_is_refused(void **state)
{
    write_platform();
    write_steady_log("steady.csv", "A", "B");
    write_steady_log("stranger.csv", "A", "ELSEWHERE");
    assert_leaves_nothing("stranger.csv --platform p.xml", "stranger.csv|ELSEWHERE");
    assert_leaves_nothing("steady.csv stranger.csv --platform p.xml", "stranger.csv|ELSEWHERE");
    write_file("apart.xml", "<platform version='4.1'><zone id='z' routing='Full'><host id='A' "
                            "speed='1f'/><host id='B' speed='1f'/></zone></platform>");
    assert_leaves_nothing("steady.csv --platform apart.xml", "no route|A|B");
    assert_leaves_nothing("steady.csv steady.csv", "named twice");
    assert_leaves_nothing("steady.csv --set network.model=lv08", "lv08|under tcp or flow");
    assert_leaves_nothing("steady.csv --set transfers.slotz=4", "slotz|\"slots\"");
}

static void no_input_is_overwritten(void **state)
{
    write_steady_log("steady.csv", "A", "B");
    write_steady_log("log.correction.model", "A", "B");
    write_platform();
    const char *log = read_file("steady.csv"), *platform = read_file("p.xml");
    assert_refused("calibrate steady.csv -o ./steady.csv", "steady.csv|overwrite");
    assert_refused("calibrate steady.csv --platform p.xml -o p.xml", "p.xml|overwrite");
    assert_refused("calibrate log.correction.model -o log.json", "log.correction.model|overwrite");
    assert_refused("calibrate steady.csv -o nowhere/grid.json", "nowhere/grid.json");
    assert_string_equal(read_file("steady.csv"), log);
    assert_string_equal(read_file("log.correction.model"), log);
    assert_string_equal(read_file("p.xml"), platform);
    assert_false(g_file_test("log.json", G_FILE_TEST_EXISTS));
}

/* The log comes through a pipe, so that the signal cannot arrive before the command has begun. */
static void an_interrupt_leaves_nothing(void **state)
{
    assert_int_equal(g_mkdir("stopped", 0700), 0);
    assert_int_equal(mkfifo("pipe.csv", 0600), 0);
    GPid child = start_petaflow("calibrate pipe.csv -o stopped/grid.json");
    FILE *stream = fopen("pipe.csv", "w");
    fputs(read_file(PF_SOURCE_DIR "/validation/testbed/grids/cedar/history/measured.csv"), stream);
    fclose(stream);
    assert_int_equal(kill(child, SIGINT), 0);
    assert_int_equal(status_of(child), 1);
    g_autoptr(GPtrArray) names = pf_list_files("stopped", "");
    assert_int_equal(names->len, 0);
}

static void a_stored_calibration_keeps_opening(void **state)
{
    const char *replay = "replay '" FIXTURE "/log.csv' --scenario '" FIXTURE "/grid.json'";
    assert_mentions(petaflow("check '" FIXTURE "/grid.json'").out, "is ok");
    const cJSON *run = petaflow_json(replay);
    assert_true(metric(run, "replay.median_error") < 0.1);
    assert_mentions(notes_of(run, "fitted_value"), "fitted to a log of 120 rows");
    assert_true(
        fabs(metric(petaflow_json(text_of("%s --noise", replay)), "transfers.mean_duration_s") -
             metric(run, "transfers.mean_duration_s")) > 1e-6);
    assert_refused(text_of("%s --set fitted.version=2", replay), "fitted|version 2|newer");
}

RUN_TESTS(TEST(planted_limits_are_recovered),
          TEST(a_limit_that_could_be_either_is_found_and_called_so),
          TEST(other_traffic_on_a_link_is_recovered), TEST(no_limit_is_invented),
          TEST(batches_show_diminishing_returns_without_a_platform),
          TEST(failure_rates_are_those_of_each_pair), TEST(a_given_value_is_kept),
          TEST(the_same_rows_give_the_same_files_from_one_log_or_two), TEST(any_name_survives),
          TEST(the_scenario_moves_with_its_folder_and_takes_new_endpoints),
          TEST(a_what_if_beyond_the_log_gets_a_note), TEST(more_of_anything_is_never_slower),
          TEST(a_thin_log_is_refused), TEST(a_wrong_platform_or_key_is_refused),
          TEST(no_input_is_overwritten), TEST(an_interrupt_leaves_nothing),
          TEST(a_stored_calibration_keeps_opening))
