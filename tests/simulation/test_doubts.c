/* Keys that could not act and defaults that set the pace are named, and no others. */
#include "support/support.h"

#define SENT "{'type': 'transfers', 'source': 'A', 'destination': 'B', 'count': 3, 'size': '1GB'}"
#define FILES "{'type': 'files', 'rses': 'A', 'count': 20, 'size': '1GB'}"
#define JOBS "{'type': 'jobs', 'count': 30, 'interval': 1000, 'inputs': {'rse': 'A'}}"
#define FLOW "'type': 'workflow', 'nodes': 2, 'generator': {'shape': 'pipeline', 'width': 2}"
#define BROKERED                                                                                   \
    "{'type': 'brokered_files', 'client': 'a', 'client_rate': '1GB/s', 'count': 1, 'size': '1GB'}"
#define BUCKET "rses.B.type=cloud; rses.B.region=europe-west1; "
#define SITE "sites=[{'name': 'S', 'rse': 'B'}]; "

static void write_workloads(const char *workloads)
{
    write_chain_scenario(text_of("'workloads': [%s]", workloads));
}

static void write_datasets(int count, int files, const char *rule)
{
    write_workloads(text_of("{'type': 'data_taking', 'rse_expression': 'A', 'count': %d, 'files': "
                            "%d, 'size': '1kB', 'rules': [{%s}]}",
                            count, files, rule));
}

static const char *unused_with(const char *changes)
{
    return notes_of(run_with(changes), "unused_key");
}

/* Each case is a change, and what the notes then say. */
static void assert_unused(const char *const (*cases)[2], size_t count)
{
    for (size_t i = 0; i < count; i++)
        assert_mentions(unused_with(cases[i][0]), cases[i][1]);
}

static void idle_keys_of_storage_and_transfers_are_named(void **state)
{
    static const char *const cases[][2] = {
        {"rses.C.read_bandwidth=1; rses.C.access_latency=1; rses.A.write_bandwidth=1",
         "rses.C.read_bandwidth|rses.C.access_latency|rses.A.write_bandwidth"},
        {"rses.C.stream_rate=1", "rses.C.stream_rate"},
        {BUCKET "rses.B.minimum_time=1d", "rses.B.minimum_time"},
        {"background=[{'link': 'ab', 'changes': [{'at': '1d', 'load': 0.5}]}]", "changes.0"},
        {"broker={}; workloads.0={'type': 'brokered_files', 'client': 'a', 'client_rate': '1GB/s', "
         "'count': 1, 'size': '1GB', 'overwrite_every': 4}",
         "overwrite_every"},
        {"rses.A.like=X", "rses.A.like|no model"},
        {"fts.retries=2", "fts.retries|no transfer failed"},
        {"rses.A.type=tape; rses.C.type=tape; rses.C.drives=9", "rses.C.drives|used tape there"},
        {"rses.A.type=tape; rses.A.scheduler={'policy': 'cta', 'write_age': 1, 'read_priority': 3}",
         "scheduler.write_age|scheduler.read_priority"},
        {"rses.B.type=tape; rses.B.scheduler={'policy': 'dcache', 'max_wait': 1}", "max_wait"},
        {"rses.A.type=tape; rses.A.model=empirical; rses.A.drive.wraps=8", "drive.wraps"},
        {"rses.A.type=tape; rses.A.eviction=lfu", "rses.A.eviction|buffer"},
        {BUCKET "cloud={'link': 'peering', 'regions': {'moon': 'asia'}, 'prices': "
                "{'storage/asia/standard': 1}}",
         "cloud.link|cloud.regions.moon|storage/asia/standard"},
        {"broker={'least_sampling': 30, 'policy': 'TRR >= 0.5', 'elements': [{'nodes': 'A', "
         "'aggregate': 'best'}]}",
         "broker.least_sampling|broker.policy|aggregate"},
        {"faults.outages=[{'link': 'bc', 'start': 1, 'duration': 1}]", "outages.0|its link"},
        {"workloads.0.size=1kB; network={'model': 'gridsim-packet', 'classes': {'x': 2}}",
         "network.classes|scfq"},
        {"workloads.0.size=1kB; network={'model': 'gridsim-packet', 'scheduler': 'scfq', "
         "'classes': {'x': 2}}",
         "network.classes.x|activity"}};
    write_workloads(SENT);
    assert_unused(cases, G_N_ELEMENTS(cases));
    assert_string_equal(unused_with("rses.A.eviction=lru; rses.C.eviction=lfu"),
                        unused_with("rses.A.eviction=lfu; rses.C.eviction=lru"));
    assert_mentions(unused_with("rses.A.eviction=lru; rses.C.eviction=lfu"),
                    "rses.A.eviction, rses.C.eviction had");
}

static void idle_keys_of_jobs_are_named(void **state)
{
    static const char *const cases[][2] = {
        {SITE "sites.S.staging={'policy': 'carousel', 'linger': 5, 'cold': 'C'}",
         "staging.linger|staging.cold|capacity"},
        {SITE "sites.S.staging={'policy': 'on_access', 'strategy': 'lfu'}", "staging.strategy"},
        {SITE "sites.S.staging=carousel; rses.B.capacity=3GB; rses.B.eviction=lfu",
         "rses.B.eviction|carousel"},
        {SITE "sites.S.output=C; workloads.1.scheduler=random; workloads.0.lifetime=1y",
         "sites.S.output|workloads.1.scheduler|workloads.0.lifetime"},
        {SITE "workloads.1.outputs=0.5; workloads.1.inputs.count=0.5", "1.outputs|inputs.count"},
        {SITE "workloads.1.kinds=[{'name': 'k'}, {'name': 'rare', 'weight': 1e-9}]", "kind rare"},
        {SITE "workloads.1.rate=1GB/s; workloads.1.kinds=[{'name': 'k', 'rate': '1GB/s'}]",
         "workloads.1.rate|every kind"}};
    write_workloads(FILES "," JOBS);
    assert_unused(cases, G_N_ELEMENTS(cases));
}

static void idle_keys_of_rules_and_workflows_are_named(void **state)
{
    static const char *const of_rules[][2] = {
        {"rucio={'retries': 9, 'repair_after': 9, 'cleaner': {'batch': 9}, 'reaper': {'workers': "
         "9}}",
         "rucio.retries|rucio.repair_after|rucio.cleaner|rucio.reaper"},
        {"workloads.0.rules.0.purge_replicas=true", "purge_replicas"},
        {"workloads.0.file_interval=100; subscriptions=[{'name': 's', 'filter': "
         "{'min_avg_file_size': '1TB'}, 'rules': [{'rse_expression': 'C'}]}]",
         "subscriptions.s.filter|still open"}};
    write_datasets(1, 3, "'rse_expression': 'B'");
    assert_unused(of_rules, G_N_ELEMENTS(of_rules));
    static const char *const of_workflows[][2] = {
        {"workloads.0.storage=none; workloads.0.read_rate=1; workloads.0.locality=true; "
         "workloads.0.node_latency=1",
         "read_rate|locality|node_latency"},
        {"workloads.0.storage={'files': [{'match': '*'}, {'match': 'x'}], 'placement': 'local'}",
         "storage.files.1|storage.placement"},
        {"workloads.0.inputs_from=A; workloads.0.input_retries=9", "input_retries"}};
    write_workloads("{" FLOW "}");
    assert_unused(of_workflows, G_N_ELEMENTS(of_workflows));
}

static void keys_that_acted_unseen_get_no_note(void **state)
{
    /* The window leaves min_free, though the reaper does nothing. */
    write_workloads(FILES "," JOBS);
    assert_string_equal(unused_with(SITE "sites.S.staging=carousel; rses.B.capacity=9GB; "
                                         "rses.B.min_free=8.5GB; sites.S.staging.release=end"),
                        "");
    /* The broker keeps all data away from the element that is loaded. */
    write_datasets(5, 1, "'rse_expression': 'B|C'");
    assert_string_equal(
        unused_with(
            "workloads.0.start=1; rses.B.read_bandwidth=1GB/s; rses.C.read_bandwidth=1GB/s; "
            "background=[{'rse': 'C', 'load': 0.9}]; broker={'elements': ['B', 'C'], "
            "'policy': 'TRR >= 0.9', 'rule_placement': 'current'}"),
        "");
    /* Each is the very reason that nothing has happened yet. */
    write_workloads(SENT);
    assert_string_equal(unused_with("duration=1h; rses.A.type=tape; fts.staging.bulk_wait=2h"), "");
    assert_string_equal(
        unused_with("duration=1h; rses.B.type=tape; rses.B.buffer.write_bandwidth=1"), "");
}

/* The note names `keys`, and `remedy` proves it by halving the run. */
static void assert_pace(const char *changes, const char *keys, const char *remedy)
{
    const cJSON *slow = run_with(changes);
    assert_mentions(notes_of(slow, "assumed_pace"), keys);
    const cJSON *fast = run_with(text_of("%s; %s", changes, remedy));
    assert_true(metric(fast, "run.simulated_s") < metric(slow, "run.simulated_s") / 2);
}

static void defaults_that_set_the_pace_are_named(void **state)
{
    write_datasets(1, 3000, "'rse_expression': 'A', 'lifetime': 1, 'purge_replicas': true");
    assert_pace("seed=1", "rucio.reaper.delete_time|rucio.reaper.workers",
                "rucio.reaper.workers=100");
    write_datasets(2000, 1, "'rse_expression': 'A', 'lifetime': 1, 'purge_replicas': true");
    assert_pace("rucio.reaper.delete_time=0", "rucio.cleaner.batch", "rucio.cleaner.batch=9999");
    assert_null(strstr(notes_of(run_with(""), "assumed_pace"), "evaluator"));
    write_datasets(1, 5000, "'rse_expression': 'B'");
    assert_pace("rucio.submitter.interval=0; rucio.use_poller=true", "rucio.poller.interval",
                "rucio.poller.interval=1");
    write_datasets(1, 50, "'rse_expression': 'B'");
    assert_pace("rucio.limits=[{'destination': 'B', 'max_transfers': 5}]",
                "rucio.throttler.interval|rucio.submitter.interval",
                "rucio.throttler.interval=1; rucio.submitter.interval=1");
    write_workloads(SENT);
    assert_pace("rses.A.type=tape; fts={}", "fts.staging.bulk_wait|fts.staging.first_poll",
                "fts.staging={'bulk_wait': 0, 'first_poll': 30}");
    assert_pace("rses.B.type=tape; rses.B.scheduler=cta", "rses.B.scheduler.write_age",
                "rses.B.scheduler.write_age=0");
    assert_pace("workloads.0.count=100; rses.B.type=tape; rses.B.drive.rate=5MB/s",
                "rses.B.flush.drives", "rses.B.flush.drives=4");
    assert_pace("fts={}; workloads.0.count=100; workloads.0.size=1MB; workloads.0.max_rate=200kB/s",
                "fts.optimizer.interval", "fts.optimizer.interval=1");
    /* One cartridge is read, so more drives would not help. */
    assert_null(strstr(notes_of(run_with("rses.A.type=tape"), "assumed_pace"), "A.drives"));
}

static void a_bill_for_idle_time_is_named(void **state)
{
    write_workloads(SENT);
    assert_string_equal(notes_of(run_with(BUCKET "seed=1"), "assumed_value"), "");
    const char *const causes[] = {"faults.outages=[{'link': 'ab', 'start': '9d', 'duration': 1}]",
                                  "rses.A.type=tape; rses.A.retention=9d"};
    for (size_t i = 0; i < G_N_ELEMENTS(causes); i++)
        assert_mentions(notes_of(run_with(text_of(BUCKET "%s", causes[i])), "assumed_value"),
                        "billed for 9 d|duration");
}

static void a_rule_gets_back_what_an_outage_kept_from_the_reaper(void **state)
{
    write_workloads("{'type': 'script', 'steps': [{'op': 'add_files', 'files': [{'name': 'f', "
                    "'bytes': '1GB', 'rses': 'B'}]}, {'op': 'add_rule', 'did': 'f', "
                    "'rse_expression': 'B', 'lifetime': 10, 'purge_replicas': true}, {'at': 200, "
                    "'op': 'add_rule', 'did': 'f', 'rse_expression': 'B'}]}");
    const cJSON *run = run_with("faults.outages=[{'host': 'b', 'start': 30, 'duration': 1000}]");
    assert_near(metric(run, "deletions.done"), 0, 0);
    assert_near(metric(run, "storage.used_bytes[B]"), 1e9, 0);
    assert_near(metric(run, "rules.stuck"), 0, 0);
}

static void totals_leave_no_workflow_out(void **state)
{
    write_workloads("{'name': 'x', " FLOW "}, {'name': 'y', 'start': 100, 'inputs_from': 'A', "
                    "'host': 'b', " FLOW "}");
    const cJSON *run = run_with("duration=101");
    assert_true(metric(run, "workflow.makespan_s[x]") > 0);
    assert_true(isnan(metric(run, "workflow.makespan_s")));
    outcome failed = petaflow("run s.json --json --set "
                              "'faults.failures=[{\"link\": \"ab\", \"probability\": 1}]'");
    assert_int_equal(failed.status, 1);
    assert_mentions(failed.out, "\"workflow.node_hours[x]\"");
    assert_null(strstr(failed.out, "\"workflow.node_hours\""));
    assert_null(strstr(failed.out, "\"energy.total_j\""));

    write_workloads("{'name': 'x', " FLOW "}");
    const cJSON *one = run_with("");
    write_workloads("{'name': 'x', " FLOW "}, {'name': 'y', " FLOW "}, {'name': 'z', " FLOW "}");
    const cJSON *three = run_with("");
    const char *const sums[] = {"workflow.tasks", "workflow.cost_usd", "energy.total_j"};
    for (size_t i = 0; i < G_N_ELEMENTS(sums); i++)
        assert_near(metric(three, sums[i]) / metric(one, sums[i]), 3, 1e-9);
}

static void what_a_second_broker_workload_leaves_out_is_named(void **state)
{
    write_workloads(BROKERED "," BROKERED);
    assert_mentions(notes_of(run_with("broker={}"), "model_limit"), "workloads.1|earlier workload");
}

static void downloads_choose_their_sources_too(void **state)
{
    write_chain_scenario("'workloads': [{'type': 'data_taking', 'rse_expression': 'A', 'count': 1, "
                         "'files': 1, 'size': 1}, "
                         "{'type': 'downloads', 'rse': 'B', 'count': 1, 'start': 1}]");
    assert_string_equal(notes_of(run_with("rucio.source_selection=least_latency"), "unused_key"),
                        "");
}

RUN_TESTS(TEST(downloads_choose_their_sources_too),
          TEST(idle_keys_of_storage_and_transfers_are_named), TEST(idle_keys_of_jobs_are_named),
          TEST(idle_keys_of_rules_and_workflows_are_named),
          TEST(keys_that_acted_unseen_get_no_note), TEST(defaults_that_set_the_pace_are_named),
          TEST(a_bill_for_idle_time_is_named),
          TEST(a_rule_gets_back_what_an_outage_kept_from_the_reaper),
          TEST(totals_leave_no_workflow_out),
          TEST(what_a_second_broker_workload_leaves_out_is_named))
