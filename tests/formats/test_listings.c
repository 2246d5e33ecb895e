#include "support/support.h"

static cJSON *scenario(void)
{
    return cJSON_Parse(read_file("s.json"));
}

static void a_graph_gives_its_closed_form(void **state)
{
    const cJSON *account = petaflow_json("import " SAMPLE("network.graphml") " -o s.json");
    assert_near(number_at(account, "counts/links"), 2, 0);
    assert_string_equal(json_at(cJSON_GetObjectItem(json_at(account, "assumed"),
                                                    "A link without a speed has 10 Gb/s each way."),
                                "0")
                            ->valuestring,
                        "B-C");
    /* Two edges of 50 MB/s; nine degrees of the equator are 1,000.75 km, and 5 ms are assumed. */
    const cJSON *run = run_with("workloads=[{'type': 'transfers', 'source': 'A_DISK', "
                                "'destination': 'C_DISK', 'count': 1, 'size': '1GB'}]");
    assert_near(metric(run, "transfers.mean_duration_s"), 10 + 0.005004 + 0.005, 1e-9);
    assert_null(
        json_at(petaflow_json("import " SAMPLE("network.graphml") " -o p.xml"), "scenario"));
    write_file("bad.graphml", replaced(read_file(PF_SOURCE_DIR "/tests/samples/network.graphml"),
                                       "target=\"2\"", "target=\"9\""));
    assert_refused("import bad.graphml -o p.xml", "bad.graphml:13|node \"9\"");
}

static void listings_and_a_dump_make_one_grid(void **state)
{
    outcome result = petaflow("import " SAMPLE("cric.json") " " SAMPLE("distances.csv") " " SAMPLE(
        "replicas.tsv") " " SAMPLE("network.graphml") " -o s.json");
    assert_mentions(result.out, "1 disabled|1 without a distance|1 not available|2.50 GB|Assumed");
    assert_string_equal(petaflow("rses s.json 'rse_type=TAPE|tier=1'").out, "A_DISK\nB_TAPE\n");
    const cJSON *run = run_with("workloads.1={'type': 'script', 'steps': [{'at': 1, 'op': "
                                "'add_rule', 'did': 'data:one', 'rse_expression': 'C_DISK'}]}");
    assert_near(metric(run, "files.created"), 2, 0);
    assert_near(metric(run, "rules.ok"), 4, 0);
    assert_near(metric(run, "storage.used_bytes[A_DISK]"), 1.5e9, 0);
    assert_string_equal(column_of("transfers", "source"), "A_DISK");
    assert_mentions(try_with("rses.A_DISK.capacity=1GB").err, "its files take 1.50 GB");
    assert_mentions(try_with("rucio.distances=[]; rses.B_TAPE.name=OTHER").err,
                    "replicas.tsv:2|\"B_TAPE\"");
    write_file("titled", text_of("Dump of March\r\n\r\n%s",
                                 read_file(PF_SOURCE_DIR "/tests/samples/replicas.tsv")));
    assert_near(number_at(petaflow_json("import titled -o s.json"), "inputs/0/rows_kept"), 3, 0);
    assert_refused("import " SAMPLE("cric.json") " " SAMPLE("fts.txt") " -o s.json",
                   "fts.txt|by itself");
}

static void keyed_listings_give_sizes_and_distances(void **state)
{
    petaflow_json("import " SAMPLE("rucio-export.json") " -o s.json");
    g_autoptr(cJSON) exported = scenario();
    assert_string_equal(json_at(exported, "rucio/distances/0/destination")->valuestring,
                        "rse=C_DISK");
    assert_near(number_at(exported, "rucio/default_distance"), 3, 0);
    petaflow_json("import " SAMPLE("links.json") " " SAMPLE("queues.json") " -o s.json");
    assert_mentions(read_file("s.json"), "\"1.5TB\"|\"tape\"");
    assert_mentions(read_file("s.platform.xml"), "\"A_out\" bandwidth=\"30Gbps\"|not capacity");
    petaflow_json("run s.json");
    write_file("names", "X_DATADISK\nX_MCTAPE\n");
    assert_near(number_at(petaflow_json("import names -o s.json"), "counts/sites"), 1, 0);
}

static void names_stay_text(void **state)
{
    write_file("rses.csv", "rse,site,capacity\nD,\"<a & \"\"b\"\"> --\",\"1,5 TB\"\n");
    write_file("far.csv", "src_rse,dest_rse,distance\nD,se.example.org,1\n");
    petaflow_json("import rses.csv far.csv -o s.json");
    g_autoptr(cJSON) tree = scenario();
    assert_string_equal(json_at(tree, "rses/0/host")->valuestring, "<a & \"b\"> --");
    petaflow_json("run s.json");
}

static void check_knows_every_kind_of_file(void **state)
{
    assert_mentions(petaflow("check " SAMPLE("workflow.json")).out, "a workflow of 4 tasks");
    assert_mentions(petaflow("check " SAMPLE("cric.json")).out, "an input for");
    assert_mentions(
        petaflow("check '" PF_SOURCE_DIR "/tests/workload/calibration-1/delays.json'").out,
        "a calibration");
}

RUN_TESTS(TEST(a_graph_gives_its_closed_form), TEST(listings_and_a_dump_make_one_grid),
          TEST(keyed_listings_give_sizes_and_distances), TEST(names_stay_text),
          TEST(check_knows_every_kind_of_file))
