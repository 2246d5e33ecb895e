/* Simulations as objects in this process. Under the sanitizers, these also look for leaks. */
#include "baselines/parts.h"
#include "simulation/components.h"
#include "simulation/simulation.h"
#include "support/random_scenario.h"
#include "support/support.h"

#include <signal.h>

#define TEN_FILES                                                                                  \
    "'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', 'count': 10, 'size': " \
    "'1GB'}], 'transfers': {'slots': 1}"

static pf_simulation *open_with(pf_routers *routers, const char *assignment, pf_error *err)
{
    g_autoptr(pf_registry) registry = pf_standard_registry();
    pf_document *document = NULL;
    pf_simulation *simulation = NULL;
    if (pf_scenario_read(&document, registry, "s.json", (const char *const[]){assignment, NULL},
                         err) == 0)
        pf_simulation_open(&simulation, document, routers, err);
    return simulation;
}

static double now_of(const pf_simulation *simulation)
{
    return pf_engine_now(simulation->assembly.engine);
}

static void a_run_can_be_watched_as_it_goes(void **state)
{
    write_chain_scenario(TEN_FILES);
    g_auto(pf_error) err = {0};
    g_autoptr(pf_routers) routers = pf_routers_new();
    g_autoptr(pf_simulation) simulation = open_with(routers, NULL, &err);
    assert_int_equal(pf_simulation_begin(simulation, &(pf_run_options){0}, &err), 0);
    /* Each file takes 10 s. */
    for (int done = 0; done < 10; done++) {
        assert_int_equal(pf_simulation_run_until(simulation, 10.0 * done + 5, &err), 1);
        assert_near(now_of(simulation), 10.0 * done + 5, 0);
        assert_int_equal(pf_manager_ended(simulation->services->grid->manager), done);
    }
    assert_int_equal(pf_simulation_run_until(simulation, 1000, &err), 0);
    assert_near(now_of(simulation), 100, 0.01);
    pf_run run;
    assert_int_equal(pf_simulation_finish(simulation, &run, &err), 0);
    assert_near(pf_metrics_get(run.metrics, "transfers.done"), 10, 0);
    pf_metrics_free(run.metrics);
}

typedef struct contender {
    pf_simulation *simulation;
    pf_error err;
    cJSON *alone; /* what the command gives */
} contender;

static void enter(contender *self, pf_routers *routers, guint32 seed)
{
    random_scenario scenario = write_random_scenario(seed);
    g_string_free(scenario.facts, TRUE);
    bool is_native = strstr("cm02 lv08 ns-3", scenario.model) != NULL;
    const char *network = is_native ? "network=flow" : "description=as it is";
    *self = (contender){
        .alone = cJSON_Parse(petaflow(text_of("run s.json --json --set '%s'", network)).out)};
    self->simulation = open_with(routers, network, &self->err);
    if (!self->simulation)
        fail_msg("seed %u: %s", seed, take_problems(&self->err));
    assert_int_equal(pf_simulation_begin(self->simulation, &(pf_run_options){0}, &self->err), 0);
}

static void assert_as_alone(contender *self)
{
    pf_run run;
    pf_simulation_finish(self->simulation, &run, &self->err);
    assert_string_equal(run.status, cJSON_GetStringValue(json_at(self->alone, "status")));
    assert_int_equal(pf_metrics_count(run.metrics),
                     cJSON_GetArraySize(json_at(self->alone, "metrics")));
    for (size_t i = 0; i < pf_metrics_count(run.metrics); i++) {
        const pf_metric_record *own = pf_metrics_at(run.metrics, i);
        if (!strstr("run.cpu_s run.peak_bytes", own->name) &&
            fabs(own->value - metric(self->alone, own->name)) > 1e-14 * fabs(own->value))
            fail_msg("%s is %.17g, and alone %.17g", own->name, own->value,
                     metric(self->alone, own->name));
    }
    pf_metrics_free(run.metrics);
}

/* Of each four, one is closed half-way. */
static void simulations_side_by_side_give_what_each_gives_alone(void **state)
{
    enum { AT_ONCE = 4 };
    g_autoptr(pf_routers) routers = pf_routers_new();
    g_autoptr(GRand) chance = g_rand_new_with_seed(1);
    for (guint32 seed = 1; seed <= audit_seeds(48); seed += AT_ONCE) {
        contender all[AT_ONCE];
        for (guint32 i = 0; i < AT_ONCE; i++)
            enter(&all[i], routers, seed + i);
        for (int turn = 0; turn < 60; turn++) {
            contender *next = &all[g_rand_int_range(chance, 0, AT_ONCE)];
            double until_s =
                floor(now_of(next->simulation) * g_rand_double_range(chance, 1, 2)) + 1;
            assert_true(pf_simulation_run_until(next->simulation, until_s, &next->err) >= 0);
        }
        for (guint32 i = 0; i < AT_ONCE; i++) {
            if (i)
                assert_as_alone(&all[i]);
            pf_simulation_close(all[i].simulation);
            pf_error_clear(&all[i].err);
            cJSON_Delete(all[i].alone);
        }
    }
}

static void a_failed_opening_spoils_no_later_one(void **state)
{
    static const char *const faults[][2] = {{"rses.0.host=nowhere", "has no host"},
                                            {"rses.0.type=gridsim-disk", "capacity"},
                                            {"workloads.0.destination=A", "is the source too"},
                                            {"rucio.source_selection=forecast", "broker"},
                                            {"results.interval=1ns", "million samples"},
                                            {"platform=s.json", "s.json"}};
    write_chain_scenario(TEN_FILES);
    g_autoptr(pf_routers) routers = pf_routers_new();
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_auto(pf_error) err = {0};
        assert_null(open_with(routers, faults[i][0], &err));
        assert_mentions(take_problems(&err), faults[i][1]);
        g_autoptr(pf_simulation) sound = open_with(routers, NULL, &err);
        assert_non_null(sound);
    }
}

static void calls_out_of_turn_are_refused(void **state)
{
    write_chain_scenario(TEN_FILES);
    g_auto(pf_error) err = {0};
    g_autoptr(pf_routers) routers = pf_routers_new();
    g_autoptr(pf_simulation) simulation = open_with(routers, NULL, &err);
    assert_int_equal(pf_simulation_run_until(simulation, 1, &err), -1);
    assert_mentions(take_problems(&err), "has not begun");
    pf_simulation_begin(simulation, &(pf_run_options){0}, &err);
    pf_simulation_run_until(simulation, 20, &err);
    assert_int_equal(pf_simulation_run_until(simulation, 10, &err), -1);
    assert_int_equal(pf_simulation_run_until(simulation, NAN, &err), -1);
    assert_mentions(take_problems(&err), "is at 20 s|go to 10 s");
    pf_run run;
    assert_int_equal(pf_simulation_finish(simulation, &run, &err), 0);
    pf_metrics_free(run.metrics);
    assert_int_equal(pf_simulation_finish(simulation, &run, &err), -1);
    assert_int_equal(pf_simulation_run(simulation, &(pf_run_options){0}, &run, &err), -1);
    assert_mentions(take_problems(&err), "is over|has begun already");
}

static const char *children(void)
{
    return read_file(text_of("/proc/self/task/%d/children", getpid()));
}

static void one_helper_serves_a_platform_and_its_loss_is_an_error(void **state)
{
    write_chain_scenario(TEN_FILES);
    g_auto(pf_error) err = {0};
    g_autoptr(pf_routers) routers = pf_routers_new();
    g_autoptr(pf_simulation) first = open_with(routers, NULL, &err);
    g_autoptr(pf_simulation) second = open_with(routers, "seed=2", &err);
    assert_non_null(second);
    char *rest = NULL;
    pid_t helper = (pid_t)g_ascii_strtoll(children(), &rest, 10);
    assert_true(helper > 0);
    assert_string_equal(rest, " ");
    kill(helper, SIGKILL);
    assert_null(open_with(routers, NULL, &err));
    assert_mentions(take_problems(&err), "petaflow-routes ended");
    pf_run run;
    assert_int_equal(pf_simulation_run(first, &(pf_run_options){0}, &run, &err), -1);
    pf_metrics_free(run.metrics);
    g_autoptr(pf_simulation) third = open_with(routers, NULL, &err);
    assert_non_null(third);
}

static const char *process_state(void)
{
    const char *status = read_file("/proc/self/status");
    const char *signals = strstr(status, "SigBlk");
    guint descriptors = 0;
    g_autoptr(GDir) folder = g_dir_open("/proc/self/fd", 0, NULL);
    while (g_dir_read_name(folder))
        descriptors++;
    g_autofree char *here = g_get_current_dir();
    return text_of("%.*s %u %s %s", (int)(strstr(signals, "CapInh") - signals), signals,
                   descriptors, children(), here);
}

static void two_runs_share_a_store_and_leave_the_process_as_it_was(void **state)
{
    write_chain_scenario(TEN_FILES);
    const char *before = process_state();
    g_auto(pf_error) err = {0};
    pf_routers *routers = pf_routers_new();
    pf_store *store = NULL;
    assert_int_equal(pf_store_open(&store, pf_whole_schema(), "both.db", PF_STORE_WRITE, &err), 0);
    pf_simulation *both[] = {open_with(routers, NULL, &err),
                             open_with(routers, "workloads.0.count=3", &err)};
    pf_routers_free(routers);
    for (int i = 0; i < 2; i++)
        assert_int_equal(pf_simulation_begin(both[i], &(pf_run_options){.store = store}, &err), 0);
    for (int i = 0; i < 2; i++) {
        pf_run run;
        assert_int_equal(pf_simulation_finish(both[i], &run, &err), 0);
        pf_metrics_free(run.metrics);
        pf_simulation_close(both[i]);
        assert_mentions(petaflow("runs --db both.db").out, i ? "done" : "done|running");
    }
    pf_store_close(store);
    assert_string_equal(process_state(), before);
    assert_int_equal(
        cJSON_GetArraySize(json_at(petaflow_json("export 1 transfers --db both.db"), "rows")), 10);
    assert_int_equal(
        cJSON_GetArraySize(json_at(petaflow_json("export 2 transfers --db both.db"), "rows")), 3);
}

static void the_native_mode_works_once_and_beside_fast_simulations(void **state)
{
    write_chain_scenario(TEN_FILES);
    g_auto(pf_error) err = {0};
    g_autoptr(pf_routers) routers = pf_routers_new();
    pf_simulation *both[] = {open_with(routers, "network=cm02", &err),
                             open_with(routers, NULL, &err)};
    assert_null(open_with(routers, "network=lv08", &err));
    assert_int_equal(err.code, PF_ERROR_MISUSE);
    assert_mentions(take_problems(&err), "one platform a process|fast mode");
    for (int i = 0; i < 2; i++) {
        pf_simulation_begin(both[i], &(pf_run_options){0}, &err);
        assert_int_equal(pf_simulation_run_until(both[i], 35, &err), 1);
        assert_int_equal(pf_manager_ended(both[i]->services->grid->manager), 3);
    }
    pf_simulation_close(both[0]);
    pf_simulation_close(both[1]);
}

static void every_metric_and_table_is_declared_once(void **state)
{
    g_autoptr(pf_schema) schema = pf_whole_schema();
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < schema->metrics->len; i++) {
        const pf_metric *metric = schema->metrics->pdata[i];
        assert_true(metric->name && metric->help && g_hash_table_add(names, (void *)metric->name));
    }
    for (guint i = 0; i < schema->tables->len; i++)
        assert_true(g_hash_table_add(
            names, (void *)((const pf_record_type *)schema->tables->pdata[i])->name));
}

RUN_TESTS(TEST(a_run_can_be_watched_as_it_goes),
          TEST(simulations_side_by_side_give_what_each_gives_alone),
          TEST(a_failed_opening_spoils_no_later_one), TEST(calls_out_of_turn_are_refused),
          TEST(one_helper_serves_a_platform_and_its_loss_is_an_error),
          TEST(two_runs_share_a_store_and_leave_the_process_as_it_was),
          TEST(the_native_mode_works_once_and_beside_fast_simulations),
          TEST(every_metric_and_table_is_declared_once))
