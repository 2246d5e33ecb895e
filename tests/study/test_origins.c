/* What a run was made of decides what is pooled, what is reused, and what a pack holds. */
#include "support/support.h"

#include <glib/gstdio.h>
#include <sqlite3.h>

#define END "transfers.last_end_s"
#define RANDOM_FILES                                                                               \
    "'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', 'count': 10, 'size': " \
    "{'distribution': 'exponential', 'mean': '1GB'}}]"
#define CACHE                                                                                      \
    SHIPPED("full-cache.json")                                                                     \
    " --set duration=6h --set rses.CACHE.eviction=thrifty --plugin thrifty.so"

static void shell(const char *line)
{
    write_file("line.sh", line);
    assert_int_equal(run_program("sh", "-e line.sh").status, 0);
}

static void start_afresh(void)
{
    shell("rm -rf petaflow.db pack");
    write_chain_scenario(RANDOM_FILES);
}

static void change_database(const char *sql)
{
    sqlite3 *db = NULL;
    assert_int_equal(sqlite3_open("petaflow.db", &db), SQLITE_OK);
    assert_int_equal(sqlite3_exec(db, sql, NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(db);
}

static void build_plugin(const char *factor)
{
    write_file("thrifty.c",
               replaced(read_file(PF_SOURCE_DIR "/examples/plugin/thrifty.c"),
                        "return replica->used_s", text_of("return %sreplica->used_s", factor)));
    shell("cc -shared -fPIC '-I" PF_SOURCE_DIR "/include' thrifty.c -o thrifty.so");
}

static void an_edited_platform_is_another_experiment(void **state)
{
    start_afresh();
    double fast =
        number_at(petaflow_json("sweep s.json --seeds 3 -j1"), "points/0/metrics/" END "/mean");
    write_file("p.xml", replaced(chain_platform, "100MBps", "10MBps"));
    petaflow_json("sweep s.json --seeds 4 -j1");
    const cJSON *both = petaflow_json("compare 1 4");
    assert_near(number_at(both, "metrics/" END "/0/mean"), fast, 1e-12);
    assert_near(number_at(both, "metrics/" END "/0/seeds"), 3, 0);
    assert_near(number_at(both, "metrics/" END "/1/seeds"), 4, 0);
    assert_near(number_at(both, "metrics/" END "/1/paired/seeds"), 3, 0);
    assert_near(number_at(both, "metrics/" END "/1/paired/difference"), 9 * fast, 1e-9);
    assert_mentions(notes_of(both, "inputs_differ"), "p.xml");
    assert_true(g_str_has_prefix(run_program("sha256sum", "p.xml").out,
                                 json_at(both, "files/p.xml/1")->valuestring));
    const char *table = petaflow("compare 1 4").out;
    assert_mentions(table, "p.xml|paired change (3 pairs)|+900% ± ");
    assert_null(strstr(table, "settings are the same"));
    petaflow_json("report 1 -o one.html");
    assert_mentions(read_file("one.html"), "over the 3 finished seeds");
}

static void a_recompiled_plugin_is_another_experiment(void **state)
{
    start_afresh();
    build_plugin("");
    petaflow_json("run " CACHE);
    build_plugin("-");
    petaflow_json("run " CACHE " --seed 2");
    const cJSON *both = petaflow_json("compare 1 2");
    assert_near(number_at(both, "metrics/downloads.hit_rate/0/seeds"), 1, 0);
    assert_mentions(notes_of(both, "inputs_differ"), "thrifty.so");
}

static void runs_without_digests_are_pooled_only_within_a_sweep(void **state)
{
    start_afresh();
    petaflow_json("sweep s.json --seeds 2");
    petaflow_json("run s.json --seed 3");
    assert_near(number_at(petaflow_json("compare 1 3"), "metrics/" END "/0/seeds"), 3, 0);
    change_database(
        "DROP TABLE origins; DROP TABLE inputs; DROP TABLE notes; DROP TABLE input_contents; DROP "
        "TABLE petaflow_locks; UPDATE petaflow_schema SET version = 3");
    const cJSON *both = petaflow_json("compare 1 3");
    assert_near(number_at(both, "metrics/" END "/0/seeds"), 2, 0);
    assert_near(number_at(both, "metrics/" END "/1/seeds"), 1, 0);
    assert_mentions(notes_of(both, "inputs_differ"), "run 1|run 3|without digests");
    assert_refused("export 1 --pack pack", "cannot be packed");
    assert_false(g_file_test("pack", G_FILE_TEST_EXISTS));
}

static void a_moved_sweep_goes_on(void **state)
{
    start_afresh();
    shell("mkdir here; cp s.json p.xml here");
    petaflow_json("sweep here/s.json --seeds 2");
    shell("mv here there");
    assert_near(number_at(petaflow_json("sweep there/s.json --seeds 3"), "reused"), 2, 0);
    assert_near(number_at(petaflow_json("compare 1 3"), "metrics/" END "/0/seeds"), 3, 0);
}

static void files_that_a_link_gives_one_path_both_count(void **state)
{
    start_afresh();
    shell("mkdir -p far/inner; ln -s far/inner door; echo '0 4e7' | tee rate.txt > far/rate.txt");
    write_file("p.xml",
               replaced(replaced(chain_platform, "id='ab'", "id='ab' bandwidth_file='rate.txt'"),
                        "id='bc'", "id='bc' bandwidth_file='door/../rate.txt'"));
    petaflow_json("run s.json");
    write_file("far/rate.txt", "0 1e7\n");
    petaflow_json("run s.json --seed 2");
    const cJSON *both = petaflow_json("compare 1 2");
    assert_near(number_at(both, "metrics/" END "/0/seeds"), 1, 0);
    assert_mentions(notes_of(both, "inputs_differ"), "rate.txt");
}

/* The plug-in edits the platform as the first run evicts, before the second run begins. */
static void a_file_that_is_edited_during_a_sweep_fails_the_later_runs(void **state)
{
    start_afresh();
    petaflow_json("init full-cache -o cache");
    build_plugin("({ static int calls; int system(const char *); calls++ || system(\"echo | tee -a "
                 "cache/*.xml >/dev/null\"); 1; }) * ");
    outcome result = petaflow("sweep cache/full-cache.json --seeds 2 -j1 --set duration=6h --set "
                              "rses.CACHE.eviction=thrifty --plugin thrifty.so");
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "seed 2 failed|has changed since the sweep began");
    assert_mentions(result.out, "(1 of 2 runs)");
}

static void a_pack_repeats_its_run_without_the_originals(void **state)
{
    start_afresh();
    shell("mkdir -p lab/net lab/loads; cp s.json lab; echo '0 4e7' > lab/loads/ab.txt; echo '0 "
          "2e7' > lab/loads/bc.txt");
    g_autofree char *here = g_get_current_dir();
    write_file(
        "lab/net/p.xml",
        replaced(replaced(chain_platform, "id='ab'", "id='ab' bandwidth_file='../loads/ab.txt'"),
                 "id='bc'", text_of("id='bc' bandwidth_file='%s/lab/loads/bc.txt'", here)));
    build_plugin("");
    const cJSON *run = petaflow_json("run lab/s.json --set platform=net/p.xml --set "
                                     "workloads.0.destination=C --seed 5 --plugin thrifty.so");
    assert_near(metric(run, END), metric(run, "transfers.bytes") / 2e7, 1e-9);
    shell("rm -r lab thrifty.so");
    assert_mentions(petaflow("export last --pack pack").out, "--plugin 'plugins/thrifty.so'");
    assert_near(
        metric(petaflow_json("run pack/scenario.json --plugin pack/plugins/thrifty.so"), END),
        metric(run, END), 0);

    write_file("pack/scenario.json", "mine");
    assert_refused("export last --pack pack", "not an empty folder");
    assert_string_equal(read_file("pack/scenario.json"), "mine");
}

static void a_large_input_is_packed_only_if_it_is_unchanged(void **state)
{
    start_afresh();
    shell("(echo source,destination,size,t_start,t_end,file; seq 6000 | awk '{ printf "
          "\"A,B,1000,%d,%d,%0200d\\n\", $1, $1 + 1, $1 }') > t.csv");
    double end = metric(petaflow_json("replay t.csv"), END);
    assert_string_equal(notes_of(petaflow_json("export 1 --pack pack"), "partial_input"), "");
    assert_mentions(read_file("pack/derived-platform.xml"), "A_out");
    const char *digest = text_of("%.64s", run_program("sha256sum", "t.csv").out);
    shell("echo A,B,1,1,2,x >> t.csv");
    assert_near(metric(petaflow_json("run pack/scenario.json"), END), end, 0);
    assert_mentions(notes_of(petaflow_json("export 1 --pack late"), "partial_input"), digest);
    assert_mentions(read_file("late/README.txt"), text_of("%s  inputs/t.csv  (MISSING", digest));
    assert_false(g_file_test("late/inputs/t.csv", G_FILE_TEST_EXISTS));
}

static void stored_names_stay_inside_the_pack(void **state)
{
    start_afresh();
    petaflow_json("run s.json");
    change_database("UPDATE inputs SET path = '../../astray.xml' WHERE role = 'file'");
    petaflow_json("export 1 --pack pack");
    assert_string_equal(read_file("pack/inputs/astray.xml"), chain_platform);
    assert_false(g_file_test("astray.xml", G_FILE_TEST_EXISTS));
}

static const char *commit_in(const char *tree)
{
    shell(text_of("cmake -Dsource=%s -Dheader=commit.h -P '" PF_SOURCE_DIR
                  "/packaging/source_commit.cmake'",
                  tree));
    return read_file("commit.h");
}

static void the_commit_follows_the_tree(void **state)
{
    shell("mkdir -p tree/src tree/unpacked; cd tree; echo 1 > src/a.c; git init -q; git add src; "
          "git -c user.name=a -c user.email=a@example.org commit -qm first");
    const char *commit = text_of("%.40s", run_program("git", "-C tree rev-parse HEAD").out);
    assert_mentions(commit_in("tree"), text_of("\"%s\"", commit));
    assert_mentions(commit_in("tree/unpacked"), "\"\"");
    write_file("tree/src/a.c", "22");
    assert_mentions(commit_in("tree"), text_of("\"%s-dirty\"", commit));
}

RUN_TESTS(TEST(an_edited_platform_is_another_experiment),
          TEST(a_recompiled_plugin_is_another_experiment),
          TEST(runs_without_digests_are_pooled_only_within_a_sweep), TEST(a_moved_sweep_goes_on),
          TEST(files_that_a_link_gives_one_path_both_count),
          TEST(a_file_that_is_edited_during_a_sweep_fails_the_later_runs),
          TEST(a_pack_repeats_its_run_without_the_originals),
          TEST(a_large_input_is_packed_only_if_it_is_unchanged),
          TEST(stored_names_stay_inside_the_pack), TEST(the_commit_follows_the_tree))
