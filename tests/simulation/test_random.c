/* Runs random scenarios, and checks what they stored from outside, knowing only what each scenario
 * says. $PETAFLOW_AUDIT_SEEDS asks for more of them, and $PETAFLOW_FIRST_SEED for others.
 * The last one's files are copied to the folder $PETAFLOW_KEEP, if that is set. */
#include "support/random_scenario.h"
#include "support/support.h"

#include <glib/gstdio.h>
#include <sqlite3.h>

/* Times agree to within this. */
#define TICK "1e-6"
#define RUN "60 '" PF_PROGRAM "' run s.json --json"

static const char views[] =
    "CREATE TEMP TABLE places AS SELECT rse, host FROM elements"
    " UNION SELECT source, source_host FROM traffic UNION SELECT destination, destination_host "
    "FROM traffic;"
    /* Each transfer that began, with the hosts of its ends. */
    "CREATE TEMP TABLE moves AS SELECT t.*, s.host AS from_host, d.host AS to_host FROM transfers t"
    " LEFT JOIN places s ON s.rse = source LEFT JOIN places d ON d.rse = destination WHERE "
    "started_s IS NOT NULL;"
    "CREATE TEMP TABLE arrivals AS SELECT * FROM moves WHERE state = 'done';"
    "CREATE INDEX temp.by_file ON arrivals(file);"
    /* The links of each, and the highest rate that those and its ends allow. */
    "CREATE TEMP TABLE hops AS SELECT id, links.* FROM arrivals JOIN links ON host IN (from_host, "
    "to_host)"
    " AND from_host != to_host AND to_host IN (SELECT host FROM links);"
    "CREATE TEMP TABLE paces AS SELECT id, min(rate) AS rate FROM (SELECT id, bandwidth AS rate "
    "FROM hops"
    " UNION ALL SELECT id, min(read_rate, stream_rate) FROM arrivals JOIN elements ON rse = source"
    " UNION ALL SELECT id, min(write_rate, stream_rate) FROM arrivals JOIN elements ON rse = "
    "destination) GROUP BY id;"
    "DELETE FROM stops WHERE from_s > (SELECT value FROM metrics WHERE name = 'run.simulated_s');"
    "CREATE TEMP TABLE downtimes AS SELECT rse, from_s, to_s FROM stops JOIN places"
    " ON (kind = 'rse' AND name = rse) OR (kind = 'host' AND name = host);"
    "CREATE TEMP TABLE obstacles AS SELECT id, from_s, to_s FROM arrivals JOIN downtimes ON rse IN "
    "(source, destination)"
    " UNION SELECT id, from_s, to_s FROM hops JOIN stops ON kind = 'link' AND name = link;"
    /* Those that took one of the transfer manager's slots. */
    "CREATE TEMP TABLE queued AS SELECT moves.*, endpoint FROM moves JOIN elements ON rse = "
    "destination"
    " WHERE ended_s > started_s AND (activity IN"
    " ('bulk', 'recall', 'carousel', 'cache', 'cold tier', 'User Subscriptions'));";

/* What a rate allows in a sample's interval, with the rounding of the baselines' programs. */
#define ALLOWED(rate)                                                                              \
    "((end_s - start_s + " TICK ") * " rate " + 10 + (SELECT total(grain_s) * " rate               \
    " + total(packet_bytes) + 2 * total(truncates) * (count(*) + 1)"                               \
    " FROM grains CROSS JOIN moves WHERE grain_s + packet_bytes + truncates > 0 AND started_s <= " \
    "end_s AND coalesce(ended_s, end_s) >= start_s))"
/* GridSim's models and ns-3 may overfill a link in the ways of those programs, if they say so. */
#define ADMITS_EXCESS                                                                              \
    "EXISTS (SELECT 1 FROM notes WHERE code IN ('model_limit', 'platform_limit') AND text LIKE "   \
    "'%more than its bandwidth%')"
#define METRIC(name) "coalesce((SELECT value FROM metrics WHERE name = '" name "'), 0)"
#define LACKS_NOTE(metric, code)                                                                   \
    "SELECT '" metric "' WHERE " METRIC(metric) " > 0 AND '" code                                  \
                                                "' NOT IN (SELECT code FROM notes)"

/* Each query finds what must not be. */
static const struct law {
    const char *name, *query;
} laws[] = {
    {"the rows add up to the metrics",
     "SELECT total(bytes), count(*) FROM arrivals HAVING total(bytes) != " METRIC(
         "transfers.bytes") " OR count(*) != " METRIC("transfers.done") " OR (SELECT count(*) "
                                                                        "FROM transfers WHERE "
                                                                        "state = 'failed') "
                                                                        "!= " METRIC(
                                                                            "transfers."
                                                                            "failed") " O"
                                                                                      "R "
                                                                                      "(S"
                                                                                      "EL"
                                                                                      "EC"
                                                                                      "T "
                                                                                      "co"
                                                                                      "un"
                                                                                      "t("
                                                                                      "*)"
                                                                                      " F"
                                                                                      "RO"
                                                                                      "M "
                                                                                      "tr"
                                                                                      "an"
                                                                                      "sf"
                                                                                      "er"
                                                                                      "s "
                                                                                      "WH"
                                                                                      "ER"
                                                                                      "E "
                                                                                      "en"
                                                                                      "de"
                                                                                      "d_"
                                                                                      "s "
                                                                                      "IS"
                                                                                      " N"
                                                                                      "UL"
                                                                                      "L)"
                                                                                      " !"
                                                                                      "="
                                                                                      " " METRIC(
                                                                                          "transfer"
                                                                                          "s."
                                                                                          "unfinish"
                                                                                          "ed")},
    {"a pair moves all that arrived, and no more than began",
     "SELECT source, destination, coalesce(t.bytes, 0) AS moved FROM moves m LEFT JOIN traffic t "
     "USING (source, destination)"
     " GROUP BY 1, 2 HAVING moved * (1 + 1e-9) + 1 < total(m.bytes * (state = 'done')) OR moved * "
     "(1 - 1e-9) - 1 > total(m.bytes)"},
    {"a link carries the traffic of its host",
     "SELECT link, (SELECT total(bytes) FROM link_series s WHERE substr(s.link, 1, 2) = l.link) "
     "AS carried,"
     " (SELECT total(bytes) FROM traffic WHERE host IN (source_host, destination_host) AND "
     "source_host != destination_host) AS sent"
     " FROM links l WHERE abs(carried - sent) > 100 AND NOT EXISTS (SELECT 1 FROM jobs WHERE name "
     "IS NOT NULL)"
     " AND 'workflow input' NOT IN (SELECT activity FROM transfers WHERE activity IS NOT NULL)"},
    {"what an element reads and writes is its traffic",
     "SELECT rse, total(read_bytes), total(written_bytes) FROM storage_series GROUP BY rse HAVING"
     " abs(total(read_bytes) - (SELECT total(bytes) FROM traffic WHERE source = rse)) > 100 OR"
     " abs(total(written_bytes) - (SELECT total(bytes) FROM traffic WHERE destination = rse)) > "
     "100"},
    {"what is kept is what arrived or is arriving",
     "SELECT total(bytes) FROM moves WHERE destination = 'KEPT' AND state IN ('done', 'active') "
     "AND NOT EXISTS"
     " (SELECT 1 FROM transfers WHERE destination = 'KEPT' AND activity IS NOT 'bulk') HAVING "
     "total(bytes) > 0 AND total(bytes) != " METRIC("storage.used_bytes[KEPT]")},
    {"no element holds more than its capacity",
     "SELECT rse, end_s, used_bytes FROM storage_series JOIN elements USING (rse) WHERE "
     "used_bytes > capacity OR used_bytes < 0"},
    {"no link exceeds its bandwidth",
     "SELECT s.link, start_s, end_s, bytes FROM link_series s JOIN links l ON substr(s.link, 1, "
     "2) = l.link"
     " WHERE policy != 'FATPIPE' AND bytes > " ALLOWED("iif(start_s >= slow_from_s, " SLOW_RATE
                                                       ", l.bandwidth)") " AND NOT " ADMITS_EXCESS},
    {"no element exceeds its bandwidth",
     "SELECT rse, start_s, end_s FROM storage_series JOIN elements USING (rse) WHERE read_bytes "
     "> " ALLOWED("read_rate") " OR written_bytes > " ALLOWED("write_rate")},
    {"no disk of the platform exceeds its bandwidth",
     "SELECT host, start_s, end_s FROM storage_series JOIN elements USING (rse) JOIN disks USING "
     "(host) WHERE uses_disk"
     " GROUP BY 1, 2 HAVING max(total(read_bytes), total(written_bytes)) > " ALLOWED("rate")},
    {"no transfer is faster than its route, nor moves through an outage",
     "SELECT id, bytes, rate, started_s, ended_s FROM arrivals JOIN paces USING (id), grains "
     "WHERE (bytes - packet_bytes) / rate - grain_s - " TICK " > ended_s - started_s -"
     " coalesce((SELECT max(0, max(min(to_s, ended_s) - max(from_s, started_s))) FROM obstacles o "
     "WHERE o.id = arrivals.id), 0)"
     " AND NOT (" ADMITS_EXCESS " AND id IN (SELECT id FROM hops))"},
    {"nothing arrives in an outage",
     "SELECT id, ended_s, from_s, to_s FROM arrivals JOIN obstacles USING (id) WHERE ended_s > "
     "from_s + " TICK " AND ended_s < to_s - " TICK},
    {"tape stands still in an outage",
     "SELECT rse, time_s FROM (SELECT rse, online_s AS time_s FROM stages UNION SELECT rse, "
     "loaded_s FROM mounts UNION"
     " SELECT rse, unloaded_s FROM mounts) JOIN downtimes USING (rse) WHERE time_s > from_s "
     "+ " TICK " AND time_s < to_s - " TICK},
    {"no drive exceeds its rate, and no library its drives",
     "SELECT rse, id FROM mounts JOIN drives USING (rse) WHERE drive > drives OR read_bytes + "
     "written_bytes > rate * (unloaded_s - loaded_s)"},
    {"nothing is deleted where that is down or closed",
     "SELECT rse, time_s, file FROM deletions JOIN (SELECT * FROM downtimes UNION SELECT name, "
     "from_s, "
     "to_s FROM stops WHERE kind = 'deletion') USING (rse) WHERE cause != 'lost' AND time_s > "
     "from_s + " TICK " AND time_s < to_s - " TICK},
    {"each metric is set once", "SELECT name FROM metrics GROUP BY name HAVING count(*) > 1"},
    {"only Rucio's transfers start at an element that is closed",
     "SELECT id, started_s FROM arrivals JOIN stops ON (kind = 'read' AND name = source) OR (kind "
     "= 'write' AND name = destination)"
     " WHERE started_s > from_s AND started_s < to_s AND (activity IS NULL OR activity IN "
     "('bulk', 'recall', 'download', 'upload',"
     " 'replication', 'job input', 'job output', 'workflow input'))"},
    {"no job runs on a host that is down",
     "SELECT id, started_s, ended_s FROM jobs JOIN sites USING (site) JOIN stops ON kind = 'host' "
     "AND stops.name = host"
     " WHERE started_s < to_s - " TICK
     " AND coalesce(ended_s, " METRIC("run.simulated_s") ") > from_s + " TICK},
    {"a file is read only where it was born or has arrived, and has not gone since",
     "SELECT id, file, source, started_s, ended_s, gone_s FROM (SELECT r.*, (SELECT max(time_s) "
     "FROM deletions d WHERE"
     " d.file = r.file AND rse = r.source AND time_s < r.ended_s) AS gone_s FROM arrivals r WHERE "
     "file IS NOT NULL AND source LIKE 'R_'"
     " AND activity IS NOT 'workflow input') r WHERE (gone_s IS NOT NULL OR source NOT IN (SELECT "
     "rse FROM births)) AND NOT EXISTS"
     " (SELECT 1 FROM arrivals w WHERE w.file = r.file AND w.destination = r.source AND w.ended_s "
     "BETWEEN coalesce(gone_s, 0) AND"
     " r.started_s AND w.activity IS NOT 'recall' AND (w.activity IS NOT NULL OR w.source LIKE "
     "'users@%'))"},
    {"no pair exceeds its slots, and no endpoint FTS's limit",
     "SELECT a.id, a.started_s, name, value FROM queued a JOIN limits JOIN queued b ON "
     "b.started_s <= a.started_s AND b.ended_s > a.started_s"
     " AND iif(name = 'slots', a.source = b.source AND a.destination = b.destination, a.endpoint "
     "= b.endpoint) GROUP BY a.id HAVING count(*) > value"},
    {"no site exceeds its slots",
     "SELECT a.id, slots FROM jobs a JOIN sites USING (site) JOIN jobs b ON b.site = a.site AND "
     "b.started_s <= a.started_s AND"
     " b.ended_s > a.started_s GROUP BY a.id HAVING count(*) > slots"},
    {"whatever failed, was left or was destroyed has a note",
     LACKS_NOTE("transfers.failed", "transfers_failed") " UNION " LACKS_NOTE(
         "jobs.failed",
         "jobs_"
         "faile"
         "d") " UNION " LACKS_NOTE("transfers.unfinished",
                                   "work_unfinished") " UNION " LACKS_NOTE("rules.stuck",
                                                                           "work_unfinished") " UNI"
                                                                                              "ON"
                                                                                              " " LACKS_NOTE("rules.expired_unfinished", "rules_expired") " UNION " LACKS_NOTE(
                                                                                                  "files."
                                                                                                  "lost",
                                                                                                  "files_"
                                                                                                  "lost") " U"
                                                                                                          "NI"
                                                                                                          "ON"
                                                                                                          " " LACKS_NOTE("deletions.last_copies", "last_copies_deleted") " UNION " LACKS_NOTE(
                                                                                                              "downloads.unserved",
                                                                                                              "transfers_failed")},
    /* Daemons take up to two hours to follow a change, and the repairer up to a day to give up. */
    {"the run ends when its work does",
     "SELECT max(time_s), " METRIC(
         "run.simulated_s") " AS end_s FROM (SELECT ended_s AS time_s FROM transfers UNION SELECT "
                            "ended_s FROM jobs"
                            " UNION SELECT unloaded_s FROM mounts UNION SELECT time_s FROM "
                            "deletions UNION SELECT removed_s FROM rules"
                            " UNION SELECT time_s FROM appointments UNION SELECT 6000) HAVING "
                            "end_s > max(time_s) + iif(" METRIC(
                                "rules.stuck") " > 0, 86400, 3 * 3600) AND (SELECT "
                                               "json_extract(scenario, '$.duration') FROM runs) = "
                                               "'unlimited'"}};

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
    execute(database, views);
    int breaches = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(laws); i++) {
        g_autoptr(GString) row = g_string_new("");
        int status = sqlite3_exec(database, laws[i].query, keep_first_row, row, NULL);
        if (status != SQLITE_OK && status != SQLITE_ABORT)
            fail_msg("%s: %s", laws[i].name, sqlite3_errmsg(database));
        if (row->len)
            print_error("seed %u (%s): not true that %s:%s\n", seed, scenario->model, laws[i].name,
                        row->str);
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
    guint32 unclean = 0;
    for (guint32 seed = first; seed < first + audit_seeds(300); seed++)
        unclean += !is_clean(seed);
    if (g_getenv("PETAFLOW_KEEP"))
        run_program("cp", text_of("-r . '%s'", g_getenv("PETAFLOW_KEEP")));
    assert_int_equal(unclean, 0);
}

RUN_TESTS(TEST(random_scenarios_obey_every_law))
