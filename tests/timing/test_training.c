#include "base/chance/random.h"
#include "judges/synthetic_log.h"
#include "support/support.h"

#define HEADER "source,destination,size,t_start,t_end\n"

/* X_FAST reads at 100 MB/s and Y_SLOW at 10 MB/s, one file at a time. */
static const char *steady_rows(int count, double start_s)
{
    g_autoptr(GString) rows = g_string_new("");
    pf_random random = pf_random_stream((uint64_t)start_s, "test", "sizes");
    for (int i = 0; i < count; i++) {
        double bytes = round(1e9 + 4e9 * pf_random_uniform(&random));
        double begins_s = start_s + 1000.0 * i;
        g_string_append_printf(rows, "%s,HOME,%.0f,%.0f,%.3f\n", i % 2 ? "Y_SLOW" : "X_FAST", bytes,
                               begins_s, begins_s + bytes / (i % 2 ? 1e7 : 1e8));
    }
    return text_of("%s", rows->str);
}

static void train_steady(const char *flags)
{
    write_file("old.csv", text_of(HEADER "%s", steady_rows(600, 0)));
    write_file("new.csv", text_of(HEADER "%s", steady_rows(100, 1e6)));
    petaflow_json(text_of("train old.csv -o m %s", flags));
}

static void write_synthetic(const char *name, size_t rows)
{
    FILE *stream = fopen(name, "w");
    pf_synthetic_log_write(stream, rows, 1);
    fclose(stream);
}

static void every_estimator_learns_two_rates(void **state)
{
    static const char *const names[] = {"auto", "linear", "cart", "svr", "ann", "boost"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        train_steady(text_of("--estimator %s", names[i]));
        const cJSON *run = petaflow_json("replay new.csv --model m");
        assert_true(metric(run, "replay.median_error") < 0.04);
        assert_near(metric(run, "replay.bias[1_to_10GB]"), 1, 0.02);
        assert_near(metric(run, "model.predictions"), 100, 0);
    }
    /* To the baseline, the grid is one element. */
    train_steady("--estimator globem");
    assert_true(metric(petaflow_json("replay new.csv --model m"), "replay.median_error") > 0.3);
}

static void training_repeats_and_joins_its_traces(void **state)
{
    train_steady("");
    const char *rows = steady_rows(600, 0);
    const char *middle = strstr(rows + strlen(rows) / 2, "X_FAST");
    write_file("1.csv", text_of(HEADER "%.*s", (int)(middle - rows), rows));
    write_file("2.csv", text_of(HEADER "%s", middle));
    assert_mentions(petaflow("train 1.csv 2.csv -o joined").out,
                    "X_FAST (read)|300|HOME (write)|600|validation error");
    assert_string_equal(read_file("m"), read_file("joined"));
}

static void a_new_element_takes_after_its_site(void **state)
{
    train_steady("");
    write_file("t.csv",
               HEADER "X_OTHER,HOME,2e9,0,\nY_OTHER,HOME,2e9,1000,\nZ,HOME,2e9,2000,\n"
                      "X_FAST,HOME,2e9,3000,\nX_FAST,HOME,5e10,4000,\nX_FAST,HOME,0,9000,\n");
    assert_near(metric(petaflow_json("replay t.csv --model m"), "model.outside_training"), 5, 0);
    const cJSON *rows = rows_of("transfers");
    double durations[6];
    for (int i = 0; i < 6; i++)
        durations[i] = number_in(rows, i, "ended_s") - number_in(rows, i, "started_s");
    assert_near(durations[0], 20, 0.3);
    assert_near(durations[1], 200, 0.3);
    assert_true(durations[2] > 15 && durations[2] < 250);
    assert_near(durations[4], 500, 0.1);
    assert_true(durations[5] > 0 && durations[5] < 1);
}

/* Keeps the first `columns` cells of each line. */
static const char *cut_columns(const char *text, int columns)
{
    g_autoptr(GString) cut = g_string_new("");
    for (int column = 0; *text; text++) {
        column = *text == '\n' ? 0 : column + (*text == ',');
        if (column < columns)
            g_string_append_c(cut, *text);
    }
    return text_of("%s", cut->str);
}

static void a_replay_is_blind_and_has_every_phase(void **state)
{
    write_synthetic("log.csv", 2500);
    assert_mentions(petaflow("train log.csv -o m --estimator boost").out,
                    "services|queue|storage|checksum");
    write_file("blind.csv", cut_columns(read_file("log.csv"), 7));
    assert_mentions(read_file("blind.csv"), "t_submit\n");
    const cJSON *run = petaflow_json("replay log.csv --model m --noise -o 1.csv");
    assert_true(metric(run, "replay.ks_distance") < 0.05);
    assert_true(metric(run, "replay.response_ks_distance") < 0.06);
    assert_true(
        isnan(metric(petaflow_json("replay blind.csv --model m --noise -o 2.csv"), "replay.bias")));
    assert_string_equal(read_file("1.csv"), read_file("2.csv"));
    petaflow_json("replay blind.csv --model m --noise --seed 2 -o 2.csv");
    assert_string_not_equal(read_file("1.csv"), read_file("2.csv"));
    /* What it wrote is a log with the same components. */
    assert_mentions(petaflow("train 1.csv -o again --estimator linear").out,
                    "services|queue|checksum");
}

static void each_wait_goes_to_its_phase(void **state)
{
    g_autoptr(GString) log = g_string_new(
        "type,source,destination,size,t_submit,t_start,t_transfer,t_validation,t_end\n");
    for (int t = 0; t < 100000; t += 1000)
        g_string_append_printf(log,
                               "download,A,site,1e9,%d,%d,%d,%d,%d\ntransfer,A,B,1e9,%d,%d,,,%d\n",
                               t, t + 2, t + 5, t + 15, t + 19, t + 500, t + 560, t + 570);
    write_file("log.csv", log->str);
    petaflow_json("train log.csv -o m");
    assert_true(metric(petaflow_json("replay log.csv --model m -o out.csv"),
                       "replay.response_median_error") < 1e-5);
    assert_mentions(read_file("out.csv"),
                    ",0.000000,2.000000,5.000000,15.00000|,500.000000,560.0000");
}

static void rows_left_out_are_counted(void **state)
{
    static const char bad[] = "A,B,1,9,5\nA,B,1,9,5\nA,B,1,7,7\nA,B,1,7,\n";
    write_file("t.csv", text_of(HEADER "%s%s", bad, steady_rows(5, 0)));
    assert_refused("train t.csv -o none", "t.csv|too few usable rows: 5|2 with times out of "
                                          "order|1 without an end|1 with a zero duration");
    assert_false(g_file_test("none", G_FILE_TEST_EXISTS));
    write_file("t.csv", text_of(HEADER "%s%s", bad, steady_rows(20, 0)));
    outcome result = petaflow("train t.csv -o m");
    assert_int_equal(result.status, 0);
    assert_mentions(result.err, "2 with times out of order");
    write_file("t.csv", HEADER "A,B,1,9,5\n");
    assert_refused("train t.csv -o m", "usable rows: 0|1 with times out of order");
    assert_refused("train t.csv", "-o FILE");
    assert_refused("train t.csv -o t.csv", "overwrite");
    assert_refused("train t.csv t.csv -o m", "twice");
    assert_refused("train t.csv -o m --estimator bost", "did you mean \"boost\"");
}

static void batches_are_left_out(void **state)
{
    static const char header[] = "source,destination,size,t_start,t_end,files\n";
    g_autoptr(GString) batches = g_string_new(""), singles = g_string_new("");
    for (int t = 0; t < 30000; t += 1000) {
        g_string_append_printf(batches, "A,B,1e9,%d,%d,50\n", t, t + 400);
        g_string_append_printf(singles, "A,B,1e9,%d,%d,1\n", t + 500, t + 510);
    }
    write_file("t.csv", text_of("%s%s", header, batches->str));
    assert_refused("train t.csv -o m", "usable rows: 0|30 of several files|petaflow calibrate");
    write_file("t.csv", text_of("%s%s%s", header, batches->str, singles->str));
    assert_near(number_at(petaflow_json("train t.csv -o m"), "left_out/batches"), 30, 0);
    write_file("t.csv", text_of("%s%s", header, singles->str));
    assert_true(metric(petaflow_json("replay t.csv --model m"), "replay.median_error") < 1e-5);
}

static void a_bad_model_is_refused_by_name(void **state)
{
    train_steady("--estimator linear");
    const char *whole = read_file("m");
    assert_mentions(petaflow("check m").out, "a model of 3 endpoints, trained on 600 rows");
    for (size_t length = 0; length < strlen(whole) - 1; length += strlen(whole) / 15) {
        write_file("cut.model", text_of("%.*s", (int)length, whole));
        assert_refused("replay new.csv --model cut.model", "cut.model");
    }
    write_file("bad.model", replaced(whole, "600", "601"));
    assert_refused("replay new.csv --model bad.model", "bad.model|damaged");
    write_json("bad.model", "{'petaflow_model': 3}");
    assert_refused("check bad.model", "bad.model|format 3|upgrade");
    assert_refused("replay new.csv --model old.csv", "old.csv|not a model");
    assert_refused("replay new.csv --model missing", "missing");
    assert_refused("replay new.csv --noise", "needs a model");
    assert_refused("replay new.csv --model m -o m", "overwrite");
}

/* Trained on the synthetic grid. Never train these again: they stand for users' files.
 */
static void models_of_format_1_still_answer_the_same(void **state)
{
    static const struct {
        const char *name;
        double error; /* when it was written */
    } models[] = {{"linear", 0.1433424}, {"cart", 0.3806837},  {"svr", 0.3455318},
                  {"ann", 0.3896448},    {"boost", 0.4532236}, {"globem", 0.5177885}};
    for (size_t i = 0; i < G_N_ELEMENTS(models); i++) {
        const char *folder = PF_SOURCE_DIR "/tests/timing/format-1";
        const cJSON *run =
            petaflow_json(text_of("replay '%s/synthetic-log.csv' --noise --model '%s/%s.model.gz'",
                                  folder, folder, models[i].name));
        assert_near(metric(run, "replay.response_median_error"), models[i].error, 1e-4);
    }
}

/* Never train these again either. The first has a law of load, and groups with demand. */
static void models_of_format_2_still_answer_the_same(void **state)
{
    const char *replay = "replay '" PF_SOURCE_DIR "/tests/timing/format-1/synthetic-log.csv'";
    const char *folder = PF_SOURCE_DIR "/tests/timing/format-2";
    const cJSON *run = petaflow_json(text_of("%s --model '%s/auto.model.gz'", replay, folder));
    assert_near(metric(run, "replay.response_median_error"), 0.2515819, 1e-4);
    run = petaflow_json(text_of("%s --noise --model '%s/auto.model.gz'", replay, folder));
    assert_near(metric(run, "replay.response_median_error"), 0.7934680, 1e-4);
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 1, 'size': 1e8}]");
    /* It was trained on a factor of 3 for this link. */
    run = run_with(
        text_of("rses.A.stream_rate=1MB/s; transfers.correction=%s/correction.model", folder));
    assert_near(metric(run, "transfers.mean_duration_s"), 300, 0.03);
}

RUN_TESTS(TEST(every_estimator_learns_two_rates), TEST(training_repeats_and_joins_its_traces),
          TEST(a_new_element_takes_after_its_site), TEST(a_replay_is_blind_and_has_every_phase),
          TEST(each_wait_goes_to_its_phase), TEST(rows_left_out_are_counted),
          TEST(batches_are_left_out), TEST(a_bad_model_is_refused_by_name),
          TEST(models_of_format_1_still_answer_the_same),
          TEST(models_of_format_2_still_answer_the_same))
