/* Schedulers with options and state, which enter as any other does. */
#include "baselines/parts.h"
#include "compute/scheduler.h"
#include "simulation/components.h"
#include "simulation/simulation.h"
#include "storage/tape/scheduler.h"
#include "support/support.h"

static int open_counters;

static const pf_option first_key[] = {
    {.key = "first", .type = PF_OPT_COUNT, .fallback = "0", .help = "Where it starts to count."},
    {0}};

static void *open_counter(const void *first)
{
    open_counters++;
    return g_memdup2(first, sizeof(int64_t));
}

static void close_counter(void *counter)
{
    open_counters--;
    g_free(counter);
}

#define COUNTER                                                                                    \
    .table = {.name = "counting", .options = first_key, .size = sizeof(int64_t)},                  \
    .open = open_counter, .close = close_counter

static guint pick_in_turn(const pf_job_choice *choice)
{
    return (guint)((*(int64_t *)choice->state)++ % choice->count);
}

/* It counts on with each mount, and waits for that many thousands of seconds. */
static pf_mount_bid bid_later(const pf_tape *tape, void *counter, const pf_line *line)
{
    if (tape->tally.mounts >= (double)*(int64_t *)counter)
        ++*(int64_t *)counter;
    return (pf_mount_bid){1000.0 * (double)*(int64_t *)counter, 0};
}

static void run_with_counters(void)
{
    static const pf_job_scheduler for_jobs = {COUNTER, .pick = pick_in_turn};
    static const pf_tape_scheduler for_tape = {COUNTER, .bid = bid_later};
    extern const pf_table pf_tape_scheduler_table;
    g_autoptr(pf_registry) registry = pf_standard_registry();
    assert_true(pf_registry_add(registry, &pf_job_scheduler_table, &for_jobs.table));
    assert_true(pf_registry_add(registry, &pf_tape_scheduler_table, &for_tape.table));
    assert_false(pf_registry_add(registry, &pf_tape_scheduler_table, &for_tape.table));
    g_auto(pf_error) err = {0};
    g_autoptr(pf_routers) routers = pf_routers_new();
    g_autoptr(pf_store) store = NULL;
    pf_document *document = NULL;
    pf_simulation *simulation = NULL;
    pf_run run = {0};
    if (pf_scenario_read(&document, registry, "s.json", NULL, &err) < 0 ||
        pf_simulation_open(&simulation, document, routers, &err) < 0 ||
        pf_store_open(&store, pf_whole_schema(), "petaflow.db", PF_STORE_WRITE, &err) < 0 ||
        pf_simulation_run(simulation, &(pf_run_options){.store = store}, &run, &err) < 0)
        fail_msg("%s", take_problems(&err));
    pf_metrics_free(run.metrics);
    assert_true(open_counters > 0);
    pf_simulation_close(simulation);
    assert_int_equal(open_counters, 0);
}

static void each_workload_has_a_job_scheduler_of_its_own(void **state)
{
    write_chain_scenario("'sites': [{'name': 'X', 'host': 'a'}, {'name': 'Y', 'host': 'b'}, "
                         "{'name': 'Z', 'host': 'c'}], 'workloads': ["
                         "{'type': 'jobs', 'count': 4, 'duration': 1, 'scheduler': 'counting'},"
                         "{'type': 'jobs', 'count': 2, 'duration': 1, 'start': 9, 'scheduler': "
                         "{'policy': 'counting', 'first': 2}}]");
    run_with_counters();
    assert_string_equal(column_of("jobs", "site"), "X Y Z X Z X");
}

static void a_tape_scheduler_remembers(void **state)
{
    write_tape_scenario("a,1GB,X\nb,1GB,Y\nc,1GB,Z\n", "{'type': 'recall', 'rse': 'A'}");
    write_file("s.json", replaced(read_file("s.json"), "\"type\": \"tape\"",
                                  "\"type\": \"tape\", \"scheduler\": \"counting\""));
    run_with_counters();
    assert_string_equal(column_of("mounts", "loaded_s"), "1000 2000 3000");
}

RUN_TESTS(TEST(each_workload_has_a_job_scheduler_of_its_own), TEST(a_tape_scheduler_remembers))
