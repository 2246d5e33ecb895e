#include "support/support.h"

/* split, then two tasks of 10 s side by side, then join. */
static const char diamond[] =
    "{'schemaVersion': '1.5', 'workflow': {'specification': {'files': [{'id': 'in', 'sizeInBytes': "
    "1e8},\n"
    "{'id': 'mid', 'sizeInBytes': 2e8}], 'tasks': [\n"
    "{'id': 'split', 'parents': [], 'inputFiles': ['in'], 'outputFiles': ['mid']},\n"
    "{'id': 'left', 'parents': ['split'], 'inputFiles': ['mid']},\n"
    "{'id': 'right', 'parents': ['split']},\n"
    "{'id': 'join', 'parents': ['left', 'right']}]},\n"
    "'execution': {'makespanInSeconds': 99, 'machines': [{'cpu': {'coreCount': 4}}], 'tasks': [\n"
    "{'id': 'split', 'runtimeInSeconds': 1}, {'id': 'left', 'runtimeInSeconds': 10, 'coreCount': "
    "3},\n"
    "{'id': 'right', 'runtimeInSeconds': 10}, {'id': 'join', 'runtimeInSeconds': 2}]}}}";

/* `changes` are separated by spaces. */
static const cJSON *predict(const char *workflow, const char *changes)
{
    g_auto(GStrv) parts = g_strsplit(changes, " ", -1);
    g_autofree char *flags = g_strjoinv(" --set ", parts);
    return petaflow_json(text_of("workflow predict %s --set %s", workflow, flags));
}

static double makespan(const char *workflow, const char *changes)
{
    return metric(predict(workflow, changes), "workflow.makespan_s");
}

static void cores_and_delays_give_closed_forms(void **state)
{
    write_json("w.json", diamond);
    assert_near(makespan("w.json", "storage=none"), 13, 1e-12);
    assert_near(makespan("w.json", "storage=none cores=3"), 23, 1e-12);
    assert_near(makespan("w.json", "storage=none task_delay=5"), 13 + 3 * 5, 1e-12);
    assert_near(makespan("w.json", "storage=none dispatch_gap=5"), 13 + 4 * 5, 1e-12);
    assert_near(makespan("w.json", "storage=none staging_rate=100MB/s"), 13 + 3 + 2, 1e-12);
    assert_string_equal(column_of("jobs", "name"), "split left right join");
}

static void energy_and_cost_follow_the_phases(void **state)
{
    write_json("w.json", diamond);
    const cJSON *run = predict("w.json", "storage=none task_delay=5 price=3600");
    assert_near(metric(run, "energy.total_j"), 91.6 * 28 + 33.6 * 13, 1e-9);
    assert_near(metric(run, "workflow.cost_usd"), 28, 1e-9);
    assert_near(metric(predict("w.json", "storage=none duration=6"), "energy.compute_j"), 33.6 * 6,
                1e-9);
    run = predict("w.json", "nodes=2 storage.nodes=1 request_time=0 manager_time=0");
    assert_near(metric(run, "energy.storage_j[node2]"), 37.5 * 5e8 / 5e8, 1e-9);
    assert_near(metric(run, "energy.network_j[node1]"), 36.1 * 5e8 / 125e6, 1e-6);
    assert_near(metric(run, "energy.idle_j"), 3 * 91.6 * metric(run, "workflow.makespan_s"), 1e-9);
    assert_near(makespan("w.json", "storage=none frequency=1.2"), 13 * 2.3 / 1.2, 1e-9);
}

static void old_formats_and_traces_read_alike(void **state)
{
    write_json(
        "old.json",
        "{'workflow': {'jobs': [{'name': 'b', 'id': 'ID2', 'runtime': 2, 'parents': ['a'], "
        "'cores': 1.5, "
        "'files': [{'link': 'input', 'name': 'f', 'size': 3000000}]}, {'name': 'a', 'runtime': 5, "
        "'files': [{'link': 'output', 'name': 'f', 'size': 3000000}]}]}}");
    write_file("io.csv",
               "task,time,operation,file,offset,size\nb,7,read,f,0,1MB\nb,8,read,f,1MB,2MB\n"
               "b,9,end,,,\na,0,start,,,\na,5,write,f,0,3MB\n");
    assert_near(makespan("io.csv", "nodes=3"), makespan("old.json", "nodes=3"), 1e-12);
    assert_near(makespan("io.csv", "storage=none"), 7, 1e-12);
    assert_near(metric(predict("old.json", "size_unit=1kB"), "workflow.bytes"), 3e9, 0);
    assert_mentions(petaflow("workflow predict old.json").err, "2 tasks|3.00 MB");
}

static void faults_are_named(void **state)
{
    static const char *const cases[][3] = {
        {"'parents': []", "'parents': ['join']", "w.json:3|cycle|\"split\"|\"join\""},
        {"['left', 'right']", "['left', 'rigth']", "w.json:6|\"rigth\""},
        {"'inputFiles': ['mid']", "'inputFiles': ['gone']", "w.json:4|no file \"gone\""},
        {"'coreCount': 3", "'coreCount': 5", "\"left\" needs 5 cores"},
        {", 'runtimeInSeconds': 2", "", "\"join\" has no runtime"},
        {"1e8", "-1", "w.json:1|sizeInBytes"},
        {"'id': 'right', 'parents'", "'id': 'left', 'parents'", "listed twice"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        write_json("w.json", replaced(diamond, cases[i][0], cases[i][1]));
        assert_refused("workflow predict w.json", cases[i][2]);
    }
    write_file("io.csv", "task,time,operation,file,size\na,0,seek,f,1\n");
    assert_refused("workflow predict io.csv", "io.csv:2|\"seek\"");
    assert_refused("workflow predict blast --set storage.nodes=19", "leave some to compute");
    assert_refused("workflow predict blast --set frequency=2", "2.3, 1.8, 1.2");
}

static void flows_stand_for_chunks(void **state)
{
    static const char *const cases[][2] = {
        {"broadcast", "nodes=6 generator.width=6"},
        {"broadcast", "nodes=6 generator.width=3 storage.nodes=3 storage.replicas=2"},
        {"reduce", "nodes=5 generator.width=4 storage.nodes=1 read_rate=40MB/s write_rate=40MB/s"},
        {"pipeline", "nodes=2 generator.width=1 storage.nodes=1 requests_in_flight=1"},
        {"pipeline", "nodes=4 generator.width=4 storage.placement=local locality=true"},
        {"pipeline", "nodes=3 generator.width=1 generator.size=10kB"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *changes =
            text_of("storage.chunk_size=256kB results.detail=summary %s", cases[i][1]);
        assert_near(makespan(cases[i][0], changes),
                    makespan(cases[i][0], text_of("%s storage.follow_chunks=true", changes)), 0.05);
    }
    assert_near(metric(predict("pipeline", "storage.chunk_size=1kB"), "transfers.done"),
                metric(predict("pipeline", "storage.chunk_size=1MB"), "transfers.done"), 0);
}

static void placements_move_what_they_should(void **state)
{
    const char *aware = "storage.placement=by-pattern locality=true";
    assert_near(metric(predict("pipeline", aware), "energy.network_j"), 0, 0);
    assert_near(metric(predict("reduce", aware), "energy.network_j"), 36.1 * 2 * 18e7 / 125e6,
                1e-6);
    assert_near(metric(predict("broadcast",
                               "generator.width=1 "
                               "'storage.files=[{\"match\":\"sh*\",\"placement\":\"broadcast\"}]'"),
                       "transfers.bytes"),
                1e8 + 4e8 + 1e8 + 1e6, 0);
}

static void parts_take_space_on_their_nodes(void **state)
{
    write_json("w.json", diamond);
    const cJSON *run = predict("w.json", "nodes=4 storage.chunk_size=1MB storage.replicas=2");
    for (int node = 1; node <= 4; node++)
        assert_near(metric(run, text_of("storage.used_bytes[store@node%d]", node)), 2 * 3e8 / 4, 0);
}

/* With 3 cores a node, "left" fills one. Of the others, only "right" runs beside it. */
static void a_job_scheduler_picks_the_nodes(void **state)
{
    write_json("w.json", diamond);
    assert_near(makespan("w.json", "storage=none nodes=2 cores=3"), 13, 1e-12);
    assert_string_equal(column_of("jobs", "site"), "node1 node1 node2 node1");
    assert_near(makespan("w.json", "storage=none nodes=2 cores=3 scheduler=random"), 13, 1e-12);
    predict("pipeline", "storage=none nodes=2 cores=400 generator.width=400 scheduler=random");
    assert_near(count_rows(rows_of("jobs"), "site", "node1"), 600, 0.15);
    assert_near(metric(predict("pipeline", "storage.placement=local scheduler=locality"),
                       "energy.network_j"),
                0, 0);
    assert_refused("workflow predict w.json --set scheduler=access_cost", "replicas|locality");
}

static void inputs_come_from_the_grid(void **state)
{
    write_json("w.json", diamond);
    write_chain_scenario("'workloads': [{'type': 'workflow', 'file': 'w.json', 'storage': 'none', "
                         "'node_latency': 0, 'inputs_from': 'A', 'host': 'c'}]");
    assert_near(metric(run_with("seed=1"), "workflow.makespan_s"), 2 + 13, 1e-9);
    assert_true(metric(run_with("workloads.0.storage=striped"), "workflow.makespan_s") > 15.5);
    outcome result = try_with("faults.failures=[{'link': 'ab', 'probability': 1}]");
    assert_int_equal(result.status, 1);
    assert_mentions(result.err, "4 tasks never ran");
}

static void write_fan(const char *name, int width, double makespan_s)
{
    g_autoptr(GString) tasks = g_string_new("{'name': 'a', 'runtime': 1}");
    for (int i = 0; i < width; i++)
        g_string_append_printf(tasks, ", {'name': 'b_%d', 'runtime': 1, 'parents': ['a']}", i);
    write_json(name, text_of("{'workflow': {'makespan': %g, 'machines': [{'cpu': {'count': 99}}], "
                             "'tasks': [%s]}}",
                             makespan_s, tasks->str));
}

/* With a delay of 20 s and a gap of 2 s, a fan of n takes 44 + 2n. */
static void calibration_recovers_planted_delays(void **state)
{
    write_fan("a.json", 5, 54);
    write_fan("b.json", 20, 84);
    write_fan("c.json", 50, 144);
    petaflow_json("workflow calibrate a.json b.json c.json -o fit.json");
    write_fan("d.json", 90, 1);
    double predicted_s = makespan("d.json --calibration fit.json", "seed=1");
    assert_near(predicted_s, 224, 0.03);
    write_fan("d.json", 90, -5);
    assert_near(makespan("d.json --calibration fit.json", "seed=1"), predicted_s, 0);
    assert_near(makespan("d.json --calibration " PF_SOURCE_DIR
                         "/tests/workload/calibration-1/delays.json",
                         "seed=1"),
                224, 0.03);
    write_file("fit.json", replaced(read_file("fit.json"), ": 1,", ": 2,"));
    assert_refused("workflow predict a.json --calibration fit.json", "fit.json|newer");
    assert_refused("workflow calibrate a.json -o a.json", "overwrite");
}

static void a_seeding_gives_its_measurements_back(void **state)
{
    write_file("m.csv",
               "operation,size,time\nnetwork,1GB,10\nloopback,1GB,1\nread,0,2ms\nwrite,0,4ms\n"
               "read,100MB,1.502\nwrite,100MB,2.004\n");
    assert_mentions(petaflow("workflow calibrate m.csv -o seed.json").err, "measure it more often");
    assert_near(
        makespan("pipeline --calibration seed.json", "nodes=2 storage.nodes=1 generator.width=1"),
        3 * (1.502 + 2.004), 1e-6);
}

static void advice_is_on_the_front(void **state)
{
    const cJSON *advice =
        petaflow_json("workflow advise blast --vary nodes=3,6 --set generator.width=24 "
                      "--set storage.chunk_size=1MB --set storage.replicas=1");
    assert_near(cJSON_GetObjectItem(advice, "setups")->valuedouble, 2 * (3 + 4), 0);
    const cJSON *fastest = cJSON_GetObjectItem(advice, "fastest");
    const cJSON *cheapest = cJSON_GetObjectItem(advice, "cheapest");
    assert_string_equal(cJSON_GetObjectItem(fastest, "set")->child->valuestring, "nodes=6");
    for (const cJSON *other = cJSON_GetObjectItem(advice, "front")->child; other;
         other = other->next) {
        assert_true(metric(other, "workflow.makespan_s") >= metric(fastest, "workflow.makespan_s"));
        assert_true(metric(other, "workflow.node_hours") >=
                    metric(cheapest, "workflow.node_hours"));
    }
    assert_refused("workflow advise blast --vary nodez=3", "did you mean \"nodes\"");
}

RUN_TESTS(TEST(cores_and_delays_give_closed_forms), TEST(energy_and_cost_follow_the_phases),
          TEST(old_formats_and_traces_read_alike), TEST(faults_are_named),
          TEST(flows_stand_for_chunks), TEST(placements_move_what_they_should),
          TEST(parts_take_space_on_their_nodes), TEST(a_job_scheduler_picks_the_nodes),
          TEST(inputs_come_from_the_grid), TEST(calibration_recovers_planted_delays),
          TEST(a_seeding_gives_its_measurements_back), TEST(advice_is_on_the_front))
