#include "study/runs.h"
#include "support/support.h"

static const char profile[] =
    "{'maxTick': 100000, 'rucio': {'config': {'_file_': 'grid.json'}}, 'links': {'config': "
    "{'_file_': 'links.json'}},\n"
    "'clouds': [{'id': 'gcp', 'config': {'gcp': {'skuIds': {'_file_': 'skus.json'}, "
    "'networkPrices': {'download': {'2': {'skuId': 'OUT'}}},\n"
    " 'regions': [{'name': 'here', 'multiLocationIdx': 2, 'buckets': [{'name': 'B&<', "
    "'storageSKUId': 'KEEP', 'classAOpSKUId': 'OP', 'classBOpSKUId': 'OP'}]}]}}}],\n"
    "'dataGens': [{'storageElements': ['B&<'], 'numFilesCfg': {'type': 'fixed', 'value': 10}, "
    "'lifetimeCfg': {'type': 'fixed', 'value': 1e9},\n"
    " 'fileSizeCfg': {'type': 'fixed', 'value': 2}}],\n"
    "'transferCfgs': [{'manager': {'type': 'bandwidth'}, 'generator': {'type': 'fixed', "
    "'tickFreq': 1000, 'startTick': 5,\n"
    " 'infos': [{'storageElement': 'B&<', 'destinations': {'D': {'type': 'fixed', 'value': "
    "0.5}}}]}}]}";

static void write_profile(const char *text)
{
    assert_int_equal(g_mkdir_with_parents("profiles/p", 0700), 0);
    write_json("profiles/p/profile.json", text);
    write_json("profiles/p/grid.json", "{'rucio': {'sites': [{'name': 'S', 'multiLocationIdx': 2, "
                                       "'storageElements': [{'name': 'D'}]}]}}");
    write_json("profiles/p/links.json", "{'D': {'B&<': {'bandwidth': 1, 'receivingLink': "
                                        "{'throughput': 1048576, 'maxActiveTransfers': 1}}}}");
    const char *sku = "{'skuId': 'ID', 'pricingInfo': [{'pricingExpression': {'usageUnit': 'GiBy', "
                      "'tieredRates': [{'startUsageAmount': 0, 'unitPrice': {'units': '1', "
                      "'nanos': 500000000}}]}}]}";
    write_json("skus.json", text_of("{'skus': [%s, %s, %s]}", replaced(sku, "ID", "OUT"),
                                    replaced(replaced(sku, "ID", "KEEP"), "GiBy", "GiBy.d"),
                                    replaced(sku, "ID", "OP")));
}

static void a_profile_becomes_a_scenario(void **state)
{
    write_profile(profile);
    assert_mentions(petaflow("import profiles/p -o s.json").out, "s.platform.xml");
    const cJSON *run = run_with("");
    assert_near(metric(run, "transfers.mean_duration_s"), 2048, 1e-9);
    assert_near(metric(run, "transfers.done"), floor((100000 - 1005) / 2048.0), 0);
    assert_near(metric(run, "cloud.egress_usd"), metric(run, "transfers.done") * 3, 1e-9);
    assert_near(metric(run, "cloud.storage_usd"), 20 * 1.5 * 100000 / 86400, 1e-9);
    const char *first = read_file("s.json");
    petaflow_json("import profiles/p/profile.json -o s.json");
    assert_string_equal(read_file("s.json"), first);
    assert_refused("import profiles/p -o skus.json", "would overwrite an input");
    assert_refused("import s.json -o t.json", "--from");
    assert_refused("import profiles/p --from gasc -o t.json", "did you mean \"gacs\"");
}

static void values_keep_their_meaning(void **state)
{
    const struct {
        const char *value;
        double mean_gib;
    } cases[] = {{"'exponential', 'lambda': 4", 0.25},
                 {"'weibull', 'k': 2", sqrt(G_PI) / 2},
                 {"'poisson', 'mean': 3", 3},
                 {"'expoweibull', 'a': 2, 'c': 1, 'l': 2", 3},
                 {"'geometric', 'p': 0.5, 'maxCfg': {'type': 'maxModulo', 'limit': 1}, 'minCfg': "
                  "{'type': 'minAdd', 'limit': 1}",
                  1.25},
                 {"'normal', 'mean': 9, 'stddev': 0, 'maxCfg': {'type': 'maxClip', 'limit': 4}, "
                  "'minCfg': {'type': 'minAdd', 'limit': 1}",
                  5},
                 {"'normal', 'mean': 1, 'stddev': 0, 'maxCfg': {'type': 'maxClip', 'limit': 4, "
                  "'invert': true}",
                  3},
                 {"'fixed', 'value': 9, 'maxCfg': {'type': 'maxClip', 'limit': 4}, 'minCfg': "
                  "{'type': 'minAdd', 'limit': 1}",
                  4}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        write_profile(
            replaced(replaced(profile, "'fixed', 'value': 2}", text_of("%s}", cases[i].value)),
                     "'value': 10}", "'value': 50000}"));
        petaflow_json("import profiles/p -o s.json");
        assert_near(metric(run_with("duration=1"), "storage.used_bytes[B&<]") / 50000 / 0x1p30,
                    cases[i].mean_gib, 0.02);
    }
}

static void faults_name_the_file_and_the_key(void **state)
{
    static const char *const cases[][3] = {
        {"'fixed', 'value': 2", "'exponential', 'lambda': 0",
         "profile.json:5: dataGens.0.fileSizeCfg.lambda|impossible"},
        {"'fixed', 'value': 2", "'geometric', 'p': 1.5", "fileSizeCfg.p"},
        {"'fixed', 'value': 2", "'normal', 'mean': 1", "\"stddev\" is missing"},
        {"'fixed', 'value': 2", "'gauss'", "\"gauss\" is no distribution"},
        {"'KEEP'", "'GONE'", "profile.json:3|storageSKUId|skus.json has no price \"GONE\""},
        {"'2': {", "'3': {", "networkPrices.download|\"2\" is missing"},
        {"links.json", "absent.json", "links.config._file_|absent.json"},
        {"{'D': {", "{'E': {", "destinations.E|no storage element"},
        {"'bandwidth'", "'batched'", "transferCfgs.0.manager.type|obsolete"},
        {"'maxTick'", "'cachedTransferGen'", "profile.json:1: cachedTransferGen|obsolete"},
        {"['B&<']", "7", "storageElements|not a list"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        write_profile(replaced(profile, cases[i][0], cases[i][1]));
        assert_refused("import profiles/p -o refused.json", cases[i][2]);
        assert_false(g_file_test("refused.json", G_FILE_TEST_EXISTS));
    }
}

typedef struct figure {
    const char *metric;
    double value;
} figure;

static void check_profile(const char *name, guint seeds, const figure *figures)
{
    petaflow_json(text_of("import '%s' -o s.json",
                          reference_data(text_of("gacs-profiles/profiles/%s", name))));
    const pf_run_request requests[] = {
        {"s.json", (const char *const[]){"seed=1", NULL}, NULL, NULL},
        {"s.json", (const char *const[]){"seed=2", NULL}, NULL, NULL},
        {"s.json", (const char *const[]){"seed=3", NULL}, NULL, NULL},
        {"s.json", (const char *const[]){"seed=4", NULL}, NULL, NULL}};
    g_auto(pf_error) err = {0};
    g_autoptr(GPtrArray) runs = pf_run_all(NULL, requests, seeds, &err);
    assert_int_equal(err.count, 0);
    for (; figures->metric; figures++) {
        double sum = 0;
        for (guint i = 0; i < seeds; i++)
            sum += pf_metrics_get(runs->pdata[i], figures->metric);
        assert_near(sum / seeds, figures->value, 0.02);
    }
}

/* One run of GACS at commit 8b45fe5 for each. A month's egress varies by 0.7% between seeds, so the
 * profile with a bucket takes their mean. */
static void the_shipped_profiles_give_what_gacs_gives(void **state)
{
    if (!reference_data("gacs-profiles"))
        skip();
    check_profile("dcHotCold1", 1,
                  (const figure[]){{"jobs.served", 996.0e3},
                                   {"jobs.read_bytes", 36.51e15},
                                   {"tape.recalled_bytes[SITE-1_DATATAPE]", 6.00e15},
                                   {"tape.recalled_bytes[SITE-2_DATATAPE]", 6.01e15},
                                   {"cloud.total_usd", 0},
                                   {0}});
    check_profile("dcHotCold3", 4,
                  (const figure[]){{"jobs.served", 944.6e3},
                                   {"jobs.read_bytes", 34.59e15},
                                   {"tape.recalled_bytes[SITE-1_DATATAPE]", 8.29e15},
                                   {"tape.recalled_bytes[SITE-2_DATATAPE]", 10.44e15},
                                   {"cloud.egress_bytes", 9.51e15},
                                   {"cloud.storage_usd[month_1]", 22.2e3},
                                   {"cloud.storage_usd[month_2]", 24.2e3},
                                   {"cloud.storage_usd[month_3]", 24.2e3},
                                   {"cloud.egress_usd[month_1]", 204e3},
                                   {"cloud.egress_usd[month_2]", 256e3},
                                   {"cloud.egress_usd[month_3]", 248e3},
                                   {0}});
    assert_refused(
        text_of("import '%s' -o t.json", reference_data("gacs-profiles/profiles/default")),
        "profile.json:|cachedTransferGen");
    assert_refused(
        text_of("import '%s' -o t.json", reference_data("gacs-profiles/profiles/deterministic01")),
        "profile.json:|manager.type");
}

RUN_TESTS(TEST(a_profile_becomes_a_scenario), TEST(values_keep_their_meaning),
          TEST(faults_name_the_file_and_the_key), TEST(the_shipped_profiles_give_what_gacs_gives))
