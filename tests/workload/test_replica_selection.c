#include "support/support.h"

#define HEADER "type,file,source,destination,size,t_submit\n"
#define REPLAY                                                                                     \
    "replay t.csv --platform p.xml --set platform.links.ab.latency=1 --set "                       \
    "platform.links.bc.latency=2 "

static void a_row_without_a_source_reads_the_nearest_replica(void **state)
{
    write_file("p.xml", chain_platform);
    write_file("r.csv", "file,location\nf,c\nf,a\nh,a\n");
    write_file("t.csv", HEADER "download,f,,b,1,0\n"
                               "transfer,f,,b,1e9,10\n"
                               "download,f,,b,1,15\n" /* the copy is still on its way */
                               "download,f,,b,1,100\n"
                               "download,g,,a,1,200\n" /* the last row shows where it is */
                               "download,g,c,b,1,300\n");
    petaflow_json(REPLAY "--replicas r.csv -o out.csv");
    const cJSON *rows = rows_of("transfers");
    static const char *const sources[] = {"a", "a", "a", "b", "c", "c"};
    for (int i = 0; i < 6; i++)
        assert_string_equal(text_in(rows, i, "source"), sources[i]);
    assert_mentions(read_file("out.csv"), "download,g,,c,a,");
}

static void the_copy_that_the_log_names_first_wins_a_tie(void **state)
{
    write_file("t.csv", HEADER "download,f,,y,1,0\nupload,f,x,a,1,10\ndownload,f,,y,1,20\n"
                               "upload,g,x,b,1,30\ndownload,g,a,y,1,40\ndownload,g,,y,1,50\n");
    petaflow_json("replay t.csv");
    assert_string_equal(column_of("transfers", "source"), "a x a x a b");
}

static void a_file_that_is_nowhere_is_refused(void **state)
{
    write_file("p.xml", chain_platform);
    write_file("t.csv", HEADER "download,f,,b,1,0\n");
    assert_refused(REPLAY, "t.csv:2|\"f\" has no replica|--replicas");
    write_file("r.csv", "file,location\nf,nowhere\n");
    assert_refused(REPLAY "--replicas r.csv", "r.csv:2|nowhere");
    write_file("r.csv", "file,location\nf,\n");
    assert_refused(REPLAY "--replicas r.csv", "r.csv:2|fill in both");
    write_file("r.csv", "file,location,scope,state\nf,a,mine,cached\n");
    assert_int_equal(petaflow(REPLAY "--replicas r.csv").status, 0);
    write_file("r.csv", "file,place\nf,a\n");
    assert_refused(REPLAY "--replicas r.csv", "r.csv:1|no column \"location\"");
}

RUN_TESTS(TEST(a_row_without_a_source_reads_the_nearest_replica),
          TEST(the_copy_that_the_log_names_first_wins_a_tie),
          TEST(a_file_that_is_nowhere_is_refused))
