#include "results/store.h"
#include "simulation/components.h"
#include "support/support.h"

#include "support/background.h"
#include <glib/gstdio.h>
#include <signal.h>
#include <sqlite3.h>

static void change_sqlite(const char *path, const char *sql)
{
    sqlite3 *db = NULL;
    assert_int_equal(sqlite3_open(path, &db), SQLITE_OK);
    assert_int_equal(sqlite3_exec(db, sql, NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(db);
}

static void both_databases_hold_the_same_rows(void **state)
{
    write_chain_scenario(
        "'duration': '40h', 'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B',"
        "'count': 45000, 'size': {'distribution': 'exponential', 'mean': '350MB'}}]");
    const char *name = "\"=é'); DROP TABLE runs; --\t\\\\N,\"";
    const char *const targets[] = {"same.db", server_url};
    for (size_t i = 0; i < 2; i++)
        petaflow_json(text_of("run s.json --db %s --set name=%s --set rses.1.name=%s --set "
                              "workloads.0.destination=%s",
                              targets[i], name, name, name));
    g_autoptr(pf_schema) schema = pf_whole_schema();
    for (guint i = 0; i < schema->tables->len; i++) {
        const pf_record_type *type = schema->tables->pdata[i];
        if (type == &pf_metric_records)
            continue; /* CPU time differs */
        const char *rows = petaflow(text_of("export 1 %s --db same.db", type->name)).out;
        assert_mentions(rows, "run_id,");
        assert_true(
            strcmp(rows, petaflow(text_of("export 1 %s --db %s", type->name, server_url)).out) ==
            0);
    }
    const char *transfers = petaflow(text_of("export 1 transfers --db %s", server_url)).out;
    assert_mentions(transfers, "\n1,45000,A,\"'=é'); DROP TABLE runs; --\t\\N,\",|,,,queued,,,1\n");
    assert_string_equal(
        strstr(petaflow("export 1 metrics --db same.db").out, "run.simulated_s"),
        strstr(petaflow(text_of("export 1 metrics --db %s", server_url)).out, "run.simulated_s"));
    assert_mentions(petaflow(text_of("runs --db %s", server_url)).out,
                    "DROP TABLE runs; --\\x09|done");
}

static void starting_the_server_again_gives_the_same_url(void **state)
{
    assert_string_equal(run_program(POSTGRES, "start").out, text_of("%s\n", server_url));
    assert_mentions(server_url, "@127.0.0.1:");
}

static void no_message_shows_a_password(void **state)
{
    write_chain_scenario("'seed': 1");
    const char *server = strchr(server_url, '@') + 1;
    const char *const targets[] = {text_of("postgresql://petaflow:hunter2@%s", server),
                                   text_of("postgresql://petaflow@%s?password=hunter2", server),
                                   text_of("postgresql://petaflow:x@hunter2@%s", server),
                                   text_of("postgresql://petaflow:hunter2/x@%s", server),
                                   text_of("postgresql://petaflow:hunter2?x@%s", server),
                                   text_of("postgresql://petaflow:hunter2?x=y@%s", server),
                                   text_of("postgresql://petaflow:hunter2%%zz@%s", server),
                                   text_of("mysql://petaflow:hunter2@%s", server),
                                   "'host=127.0.0.1 password=hunter2'"};
    for (size_t i = 0; i < G_N_ELEMENTS(targets); i++) {
        outcome result = petaflow(text_of("run s.json --db %s", targets[i]));
        assert_int_equal(result.status, 2);
        assert_string_equal(result.out, "");
        assert_null(strstr(result.err, "hunter2"));
    }
    assert_mentions(petaflow(text_of("run s.json --db %s", server_url)).err,
                    "petaflow:***@127.0.0.1");
}

static void a_foreign_or_newer_database_is_left_alone(void **state)
{
    write_chain_scenario("'seed': 1");
    assert_refused("run s.json --db p.xml", "p.xml|not a database");
    assert_string_equal(read_file("p.xml"), chain_platform);
    change_sqlite("other.db", "CREATE TABLE transfers (mine)");
    assert_refused("run s.json --db other.db", "other.db|already exists");
    assert_refused("runs --db other.db", "no petaflow results");
    petaflow_json("run s.json --db newer.db");
    change_sqlite("newer.db", "UPDATE petaflow_schema SET version = 999");
    const char *before = run_program("cksum", "newer.db").out;
    assert_refused("run s.json --db newer.db", "newer.db|version 999");
    assert_string_equal(run_program("cksum", "newer.db").out, before);
    assert_refused("runs --db absent.db", "absent.db");
    assert_false(g_file_test("absent.db", G_FILE_TEST_EXISTS));
}

static void a_database_of_the_fourth_schema_opens_whole(void **state)
{
    change_sqlite("four.db", read_file(PF_SOURCE_DIR "/tests/results/schema-4.sql"));
    const cJSON *both = petaflow_json("compare 1 2 --db four.db");
    assert_near(number_at(both, "metrics/transfers.done/0/seeds"), 2, 0);
    assert_mentions(notes_of(both, "fitted_value"), "derived from a trace");
    petaflow_json("export 2 --db four.db --pack four");
    assert_near(metric(petaflow_json("run four/scenario.json --db four.db"), "transfers.bytes"),
                3e9, 0);
}

static void a_database_of_the_third_schema_opens_whole(void **state)
{
    change_sqlite("three.db", read_file(PF_SOURCE_DIR "/tests/results/schema-3.sql"));
    const char *holdups = petaflow("export 2 holdups --db three.db").out;
    assert_mentions(holdups, "\n2,link,transatlantic_UP,");
    assert_mentions(petaflow("compare 1 2 --db three.db").out, "transatlantic.bandwidth");
    assert_int_equal(petaflow("report --db three.db -o three.html").status, 0);
    assert_mentions(read_file("three.html"), "of 2 points");
    assert_string_equal(petaflow("export 2 notes --db three.db").out, "run_id,code,text\n");
    petaflow_json("run " SHIPPED("two-sites.json") " --db three.db");
    assert_mentions(petaflow("export 3 inputs --db three.db").out, "two-sites.xml");
    assert_string_equal(petaflow("export 2 holdups --db three.db").out, holdups);
}

static void a_database_of_the_second_schema_opens_whole(void **state)
{
    change_sqlite("two.db", read_file(PF_SOURCE_DIR "/tests/results/schema-2.sql"));
    const char *series = petaflow("export 1 tape_series --db two.db").out;
    assert_mentions(series, "\n1,TAPE,600,1200,");
    assert_string_equal(petaflow("export 1 holdups --db two.db").out,
                        "run_id,kind,element,held_s,waited_s\n");
    assert_int_equal(petaflow("report --db two.db -o two.html").status, 0);
    assert_int_equal(
        petaflow("sweep '" PF_SOURCE_DIR "/workloads/two-sites.json' --seeds 1 --db two.db").status,
        0);
    assert_string_equal(petaflow("export 1 tape_series --db two.db").out, series);
    assert_mentions(petaflow("export 2 traffic --db two.db").out, "2,CERN_DISK,BNL_DISK,");
}

static void a_database_of_the_first_schema_opens_whole(void **state)
{
    change_sqlite("old.db", read_file(PF_SOURCE_DIR "/tests/results/schema-1.sql"));
    const char *transfers = petaflow("export 1 transfers --db old.db").out;
    assert_mentions(transfers, "CERN_DISK,BNL_DISK");
    const char *no_mounts = petaflow("export 1 mounts --db old.db").out;
    assert_true(g_str_has_prefix(no_mounts, "run_id,rse,id,drive,"));

    const char *tape = PF_SOURCE_DIR "/workloads/tape-overfill.json --set duration=1h";
    assert_int_equal(petaflow(text_of("run %s --db old.db", tape)).status, 0);
    assert_string_equal(petaflow("export 1 transfers --db old.db").out, transfers);
    assert_string_equal(petaflow("export 1 mounts --db old.db").out, no_mounts);
    assert_mentions(petaflow("export 2 mounts --db old.db").out, "2,TAPE,1,1,");

    /* PostgreSQL, after the newer tables are taken out again. */
    assert_int_equal(petaflow(text_of("run %s --db %s", tape, server_url)).status, 0);
    transfers = petaflow(text_of("export 1 transfers --db %s", server_url)).out;
    const char *sql =
        "UPDATE petaflow_schema SET version = 1; DROP TABLE petaflow_locks, input_contents";
    g_autoptr(pf_schema) schema = pf_whole_schema();
    for (guint i = 0; i < schema->tables->len; i++) {
        const pf_record_type *type = schema->tables->pdata[i];
        sql = type->added_in ? text_of("%s; DROP TABLE %s", sql, type->name) : sql;
    }
    assert_int_equal(run_program("psql", text_of("-q %s -c '%s'", server_url, sql)).status, 0);
    assert_string_equal(petaflow(text_of("export 1 mounts --db %s", server_url)).out, no_mounts);
    assert_int_equal(petaflow(text_of("run %s --db %s", tape, server_url)).status, 0);
    assert_string_equal(petaflow(text_of("export 1 transfers --db %s", server_url)).out, transfers);
    assert_mentions(petaflow(text_of("export last mounts --db %s", server_url)).out, ",TAPE,1,1,");
    petaflow_json(text_of("export last --pack tape --db %s", server_url));
    assert_mentions(read_file("tape/scenario.json"), "\"1h\"");
}

static void refuse_row(void *context, const pf_cell *row)
{
    fail_msg("a row of run %s is left", row[0].text);
}

static void a_discarded_run_leaves_no_row(void **state)
{
    const char *const targets[] = {"discarded.db", server_url};
    for (size_t i = 0; i < G_N_ELEMENTS(targets); i++) {
        g_auto(pf_error) err = {0};
        g_autoptr(pf_store) store = NULL;
        int64_t run = 0;
        assert_int_equal(pf_store_open(&store, pf_whole_schema(), targets[i], PF_STORE_WRITE, &err),
                         0);
        assert_int_equal(
            pf_store_begin_run(store, &(pf_run_facts){"doomed", 1, "{}", ""}, &run, &err), 0);
        assert_int_equal(
            pf_store_append(store, run, &pf_note_records, &(pf_note_record){"a", "b"}, 1, &err), 0);
        assert_mentions(petaflow(text_of("runs --db %s", targets[i])).out, "doomed");
        assert_int_equal(pf_store_discard_run(store, run, &err), 0);
        assert_null(strstr(petaflow(text_of("runs --db %s", targets[i])).out, "doomed"));
        assert_int_equal(
            pf_store_export(store, run, "notes", &(pf_row_visitor){.row = refuse_row}, &err), 0);
    }
}

static void runs_can_share_a_new_database(void **state)
{
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 30000, 'size': 1}]");
    GPid children[4];
    for (size_t i = 0; i < G_N_ELEMENTS(children); i++)
        children[i] = start_petaflow("run s.json --db shared.db");
    for (size_t i = 0; i < G_N_ELEMENTS(children); i++)
        assert_int_equal(status_of(children[i]), 0);
    for (int id = 1; id <= 4; id++)
        assert_mentions(petaflow(text_of("export %d transfers --db shared.db", id)).out,
                        text_of("\n%d,30000,", id));
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(both_databases_hold_the_same_rows),
                                       TEST(starting_the_server_again_gives_the_same_url),
                                       TEST(no_message_shows_a_password),
                                       TEST(a_foreign_or_newer_database_is_left_alone),
                                       TEST(a_database_of_the_first_schema_opens_whole),
                                       TEST(a_database_of_the_second_schema_opens_whole),
                                       TEST(a_database_of_the_third_schema_opens_whole),
                                       TEST(a_database_of_the_fourth_schema_opens_whole),
                                       TEST(a_discarded_run_leaves_no_row),
                                       TEST(runs_can_share_a_new_database)};
    return cmocka_run_group_tests(tests, start_server, stop_server);
}
