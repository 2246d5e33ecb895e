#include "support/support.h"

#include "formats/io/json.h"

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
    assert_string_equal(json_at(exported, "rucio/default_distance")->valuestring, "unlimited");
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

/* Imports the files, and gives the scenario's value at `path` as JSON text; "" if there is none. */
static const char *imported(const char *files, const char *path)
{
    petaflow_json(text_of("import %s -o s.json", files));
    g_autoptr(cJSON) tree = scenario();
    g_autofree char *text = json_at(tree, path) ? pf_json_text(json_at(tree, path), false) : NULL;
    return text_of("%s", text ? g_strstrip(g_strdelimit(text, "\"", ' ')) : "");
}

static const char *unused_in(const char *files)
{
    return notes_of(petaflow_json(text_of("import %s -o s.json", files)), "unused_field");
}

static void an_export_keeps_its_links_rights_and_limits(void **state)
{
    write_json(
        "e.json",
        "{'rses': {'X_DISK': {'id': '1', 'availability': 5, 'protocols': ["
        "{'hostname': 'door', 'scheme': 'root', 'domains': {'wan': {'third_party_copy_write': "
        "null}}},"
        "{'hostname': 'old', 'scheme': 'gsiftp', 'domains': {'wan': {'third_party_copy_write': "
        "1}}},"
        "{'hostname': 'se', 'scheme': 'davs', 'port': 443, 'domains': {'wan': "
        "{'third_party_copy_write': 0}}}]},"
        "'H_DISK': {'id': '2', 'MinFreeSpace': 7e12, 'attributes': {'available_for_multihop': "
        "true}},"
        "'Y_DISK': {'id': '3', 'availability_delete': false, 'volatile': true, 'sign_url': 'gcs'}},"
        "'distances': {'X_DISK': {'H_DISK': {'distance': -2}, 'GONE': {'distance': 1}},"
        "'H_DISK': {'Y_DISK': {'distance': 1}}}}");
    write_file("r.csv", "file,location,size\nf,X_DISK,1000\n");
    assert_string_equal(imported("e.json", "rses/0/endpoint"), "davs://se");
    assert_string_equal(imported("e.json", "rses/1/min_free"), "7TB");
    assert_string_equal(imported("e.json", "rses/3"), "");
    assert_string_equal(petaflow("rses s.json availability_write=false").out, "X_DISK\n");
    assert_string_equal(petaflow("rses s.json 'availability_delete=false&volatile'").out,
                        "Y_DISK\n");
    assert_mentions(unused_in("e.json r.csv"), "e.json|\"rses.sign_url\"");
    run_with("workloads.1={'type': 'script', 'steps': [{'at': 1, 'op': 'add_rule', 'did': 'f', "
             "'rse_expression': 'Y_DISK'}]}");
    assert_string_equal(column_of("transfers", "destination"), "H_DISK Y_DISK");
}

static void usage_gives_a_capacity_only_with_free_space(void **state)
{
    write_json(
        "u.jsonl",
        "{'rse': 'A', 'source': 'rucio', 'used': 4e12, 'free': null, 'total': 4e12}\n"
        "{'rse': 'A', 'source': 'min_free_space', 'used': 9e12, 'free': null, 'total': 9e12}\n"
        "{'rse': 'B', 'source': 'rucio', 'used': 3e12, 'free': null, 'total': 3e12}\n"
        "{'rse': 'B', 'source': 'storage', 'used': 2e12, 'free': 0, 'total': 2e12}\n"
        "{'rse': 'C', 'source': 'static', 'used': 8e12, 'free': null, 'total': 8e12}\n"
        "{'rse': 'C', 'source': 'rucio', 'used': 1e12, 'free': null, 'total': 1e12}\n");
    write_json("a.json", "{'C': {'rse_type': 'DISK', 'attributes': {'source_for_total_space': "
                         "'static', 'source_for_used_space': 'rucio'}}}");
    write_file("r.csv", "file,location,size\nf,C,250GB\n");
    assert_string_equal(imported("u.jsonl", "rses/0/capacity"), "");
    assert_string_equal(imported("u.jsonl", "rses/0/used"), "4TB");
    assert_string_equal(imported("u.jsonl", "rses/1/capacity"), "2TB");
    assert_string_equal(imported("u.jsonl a.json", "rses/2/capacity"), "8TB");
    assert_string_equal(imported("u.jsonl a.json r.csv", "rses/2/used"), "750GB");
}

static void a_dump_may_have_eleven_columns(void **state)
{
    write_file("d", "D\ts\ta\t0000000a\t7\t2025-01-02 03:04:05\tp\t\tA\t2025-01-03 "
                    "00:00:00\t1970-01-01 00:00:00\n"
                    "D\ts\tb\t0000000b\t5\t2025-01-02 03:04:05\tp\t\tT\t\t\n");
    assert_near(number_at(petaflow_json("import d -o s.json"), "inputs/0/bytes"), 7, 0);
    assert_mentions(unused_in("d"), "\"accessed\", \"tombstone\"");
}

static void names_of_cms_give_sites_and_tape(void **state)
{
    write_file("names", "T1_IT_LAB_Tape\nT1_IT_LAB_Disk\nT2_IT_One\n\nT2_IT_Two_Hall\n");
    assert_string_equal(imported("names", "rses/3/host"), "T2_IT_Two_Hall");
    assert_string_equal(petaflow("rses s.json 'site=T1_IT_LAB&rse_type=TAPE'").out,
                        "T1_IT_LAB_Tape\n");
    assert_string_equal(petaflow("rses s.json 'site=T2_IT_One'").out, "T2_IT_One\n");
}

static void cric_gives_types_and_endpoints(void **state)
{
    write_json("c.json", "{'A': {'type': 'SCRATCHDISK', 'is_tape': false, 'owner': 'me', "
                         "'aprotocols': {'third_party_copy': ['two']},"
                         "'protocols': {'one': {'flavour': 'root', 'endpoint': 'a:1094'}, 'two': "
                         "{'flavour': 'davs', 'endpoint': 'b:443'}}},"
                         "'B': {'endpoint': '/path', 'aprotocols': {'write_wan': "
                         "[['https://c:8443', 1, '/path']]}}}");
    assert_string_equal(imported("c.json", "rses/0/endpoint"), "davs://b");
    assert_string_equal(imported("c.json", "rses/1/endpoint"), "https://c");
    assert_string_equal(petaflow("rses s.json type=SCRATCHDISK").out, "A\n");
    assert_mentions(unused_in("c.json"), "\"owner\", \"endpoint\"");
    assert_mentions(notes_of(petaflow_json("check c.json"), "unused_field"), "\"owner\"");
}

static void each_column_of_a_sheet_is_used_or_named(void **state)
{
    write_file("t.csv", "RSE;Site;Capacity (TB);Bandwidth [Gb/s];write_bandwidth;Min free;Owner\n"
                        "D;X;1,5;40;2GB/s;10GB;me\nE;Y;2,5;;;;you\nTotal;;4;;;;\n");
    assert_string_equal(imported("t.csv", "rses/0/capacity"), "1.5TB");
    assert_string_equal(imported("t.csv", "rses/0/write_bandwidth"), "2GB/s");
    assert_string_equal(imported("t.csv", "rses/0/min_free"), "10GB");
    assert_string_equal(imported("t.csv", "rses/2"), "");
    assert_mentions(read_file("s.platform.xml"), "\"X_in\" bandwidth=\"40Gbps\"");
    assert_mentions(unused_in("t.csv"), "this column is not used: \"Owner\"");
    write_file("r.csv",
               "name,rse,Size (GB),state,note\na,D,2,AVAILABLE,x\nb,D,3,ABSENT,y\nTotal,,5,,\n");
    assert_near(number_at(petaflow_json("import r.csv -o s.json"), "inputs/0/bytes"), 2e9, 0);
    assert_mentions(unused_in("r.csv"), "\"note\"");
    write_file("u.csv", "rse,capacity\n,TB\nD,5\n,7\n");
    assert_string_equal(imported("u.csv", "rses/0/capacity"), "5TB");
    assert_mentions(notes_of(petaflow_json("check u.csv"), "rows_left_out"), "u.csv:4|neither");
}

static void a_graph_has_defaults_and_names_the_rest(void **state)
{
    write_json(
        "g.graphml",
        "<graphml><key id='b' for='edge' attr.name='bandwidth'><default>4Gbps</default></key>"
        "<key id='c' for='node' attr.name='Country'/><graph><node id='p'><data "
        "key='c'>CH</data></node>"
        "<node id='q'/><edge source='p' target='q'/></graph></graphml>");
    assert_mentions(unused_in("g.graphml"), "this field is not used: \"node.Country\"");
    assert_mentions(read_file("s.platform.xml"), "4Gbps");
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
          TEST(an_export_keeps_its_links_rights_and_limits),
          TEST(usage_gives_a_capacity_only_with_free_space), TEST(a_dump_may_have_eleven_columns),
          TEST(names_of_cms_give_sites_and_tape), TEST(cric_gives_types_and_endpoints),
          TEST(each_column_of_a_sheet_is_used_or_named),
          TEST(a_graph_has_defaults_and_names_the_rest), TEST(check_knows_every_kind_of_file))
