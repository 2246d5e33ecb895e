/* Runs random scenarios, and checks what they stored from outside, knowing only what each scenario
 * says. $PETAFLOW_AUDIT_SEEDS asks for more of them, and $PETAFLOW_FIRST_SEED for others.
 * The last one's files are copied to the folder $PETAFLOW_KEEP, if that is set. */
#include "engine/simgrid/packets.h"
#include "support/random_scenario.h"
#include "support/support.h"

#include <glib/gstdio.h>
#include <sqlite3.h>

#define RUN "60 '" PF_PROGRAM "' run s.json --json"

/* The views of laws.sql, and then each law: its name, a new line, and its query. */
static GStrv laws;

static void execute(sqlite3 *database, const char *sql)
{
    if (sqlite3_exec(database, sql, NULL, NULL, NULL) != SQLITE_OK)
        fail_msg("%s: %.200s", sqlite3_errmsg(database), sql);
}

static int keep_first_row(void *text, int count, char **cells, char **names)
{
    for (int i = 0; i < count; i++)
        g_string_append_printf(text, " %.30s=%s", names[i], cells[i] ? cells[i] : "NULL");
    return 1;
}

/* Prints each law that the stored run breaks, and returns how many. */
static int count_breaches(const random_scenario *scenario, guint32 seed)
{
    sqlite3 *database = NULL;
    assert_int_equal(sqlite3_open("petaflow.db", &database), SQLITE_OK);
    execute(database, "PRAGMA temp_store = MEMORY");
    execute(database, random_scenario_tables);
    execute(database, scenario->facts->str);
    execute(database, laws[0]);
    int breaches = 0;
    for (char **law = laws + 1; *law; law++) {
        int name_length = (int)strcspn(*law, "\n");
        g_autoptr(GString) row = g_string_new("");
        int status = sqlite3_exec(database, *law + name_length, keep_first_row, row, NULL);
        if (status != SQLITE_OK && status != SQLITE_ABORT)
            fail_msg("%.*s: %s", name_length, *law, sqlite3_errmsg(database));
        if (row->len)
            print_error("seed %u (%s): not true that %.*s:%s\n", seed, scenario->model, name_length,
                        *law, row->str);
        breaches += row->len > 0;
    }
    sqlite3_close(database);
    return breaches;
}

/* cm02 computes the same rates, by SimGrid's solver. */
static bool agrees_with_cm02(guint32 seed, const char *own_json)
{
    static const char *const names[] = {
        "transfers.done",       "transfers.failed",          "transfers.bytes",
        "transfers.last_end_s", "transfers.mean_duration_s", "jobs.mean_time_s",
        "run.simulated_s"};
    g_autoptr(cJSON) own = cJSON_Parse(own_json);
    g_autoptr(cJSON) other = cJSON_Parse(
        run_program("timeout", RUN " --set network=cm02 --set results.detail=summary").out);
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        double a = metric(own, names[i]), b = metric(other, names[i]);
        if (isnan(a) != isnan(b) || fabs(a - b) > 0.001 * a) {
            print_error("seed %u: %s is %.9g under flow, and %.9g under cm02\n", seed, names[i], a,
                        b);
            return false;
        }
    }
    return true;
}

static bool is_clean(guint32 seed)
{
    random_scenario scenario = write_random_scenario(seed);
    if (g_str_equal(scenario.model, "ns-3") && !pf_sg_has_ns3()) {
        g_string_free(scenario.facts, TRUE);
        return true;
    }
    g_unlink("petaflow.db");
    outcome run = run_program("timeout", RUN);
    bool is_stuck = run.status == 1 && !strstr(run.err, "audit") &&
                    (strstr(run.err, "stuck") || strstr(run.err, "the workflow failed"));
    bool has_ended = run.status == 0 || (is_stuck && scenario.may_stick);
    if (!has_ended)
        print_error("seed %u (%s): status %d: %.900s\n", seed, scenario.model, run.status, run.err);
    bool obeys = has_ended && count_breaches(&scenario, seed) == 0;
    g_string_free(scenario.facts, TRUE);
    return obeys && (!g_str_equal(scenario.model, "flow") || agrees_with_cm02(seed, run.out));
}

static void random_scenarios_obey_every_law(void **state)
{
    const char *given = g_getenv("PETAFLOW_FIRST_SEED");
    guint32 first = given ? (guint32)g_ascii_strtoull(given, NULL, 10) : 1;
    laws = g_strsplit(read_file(PF_SOURCE_DIR "/tests/simulation/laws.sql"), "\n-- law: ", -1);
    assert_true(g_strv_length(laws) > 1);
    guint32 unclean = 0;
    for (guint32 seed = first; seed < first + audit_seeds(300); seed++)
        unclean += !is_clean(seed);
    if (g_getenv("PETAFLOW_KEEP"))
        run_program("cp", text_of("-r . '%s'", g_getenv("PETAFLOW_KEEP")));
    assert_int_equal(unclean, 0);
}

RUN_TESTS(TEST(random_scenarios_obey_every_law))
