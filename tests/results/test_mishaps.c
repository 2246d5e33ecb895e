/* Whatever ends a run, earlier results stay whole, it is never done, and the next one works. */
#include "support/background.h"

#include <signal.h>
#include <sqlite3.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *first_rows;

static void run_briefly(const char *target)
{
    write_chain_scenario("'name': 'brief', 'workloads': [{'type': 'transfers', 'source': 'A', "
                         "'destination': 'B', 'count': 100, 'size': 1}]");
    petaflow_json(text_of("run s.json --db %s", target));
}

static void write_endless_scenario(const char *target)
{
    run_briefly(target);
    first_rows = petaflow(text_of("export 1 transfers --db %s", target)).out;
    write_chain_scenario("'name': 'endless', 'workloads': [{'type': 'transfers', 'source': 'A', "
                         "'destination': 'B', 'count': 1e9, 'size': 1}]");
}

/* It returns once rows are being stored. */
static GPid start_endless_run(const char *target)
{
    write_endless_scenario(target);
    GPid child = start_petaflow(text_of("run s.json --db %s", target));
    await_output(text_of("export last runs --db %s", target), "endless");
    await_output(text_of("export last transfers --db %s", target), ",20000,");
    return child;
}

static void assert_nothing_lost(const char *target, const char *status)
{
    const char *left = text_in(
        json_at(petaflow_json(text_of("export last runs --db %s", target)), "rows"), 0, "status");
    assert_mentions(status, left);
    assert_string_equal(petaflow(text_of("export 1 transfers --db %s", target)).out, first_rows);
    run_briefly(target);
    assert_mentions(petaflow(text_of("export last runs --db %s", target)).out, ",brief,done,");
}

static void an_interrupted_run_is_stored_as_such(void **state)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    signal(SIGHUP, SIG_DFL);
    for (size_t i = 0; i < G_N_ELEMENTS(signals); i++) {
        GPid child = start_endless_run("stopped.db");
        kill(child, signals[i]);
        assert_int_equal(status_of(child), 1);
        assert_mentions(petaflow("export last metrics --db stopped.db").out,
                        "transfers.unfinished");
        assert_nothing_lost("stopped.db", "interrupted");
    }
}

static void a_killed_run_harms_no_other(void **state)
{
    const char *const targets[] = {"killed.db", server_url};
    for (size_t i = 0; i < G_N_ELEMENTS(targets); i++) {
        GPid child = start_endless_run(targets[i]);
        kill(child, SIGKILL);
        assert_int_equal(status_of(child), -1);
        await_output(text_of("export last runs --db %s", targets[i]),
                     "process ended before the run did");
        assert_nothing_lost(targets[i], "failed");
    }
}

static void change_database(const char *target, const char *sql)
{
    sqlite3 *db = NULL;
    if (target == server_url) {
        assert_int_equal(run_program("psql", text_of("-q %s -c '%s'", target, sql)).status, 0);
        return;
    }
    assert_int_equal(sqlite3_open(target, &db), SQLITE_OK);
    sqlite3_busy_timeout(db, 60000);
    assert_int_equal(sqlite3_exec(db, sql, NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(db);
}

/* As those of schemas 1 to 3 are. */
static void a_run_without_a_lock_lives_while_the_database_is_open(void **state)
{
    const char *const targets[] = {"lockless.db", server_url};
    for (size_t i = 0; i < G_N_ELEMENTS(targets); i++) {
        const char *last = text_of("export last runs --db %s", targets[i]);
        GPid child = start_endless_run(targets[i]);
        change_database(targets[i], "DELETE FROM petaflow_locks");
        assert_mentions(petaflow(last).out, ",running,");
        kill(child, SIGKILL);
        assert_int_equal(status_of(child), -1);
        await_output(last, ",failed,");
    }
    change_database("old.db", read_file(PF_SOURCE_DIR "/tests/results/schema-3.sql"));
    change_database("old.db", "UPDATE runs SET status = 'running' WHERE id = 2");
    const char *digest = run_program("sha256sum", "old.db").out;
    assert_mentions(petaflow("export 2 runs --db old.db").out, ",failed,");
    assert_string_equal(run_program("sha256sum", "old.db").out, digest);
}

/* As a user whom the permissions of files bind, which root is not. */
static outcome without_privilege(const char *arguments)
{
    return geteuid() ? petaflow(arguments)
                     : run_program("setpriv", text_of("--bounding-set=-dac_override '%s' %s",
                                                      PF_PROGRAM, arguments));
}

static void a_read_only_folder_is_read_and_named(void **state)
{
    assert_int_equal(mkdir("shelf", 0700), 0);
    GPid child = start_endless_run("shelf/killed.db");
    kill(child, SIGKILL);
    assert_int_equal(status_of(child), -1);
    run_briefly("shelf/whole.db");
    assert_int_equal(run_program("chmod", "-R a-w shelf").status, 0);
    assert_mentions(without_privilege("runs --db shelf/whole.db").out, "done");
    assert_mentions(without_privilege("export 2 runs --db shelf/killed.db").out,
                    ",endless,failed,");
    const char *const writers[] = {"run s.json --db shelf/whole.db", "run s.json --db shelf/new.db",
                                   "init two-sites -o shelf/a/b",
                                   "report --db shelf/whole.db -o shelf/r.html",
                                   "export 1 --db shelf/whole.db --pack shelf/a"};
    for (size_t i = 0; i < G_N_ELEMENTS(writers); i++) {
        outcome result = without_privilege(writers[i]);
        assert_int_equal(result.status, 2);
        assert_mentions(result.err, "Permission denied");
    }
    assert_int_equal(run_program("chmod", "-R u+w shelf").status, 0);
}

static void a_reader_blocks_no_writer(void **state)
{
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 9000, 'size': 1}]");
    petaflow_json("run s.json --db read.db");
    int paused = -1;
    GPid child = 0;
    const char *const words[] = {PF_PROGRAM, "export", "1", "transfers", "--db", "read.db", NULL};
    assert_true(g_spawn_async_with_pipes(NULL, (char **)words, NULL, G_SPAWN_DO_NOT_REAP_CHILD,
                                         NULL, NULL, &child, NULL, &paused, NULL, NULL));
    assert_int_equal(read(paused, (char[1]){0}, 1), 1);
    run_briefly("read.db");
    assert_int_equal(run_program("cp", "read.db copy.db").status, 0);
    assert_mentions(petaflow("export 2 runs --db copy.db").out, ",brief,done,");
    close(paused);
    status_of(child);

    sqlite3 *db = NULL;
    assert_int_equal(sqlite3_open("read.db", &db), SQLITE_OK);
    assert_int_equal(sqlite3_exec(db, "BEGIN; SELECT count(*) FROM runs", NULL, NULL, NULL),
                     SQLITE_OK);
    outcome result = petaflow("run s.json --db read.db");
    sqlite3_close(db);
    assert_int_equal(result.status, 0);
    assert_mentions(result.err, "read.db-wal");
}

/* Each has a policy that never returns. */
static GPid start_stuck(const char *command, const char *target)
{
    GPid child = start_petaflow(text_of(
        "%s " SHIPPED(
            "full-cache.json") " --plugin stuck.so --set rses.CACHE.eviction=thrifty --db %s",
        command, target));
    for (int tries = 0; unlink("is-stuck") < 0; tries++) {
        assert_true(tries < 3000);
        g_usleep(20000);
    }
    return child;
}

static void a_stuck_run_is_alive_until_a_signal_ends_it(void **state)
{
    write_file(
        "stuck.c",
        text_of("#include <fcntl.h>\n#include <unistd.h>\n%s",
                replaced(read_file(PF_SOURCE_DIR "/examples/plugin/thrifty.c"),
                         "return replica->used_s",
                         "creat(\"is-stuck\", 0600); for (;;) pause(); return replica->used_s")));
    assert_int_equal(
        run_program("cc", "-shared -fPIC '-I" PF_SOURCE_DIR "/include' stuck.c -o stuck.so").status,
        0);
    const char *const targets[] = {"stuck.db", server_url, "swept.db"};
    GPid children[G_N_ELEMENTS(targets)];
    for (size_t i = 0; i < G_N_ELEMENTS(targets); i++) {
        children[i] = start_stuck(i < 2 ? "run" : "sweep --seeds 1", targets[i]);
        assert_mentions(petaflow(text_of("export last runs --db %s", targets[i])).out, ",running,");
        /* Twice, as `timeout` sends it. The second must not kill the process. */
        kill(children[i], SIGTERM);
        g_usleep(50000);
        kill(children[i], SIGTERM);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(targets); i++) {
        assert_int_equal(status_of(children[i]), 1);
        await_output(text_of("export last runs --db %s", targets[i]), ",failed,");
    }
}

static void a_sweep_that_is_ended_in_its_checks_says_so(void **state)
{
    assert_int_equal(mkfifo("slow.csv", 0600), 0);
    write_json("slow.json",
               "{'petaflow': 1, 'workloads': [{'type': 'trace', 'file': 'slow.csv'}]}");
    /* Opening the pipe returns once the check is reading it. */
    write_file("end.sh",
               "'" PF_PROGRAM "' sweep slow.json --seeds 2 & exec 3> slow.csv; kill $!; wait $!");
    outcome result = run_program("sh", "end.sh");
    assert_int_equal(result.status, 1);
    assert_string_equal(
        result.err,
        "petaflow: interrupted; the same command goes on from the runs that are done\n");
}

/* A limit on the size of files fails a write in the middle, as a full disk does. */
static outcome with_little_room(const char *arguments, int blocks)
{
    write_file("cramped", text_of("ulimit -f %d; exec '%s' %s", blocks, PF_PROGRAM, arguments));
    return run_program("sh", "cramped");
}

static void a_full_disk_fails_the_run(void **state)
{
    write_endless_scenario("full.db");
    outcome result = with_little_room("run s.json --db full.db", 6000);
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "full.db: storing results failed");
    assert_nothing_lost("full.db", "failed");
}

static void assert_only_the_earlier_output(void)
{
    assert_string_equal(run_program("ls", "-A out").out, "t.csv\n");
    assert_string_equal(read_file("out/t.csv"), "earlier");
}

static void an_output_is_whole_or_absent(void **state)
{
    assert_int_equal(mkdir("out", 0700), 0);
    write_file("out/t.csv", "earlier");
    outcome result = with_little_room("import " SHIPPED("synthetic-trace.csv") " -o out/t.csv", 20);
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "writing failed");
    assert_only_the_earlier_output();

    /* A pipe takes this much only once the import is reading it. */
    assert_int_equal(mkfifo("pipe", 0600), 0);
    GPid child = start_petaflow("import pipe -o out/t.csv");
    FILE *pipe = fopen("pipe", "w");
    fputs("source,destination,size,t_start\n", pipe);
    for (int i = 0; i < 50000; i++)
        fputs("A,B,1000,5\n", pipe);
    fflush(pipe);
    kill(child, SIGKILL);
    assert_int_equal(status_of(child), -1);
    fclose(pipe);
    assert_only_the_earlier_output();
}

static void a_restarted_server_loses_only_the_run(void **state)
{
    GPid child = start_endless_run(server_url);
    kill(child, SIGSTOP);
    assert_int_equal(run_program(POSTGRES, "stop").status, 0);
    assert_string_equal(start_postgres(), server_url);
    kill(child, SIGCONT);
    assert_int_equal(status_of(child), 1);
    assert_nothing_lost(server_url, "failed");
}

static void a_lost_server_ends_the_run_and_refuses_the_next(void **state)
{
    GPid child = start_endless_run(server_url);
    assert_int_equal(run_program(POSTGRES, "stop").status, 0);
    assert_int_equal(status_of(child), 1);
    assert_refused(text_of("run s.json --db %s", server_url),
                   "petaflow:***@127.0.0.1|cannot open the database");
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(an_interrupted_run_is_stored_as_such),
                                       TEST(a_killed_run_harms_no_other),
                                       TEST(a_run_without_a_lock_lives_while_the_database_is_open),
                                       TEST(a_read_only_folder_is_read_and_named),
                                       TEST(a_reader_blocks_no_writer),
                                       TEST(a_stuck_run_is_alive_until_a_signal_ends_it),
                                       TEST(a_sweep_that_is_ended_in_its_checks_says_so),
                                       TEST(a_full_disk_fails_the_run),
                                       TEST(an_output_is_whole_or_absent),
                                       TEST(a_restarted_server_loses_only_the_run),
                                       TEST(a_lost_server_ends_the_run_and_refuses_the_next)};
    return cmocka_run_group_tests(tests, start_server, stop_server);
}
