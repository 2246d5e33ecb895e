/* The native mode, as SimGrid's other actors and plug-ins meet it. SimGrid takes one platform a
 * process, so each case runs in a child, and leaves its figures in shared memory. */
#include "engine/other_actors.h"
#include "engine/simgrid/packets.h"
#include "simulation/simulation.h"
#include "study/runs.h"
#include "support/support.h"

#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define GIGABYTE(from, to, rest)                                                                   \
    "{'type': 'transfers', 'source': '" from "', 'destination': '" to "', 'size': '1GB', " rest "}"
#define ONE_TRANSFER "'workloads': [" GIGABYTE("A", "B", "'count': 1") "]"
#define A_WITH_DISK                                                                                \
    "<host id='a' speed='1Gf'><disk id='d' read_bw='40MBps' write_bw='40MBps'/></host>"

static struct {
    double last_end_s, simulated_s, job_s;
    double others[4];
} * seen;

typedef struct program {
    void (*before_loading)(void);
    void (*before_running)(pf_engine *engine);
    void (*after_running)(void);
} program;

static int run_here(const program *user, const char *const *assignments)
{
    g_auto(pf_error) err = {0};
    pf_run run = {0};
    if (user->before_loading)
        user->before_loading();
    g_autoptr(pf_simulation) simulation = pf_simulation_for(
        &(pf_run_request){.scenario = "s.json", .assignments = assignments}, &(pf_runner){0}, &err);
    if (simulation && user->before_running) {
        pf_engine_start(simulation->services->grid->engine, simulation->services->grid->duration_s);
        user->before_running(simulation->services->grid->engine);
    }
    if (!simulation || pf_simulation_run(simulation, &(pf_run_options){0}, &run, &err) < 0) {
        fprintf(stderr, "%s\n", take_problems(&err));
        return 1;
    }
    if (user->after_running)
        user->after_running();
    seen->last_end_s = pf_metrics_get(run.metrics, "transfers.last_end_s");
    seen->simulated_s = pf_metrics_get(run.metrics, "run.simulated_s");
    seen->job_s = pf_metrics_get(run.metrics, "jobs.mean_time_s");
    return 0;
}

/* The parent waits for the child, and requires that it succeeds. */
static bool is_child(void)
{
    fflush(NULL);
    pid_t child = fork();
    if (!child) {
        signal(SIGSEGV, SIG_DFL);
        alarm(100);
        return true;
    }
    int status = -1;
    waitpid(child, &status, 0);
    assert_int_equal(status, 0);
    return false;
}

/* `changes` are separated by semicolons. */
static void run_beside(program user, const char *changes)
{
    if (!seen)
        seen = mmap(NULL, sizeof *seen, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    memset(seen, 0, sizeof *seen);
    g_auto(GStrv) assignments = g_strsplit(changes, "; ", -1);
    if (is_child())
        _exit(run_here(&user, (const char *const *)assignments));
}

static void send_a_gigabyte(pf_engine *engine)
{
    add_sender("a", "b", 1e9, &seen->others[0]);
}

static void a_link_is_shared_with_another_actor(void **state)
{
    const program user = {.before_running = send_a_gigabyte};
    write_chain_scenario(ONE_TRANSFER);
    run_beside(user, "network=cm02; platform.links.ab.latency=10ms");
    assert_near(seen->last_end_s, 0.01 + 20, 1e-9);
    assert_near(seen->others[0], 0.01 + 20, 1e-9);
    run_beside(user, "network=lv08; platform.links.ab.latency=10ms");
    assert_near(seen->last_end_s, 0.1301 + 20 * 1.05 / 0.97, 1e-9);
    assert_near(seen->others[0], 0.1301 + 20 * 1.05 / 0.97, 1e-9);
}

static void use_the_disk(pf_engine *engine)
{
    add_disk_user("a", "d", false, 0, 2e8, &seen->others[0]);
    add_disk_user("a", "d", false, 0, 1e8, &seen->others[1]);
    add_disk_user("a", "d", true, 0, 2e8, &seen->others[2]);
    count_operations(&seen->others[3]);
}

static void a_disk_is_shared_with_other_actors(void **state)
{
    const program user = {.before_running = use_the_disk};
    write_chain_scenario(ONE_TRANSFER);
    write_file("p.xml", replaced(chain_platform, "<host id='a' speed='1Gf'/>", A_WITH_DISK));
    /* Three readers, then two, then one. The writer has its direction to itself. */
    run_beside(user, "network=cm02");
    assert_near(seen->others[1], 7.5, 1e-7);
    assert_near(seen->others[0], 7.5 + 5, 1e-7);
    assert_near(seen->last_end_s, 7.5 + 5 + 20, 1e-7);
    assert_near(seen->others[2], 5, 1e-7);
    assert_near(seen->others[3], 4, 0);
    /* What the transfer cannot use goes to the others. */
    run_beside(user, "network=cm02; platform.links.ab.bandwidth=8MB/s");
    assert_near(seen->others[1], 6.25, 1e-7);
    assert_near(seen->others[0], 6.25 + 3.125, 1e-7);
    assert_near(seen->last_end_s, 125, 1e-9);
}

static void write_to_the_element(pf_engine *engine)
{
    add_disk_user("b", "petaflow B", true, 5, 1e8, &seen->others[0]);
}

static void an_element_with_its_own_bandwidth_has_a_disk_on_its_host(void **state)
{
    write_chain_scenario(ONE_TRANSFER);
    run_beside((program){.before_running = write_to_the_element},
               "network=cm02; rses.B.write_bandwidth=20MB/s");
    assert_near(seen->others[0], 5 + 10, 1e-7);
    assert_near(seen->last_end_s, 50 + 5, 1e-7);
}

static void compute_beside(pf_engine *engine)
{
    add_computer("b", 4e9, &seen->others[0]);
}

static void cores_are_shared_with_another_actor(void **state)
{
    const program user = {.before_running = compute_beside};
    write_chain_scenario("'network': 'cm02', 'sites': [{'name': 'S', 'rse': 'B'}], "
                         "'workloads': [{'type': 'jobs', 'count': 2, 'duration': 10}]");
    write_file("speed", "0 0.5");
    write_file("p.xml", replaced(chain_platform, "id='b'", "id='b' core='2' speed_file='speed'"));
    /* Three share two cores for 6 s. */
    run_beside(user, "");
    assert_near(seen->others[0], 6, 1e-9);
    assert_near(seen->job_s, 6 + 6, 1e-9);
    /* As in the fast mode, jobs beyond the cores do not slow the others. */
    run_beside((program){0}, "workloads.0.count=5");
    assert_near(seen->job_s, 10, 0);
    run_beside((program){0}, "duration=4");
    assert_near(seen->simulated_s, 4, 0);
}

static void probe_the_links(pf_engine *engine)
{
    add_link_probe("ab", 1, &seen->others[0]);
    add_link_probe("ab", 7, &seen->others[1]);
    add_link_probe("bc", 7, &seen->others[2]);
    add_sender("b", "c", 1e9, &seen->others[3]);
}

static void disturbances_act_on_the_real_links(void **state)
{
    write_chain_scenario(
        "'network': 'cm02', 'background': [{'link': 'ab', 'load': 0.25}], "
        "'faults': {'outages': [{'link': 'bc', 'start': 5, 'duration': 4}]}, " ONE_TRANSFER);
    write_file("rate", "6 4e7");
    write_file("p.xml", replaced(chain_platform, "'ab'", "'ab' bandwidth_file='rate'"));
    run_beside((program){.before_running = probe_the_links}, "");
    assert_near(seen->others[0], 75e6, 0);
    assert_near(seen->others[1], 30e6, 0);
    assert_near(seen->others[2], 0, 0);
    assert_near(seen->others[3], -5, 0);
}

static void cut_the_link(pf_engine *engine)
{
    add_link_outage("ab", 4, 7);
}

static void a_transfer_waits_for_a_link_that_another_actor_turns_off(void **state)
{
    write_chain_scenario(ONE_TRANSFER);
    run_beside((program){.before_running = cut_the_link}, "network=cm02");
    assert_near(seen->last_end_s, 10 + 3, 1e-9);
}

static void lv08_goes_on_while_the_way_back_is_down(void **state)
{
    write_chain_scenario(
        "'network': 'lv08', 'faults': {'outages': [{'link': 'ba', 'start': 2, "
        "'duration': 3}]}, 'workloads': [" GIGABYTE("A", "B", "'count': 2, 'interval': 3") "]");
    write_file("p.xml", replaced(chain_platform, "<route src='a' dst='b'>",
                                 "<link id='ba' bandwidth='100MBps'/><route src='b' dst='a' "
                                 "symmetrical='NO'><link_ctn id='ba'/></route>"
                                 "<route src='a' dst='b' symmetrical='NO'>"));
    assert_near(metric(run_with(""), "transfers.last_end_s"), 20 / 0.97, 1e-9);
}

static void track_both_links(pf_engine *engine)
{
    track_link("ab");
    track_link("bc");
}

static void read_both_links(void)
{
    seen->others[0] = tracked_bytes("ab");
    seen->others[1] = tracked_bytes("bc");
}

static void the_link_load_plugin_sees_every_byte(void **state)
{
    write_chain_scenario(
        "'workloads': [" GIGABYTE("A", "B", "'count': 3, 'interval': 4") ", " GIGABYTE(
            "A", "C", "'count': 2, 'start': 100, 'max_rate': '20MB/s'") "]");
    run_beside((program){use_link_load, track_both_links, read_both_links},
               "network=cm02; rses.B.write_bandwidth=80MB/s");
    assert_near(seen->others[0], 5e9, 1e-12);
    assert_near(seen->others[1], 2e9, 1e-12);
}

static void trace(void)
{
    use_tracing("run.trace");
}

static void tracing_sees_the_traffic(void **state)
{
    write_chain_scenario(
        "'background': [{'rse': 'B', 'interval': 5, 'cycle': [0.5, 0.75]}], " ONE_TRANSFER);
    /* SimGrid's tracing asks for routes before Floyd has found them. */
    write_file("p.xml", replaced(chain_platform, "Floyd", "Full"));
    run_beside((program){.before_loading = trace}, "network=cm02; rses.B.write_bandwidth=4GB/s");
    assert_near(seen->last_end_s, 10, 1e-9);
    /* The whole link is added to what is used, and taken off again at 10 s. */
    assert_mentions(read_file("run.trace"), "bandwidth_used| 100000000.000000\n10 10.000000 ");
}

typedef struct witness {
    const char *name;
    double *pid;
} witness;

static double witness_step(void *context, double now_s)
{
    const witness *self = context;
    bool is_right = g_str_equal(actor_name(), self->name) && simgrid_clock() == now_s &&
                    (now_s == 0 || *self->pid == (double)actor_pid());
    *self->pid = is_right ? (double)actor_pid() : NAN;
    seen->others[2]++;
    seen->others[3] = has_actor("network") && has_actor("transfer manager");
    return now_s + 1;
}

static void add_witnesses(pf_engine *engine)
{
    static witness witnesses[] = {{"first", NULL}, {"second", NULL}};
    for (size_t i = 0; i < G_N_ELEMENTS(witnesses); i++) {
        witnesses[i].pid = &seen->others[i];
        pf_actor_spawn(engine, witnesses[i].name, PF_ACTOR_FOLLOWS, witness_step, &witnesses[i]);
    }
}

static void each_service_steps_in_its_own_actor_on_simgrids_clock(void **state)
{
    write_chain_scenario(ONE_TRANSFER);
    run_beside((program){.before_running = add_witnesses}, "network=cm02");
    assert_true(seen->others[0] > 0 && seen->others[1] > seen->others[0]);
    assert_near(seen->others[2], 2 * 11, 0);
    assert_true(seen->others[3] > 0);
}

static void pause_often(pf_engine *engine)
{
    for (int i = 0; pf_engine_run_until(engine, i * 0.0125); i++) {
        seen->others[0]++;
        seen->others[1] = fmax(seen->others[1], fabs(simgrid_clock() - i * 0.0125));
    }
}

static void hand_over(pf_engine *engine)
{
    pf_engine_hand_over(engine);
    run_simgrid();
    seen->others[0] = pf_engine_has_ended(engine);
}

static void pauses_change_no_result(void **state)
{
    static const char *const models[] = {"network=cm02", "network=lv08", "network=ns-3"};
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'C', "
                         "'count': 3, 'size': '1MB', 'interval': 0.0125}]");
    for (size_t i = 0; i < G_N_ELEMENTS(models) - !pf_sg_has_ns3(); i++) {
        run_beside((program){0}, models[i]);
        double whole_s = seen->last_end_s;
        run_beside((program){.before_running = pause_often}, models[i]);
        assert_near(seen->last_end_s, whole_s, 1e-12);
        assert_near(seen->simulated_s, whole_s, 1e-12);
        assert_near(seen->others[0], ceil(whole_s / 0.0125), 0);
        assert_true(seen->others[1] < 2e-9);
    }
}

static int close_half_way(void)
{
    g_auto(pf_error) err = {0};
    pf_simulation *simulation =
        pf_simulation_for(&(pf_run_request){.scenario = "s.json"}, &(pf_runner){0}, &err);
    if (!simulation || pf_simulation_begin(simulation, &(pf_run_options){0}, &err) < 0 ||
        pf_simulation_run_until(simulation, 1, &err) != 1)
        return 1;
    pf_simulation_close(simulation);
    run_simgrid();
    return has_actor("network") || simgrid_clock() != 1;
}

static void a_run_that_is_closed_half_way_leaves_simgrid_idle(void **state)
{
    write_chain_scenario(
        "'network': 'cm02', 'sites': [{'name': 'S', 'rse': 'B'}], 'workloads': [" GIGABYTE(
            "A", "B", "'count': 2") ", {'type': 'jobs', 'count': 2, 'duration': 10}]");
    write_file("p.xml", replaced(replaced(chain_platform, "id='b'", "id='b' core='2'"),
                                 "<host id='a' speed='1Gf'/>", A_WITH_DISK));
    if (is_child())
        _exit(close_half_way());
}

static void a_program_can_run_simgrid_itself(void **state)
{
    write_chain_scenario(ONE_TRANSFER);
    run_beside((program){.before_running = hand_over}, "network=cm02");
    assert_true(seen->others[0] > 0);
    assert_near(seen->last_end_s, 10, 0);
}

static void count_traps(void)
{
    static const int numbers[] = {SIGINT, SIGSEGV, SIGABRT};
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        struct sigaction action;
        sigaction(numbers[i], NULL, &action);
        seen->others[0] += action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN;
    }
}

static void no_signal_stays_trapped(void **state)
{
    write_chain_scenario(ONE_TRANSFER);
    run_beside((program){.after_running = count_traps}, "network=cm02");
    assert_near(seen->others[0], 0, 0);
}

static void thousands_of_services_fit_in_two_gigabytes_of_addresses(void **state)
{
    if (PF_IS_SANITIZED)
        skip();
    g_autoptr(GString) workloads = g_string_new(GIGABYTE("A", "B", "'count': 1"));
    for (int i = 1; i < 3000; i++)
        g_string_append_printf(workloads, ", " GIGABYTE("A", "B", "'count': 1, 'start': %d"),
                               10 * i);
    write_chain_scenario(text_of("'network': 'cm02', 'workloads': [%s]", workloads->str));
    outcome result = run_program("prlimit", "--as=2000000000 '" PF_PROGRAM "' run s.json --json");
    g_autoptr(cJSON) run = cJSON_Parse(result.out);
    assert_int_equal(result.status, 0);
    assert_near(metric(run, "transfers.last_end_s"), 30000, 0);
}

RUN_TESTS(TEST(a_link_is_shared_with_another_actor), TEST(a_disk_is_shared_with_other_actors),
          TEST(an_element_with_its_own_bandwidth_has_a_disk_on_its_host),
          TEST(cores_are_shared_with_another_actor), TEST(disturbances_act_on_the_real_links),
          TEST(a_transfer_waits_for_a_link_that_another_actor_turns_off),
          TEST(lv08_goes_on_while_the_way_back_is_down), TEST(the_link_load_plugin_sees_every_byte),
          TEST(tracing_sees_the_traffic),
          TEST(each_service_steps_in_its_own_actor_on_simgrids_clock),
          TEST(pauses_change_no_result), TEST(a_run_that_is_closed_half_way_leaves_simgrid_idle),
          TEST(a_program_can_run_simgrid_itself), TEST(no_signal_stays_trapped),
          TEST(thousands_of_services_fit_in_two_gigabytes_of_addresses))
