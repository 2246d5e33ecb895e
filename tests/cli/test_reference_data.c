/* Needs the folder of real traces and platforms, and is skipped without it. */
#include "support/support.h"

static void real_platforms_pass(void **state)
{
    const char *folder = reference_data("topologies/simgrid-platforms");
    assert_non_null(folder);
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    int checked = 0;
    for (const char *name; (name = g_dir_read_name(entries));) {
        if (g_str_has_suffix(name, ".xml")) {
            assert_mentions(petaflow(text_of("check '%s/%s'", folder, name)).out, "is ok");
            checked++;
        }
    }
    assert_true(checked >= 4);
}

static void real_traces_replay_whole(void **state)
{
    static const struct {
        const char *name;
        double rows;
        double terabytes;
    } traces[] = {{"dune-rucio-2021", 206809, 618.72},
                  {"slac-hpss-2018", 78453, 747.70},
                  {"atlas-rucio-2017", 1396, 0.74},
                  {"egi-vip-2015", 500, 0.05}};
    for (size_t i = 0; i < G_N_ELEMENTS(traces); i++) {
        const char *path = reference_data(text_of("traces/%s/normalised.csv.gz", traces[i].name));
        assert_non_null(path);
        const cJSON *run = petaflow_json(text_of("replay '%s'", path));
        assert_near(metric(run, "transfers.done"), traces[i].rows, 0);
        assert_near(round(metric(run, "transfers.bytes") / 1e10) / 100, traces[i].terabytes, 1e-12);
        assert_true(metric(run, "replay.median_error") > 0);
        assert_mentions(petaflow("export last transfers").out,
                        text_of("\n%zu,%.0f,", i + 1, traces[i].rows));
    }
}

static void rucios_own_answers_hold(void **state)
{
    assert_non_null(reference_data("rucio-conformance"));
    int own = cJSON_GetArraySize(cJSON_GetObjectItem(petaflow_json("validate rucio"), "checks"));
    const cJSON *all = petaflow_json(text_of("validate rucio --data '%s'", reference_data("")));
    assert_true(cJSON_GetArraySize(cJSON_GetObjectItem(all, "checks")) > own + 50);
}

/* The two large logs would take minutes. */
static void learned_timings_meet_their_baselines(void **state)
{
    static const char *const logs[] = {"atlas-rucio-2017", "egi-vip-2015"};
    static const char *const files[] = {"SOURCE.md", "normalised.csv.gz"};
    for (size_t i = 0; i < 4; i++) {
        const char *path = text_of("traces/%s/%s", logs[i / 2], files[i % 2]);
        g_autofree char *content = NULL;
        gsize length = 0;
        assert_int_equal(g_mkdir_with_parents(text_of("small/traces/%s", logs[i / 2]), 0700), 0);
        assert_true(g_file_get_contents(reference_data(path), &content, &length, NULL));
        assert_true(g_file_set_contents(text_of("small/%s", path), content, (gssize)length, NULL));
    }
    const cJSON *all = petaflow_json("validate hybrid --data small");
    assert_true(cJSON_GetArraySize(cJSON_GetObjectItem(all, "checks")) >= 9);
    assert_int_equal(cJSON_GetArraySize(cJSON_GetObjectItem(all, "skipped")), 1);
}

static void the_classic_simulators_are_matched(void **state)
{
    const cJSON *all =
        petaflow_json(text_of("validate gridsim optorsim --data '%s'", reference_data("")));
    assert_true(cJSON_GetArraySize(cJSON_GetObjectItem(all, "checks")) > 90);
    assert_int_equal(petaflow(text_of("import '%s' -o lcg.xml",
                                      reference_data("topologies/lcg-2004/lcg_sept2004_grid.conf")))
                         .status,
                     0);
    assert_mentions(petaflow("check lcg.xml").out, "65 hosts");
}

static void real_workflows_are_read_and_predicted(void **state)
{
    static const struct {
        const char *name;
        double tasks, files, bytes, critical_path_s;
    } cases[] = {{"epigenomics-chameleon-hep-1seq-100k-001.json", 41, 54, 563858523, 104.82},
                 {"seismology-chameleon-500p-001.json", 501, 1504, 8029003, 5.82},
                 {"1000genome-chameleon-4ch-100k-001.json", 104, 120, 5534662320, 329.72},
                 {"montage-chameleon-dss-075d-001.json", 178, 276, 6280500482, 370.43},
                 {"montage-chameleon-2mass-04d-001.json.gz", 1312, 1869, 3363992819, 37.65}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const cJSON *run =
            petaflow_json(text_of("workflow predict '%s' --set storage=none",
                                  reference_data(text_of("workflows/%s", cases[i].name))));
        assert_near(metric(run, "workflow.tasks"), cases[i].tasks, 0);
        assert_near(metric(run, "workflow.files"), cases[i].files, 0);
        assert_near(metric(run, "workflow.bytes"), cases[i].bytes, 0);
        assert_near(metric(run, "workflow.critical_path_s"), cases[i].critical_path_s, 1e-3);
    }
    const cJSON *all = petaflow_json(text_of("validate workflow --data '%s'", reference_data("")));
    assert_true(cJSON_GetArraySize(cJSON_GetObjectItem(all, "checks")) > 28 + 8);
}

/* CTest names one case at a time. */
int main(int argc, char **argv)
{
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    const struct CMUnitTest tests[] = {TEST(real_platforms_pass),
                                       TEST(real_traces_replay_whole),
                                       TEST(rucios_own_answers_hold),
                                       TEST(real_workflows_are_read_and_predicted),
                                       TEST(the_classic_simulators_are_matched),
                                       TEST(learned_timings_meet_their_baselines)};
    return reference_data("traces") ? cmocka_run_group_tests(tests, enter_scratch, leave_scratch)
                                    : SKIPPED;
}
