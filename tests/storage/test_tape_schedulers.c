#include "support/support.h"

/* X is asked for a little at 0, Y for nine tenths at 100, and X for a little more at 500. */
static void write_requests(void)
{
    write_tape_scenario("", "{'type': 'recall', 'rse': 'A', 'datasets': 'first'}, {'type': "
                            "'recall', 'rse': 'A', 'datasets': 'large', 'start': 100}, {'type': "
                            "'recall', 'rse': 'A', 'datasets': 'second', 'start': 500}");
    write_file("layout.csv", "file,size,cartridge,dataset\na,1GB,X,first\nb,1GB,X,second\nc,1GB,X,"
                             "never\nd,9GB,Y,large\ne,1GB,Y,never\n");
}

static const char *mounts_under(const char *scheduler)
{
    run_with(text_of("rses.A.drives=2; rses.A.scheduler=%s", scheduler));
    return text_of("%s at %s", column_of("mounts", "cartridge"), column_of("mounts", "loaded_s"));
}

static void the_oldest_request_is_served_at_once(void **state)
{
    write_requests();
    assert_string_equal(mounts_under("oldest"), "X Y X at 0 100 500");
}

static void dcache_holds_a_tape_until_it_is_worth_a_mount(void **state)
{
    write_requests();
    assert_string_equal(mounts_under("dcache"), "Y X at 220 3600");
    assert_string_equal(mounts_under("{'policy': 'dcache', 'min_requests': 2}"), "Y X at 220 620");
    assert_string_equal(mounts_under("{'policy': 'dcache', 'percentage': 100}"),
                        "X Y at 3600 3700");
    assert_string_equal(mounts_under("{'policy': 'dcache', 'min_requests': 2, 'in_progress': 1}"),
                        "Y X at 220 1150");
}

static void cta_mounts_what_is_large_or_old(void **state)
{
    write_requests();
    assert_string_equal(mounts_under("cta"), "X Y at 14400 14500");
    assert_string_equal(mounts_under("{'policy': 'cta', 'bytes': '5GB'}"), "Y X at 100 14400");
    assert_string_equal(mounts_under("{'policy': 'cta', 'files': 2, 'read_age': 1000}"),
                        "X Y at 500 1100");
    assert_string_equal(mounts_under("{'policy': 'cta', 'read_age': 0, 'read_drives': 1}"),
                        "X Y X at 0 130 1060");
}

static void cta_adds_a_writer_for_each_threshold(void **state)
{
    write_tape_scenario("a,1GB,X\n",
                        "{'type': 'transfers', 'source': 'B', 'destination': 'A', 'count': 7, "
                        "'size': '1GB'}, {'type': 'recall', 'rse': 'A', 'start': 100}");
    run_with("rses.A.drives=9; rses.A.scheduler={'policy': 'cta', 'files': 3}");
    assert_string_equal(column_of("mounts", "loaded_s"), "120 120 14500");
    const char *both = "rses.A.scheduler={'policy': 'cta', 'files': 3, 'read_age': 20}";
    run_with(both);
    assert_string_equal(column_of("mounts", "files"), "7 1");
    run_with(text_of("%s; rses.A.scheduler.read_priority=2", both));
    assert_string_equal(column_of("mounts", "files"), "1 7");
}

static void endit_gathers_requests_and_delays_remounts(void **state)
{
    write_requests();
    assert_string_equal(mounts_under("endit"), "Y X at 700 1630");
    assert_string_equal(mounts_under("{'policy': 'endit', 'readers': 2}"), "Y X at 700 1100");
    assert_string_equal(mounts_under("{'policy': 'endit', 'readers': 2, 'max_wait': 50}"),
                        "X Y X at 50 150 7360");
}

RUN_TESTS(TEST(the_oldest_request_is_served_at_once),
          TEST(dcache_holds_a_tape_until_it_is_worth_a_mount),
          TEST(cta_mounts_what_is_large_or_old), TEST(cta_adds_a_writer_for_each_threshold),
          TEST(endit_gathers_requests_and_delays_remounts))
