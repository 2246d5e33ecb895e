/* Whatever a log seems to show, more slots or faster storage never make the total slower, and n
 * times the slots are at most n times as fast. */
#include "base/chance/random.h"
#include "estimate/timing/load_law.h"
#include "support/support.h"

#include <gsl/gsl_randist.h>

enum { BURSTS = 60, MOST_FILES = 16 };

typedef enum trap { IDLE_IS_SLOW, RARE_COLLAPSE, SQUARE_LAW, ZIGZAG, TRAPS } trap;

static double slowness(trap kind, int files)
{
    switch (kind) {
    case IDLE_IS_SLOW:
        return files < 6 ? 60 : 1;
    case RARE_COLLAPSE:
        return files == MOST_FILES ? 500 : sqrt(files);
    case SQUARE_LAW:
        return files * files;
    default:
        return files % 4 < 2 ? 10 * files : 1;
    }
}

/* Bursts of files from A to B, whose queue and storage both follow the trap. */
static void write_log(trap kind, guint32 seed)
{
    pf_random state = pf_random_stream(seed, "test", "log");
    gsl_rng random = pf_random_as_gsl(&state);
    g_autoptr(GString) log = g_string_new("source,destination,size,t_submit,t_start,t_end\n");
    for (int burst = 0; burst < BURSTS; burst++) {
        int files = burst % 25 == 9 ? MOST_FILES : 1 + (int)pf_random_below(&state, 12);
        double submit_s = 1e5 * burst, start_s = submit_s + 0.1 * slowness(kind, files);
        for (int i = 0; i < files; i++)
            g_string_append_printf(log, "A,B,1e6,%.0f,%.3f,%.3f\n", submit_s, start_s,
                                   start_s + 10 * slowness(kind, files) *
                                                 gsl_ran_lognormal(&random, 0, 0.1));
    }
    write_file("log.csv", log->str);
}

static void write_scenario(void)
{
    g_autoptr(GString) rows = g_string_new("source,destination,size,t_submit\n");
    for (int i = 0; i < 480; i++)
        g_string_append(rows, "A,B,1e6,0\n");
    write_file("rows.csv", rows->str);
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 480, 'size': 1e6}]");
}

static double total_s(const char *changes, int slots, double speedup)
{
    return metric(run_with(text_of("rses.A.model=m; rses.B.model=m; rses.A.speedup=%g; "
                                   "transfers.slots=%d; %s",
                                   speedup, slots, changes)),
                  "transfers.last_end_s");
}

static void check_rules(const char *changes)
{
    static const int slots[] = {1, 4, 6, 16, 40};
    double before_s = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(slots); i++) {
        double now_s = total_s(changes, slots[i], 1);
        /* The last round may run at the pace of a full one. */
        assert_true(!i || now_s <= before_s * (1 + slots[i] / 480.0));
        assert_true(!i || now_s * slots[i] >= before_s * slots[i - 1] * (1 - 1e-6));
        before_s = now_s;
    }
    assert_true(total_s(changes, 40, 3) <= before_s);
}

static void no_log_and_no_estimator_breaks_the_rules(void **state)
{
    static const char *const estimators[] = {"auto", "linear", "cart",  "svr",
                                             "ann",  "boost",  "globem"};
    static const char *const ways[] = {
        "transfers.learned_queue=true", "transfers.learned_queue=false",
        "workloads.0={'type': 'trace', 'file': 'rows.csv', 'queue': true}"};
    write_scenario();
    for (guint32 seed = 0; seed < audit_seeds(2 * G_N_ELEMENTS(estimators)); seed++) {
        write_log(seed % TRAPS, seed);
        petaflow_json(text_of("train log.csv -o m --estimator %s",
                              estimators[seed % G_N_ELEMENTS(estimators)]));
        check_rules(ways[seed % G_N_ELEMENTS(ways)]);
    }
}

/* The size also lengthens the time, and large files meet more load. */
static void the_law_finds_known_exponents(void **state)
{
    enum { ROWS = 1000 };
    float x[ROWS], y[ROWS];
    pf_in_flight loads[ROWS];
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    pf_random random = pf_random_stream(1, "test", "loads");
    for (uint32_t i = 0; i < ROWS; i++) {
        float source = 1 + (float)pf_random_below(&random, 100);
        float destination = 1 + (float)pf_random_below(&random, 30);
        x[i] = (float)pf_random_uniform(&random) + source / 50;
        y[i] = x[i] + 0.5F * logf((source + 7) / 8) + 0.3F * logf(destination);
        loads[i] = (pf_in_flight){{source, destination, 1}, 1e9F};
        g_array_append_val(rows, i);
    }
    const pf_load_law law =
        pf_load_law_fit(&(pf_samples){.shape = {1, 0}, .x = x, .y = y}, loads, rows);
    assert_near(pf_load_law_at(&law, &(pf_in_flight){{25, 1, 1}, 1e9F}), 0.5 * log(4), 0.01);
    assert_near(pf_load_law_at(&law, &(pf_in_flight){{1, 9000, 1}, 1e9F}), 0.3 * log(30), 0.01);
}

static void a_collapse_is_learned_as_a_plateau(void **state)
{
    write_scenario();
    write_log(SQUARE_LAW, 1);
    petaflow_json("train log.csv -o m --estimator linear");
    const char *alone = "transfers.learned_queue=false";
    assert_near(total_s(alone, 12, 1), total_s(alone, 2, 1), 1e-3);
}

/* Nothing in a run changes when a log's rows are issued, so its replay may use what slots may not.
 */
static void only_a_replay_knows_that_idle_was_slow(void **state)
{
    write_scenario();
    write_log(IDLE_IS_SLOW, 1);
    assert_mentions(petaflow("train log.csv -o m --estimator cart").out, "with demand");
    assert_true(metric(petaflow_json("replay log.csv --model m"), "replay.median_error") < 0.1);
    const cJSON *rows = rows_of("transfers");
    int slow = 0;
    for (int i = 0; i < cJSON_GetArraySize(rows); i++)
        slow += number_in(rows, i, "ended_s") - number_in(rows, i, "started_s") > 300;
    assert_in_range(slow, 40, 120);
    const char *alone = "transfers.learned_queue=false";
    assert_near(total_s(alone, 1, 1), 10 * total_s(alone, 10, 1), 1e-6);
}

static void a_model_of_format_1_gets_a_note_beside_slots(void **state)
{
    write_scenario();
    const char *old = "rses.A.model=" PF_SOURCE_DIR "/tests/timing/format-1/linear.model.gz";
    assert_mentions(notes_of(run_with(text_of("%s; transfers.slots=2", old)), "model_limit"),
                    "linear.model.gz|train it again");
    assert_null(strstr(notes_of(run_with(text_of("%s; transfers.slots=480", old)), "model_limit"),
                       "train it again"));
    write_log(SQUARE_LAW, 1);
    petaflow_json("train log.csv -o m --estimator linear");
    assert_null(strstr(notes_of(run_with("rses.A.model=m; transfers.slots=2"), "model_limit"),
                       "train it again"));
}

RUN_TESTS(TEST(no_log_and_no_estimator_breaks_the_rules), TEST(the_law_finds_known_exponents),
          TEST(a_collapse_is_learned_as_a_plateau), TEST(only_a_replay_knows_that_idle_was_slow),
          TEST(a_model_of_format_1_gets_a_note_beside_slots))
