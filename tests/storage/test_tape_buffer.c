#include "support/support.h"

/* One dataset a file, so that each can be asked for alone. */
static void write_reads(const char *const *names, const int *times_s)
{
    const char *workloads = "";
    for (size_t i = 0; names[i]; i++)
        workloads =
            text_of("%s{'type': 'recall', 'rse': 'A', 'datasets': '%s', 'start': %d, 'pin': 0},",
                    workloads, names[i], times_s[i]);
    write_tape_scenario("", workloads);
    write_file("layout.csv", "file,size,cartridge,dataset\nfa,1GB,X,a\nfb,1GB,X,b\nfc,1GB,X,c\n");
}

static void the_least_recently_used_file_makes_room(void **state)
{
    write_reads((const char *const[]){"a", "b", "a", "c", "a", "b", NULL},
                (const int[]){0, 1000, 2000, 3000, 4000, 5000});
    assert_near(metric(run_with("rses.A.buffer.size=2GB"), "tape.buffer_hits"), 2, 0);
    assert_string_equal(column_of("stages", "file"), "fa fb fc fb");
    run_with("rses.A.buffer.size=3GB");
    assert_string_equal(column_of("stages", "file"), "fa fb fc");
}

static void requests_for_one_file_share_a_stage(void **state)
{
    write_reads((const char *const[]){"a", "a", NULL}, (const int[]){0, 50});
    assert_near(metric(run_with(""), "tape.recalled_files"), 1, 0);
    assert_near(metric(run_with("rses.A.buffer.share_stages=false"), "tape.recalled_files"), 2, 0);
}

static void a_stage_waits_for_pins_and_protection(void **state)
{
    write_reads((const char *const[]){"a", "b", NULL}, (const int[]){0, 0});
    assert_near(metric(run_with("rses.A.buffer.size=1.5GB"), "tape.peak_buffer_bytes"), 1e9, 0);
    assert_string_equal(column_of("stages", "online_s"), "110 520");
    run_with("rses.A.buffer.size=1.5GB; workloads.1.pin=1000");
    assert_string_equal(column_of("stages", "online_s"), "110 1220");

    outcome full = try_with("rses.A.buffer.size=1.5GB; workloads.1.pin=unlimited");
    assert_int_equal(full.status, 1);
    assert_mentions(full.err, "requests to A are stuck|1.00 GB of pinned files");
    assert_mentions(
        try_with("rses.A.buffer.size=1.5GB; workloads.1.pin=unlimited; duration=1d").err,
        "wait at the end|pinned");
}

static void a_file_that_can_never_fit_fails(void **state)
{
    write_tape_scenario("a,1GB,X\n",
                        "{'type': 'recall', 'rse': 'A', 'destination': 'B'}, {'type': 'transfers', "
                        "'source': 'B', 'destination': 'A', 'count': 2, 'size': '11GB'}");
    assert_near(metric(run_with(""), "transfers.failed"), 2, 0);
    outcome both = try_with("rses.A.buffer.size=0.5GB");
    assert_mentions(
        both.err,
        "A refused 3 requests for files of up to 11.00 GB|larger than the buffer or a cartridge");
    assert_string_equal(column_of("transfers", "state"), "failed failed failed");
}

#define WRITES(activity)                                                                           \
    "{'type': 'transfers', 'source': 'B', 'destination': 'A', 'count': 3, 'interval': 100, "       \
    "'size': '1GB', 'activity': '" activity "'}"

static void a_flush_waits_for_its_trigger(void **state)
{
    write_tape_scenario("a,0,X\n", WRITES("x"));
    assert_near(metric(run_with(""), "tape.written_bytes"), 3e9, 0);
    assert_string_equal(column_of("mounts", "loaded_s"), "60");
    run_with("rses.A.flush.files=3");
    assert_string_equal(column_of("mounts", "loaded_s"), "240");
    run_with("rses.A.flush.age=1000");
    assert_string_equal(column_of("mounts", "loaded_s"), "1020");
    assert_near(metric(run_with("rses.A.flush.bytes=2GB"), "tape.unflushed_bytes"), 1e9, 0);
    assert_mentions(try_with("rses.A.flush.bytes=2GB").err, "1.00 GB of A never reached tape");
    run_with("rses.A.drive.capacity=2GB");
    assert_string_equal(column_of("mounts", "files"), "2 1");
}

static void precious_files_hold_writers_back(void **state)
{
    write_tape_scenario("a,0,X\n", WRITES("x"));
    run_with("rses.A.buffer.size=1GB");
    assert_string_equal(column_of("transfers", "ended_s"), "10 180 310");
    outcome stuck = try_with("rses.A.buffer.size=1GB; rses.A.flush.files=2");
    assert_int_equal(stuck.status, 1);
    assert_mentions(stuck.err, "they wait for tape|1.00 GB that are not yet on tape");
}

static void the_way_of_writing_shows_in_the_recall(void **state)
{
    write_tape_scenario(
        "a,0,X\n",
        "{'type': 'data_taking', 'rse_expression': 'B', 'count': 4, 'files': 8, 'size': '1GB', "
        "'file_interval': '1h', 'prefix': 'raw:run', 'rules': [{'rse_expression': 'A'}]},"
        "{'name': 'r', 'type': 'recall', 'rse': 'A', 'datasets': 'run.1', 'start': '2d'}");
    const char *const classes[] = {"one", "dataset"};
    for (int i = 0; i < 2; i++) {
        run_with(
            text_of("rses.A.buffer.keep=false; rses.A.drive.capacity=8GB; rses.A.flush.classes=%s",
                    classes[i]));
        const cJSON *mounts = rows_of("mounts");
        int reading = 0;
        for (int row = 0; row < cJSON_GetArraySize(mounts); row++)
            reading += number_in(mounts, row, "read_bytes") > 0;
        assert_int_equal(reading, i ? 1 : 4);
        assert_near(column_sum(mounts, "read_bytes"), 8e9, 0);
    }
}

static void reads_and_writes_compete_for_drives(void **state)
{
    write_tape_scenario("a,1GB,X\n", WRITES("x") ", {'type': 'recall', 'rse': 'A', 'start': 70}");
    assert_near(metric(run_with(""), "tape.last_recall_s"), 170 + 20 + 110, 1e-12);
    assert_near(metric(run_with("rses.A.drives=2"), "tape.last_recall_s"), 180, 1e-12);
    write_tape_scenario("a,0,X\n", WRITES("x") ", " WRITES("y"));
    assert_near(metric(run_with("rses.A.drives=4"), "tape.cartridges"), 1, 0);
    assert_near(
        metric(run_with("rses.A.drives=4; rses.A.flush.classes=activity"), "tape.cartridges"), 2,
        0);
    assert_near(metric(run_with("rses.A.drives=4; rses.A.flush={'files': 6, 'drives': 3}"),
                       "tape.cartridges"),
                3, 0);
}

RUN_TESTS(TEST(the_least_recently_used_file_makes_room), TEST(requests_for_one_file_share_a_stage),
          TEST(a_stage_waits_for_pins_and_protection), TEST(a_file_that_can_never_fit_fails),
          TEST(a_flush_waits_for_its_trigger), TEST(precious_files_hold_writers_back),
          TEST(the_way_of_writing_shows_in_the_recall), TEST(reads_and_writes_compete_for_drives))
