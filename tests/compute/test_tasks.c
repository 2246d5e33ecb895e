/* No scenario can name a workflow's node, so this takes one down from within. */
#include "baselines/parts.h"
#include "simulation/simulation.h"
#include "support/support.h"

static void a_task_fails_with_its_node(double down_s, double cancelled)
{
    g_auto(pf_error) err = {0};
    g_autoptr(pf_routers) routers = pf_routers_new();
    g_autoptr(pf_registry) registry = pf_standard_registry();
    g_autoptr(pf_simulation) simulation = NULL;
    pf_document *document = NULL;
    pf_scenario_read(&document, registry, "s.json", (const char *const[]){NULL}, &err);
    assert_int_equal(pf_simulation_open(&simulation, document, routers, &err), 0);
    pf_simulation_begin(simulation, &(pf_run_options){0}, &err);
    pf_simulation_run_until(simulation, down_s, &err);
    const pf_grid *grid = simulation->services->grid;
    pf_network_block(grid->network, pf_platform_find_host(grid->platform, "node1")->resource, true);
    pf_run run;
    assert_int_not_equal(pf_simulation_finish(simulation, &run, &err), 0);
    assert_mentions(take_problems(&err), "the workflow failed|its site went down");
    assert_near(pf_metrics_get(run.metrics, "jobs.failed"), 1, 0);
    assert_near(pf_metrics_get(run.metrics, "jobs.done"), 3, 0);
    assert_near(pf_metrics_get(run.metrics, "transfers.cancelled"), cancelled, 0);
    assert_true(isnan(pf_metrics_get(run.metrics, "workflow.cost_usd")));
    pf_metrics_free(run.metrics);
}

/* Two chains of three tasks, each on a node of its own, read from two servers for 8 s and then
 * compute for 100 s. The first chain ends at its first task, and the second goes on. */
static void an_outage_fails_a_task_and_holds_back_its_children(void **state)
{
    write_chain_scenario("'workloads': [{'type': 'workflow', 'nodes': 4, 'cores': 1, 'storage': "
                         "{'nodes': 2}, 'generator': {'shape': 'pipeline', 'width': 2, 'size': "
                         "'1GB', 'runtime': 100}}]");
    a_task_fails_with_its_node(4, 2);
    a_task_fails_with_its_node(50, 0);
}

RUN_TESTS(TEST(an_outage_fails_a_task_and_holds_back_its_children))
