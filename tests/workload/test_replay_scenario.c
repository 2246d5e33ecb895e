/* A trace on the grid of a scenario. */
#include "baselines/parts.h"
#include "simulation/simulation.h"
#include "support/support.h"
#include "workload/replay/replay.h"

#define HEADER "source,destination,size,t_start\n"
#define REPLAY "replay t.csv --scenario grid/g.json"

/* A's disk reads 20 MB/s. The links carry 100 MB/s from a to b, and 50 MB/s on to c. */
static void write_grid(const char *keys, const char *rows)
{
    g_mkdir_with_parents("grid", 0777);
    write_file("grid/p.xml", chain_platform);
    write_json("grid/g.json", text_of("{'petaflow': 1, 'platform': 'p.xml', 'rses': [{'name': 'A', "
                                      "'host': 'a', 'read_bandwidth': '20MB/s'}, {'name': 'B', "
                                      "'host': 'b'}]%s}",
                                      keys));
    write_file("t.csv", text_of(HEADER "%s", rows));
}

static double end_of(const char *flags)
{
    return metric(petaflow_json(text_of(REPLAY " %s", flags)), "transfers.last_end_s");
}

static void the_scenario_gives_the_grid(void **state)
{
    write_grid("", "A,B,100MB,0\n");
    assert_mentions(petaflow("check grid/g.json").out, "2 storage elements and 0 workloads");
    assert_near(end_of(""), 5, 1e-9);
    assert_near(end_of("--set workloads.0.start=7s"), 12, 1e-9);
    write_file("slow.xml", replaced(chain_platform, "100MBps", "10MBps"));
    assert_near(end_of("--platform slow.xml"), 10, 1e-9);
    write_file("fast.xml", replaced(chain_platform, "100MBps", "1GBps"));
    assert_near(end_of("--platform fast.xml"), 5, 1e-9);
}

static void a_swapped_platform_keeps_the_changes_to_links(void **state)
{
    write_grid("", "A,B,100MB,0\n");
    write_json("grid/g.json", replaced(read_file("grid/g.json"), "\"p.xml\"",
                                       "{'file': 'p.xml', 'links': {'ab': {'bandwidth': 1e6}}}"));
    write_file("other.xml", chain_platform);
    const cJSON *run = petaflow_json(REPLAY " --platform other.xml");
    assert_near(metric(run, "transfers.last_end_s"), 100, 1e-9);
    assert_mentions(notes_of(run, "input_reading"), "platform.links.ab stays in force");
}

static void the_traces_paths_start_at_the_working_folder(void **state)
{
    write_grid("", "");
    write_file("t.csv", "file,source,destination,size,t_start\nf,,B,100MB,0\n");
    write_file("r.csv", "file,location\nf,A\n");
    assert_near(end_of("--replicas r.csv"), 5, 1e-9);
    assert_near(end_of("--set workloads.0.replicas=r.csv"), 5, 1e-9);
}

static void a_catalogue_is_kept_only_if_something_could_use_it(void **state)
{
    write_grid("", "");
    write_file("t.csv", "file,source,destination,size,t_start\nf,a,B,100MB,0\nf,a,B,100MB,9\n");
    /* Only the catalogue knows that the second copy takes the place of the first. */
    static const struct {
        const char *flags;
        double bytes;
    } cases[] = {
        {"", 2e8}, {"--set workloads.0.catalog=true", 1e8}, {"--set rses.B.capacity=1TB", 1e8}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        assert_near(
            metric(petaflow_json(text_of(REPLAY " %s", cases[i].flags)), "storage.used_bytes[B]"),
            cases[i].bytes, 0);
}

static void its_own_workloads_run_beside_the_trace(void **state)
{
    write_grid(", 'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', 'count': "
               "1, 'size': '100MB'}]",
               "A,B,100MB,0\n");
    const cJSON *run = petaflow_json(REPLAY " -o out.csv");
    assert_mentions(notes_of(run, "input_reading"), "1 workloads run beside the trace");
    assert_mentions(read_file("out.csv"), ",10.000000\n");
}

static void a_duration_cuts_the_trace_short(void **state)
{
    write_grid(", 'duration': '1min'", "A,B,100MB,0\nA,B,100MB,100\n");
    assert_mentions(notes_of(petaflow_json(REPLAY), "work_skipped"), "last 1 rows");
}

static void no_output_overwrites_what_the_scenario_names(void **state)
{
    write_grid(", 'workloads': [{'type': 'trace', 'file': 'own.csv'}]", "A,B,100MB,0\n");
    write_file("grid/own.csv", HEADER "A,B,1,0\n");
    write_file("other.xml", chain_platform);
    static const char *const flags[] = {"-o grid/g.json", "-o grid/p.xml", "-o grid/own.csv",
                                        "-o t.csv", "--platform other.xml -o grid/../grid/p.xml"};
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++)
        assert_refused(text_of(REPLAY " %s", flags[i]), "would overwrite");
    write_json("bare.json", "{'petaflow': 1}");
    assert_refused("replay t.csv --scenario bare.json --save-platform bare.json",
                   "would overwrite");
}

static void what_is_no_scenario_is_refused(void **state)
{
    write_grid(", 'workloads': 3", "A,B,100MB,0\n");
    assert_refused(REPLAY, "g.json:1: workloads|not a list");
    write_file("grid/g.json", "[]");
    assert_refused(REPLAY, "g.json|is no scenario");
}

static void unlisted_endpoints_take_the_settings_given_for_them(void **state)
{
    write_grid("", "B,c,100MB,0\n");
    const cJSON *run = petaflow_json(REPLAY);
    assert_near(metric(run, "transfers.last_end_s"), 2, 1e-9);
    assert_mentions(notes_of(run, "assumed_value"), "1 of its endpoints (c)|no storage limits");
    run = petaflow_json(REPLAY " --set unlisted.write_bandwidth=10MB/s");
    assert_near(metric(run, "transfers.last_end_s"), 10, 1e-9);
    assert_mentions(notes_of(run, "assumed_value"), "(c)|settings of \"unlisted\"");
    write_grid(", 'unlisted': {'stream_rate': '25MB/s', 'access_latency': '3s'}", "c,B,100MB,0\n");
    assert_near(end_of(""), 3 + 4, 1e-9);
}

static void new_hosts_share_the_links_of_those_that_they_reach(void **state)
{
    write_grid(", 'unlisted': {}", "A,X,100MB,0\n");
    assert_refused(REPLAY, "t.csv:2: destination|no host \"X\"|unlisted.bandwidth");
    write_file("known.csv", "source,destination,size,t_start,t_end\na,b,100MB,0,1\n");
    petaflow_json("replay known.csv --save-platform star.xml");
    static const struct {
        const char *rows;
        double end_s;
    } cases[] = {{"X,b,80MB,0\n", 1},
                 {"X,b,100MB,0\nY,b,100MB,0\na,b,100MB,0\n", 3},
                 {"a,X,100MB,0\na,b,100MB,0\n", 2},
                 {"X,Y,80MB,0\nX,X_2,80MB,0\nY,X_2,0,0\n", 2}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        write_file("t.csv", text_of(HEADER "%s", cases[i].rows));
        for (int is_native = 0; is_native <= 1; is_native++) {
            const cJSON *run = petaflow_json(
                text_of(REPLAY " --platform star.xml --set unlisted.bandwidth=80MB/s --network %s",
                        is_native ? "cm02" : "flow"));
            assert_near(metric(run, "transfers.last_end_s"), cases[i].end_s, 1e-6);
            assert_mentions(notes_of(run, "assumed_value"), "is a new host");
        }
    }
}

static void many_runs_borrow_one_trace(void **state)
{
    write_file("t.csv", HEADER "a,b,100MB,10\na,b,100MB,20\na,elsewhere,1,30\n");
    g_auto(pf_error) err = {0};
    g_autoptr(pf_trace) trace = NULL;
    assert_int_equal(pf_trace_read(&trace, "t.csv", NULL, &err), 0);
    pf_trace view = *trace;
    view.count = 2;
    view.rows[0].times[PF_T_START] = view.rows[1].times[PF_T_START];
    pf_trace_recount(&view);
    g_autoptr(pf_registry) registry = pf_standard_registry();
    g_autoptr(pf_routers) routers = pf_routers_new();
    g_autoptr(cJSON) tree = cJSON_Parse("{\"petaflow\": 1, \"workloads\": [{\"type\": \"trace\", "
                                        "\"file\": \"lent\", \"catalog\": false}]}");
    for (int run = 1; run <= 3; run++) {
        const pf_link_change link = {{"ab", "the candidate"}, run * 1e7, NAN};
        const pf_loan loan = {&view, chain_platform, &link, 1};
        pf_document *document = NULL;
        g_autoptr(pf_simulation) simulation = NULL;
        if (pf_scenario_from_tree(&document, registry, tree, "candidate", NULL, &err) < 0 ||
            pf_simulation_open_with(&simulation, document, routers, &loan, &err) < 0 ||
            pf_simulation_begin(simulation, &(pf_run_options){0}, &err) < 0 ||
            pf_simulation_run_until(simulation, INFINITY, &err) < 0)
            fail_msg("%s", take_problems(&err));
        const pf_simulated_row *times = pf_replay_times(simulation->services->workloads->pdata[0]);
        assert_near(times[0].ended_s, 20.0 / run, 1e-9);
        assert_near(times[1].ended_s, 20.0 / run, 1e-9);
    }
}

RUN_TESTS(TEST(the_scenario_gives_the_grid), TEST(a_swapped_platform_keeps_the_changes_to_links),
          TEST(the_traces_paths_start_at_the_working_folder),
          TEST(a_catalogue_is_kept_only_if_something_could_use_it),
          TEST(its_own_workloads_run_beside_the_trace), TEST(a_duration_cuts_the_trace_short),
          TEST(no_output_overwrites_what_the_scenario_names), TEST(what_is_no_scenario_is_refused),
          TEST(unlisted_endpoints_take_the_settings_given_for_them),
          TEST(new_hosts_share_the_links_of_those_that_they_reach),
          TEST(many_runs_borrow_one_trace))
