/* Random grids, rules, faults and deletions. Every run audits itself at its end and fails if space
 * does not add up, a locked replica is gone, or a request did not end exactly once. */
#include "support/forms.h"
#include "support/support.h"

enum { RSES = 5, FILES = 12, DATASETS = 4, STEPS = 60 };

#define RULE                                                                                       \
    "'rse_expression': '<*~*~R#5~R#5|R#5|R#5>', 'copies': <1~1~2~3>, 'grouping': "                 \
    "'<DATASET~ALL~NONE>', 'id': 'r#6',"                                                           \
    "'lifetime': <'unlimited'~#30000~#3000>, 'purge_replicas': <true~false>, 'account': "          \
    "'<root~ann>', 'priority': <1~3~5>,"                                                           \
    "'asynchronous': <false~false~true>, 'locked': <false~false~false~true>, "                     \
    "'source_replica_expression': '<*~*~*~R#5>'"

static const char *random_step(void)
{
    static const char *const forms[] = {
        "'op': 'add_rule', 'did': '<d#4~d#4~f#12~c#2~gen:d.#9>', " RULE,
        "'op': 'add_rule', 'did': '<d#4~c#2>', " RULE,
        "'op': 'delete_rule', 'id': 'r#6'",
        "'op': 'update_rule', 'id': 'r#6', 'lifetime': #5000",
        "'op': '<attach~attach~detach>', 'parent': 'd#4', 'children': ['f#12']",
        "'op': '<attach~attach~detach>', 'parent': 'c#2', 'children': ['<d#4~d#4~c#2>']",
        "'op': '<touch~lose>', 'file': 'f#12', 'rse': 'R#5'",
        "'op': 'add_files', 'files': [{'name': 'f#12', 'bytes': 1e9, 'rses': ['R#5']}]",
        "<'op': 'close', 'name': 'd#4'~'op': 'set_slots', 'slots': 2~'op': 'set_limits', "
        "'rse_expression': 'R#5', 'min_free': #40e9"
        "~'op': 'set_availability', 'rse_expression': 'R#5', 'read': 'on', 'write': 'on'"
        "~'op': 'set_availability', 'rse_expression': 'R#5', 'write': 'off'"
        "~'op': 'set_quota', 'account': 'ann', 'rse_expression': '*', 'bytes': #50e9~'op': "
        "'drain', 'rse_expression': 'R#5', 'to': '*'>"};
    return fill(forms[below(G_N_ELEMENTS(forms))]);
}

static void add_script(GString *json)
{
    g_string_append(json, "{'type': 'script', 'steps': [{'op': 'add_collection', 'name': 'c0', "
                          "'type': 'CONTAINER'},");
    g_string_append(
        json,
        fill("{'op': 'add_collection', 'name': 'c1', 'type': 'CONTAINER', 'lifetime': #40000},"));
    for (int i = 0; i < DATASETS; i++)
        g_string_append_printf(json, "{'op': 'add_collection', 'name': 'd%d', %s},", i,
                               fill("'lifetime': <'unlimited'~#30000>"));
    for (int i = 0; i < FILES; i++)
        g_string_append_printf(json,
                               "{'op': 'add_files', 'files': [{'name': 'f%d', %s}]}, {'op': "
                               "'attach', 'parent': 'd%d', 'children': 'f%d'},",
                               i, fill("'bytes': #9e9, 'rses': ['R#5', 'R#5']"), i % DATASETS, i);
    for (int i = 0; i < STEPS; i++)
        g_string_append_printf(json, "{%s, %s},\n", fill("'at': <#20000~#2000>"), random_step());
    g_string_append(json, "]}");
}

static void write_random_scenario(void)
{
    bool has_end = below(2);
    g_autoptr(GString) json = g_string_new(
        fill("{'petaflow': 1, 'platform': 'p.xml', 'seed': #1000, 'duration': DURATION,"
             "'network': '<flow~flow~flow~gridsim-flow~optorsim~cm02>', <~'fts': {'retries': #3, "
             "'max_active': 3},>"
             "'transfers': {'on_outage': '<wait~fail>'}, 'rses': ["));
    for (int i = 0; i < RSES; i++)
        g_string_append_printf(
            json, "{'name': 'R%d', %s},\n", i,
            fill("'host': '<a~b~c>', 'capacity': <'unlimited'~60e9~150e9>, 'min_free': #40e9, "
                 "'eviction': '<tombstone~lru~lfu~fifo~largest>',"
                 "'attributes': {'available_for_multihop': <true~false>, 'greedyDeletion': "
                 "<true~false~false>, 'tombstone_delay': <0~0~#9000>}"));
    g_string_append(
        json,
        fill(
            "], 'accounts': [{'name': 'ann', 'quotas': [{'rse_expression': '*', 'bytes': #90e9}]}],"
            "'rucio': {'source_selection': '<rucio~least_latency~least_loaded>', 'use_poller': "
            "<true~false>, 'access_moves_tombstone': <true~false>,"
            "'submitter': {'interval': <0~600>}, 'reaper': {'need_lifetime': <0~600>, "
            "'delete_time': <0~1~900>}, 'multihop_tombstone_delay': <0~7200>,"
            "'limits': [<~{'destination': '*', 'max_transfers': 2}~{'source': '*', "
            "'max_transfers': 3, 'strategy': 'grouped_fifo'}>],"
            "'distances': [{'source': 'R#5|R#5', 'destination': 'R#5|R#5|R#5', 'distance': "
            "'unlimited', 'both_ways': true}]},"
            "'subscriptions': [{'name': 's', 'filter': {'scope': 'gen'}, 'rules': [{" RULE "}]}],"
            "'faults': {'failures': [{'link': '<ab~bc>', 'probability': 0.#8}],"
            "'outages': [{'rse_expression': 'R#5', 'start': #9000, 'duration': 1#9000, "
            "'announced': <true~false>},"
            "{'host': '<a~b~c>', 'start': #9000, 'duration': 1#900, 'interval': 9#900}],"
            "'losses': [{'rse_expression': 'R#5|R#5', 'start': #9000, 'interval': "
            "LOSS_INTERVAL, 'count': <1~5>}]},\n"
            "'workloads': [{'type': 'data_taking', 'prefix': 'gen:d', 'rse_expression': '*', "
            "'count': 8, 'interval': #900, 'files': 4, 'size': 2e9,"
            "'file_interval': #500, 'container': 'gen:all', 'lifetime': <'unlimited'~#20000>},"
            "{'type': 'uploads', 'prefix': 'gen:u', 'client': 'c', 'rse_expression': '*', 'count': "
            "3, 'interval': 2000, 'files': 3, 'size': 3e9, 'lifetime': #9000},"
            "{'type': 'downloads', 'rse': 'R#5', 'count': 40, 'interval': 400, 'files': 2, "
            "'half_life': 1#900, 'cache': true},"));
    add_script(json);
    g_string_replace(json, "DURATION", has_end ? fill("1#30000") : "'unlimited'", 1);
    g_string_replace(json, "LOSS_INTERVAL", has_end ? fill("9#900") : "'unlimited'", 1);
    write_file("p.xml", chain_platform);
    write_json("s.json", g_string_append(json, "]}")->str);
}

static void every_random_run_ends_with_a_clean_audit(void **state)
{

    double totals[4] = {0};
    static const char *const names[] = {"deletions.done", "transfers.cancelled",
                                        "requests.multihop", "rules.ever_stuck"};
    for (uint64_t seed = 1; seed <= audit_seeds(150); seed++) {
        seed_forms(seed);
        write_random_scenario();
        const cJSON *run = petaflow_json(text_of(
            "run s.json --set results.detail=summary --set name=seed-%" G_GUINT64_FORMAT, seed));
        for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
            totals[i] += fmax(metric(run, names[i]), 0);
    }
    /* The runs did reach the hard parts. */
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        assert_true(totals[i] > 50);
}

static void a_random_run_repeats_exactly(void **state)
{
    seed_forms(0);
    write_random_scenario();
    assert_string_equal(petaflow("run s.json --db 1.db").out, petaflow("run s.json --db 2.db").out);
    assert_string_equal(petaflow("export 1 transfers --db 1.db").out,
                        petaflow("export 1 transfers --db 2.db").out);
}

RUN_TESTS(TEST(every_random_run_ends_with_a_clean_audit), TEST(a_random_run_repeats_exactly))
