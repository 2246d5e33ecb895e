/* What FTS counts by endpoint, and what Rucio asks of it for tape. */
#include "support/support.h"

/* Files that take one second each, however many run. */
#define FILES(to, keys)                                                                            \
    "{'type': 'transfers', 'source': 'A', 'destination': '" to                                     \
    "', 'size': 1, 'max_rate': 1, " keys "}"
#define JOINED "rses.B.endpoint=door; rses.C.endpoint=door; "

static double last_end(const char *changes)
{
    return metric(run_with(changes), "transfers.last_end_s");
}

static void elements_on_one_endpoint_share_its_limits(void **state)
{
    write_chain_scenario(
        "'fts': {}, 'workloads': [" FILES("B", "'count': 40") "," FILES("C", "'count': 40") "]");
    /* A pass every 2 s starts 5 for each element, or 5 in all. */
    assert_near(last_end("fts.inbound=5"), 15, 1e-9);
    assert_near(last_end(JOINED "fts.inbound=5"), 31, 1e-9);
    assert_near(last_end("rses.C.endpoint=B; fts.inbound=5"), 31, 1e-9);
    assert_near(last_end(JOINED "fts.storages=[{'rse': 'C', 'inbound': 5}]"), 31, 1e-9);
    /* They are one link too, with ten slots until the optimizer has run. */
    assert_near(last_end(JOINED "seed=1"), 15, 1e-9);
    assert_near(last_end(JOINED "fts.links=[{'destination': 'C', 'max_active': 8}]"), 19, 1e-9);
    assert_string_equal(text_in(rows_of("holdups"), 0, "element"), "A to door");
    write_json("s.json", replaced(read_file("s.json"), "\"fts\": {}, ", ""));
    assert_mentions(notes_of(run_with(JOINED "seed=1"), "unused_key"), "endpoint|fts");
}

static void unlisted_vos_divide_the_public_share(void **state)
{
    const char *atlas = FILES("B", "'count': 1e6, 'vo': 'atlas'");
    const char *cms = FILES("B", "'count': 1e6, 'vo': 'cms'");
    const char *dune = FILES("B", "'count': 1e6, 'vo': 'dune'");
    write_chain_scenario(text_of("'duration': '3h', 'fts': {'vo_shares': {'atlas': 2, 'public': "
                                 "2}}, 'workloads': [%s, %s, %s]",
                                 atlas, cms, dune));
    const cJSON *run = run_with(
        "fts.max_active=2; results.detail=summary; workloads.0.destination=C; " JOINED "seed=1");
    assert_near(metric(run, "storage.used_bytes[C]") / metric(run, "transfers.done"), 0.5, 0.05);
    assert_mentions(notes_of(run_with("duration=9; results.detail=summary; fts.vo_shares.altas=1"),
                             "unused_key"),
                    "fts.vo_shares.altas");
}

static void rucio_gives_staging_twelve_hours(void **state)
{
    write_tape_scenario(
        "f1,1GB,V1\n",
        "{'type': 'transfers', 'source': 'A', 'destination': 'C', 'count': 1, 'size': 1}");
    const char *changes =
        "duration=8d; rucio.retries=0; rucio.repair_after=9d; "
        "workloads.0.rules=[{'rse_expression': "
        "'B'}]; faults.outages=[{'host': 'a', 'start': 0, 'duration': '9d'}]; fts={}";
    run_with(changes);
    assert_string_equal(column_of("transfers", "destination"), "B C");
    assert_string_equal(column_of("transfers", "ended_s"), "43500 605100");
    run_with(text_of("%s; fts.staging.timeout=1h", changes));
    assert_string_equal(column_of("transfers", "ended_s"), "3900 3900");
}

/* The file arrives after 10 s, waits for the flush, and takes 10 s to load and 100 s to write. */
static void a_request_with_an_archive_timeout_waits_for_tape(void **state)
{
    write_tape_scenario(
        "f1,1GB,V1\n",
        "{'type': 'data_taking', 'rse_expression': 'B', 'prefix': 'x:y', 'count': 1, "
        "'files': 1, 'size': '1GB', 'rules': [{'rse_expression': 'A'}]}");
    const char *changes = "rucio.finisher.interval=0; rucio.submitter.interval=0; "
                          "rses.A.flush={'interval': 0, 'age': 500}";
    assert_near(metric(run_with(changes), "rules.max_completion_s"), 10, 1e-9);
    const cJSON *run = run_with(text_of("%s; rses.A.attributes={'archive_timeout': 700}", changes));
    assert_near(metric(run, "rules.max_completion_s"), 620, 1e-9);
    run = run_with(text_of("%s; rses.A.attributes={'archive_timeout': 60}; duration=400", changes));
    assert_near(metric(run, "requests.failed"), 1, 0);
    assert_near(metric(run, "storage.used_bytes[A]"), 1e9, 0);
    assert_mentions(notes_of(run, "transfers_failed"), "4 requests|archive_timeout");
}

static void an_element_that_needs_staging_ranks_as_tape(void **state)
{
    write_chain_scenario(
        "'rucio': {'distances': [{'source': 'C', 'destination': 'B', 'distance': 5}]}, "
        "'workloads': [{'type': "
        "'script', 'steps': [{'op': 'add_files', 'files': [{'name': 'f', 'bytes': 1, 'rses': ['A', "
        "'C']}]}, {'op': 'add_rule', 'did': 'f', 'rse_expression': 'B'}]}]");
    run_with("seed=1");
    assert_string_equal(column_of("transfers", "source"), "A");
    run_with("rses.A.attributes={'staging_required': true}");
    assert_string_equal(column_of("transfers", "source"), "C");
}

RUN_TESTS(TEST(elements_on_one_endpoint_share_its_limits),
          TEST(unlisted_vos_divide_the_public_share), TEST(rucio_gives_staging_twelve_hours),
          TEST(a_request_with_an_archive_timeout_waits_for_tape),
          TEST(an_element_that_needs_staging_ranks_as_tape))
