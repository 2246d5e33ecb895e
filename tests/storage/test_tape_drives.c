#include "support/support.h"

#define RECALL "{'name': 'r', 'type': 'recall', 'rse': 'A', 'order': 'tapes', 'pin': 0}"

static const char two_cartridges[] = "a,1GB,X\nb,1GB,X\nc,1GB,Y\n";

static void a_mount_takes_load_reads_rewind_and_unload(void **state)
{
    write_tape_scenario("a,1GB,X\nb,2GB,X\n", RECALL);
    const cJSON *run = run_with("");
    assert_string_equal(column_of("stages", "online_s"), "110 310");
    assert_near(metric(run, "tape.mean_mount_s"), 330, 1e-12);
    assert_near(metric(run, "tape.mean_mount_share"), 0.3, 1e-12);
    assert_near(metric(run, "tape.recalled_bytes[A]"), 3e9, 0);
    assert_near(column_sum(rows_of("tape_series"), "recalled_bytes"), 3e9, 0);
    assert_near(metric(run_with("duration=660"), "tape.drive_use"), 0.5, 1e-12);
    assert_near(metric(run_with("rses.A.compression=2"), "tape.last_recall_s"), 160, 1e-12);
    assert_near(metric(run_with("rses.A.drive=LTO-8"), "tape.mean_mount_s"),
                15 + 3000 / 360.0 + 59 + 24, 1e-12);
}

static void drives_and_robots_are_shared(void **state)
{
    write_tape_scenario(two_cartridges, RECALL);
    assert_near(metric(run_with(""), "tape.last_recall_s"), 10 + 200 + 20 + 10 + 100, 1e-12);
    assert_near(metric(run_with("rses.A.drives=5"), "tape.last_recall_s"), 210, 1e-12);
    run_with("rses.A.drives=2; rses.A.robot_time=7");
    assert_string_equal(column_of("mounts", "loaded_s"), "7 7");
    run_with("rses.A.drives=2; rses.A.robot_time=7; rses.A.robots=1");
    assert_string_equal(column_of("mounts", "loaded_s"), "7 14");
}

static void the_empirical_rate_follows_file_and_batch(void **state)
{
    write_tape_scenario("a,1GB,X\nb,1GB,X\n", RECALL);
    const char *model = "rses.A.model.max_loss=0.8; rses.A.model.optimal_size=4GB";
    assert_near(metric(run_with(model), "tape.last_recall_s"),
                10 + 200 / (1 - 0.8 * (1 - 0.2 / 0.8) * 0.75), 1e-12);
    assert_near(
        metric(run_with(text_of("%s; rses.A.drive.capacity=2.5GB", model)), "tape.last_recall_s"),
        210, 1e-12);
}

static void a_locate_follows_the_wraps(void **state)
{
    write_tape_scenario("", RECALL);
    /* A quarter into wrap 3 of 8, which runs back and lies in the second band. */
    write_file("layout.csv",
               "file,size,cartridge,offset\na,0.1GB,X,4062.5MB\nb,0.1GB,X,4162.5MB\n");
    assert_near(metric(run_with("rses.A.model={'order': 'offset'}; rses.A.drive.wraps=8"),
                       "tape.last_recall_s"),
                10 + 4.29 + 0.0006192 * 0.75 * 168401 + 6.69 + 3.2 - 6.04 + 5.22 + 20, 1e-12);
}

/* CTA's formula gives 48, 41 and 16 s for 100 scattered files of 2.78 GB on LTO-7. */
static void ordering_a_batch_shortens_its_seeks(void **state)
{
    enum { CARTRIDGES = 40, FILES = 100, SLOTS = 2158 };
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(GString) rows = g_string_new("file,size,cartridge,offset\n");
    for (int cartridge = 0; cartridge < CARTRIDGES; cartridge++)
        for (int slot = 0, left = FILES; slot < SLOTS; slot++)
            if (g_rand_int_range(random, 0, SLOTS - slot) < left)
                g_string_append_printf(rows, "f%d.%d,2.78GB,C%d,%.0f\n", cartridge, left--,
                                       cartridge, slot * 2.78e9);
    write_tape_scenario("", RECALL);
    write_file("layout.csv", rows->str);
    const char *const orders[] = {"arrival", "offset", "sltf"};
    const double seeks_s[] = {48, 41, 16};
    for (size_t i = 0; i < G_N_ELEMENTS(orders); i++) {
        const cJSON *run =
            run_with(text_of("rses.A.drive=LTO-7; rses.A.model={'order': '%s'}", orders[i]));
        assert_near((metric(run, "tape.mean_mount_s") - 95) / FILES - 2780 / 300.0, seeks_s[i],
                    0.06);
    }
}

static void a_drive_can_keep_its_cartridge(void **state)
{
    write_tape_scenario("a,1GB,X\n", RECALL ", {'type': 'recall', 'rse': 'A', 'start': 500}");
    assert_near(metric(run_with(""), "tape.buffer_hits"), 1, 0);
    assert_near(metric(run_with("rses.A.buffer.keep=false"), "tape.remounts"), 1, 0);
    run_with("rses.A.buffer.keep=false; rses.A.retention=400");
    assert_string_equal(column_of("stages", "online_s"), "110 600");
    assert_string_equal(column_of("mounts", "unloaded_s"), "1020");
}

static void a_long_mount_ends_after_its_batch(void **state)
{
    write_tape_scenario("a,1GB,X\nb,1GB,X\nc,1GB,X\n", RECALL);
    assert_near(metric(run_with("rses.A.queue=1; rses.A.retention=1"), "tape.mounts"), 1, 0);
    assert_near(metric(run_with("rses.A.max_mount_time=1"), "tape.mounts"), 1, 0);
    run_with("rses.A.max_mount_time=150; rses.A.scheduler={'policy': 'cta', 'read_age': 0, "
             "'batch_files': 1}");
    assert_string_equal(column_of("mounts", "files"), "2 1");
}

static void a_broken_drive_leaves_its_batch_to_others(void **state)
{
    write_tape_scenario("a,1GB,X\nb,1GB,X\n", RECALL);
    const char *failing = "rses.A.failures={'interval': 50, 'repair': 1000}";
    assert_near(metric(run_with(failing), "tape.drive_failures"), 2, 0);
    assert_string_equal(column_of("stages", "online_s"), "110 1240");
    run_with(text_of("%s; rses.A.drives=2", failing));
    assert_string_equal(column_of("stages", "online_s"), "110 240");
    outcome dead =
        try_with("rses.A.failures={'interval': 50, 'repair': 'unlimited'}; rses.A.queue=1");
    assert_int_equal(dead.status, 1);
    assert_mentions(dead.err, "1 requests to A are stuck|none of its drives");
}

static void an_operator_can_switch_drives(void **state)
{
    write_tape_scenario(
        two_cartridges,
        RECALL ", {'name': 's', 'type': 'script', 'steps': [{'op': 'set_drives', 'rse': 'A', "
               "'drives': 0}, {'op': 'set_drives', 'rse': 'A', 'drives': 2, 'at': 1000}]}");
    run_with("");
    assert_string_equal(column_of("mounts", "loaded_s"), "1000 1000");
    assert_mentions(
        try_with("workloads.s.steps.1.drives=0; workloads.r.list=1; rses.A.queue=1").err,
        "none of its drives");
    assert_refused("run s.json --set rses.A.drives=0", "rses.A.drives|more than 0");
    assert_refused("run s.json --set workloads.s.steps.0.rse=B",
                   "no element of the type \"tape\" named \"B\"");
}

RUN_TESTS(TEST(a_mount_takes_load_reads_rewind_and_unload), TEST(drives_and_robots_are_shared),
          TEST(the_empirical_rate_follows_file_and_batch), TEST(a_locate_follows_the_wraps),
          TEST(ordering_a_batch_shortens_its_seeks), TEST(a_drive_can_keep_its_cartridge),
          TEST(a_long_mount_ends_after_its_batch), TEST(a_broken_drive_leaves_its_batch_to_others),
          TEST(an_operator_can_switch_drives))
