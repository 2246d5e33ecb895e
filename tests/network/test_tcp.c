/* The model "tcp" against closed forms. Each case turns on one effect. */
#include "support/support.h"

/* From far (50 ms) and from near (5 ms) to c, over one link of 100 MB/s. */
static const char platform[] =
    "<?xml version='1.0'?><!DOCTYPE platform SYSTEM 'https://simgrid.org/simgrid.dtd'>"
    "<platform version='4.1'><zone id='z' routing='Full'>"
    "<host id='far' speed='1Gf'/><host id='near' speed='1Gf'/><host id='c' speed='1Gf'/>"
    "<link id='long' bandwidth='10GBps' latency='45ms'/>"
    "<link id='last' bandwidth='100MBps' latency='5ms' sharing_policy='SPLITDUPLEX'>"
    "<prop id='mtu' value='9000'/></link>"
    "<route src='far' dst='c'><link_ctn id='long'/><link_ctn id='last' direction='UP'/></route>"
    "<route src='near' dst='c'><link_ctn id='last' direction='UP'/></route>"
    "</zone></platform>";

#define FAR_TRIP_S 0.1
#define NEAR_TRIP_S 0.01

/* `rows` have a source, a destination, a size, a start, streams and pipelining. */
static const cJSON *replay(const char *rows, const char *changes)
{
    write_file("p.xml", platform);
    write_file("t.csv", text_of("source,destination,size,t_start,streams,pipelining\n%s", rows));
    write_json("s.json",
               "{'petaflow': 1, 'platform': 'p.xml', 'rses': [{'name': 'far', 'host': 'far'}, "
               "{'name': 'near', 'host': 'near'}, {'name': 'c', 'host': 'c'}], "
               "'network': {'model': 'tcp', 'setup_time': 0, 'setup_round_trips': 0, "
               "'initial_window': 1e9, 'window': 'unlimited', 'rtt_exponent': 0, 'queue_delay': 0, "
               "'stream_exponent': 0.5, 'payload_share': 1}, "
               "'workloads': [{'type': 'trace', 'file': 't.csv'}]}");
    return run_with(changes);
}

/* Of the transfer that ended in that place. */
static double duration_s(int place)
{
    const cJSON *rows = rows_of("transfers");
    for (int i = 0; i < cJSON_GetArraySize(rows); i++) {
        int earlier = 0;
        for (int j = 0; j < cJSON_GetArraySize(rows); j++)
            earlier += number_in(rows, j, "ended_s") < number_in(rows, i, "ended_s");
        if (earlier == place)
            return number_in(rows, i, "ended_s") - number_in(rows, i, "started_s");
    }
    return NAN;
}

static void without_its_effects_it_is_flow(void **state)
{
    replay("far,c,1GB,0,1,1\n", "seed=1");
    assert_near(duration_s(0), 10.05, 1e-9);
}

static void set_up_is_a_time_and_round_trips(void **state)
{
    const char *setup = "network.setup_time=2s; network.setup_round_trips=8";
    replay("far,c,100MB,0,1,1\n", setup);
    assert_near(duration_s(0), 2 + 8 * FAR_TRIP_S + 1.05, 1e-9);
    replay("far,c,0,0,1,1\n", setup);
    assert_near(duration_s(0), 2 + 8 * FAR_TRIP_S + 0.05, 1e-9);
    replay("far,c,100MB,0,1,4\n", setup);
    assert_near(duration_s(0), 2 + 2 * FAR_TRIP_S + 1.05, 1e-9);
}

/* The long link has the usual MTU, and so the segments have 1,448 bytes. */
static void slow_start_doubles_each_round_trip(void **state)
{
    const double first = 10 * 1448;
    replay("far,c,100000,0,1,1\n", "network.initial_window=10");
    assert_near(duration_s(0), 2 * FAR_TRIP_S + (100000 - 3 * first) / 1e8 + 0.05, 1e-9);
    /* The tenth window is the last that is smaller than the 10 MB which fill the path. */
    replay("far,c,1GB,0,1,1\n", "network.initial_window=10");
    assert_near(duration_s(0), 10 * FAR_TRIP_S + (1e9 - 1023 * first) / 1e8 + 0.05, 1e-9);
}

static void a_stream_moves_a_window_in_a_round_trip(void **state)
{
    replay("far,c,100MB,0,1,1\n", "network.window=1MB");
    assert_near(duration_s(0), 10.05, 1e-9);
    replay("far,c,100MB,0,1,1\n", "network.window=1MB; rses.c.window=2MB");
    assert_near(duration_s(0), 5.05, 1e-9);
    replay("far,c,100MB,0,16,1\n", "network.window=1MB");
    assert_near(duration_s(0), 2.55, 1e-9);
    replay("far,c,100MB,0,4,1\n", "rses.far.stream_rate=10MB/s");
    assert_near(duration_s(0), 5.05, 1e-9);
}

static void a_window_follows_a_change_of_latency(void **state)
{
    write_file("slower.profile", "5.05 0.095\n");
    replay("far,c,100MB,0,1,1\n", "network.window=1MB");
    write_file("p.xml", replaced(platform, "latency='45ms'",
                                 "latency='45ms' latency_file='slower.profile'"));
    run_with("network.window=1MB");
    assert_near(duration_s(0), 5.05 + 10, 1e-9);
}

/* Both begin to move at 0.05 s. */
static void short_paths_and_more_streams_win_a_link(void **state)
{
    replay("far,c,10GB,0,1,1\nnear,c,1GB,0.045,1,1\n", "network.rtt_exponent=1");
    assert_near(duration_s(0), 0.005 + 1e9 / (1e8 * 10 / 11), 1e-9);
    assert_near(duration_s(1), 0.05 + 110, 1e-9);
    replay("far,c,10GB,0,1,1\nnear,c,1GB,0.045,1,1\n",
           "network.rtt_exponent=1; network.queue_delay=80ms");
    assert_near(duration_s(0), 0.005 + 1e9 / (1e8 * 2 / 3), 1e-9);
    replay("far,c,10GB,0,1,1\nfar,c,1GB,0,9,1\n", "seed=1");
    assert_near(duration_s(0), 0.05 + 1e9 / (1e8 * 3 / 4), 1e-9);
}

static void a_disk_is_shared_equally(void **state)
{
    replay("far,c,1GB,0,1,1\nnear,c,100MB,0.045,1,1\n",
           "network.rtt_exponent=1; rses.c.write_bandwidth=20MB/s");
    assert_near(duration_s(0), 0.005 + 10, 1e-9);
}

static void a_full_link_lengthens_round_trips_both_ways(void **state)
{
    const char *queue = "network.setup_round_trips=8; network.queue_delay=40ms";
    replay("far,c,10GB,0,1,1\nnear,c,0,50,1,1\n", queue);
    assert_near(duration_s(0), 8 * (NEAR_TRIP_S + 0.04) + 0.005, 1e-9);
    replay("far,c,10GB,0,1,1\nc,near,0,50,1,1\n", queue);
    assert_near(duration_s(0), 8 * (NEAR_TRIP_S + 0.04) + 0.005, 1e-9);
    replay("far,c,10GB,0,1,1\nnear,c,0,50,1,1\n", text_of("%s; network.window=1MB", queue));
    assert_near(duration_s(0), 8 * NEAR_TRIP_S + 0.005, 1e-9);
}

static void headers_go_by_the_mtu(void **state)
{
    replay("near,c,1GB,0,1,1\n", "seed=1");
    write_file("s.json", replaced(read_file("s.json"), ", \"payload_share\": 1", ""));
    run_with("seed=1");
    assert_near(duration_s(0), 0.005 + 10.0 * 9038 / 8948 / 0.98, 1e-9);
}

/* In mode 2 the optimizer gives a lone file the link's spare slots as streams. */
static void fts_streams_change_rates(void **state)
{
    const char *fts = "workloads.0.queue=true; network.window=1MB; fts={'min_active': 16, "
                      "'max_active': 16, 'mode': %d}";
    double durations_s[2];
    for (int mode = 1; mode <= 2; mode++) {
        replay("far,c,1GB,0,,\nfar,c,100MB,101,,\n", replaced(fts, "%d", text_of("%d", mode)));
        durations_s[mode - 1] = duration_s(1);
    }
    assert_near(durations_s[0], 10.05, 1e-9);
    assert_near(durations_s[1], 2.55, 1e-9);
}

static void other_models_say_what_they_leave_out(void **state)
{
    const cJSON *run =
        replay("far,c,100MB,0,4,1\n", "network={'model': 'flow'}; rses.c.window=1MB");
    assert_near(duration_s(0), 1.05, 1e-9);
    assert_mentions(notes_of(run, "model_limit"), "flow|streams|tcp");
    assert_mentions(notes_of(run, "unused_key"), "window");
    assert_string_equal(notes_of(replay("far,c,1GB,0,4,1\n", "rses.c.window=1MB"), "unused_key"),
                        "");
}

RUN_TESTS(TEST(without_its_effects_it_is_flow), TEST(set_up_is_a_time_and_round_trips),
          TEST(slow_start_doubles_each_round_trip), TEST(a_stream_moves_a_window_in_a_round_trip),
          TEST(a_window_follows_a_change_of_latency), TEST(short_paths_and_more_streams_win_a_link),
          TEST(a_full_link_lengthens_round_trips_both_ways), TEST(a_disk_is_shared_equally),
          TEST(headers_go_by_the_mtu), TEST(fts_streams_change_rates),
          TEST(other_models_say_what_they_leave_out))
