#include "study/figures.h"
#include "support/background.h"

#include <signal.h>

#define SLURM PF_SOURCE_DIR "/deploy/slurm"
#define SWEEP                                                                                      \
    "sweep s.json --seeds 2 --vary workloads.0.count=5,50 --vary 'name==$(touch "                  \
    "pwned);<b>,plain' "

static const char *password;

static int start_cluster(void **state)
{
    const char *url = enter_scratch(state) < 0 ? NULL : start_postgres();
    if (!url)
        return -1;
    password =
        text_of("%.*s", (int)strcspn(strchr(url + 11, ':') + 1, "@"), strchr(url + 11, ':') + 1);
    g_setenv("PETAFLOW_DB", url, TRUE);
    g_setenv("PETAFLOW_SLURM_DIR", "cluster", TRUE);
    g_setenv("PETAFLOW_SLURM_ARRAY", "3", TRUE);
    outcome started = run_program(SLURM, "start");
    print_message("%s", started.err);
    g_setenv("SLURM_CONF", text_of("%.*s", (int)strcspn(started.out, "\n"), started.out), TRUE);
    if (started.status)
        run_program(POSTGRES, "stop");
    return started.status;
}

static int stop_cluster(void **state)
{
    return run_program(SLURM, "stop").status | run_program(POSTGRES, "stop").status |
           leave_scratch(state);
}

static void write_campaign(void)
{
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'B', "
                         "'count': 1, 'size': {'distribution': 'exponential', 'mean': '1GB'}}]");
}

static void slurm_gives_the_same_metrics(void **state)
{
    write_campaign();
    /* A default of this kind would hide the tasks, as if they had ended. */
    g_setenv("SQUEUE_ACCOUNT", "another", TRUE);
    const cJSON *local = json_at(petaflow_json(SWEEP "--db local.db"), "points");
    const cJSON *cluster = json_at(
        petaflow_json(SWEEP "--executor slurm --partition local --time 5 --memory 500M"), "points");
    g_unsetenv("SQUEUE_ACCOUNT");
    assert_int_equal(cJSON_GetArraySize(cluster), 4);
    for (int i = 0; i < 4; i++) {
        const cJSON *metrics = json_at(local, text_of("%d/metrics", i));
        assert_true(cJSON_GetArraySize(metrics) > 5);
        for (const cJSON *own = metrics->child; own; own = own->next)
            assert_true(pf_figure_is_of_process(own->string) ||
                        cJSON_Compare(
                            own, json_at(cluster, text_of("%d/metrics/%s", i, own->string)), true));
    }
    assert_mentions(petaflow("runs").out, "=$(touch pwned);<b>");
    assert_string_equal(
        run_program("find", ". -name pwned -o -name 'petaflow-*' -path './petaflow-*'").out, "");
    const char *jobs = run_program("scontrol", "show jobs").out;
    assert_mentions(jobs, "ArrayTaskId=2|TimeLimit=00:05:00|MinMemoryNode=500M");
    assert_null(strstr(jobs, password));
    assert_null(strstr(run_program("pg_dump", g_getenv("PETAFLOW_DB")).out, password));
    assert_near(number_at(petaflow_json(SWEEP "--executor slurm"), "reused"), 8, 0);
}

static void an_interrupt_cancels_the_tasks(void **state)
{
    write_campaign();
    GPid child = start_petaflow("sweep s.json --executor slurm --seeds 3 --set name=endless --set "
                                "workloads.0.count=1e9 --set results.detail=summary");
    await_output("runs", "endless");
    assert_int_equal(
        run_program("sh", text_of("-c 'grep -q task petaflow-*/task.sh && ! grep -r %s petaflow-*'",
                                  password))
            .status,
        0);
    kill(child, SIGINT);
    assert_int_equal(status_of(child), 1);
    assert_string_equal(run_program("squeue", "--noheader").out, "");
}

static void a_refusal_is_passed_on(void **state)
{
    write_campaign();
    assert_refused("sweep s.json --executor slurm --seeds 2 --seed 90 --partition absent",
                   "sbatch refused|partition");
}

static void it_listens_on_loopback_only(void **state)
{
    const char *config = read_file("cluster/slurm.conf");
    static const char *const keys[] = {"SlurmctldPort=", "SlurmdPort="};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        unsigned port =
            (unsigned)g_ascii_strtoull(strstr(config, keys[i]) + strlen(keys[i]), NULL, 10);
        assert_mentions(read_file("/proc/net/tcp"), text_of("7F:%04X 00000000:0000 0A", port));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(it_listens_on_loopback_only), TEST(slurm_gives_the_same_metrics),
        TEST(an_interrupt_cancels_the_tasks), TEST(a_refusal_is_passed_on)};
    return cmocka_run_group_tests(tests, start_cluster, stop_cluster);
}
