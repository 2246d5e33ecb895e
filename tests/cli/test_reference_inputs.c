/* Needs the folder of real logs and topologies, and is skipped without it. The counts are those of
 * each folder's SOURCE.md. */
#include "support/support.h"

static const char *path_of(const char *name)
{
    assert_non_null(reference_data(name));
    return text_of("'%s'", reference_data(name));
}

static void real_logs_import_with_their_counts(void **state)
{
    static const struct {
        const char *name;
        double read, kept;
    } logs[] = {{"formats/dcache-billing/billing-2011.log", 9, 5},
                {"formats/dcache-billing/billing-2019.log", 6, 2},
                {"formats/fts-completion/fts-2016.txt", 10, 5},
                {"formats/fts-completion/fts-2017-monit.json", 1, 1},
                {"formats/gridftp-log/transfers.log", 11, 11},
                {"formats/rucio-events/atlas-2017.jsonl", 155, 8},
                {"formats/rucio-events/dune-2022.json", 1, 1},
                {"traces/egi-vip-2015/file_transfer.csv", 500, 500}};
    for (size_t i = 0; i < G_N_ELEMENTS(logs); i++) {
        const cJSON *account = petaflow_json(text_of("import %s -o t.csv", path_of(logs[i].name)));
        assert_near(number_at(account, "inputs/0/rows_read"), logs[i].read, 0);
        assert_near(number_at(account, "rows"), logs[i].kept, 0);
        assert_near(
            metric(petaflow_json(text_of("replay %s", path_of(logs[i].name))), "transfers.done"),
            logs[i].kept, 0);
    }
}

static void raw_traces_equal_their_normalised_ones(void **state)
{
    static const char *const traces[][3] = {
        {"atlas-rucio-2017", "transfer-done.csv.gz", ""},
        {"dune-rucio-2021", "transfers.json.gz", "--value type=transfer"}};
    for (size_t i = 0; i < G_N_ELEMENTS(traces); i++) {
        petaflow_json(text_of("import %s %s -o raw.csv",
                              path_of(text_of("traces/%s/%s", traces[i][0], traces[i][1])),
                              traces[i][2]));
        petaflow_json(text_of("import %s -o clean.csv",
                              path_of(text_of("traces/%s/normalised.csv.gz", traces[i][0]))));
        assert_true(
            g_str_equal(run_program("sort", "raw.csv").out, run_program("sort", "clean.csv").out));
    }
}

static void a_table_without_endpoints_imports_by_flags(void **state)
{
    const char *log = text_of("import %s --column size=fsz --column t_end=start --column "
                              "duration=elap:ms --where 'elap<1e9'",
                              path_of("traces/slac-hpss-2018/mss_ms.csv.gz"));
    const cJSON *writes = petaflow_json(
        text_of("%s --where ttype=0 --column source=fsid --value destination=HPSS -o w.csv", log));
    petaflow_json(
        text_of("%s --where ttype=1 --value source=HPSS --column destination=fsid -o r.csv", log));
    assert_near(number_at(writes, "inputs/0/rows_read"), 87709, 0);
    const cJSON *both = petaflow_json("import w.csv r.csv -o t.csv");
    assert_near(number_at(both, "rows"), 78453, 0);
    assert_near(number_at(both, "inputs/0/bytes") + number_at(both, "inputs/1/bytes"), 747.70e12,
                1e-5);
}

static void real_topologies_import_with_their_counts(void **state)
{
    static const struct {
        const char *name, *figure;
        double expected;
    } inputs[] = {{"topologies/atlas-2024/site_conn_info.json.gz", "inputs/0/rows_read", 15377},
                  {"topologies/atlas-2024/site_info.json", "inputs/0/rows_read", 150},
                  {"topologies/atlas-2024/site_info.json", "counts/storage_elements", 268},
                  {"topologies/escape-cric-2020/cric_example.json", "counts/storage_elements", 14},
                  {"topologies/research-networks/Geant2012.graphml", "counts/sites", 40},
                  {"topologies/research-networks/Geant2012.graphml", "counts/links", 61},
                  {"topologies/lcg-2004/lcg_sept2004_grid.conf", "counts/nodes", 101},
                  {"formats/rucio-replica-dump/replicas.tsv", "inputs/0/rows_kept", 2}};
    for (size_t i = 0; i < G_N_ELEMENTS(inputs); i++) {
        assert_near(number_at(petaflow_json(text_of("import %s -o out", path_of(inputs[i].name))),
                              inputs[i].figure),
                    inputs[i].expected, 0);
        assert_mentions(petaflow("check out").out, "is ok");
    }
    petaflow_json(text_of("import %s %s %s -o s.json", path_of(inputs[0].name),
                          path_of(inputs[1].name), path_of(inputs[7].name)));
    const cJSON *run =
        run_with("workloads.1={'type': 'script', 'steps': [{'at': 1, 'op': 'add_rule', 'did': "
                 "'data12_8TeV:CERN-PROD_DATADISK', 'rse_expression': 'AGLT2_DATADISK'}]}");
    assert_near(metric(run, "transfers.bytes"), 127508132.0 + 2498690922.0, 0);
    petaflow_json(text_of("import %s -o g5k.xml", path_of("topologies/simgrid-platforms/g5k.xml")));
    assert_mentions(petaflow("check g5k.xml").out, "1528 hosts");
}

int main(void)
{
    const struct CMUnitTest tests[] = {TEST(real_logs_import_with_their_counts),
                                       TEST(raw_traces_equal_their_normalised_ones),
                                       TEST(a_table_without_endpoints_imports_by_flags),
                                       TEST(real_topologies_import_with_their_counts)};
    return reference_data("formats") ? cmocka_run_group_tests(tests, enter_scratch, leave_scratch)
                                     : SKIPPED;
}
