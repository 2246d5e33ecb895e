/* Every policy that chooses a source, with every kind of reader. */
#include "baselines/parts.h"
#include "policy/source.h"
#include "simulation/components.h"
#include "simulation/simulation.h"
#include "support/support.h"

/* Each is the best in one respect, and has a link of its own to HOME. The file has 1 GB, so WIDE
 * takes 10 s + 2 s and QUICK 11.1 s + 0.01 s. */
static const struct {
    const char *name, *bandwidth, *latency;
} elements[] = {{"OLD", "10MBps", "50ms"},   {"CLOSE", "10MBps", "50ms"},
                {"PROMPT", "10MBps", "1ms"}, {"WIDE", "100MBps", "2s"},
                {"QUICK", "90MBps", "10ms"}, {"IDLE", "10MBps", "50ms"},
                {"STRONG", "10MBps", "50ms"}};
enum { ELEMENTS = G_N_ELEMENTS(elements) };

typedef struct reader {
    const char *workload; /* reads COUNT times */
    const char *key;
    const char *usual; /* the source that it takes if the key is left out */
} reader;

#define JOBS(site)                                                                                 \
    "{'type': 'jobs', 'sites': '" site "', 'start': 1000, 'count': COUNT, 'inputs': {'from': "     \
    "'listed', 'files': 's:0'}}"

enum { REQUESTS, DOWNLOADS, DIRECT, ON_ACCESS, TRACE, BROKERED, READERS };
static const reader readers[READERS] = {
    {"{'type': 'script', 'steps': [{'at': 1000, 'op': 'add_rule', 'id': 'r', 'did': 's:all', "
     "'rse_expression': 'HOME'}]}",
     "rucio.source_selection", "CLOSE"},
    {"{'type': 'downloads', 'rse': 'HOME', 'start': 1000, 'count': COUNT}",
     "rucio.source_selection", "CLOSE"},
    {JOBS("direct"), "sites.direct.source_selection", "CLOSE"},
    {JOBS("copying"), "sites.copying.source_selection", "WIDE"},
    {"{'type': 'trace', 'start': 1000, 'file': 't.csv', 'replicas': 'r.csv'}",
     "workloads.0.source_selection", "PROMPT"},
    {"{'type': 'brokered_files', 'client': 'HOME', 'client_rate': 1, 'replicas': 7, 'start': 1000, "
     "'count': 1, 'size': '1GB', 'reads': COUNT, 'read_interval': 200}",
     "workloads.0.source_selection", "QUICK"}};

static void write_platform(void)
{
    const char *hosts = "<host id='HOME' speed='1Gf'/><host id='FAR' speed='1Gf'/>";
    const char *links = "<link id='aside' bandwidth='1GBps'/>", *routes = "";
    for (size_t i = 0; i < ELEMENTS; i++) {
        const char *name = elements[i].name;
        hosts = text_of("%s<host id='%s' speed='1Gf'/>", hosts, name);
        links = text_of("%s<link id='%s' bandwidth='%s' latency='%s'/>", links, name,
                        elements[i].bandwidth, elements[i].latency);
        routes = text_of("%s<route src='%s' dst='HOME'><link_ctn id='%s'/></route>"
                         "<route src='%s' dst='FAR'><link_ctn id='aside'/></route>",
                         routes, name, name, name);
    }
    write_file("p.xml", text_of("<?xml version='1.0'?>\n<!DOCTYPE platform SYSTEM "
                                "'https://simgrid.org/simgrid.dtd'>\n<platform version='4.1'>"
                                "<zone id='z' routing='Full'>%s%s%s</zone></platform>\n",
                                hosts, links, routes));
}

/* The dataset s:all of `count` files, each on all the elements in their order. */
static const char *files_step(unsigned count, const char *holders)
{
    const char *files = "", *names = "";
    for (unsigned i = 0; i < count; i++) {
        files = text_of("%s%s{'name': 's:%u', 'bytes': '1GB', 'rses': [%s]}", files, i ? ", " : "",
                        i, holders);
        names = text_of("%s%s's:%u'", names, i ? ", " : "", i);
    }
    return text_of("{'type': 'script', 'steps': [{'op': 'add_files', 'files': [%s]}, {'op': "
                   "'add_collection', 'name': 's:all'}, {'op': 'attach', 'parent': 's:all', "
                   "'children': [%s]}, {'op': 'close', 'name': 's:all'}]}",
                   files, names);
}

static void write_trace(unsigned count)
{
    const char *rows = "type,file,source,destination,size,t_start\n", *places = "file,location\n";
    for (unsigned i = 0; i < count; i++)
        rows = text_of("%sdownload,traced,,HOME,1000000000,%u\n", rows, i);
    for (size_t i = 0; i < ELEMENTS; i++)
        places = text_of("%straced,%s\n", places, elements[i].name);
    write_file("t.csv", rows);
    write_file("r.csv", places);
}

/* All but IDLE send a trickle to FAR throughout. The broker sees STRONG read ten times as fast. */
static void write_grid(const char *workloads, unsigned count)
{
    const char *rses = "", *holders = "", *trickles = "";
    for (size_t i = 0; i < ELEMENTS; i++) {
        const char *name = elements[i].name;
        rses = text_of("%s{'name': '%s', 'host': '%s', 'read_bandwidth': '%dGB/s'}, ", rses, name,
                       name, g_str_equal(name, "STRONG") ? 100 : 10);
        holders = text_of("%s%s'%s'", holders, i ? ", " : "", name);
        if (!g_str_equal(name, "IDLE"))
            trickles = text_of("%s, {'type': 'transfers', 'source': '%s', 'destination': 'FAR', "
                               "'count': 1, 'size': '1GB', 'max_rate': 1}",
                               trickles, name);
    }
    g_autoptr(GString) counted = g_string_new(workloads);
    g_string_replace(counted, "COUNT", text_of("%u", count), 0);
    write_platform();
    write_trace(count);
    write_json("s.json",
               text_of("{'petaflow': 1, 'platform': 'p.xml', 'duration': '1d', 'rses': [%s{'name': "
                       "'HOME', 'host': 'HOME'}, {'name': 'FAR', 'host': 'FAR'}], 'rucio': "
                       "{'distances': [{'source': 'CLOSE', 'destination': 'HOME', 'distance': "
                       "0.5}]}, 'broker': {'elements': [%s], 'policy': ['TRR = 1']}, 'sites': "
                       "[{'name': 'direct', 'rse': 'HOME'}, {'name': 'copying', 'rse': 'HOME', "
                       "'staging': {'policy': 'on_access', 'strategy': 'none'}}], 'workloads': "
                       "[%s, %s%s]}",
                       rses, holders, counted->str, files_step(count, holders), trickles));
}

/* How often each element was read in the last run, the trickles aside. */
static void count_reads(int reads[ELEMENTS])
{
    const cJSON *rows = rows_of("transfers");
    for (size_t i = 0; i < ELEMENTS; i++)
        reads[i] =
            count_rows(rows, "source", elements[i].name) - !g_str_equal(elements[i].name, "IDLE");
}

/* The elements that a run reads. It must have no complaint about the key. */
static const char *sources_with(const char *changes)
{
    assert_null(strstr(notes_of(run_with(changes), "unused_key"), "source_selection"));
    int reads[ELEMENTS];
    count_reads(reads);
    const char *names = "";
    for (size_t i = 0; i < ELEMENTS; i++)
        names = reads[i] ? text_of("%s%s%s", names, *names ? " " : "", elements[i].name) : names;
    return names;
}

static void each_reader_follows_each_policy(void **state)
{
    /* The broker's client has no element to be distant from, and it writes to STRONG first. */
    static const struct {
        const char *policy, *source, *brokered;
    } cases[] = {{"rucio", "CLOSE", NULL},         {"least_latency", "PROMPT", "PROMPT"},
                 {"least_loaded", "IDLE", "IDLE"}, {"forecast", "STRONG", "STRONG"},
                 {"cheapest", "WIDE", "WIDE"},     {"nearest", "PROMPT", "PROMPT"},
                 {"quickest", "QUICK", "QUICK"},   {"oldest", "OLD", "STRONG"}};
    for (const reader *own = readers; own < readers + READERS; own++) {
        write_grid(own->workload, 1);
        assert_string_equal(sources_with("seed=1"), own->usual);
        for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
            const char *source = own == &readers[BROKERED] ? cases[i].brokered : cases[i].source;
            const char *change = text_of("%s=%s", own->key, cases[i].policy);
            if (source)
                assert_string_equal(text_of("%s: %s", change, sources_with(change)),
                                    text_of("%s: %s", change, source));
        }
    }
}

/* Pearson's statistic, with 6 degrees of freedom, is below 27.9 in 9,999 cases of 10,000. */
static void assert_even_reads(const char *changes, int count)
{
    run_with(changes);
    int reads[ELEMENTS], sum = 0;
    count_reads(reads);
    double statistic = 0, expected = (double)count / ELEMENTS;
    for (size_t i = 0; i < ELEMENTS; i++) {
        sum += reads[i];
        statistic += pow(reads[i] - expected, 2) / expected;
    }
    assert_int_equal(sum, count);
    assert_true(statistic < 27.9);
}

static void chance_spreads_reads_evenly(void **state)
{
    for (const reader *own = readers; own < readers + READERS; own++) {
        write_grid(own->workload, 210);
        assert_even_reads(text_of("%s=random", own->key), 210);
    }
    assert_even_reads("workloads.0.source_selection=rucio", 210);
}

static void a_site_follows_rucios_key_unless_it_has_a_policy(void **state)
{
    write_grid(readers[DIRECT].workload, 1);
    assert_string_equal(sources_with("rucio.source_selection=forecast"), "STRONG");
    assert_mentions(
        notes_of(run_with("rucio.source_selection=oldest; sites.direct.source_selection=rucio"),
                 "unused_key"),
        "rucio.source_selection had no effect");
    write_grid(readers[ON_ACCESS].workload, 1);
    assert_mentions(notes_of(run_with("rucio.source_selection=oldest; rucio.default_distance=2; "
                                      "sites.direct.source_selection=oldest"),
                             "unused_key"),
                    "rucio.source_selection|rucio.default_distance|sites.direct.source_selection");
}

static void a_reader_takes_its_own_copy_under_any_policy(void **state)
{
    for (int i = DOWNLOADS; i <= ON_ACCESS; i++) {
        write_grid(readers[i].workload, 1);
        run_with(
            text_of("%s=oldest; workloads.1.steps.0.files.0.rses=['OLD', 'HOME']", readers[i].key));
        assert_int_equal(count_rows(rows_of("transfers"), "source", "HOME"), 1);
    }
}

static void each_policy_gives_up_a_source_that_fails(void **state)
{
    g_autoptr(pf_registry) registry = pf_standard_registry();
    write_grid(readers[REQUESTS].workload, 1);
    for (const pf_table *const *policy = pf_registry_variants(registry, &pf_source_table); *policy;
         policy++) {
        const cJSON *run = run_with(
            text_of("rucio.source_selection=%s; broker={}; rses.IDLE.attributes.rse_type=TAPE; "
                    "rucio.retries=2; "
                    "rucio.repair_after=2d; workloads.1.steps.0.files.0.rses=['QUICK', 'IDLE']; "
                    "faults.failures=[{'rse_expression': 'QUICK', 'probability': 1}]",
                    (*policy)->name));
        assert_near(metric(run, "storage.used_bytes[HOME]"), 1e9, 0);
    }
}

/* B's direct way takes 20 s. A's takes 10 s to B and then those 20 s, though no hop is slower. */
static void the_hops_of_a_path_add_up(void **state)
{
    write_chain_scenario("'rucio': {'source_selection': 'quickest', 'distances': [{'source': 'A', "
                         "'destination': 'C', 'distance': 'unlimited'}]}, 'workloads': [{'type': "
                         "'script', 'steps': [{'op': 'add_files', 'files': [{'name': 'f', 'bytes': "
                         "'1GB', 'rses': ['A', 'D']}]}, {'op': 'add_rule', 'id': 'r', 'did': 'f', "
                         "'rse_expression': 'C'}]}]");
    static const char *const cases[][2] = {{"34MB/s", "D"}, {"33MB/s", "A B"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        run_with(text_of("rses=[{'name': 'A', 'host': 'a'}, {'name': 'B', 'host': 'b', "
                         "'attributes': {'available_for_multihop': true}}, {'name': 'C', 'host': "
                         "'c'}, {'name': 'D', 'host': 'b', 'read_bandwidth': '%s'}]",
                         cases[i][0]));
        assert_string_equal(column_of("transfers", "source"), cases[i][1]);
    }
}

static void a_policy_that_cannot_work_is_refused_or_named(void **state)
{
    for (int i = REQUESTS; i <= TRACE; i++) {
        write_grid(readers[i].workload, 1);
        const char *change = text_of("%s=forecast", readers[i].key);
        assert_mentions(
            notes_of(run_with(text_of("%s; broker.elements=['FAR']", change)), "unused_key"),
            text_of("%s had no forecast", readers[i].key));
        g_autoptr(cJSON) scenario = cJSON_Parse(read_file("s.json"));
        cJSON_DeleteItemFromObject(scenario, "broker");
        g_autofree char *text = cJSON_Print(scenario);
        write_file("s.json", text);
        assert_refused(text_of("check s.json --set %s", change),
                       text_of("%s|needs the broker", readers[i].key));
    }
    assert_refused("check s.json --set sites.copying.source_selection=oldest --set "
                   "sites.copying.staging.leak_pins=true",
                   "source_selection|leak_pins is a fault");
    assert_refused("check s.json --set sites.direct.source_selection=quikest", "quickest");
}

/* A policy with an option and state: it takes every `stride`th candidate in turn. */
typedef struct turn_options {
    int64_t stride;
} turn_options;

typedef struct turns {
    size_t stride, taken;
} turns;

static int open_places, busy_places;

static void *open_turns(const void *options)
{
    turns *self = g_new(turns, 1);
    *self = (turns){.stride = (size_t)((const turn_options *)options)->stride};
    open_places++;
    return self;
}

static void close_turns(void *state)
{
    open_places--;
    busy_places += ((turns *)state)->taken > 0;
    g_free(state);
}

static void rank_turns(void *state, const pf_source_choice *choice, pf_source_rank *ranks)
{
    const turns *self = state;
    assert_int_equal(choice->count, ELEMENTS);
    assert_near(choice->bytes, 1e9, 0);
    assert_true(choice->now_s >= 1000);
    for (size_t i = 0; i < choice->count; i++) {
        const pf_source *source = &choice->candidates[i];
        assert_true(source->distance >= 0 && source->latency_s > 0 && source->load >= 0 &&
                    source->rate > 0 && source->forecast_rate > 0);
        ranks[i] = (pf_source_rank){{source->rse != 1 + self->taken * self->stride % ELEMENTS}};
    }
}

static void count_turn(void *state, const pf_source_choice *choice, const pf_source *source)
{
    ((turns *)state)->taken++;
}

static const pf_option turn_rows[] = {
    {PF_KEY(turn_options, stride, PF_OPT_COUNT), .fallback = "1", .help = "How far it moves on."},
    {0}};

static const pf_source_policy in_turn = {.table = {.name = "in_turn",
                                                   .help = "Each in turn.",
                                                   .options = turn_rows,
                                                   .size = sizeof(turn_options)},
                                         .needs = PF_SOURCE_DISTANCE | PF_SOURCE_LATENCY |
                                                  PF_SOURCE_LOAD | PF_SOURCE_RATE |
                                                  PF_SOURCE_FORECAST,
                                         .open = open_turns,
                                         .close = close_turns,
                                         .rank = rank_turns,
                                         .on_choice = count_turn};

static void run_in_process(pf_registry *registry, const char *const *assignments)
{
    pf_error err = {0};
    pf_document *document = NULL;
    pf_store *store = NULL;
    pf_run run = {0};
    g_autoptr(pf_simulation) simulation = NULL;
    if (pf_scenario_read(&document, registry, "s.json", assignments, &err) < 0 ||
        pf_simulation_open(&simulation, document, NULL, &err) < 0 ||
        pf_store_open(&store, pf_whole_schema(), "petaflow.db", PF_STORE_WRITE, &err) < 0 ||
        pf_simulation_run(simulation, &(pf_run_options){.store = store}, &run, &err) < 0)
        fail_msg("%s", take_problems(&err));
    pf_metrics_free(run.metrics);
    pf_store_close(store);
    pf_error_clear(&err);
}

static void a_registered_policy_keeps_state_for_each_reader(void **state)
{
    /* The rule comes last, so that the others still find no copy at home. */
    const char *workloads = replaced(readers[REQUESTS].workload, "1000", "5000");
    for (int i = DOWNLOADS; i < READERS; i++)
        workloads = text_of("%s, %s", readers[i].workload, workloads);
    write_grid(workloads, 3);
    g_autoptr(pf_registry) registry = pf_standard_registry();
    assert_true(pf_registry_add(registry, &pf_source_table, &in_turn.table));
    /* Under a limit on sources, the throttler ranks each request before the submitter does. */
    run_in_process(
        registry,
        (const char *const[]){
            "rucio.source_selection={\"policy\": \"in_turn\", \"stride\": 2}",
            "rucio.limits=[{\"source\": \"*\", \"max_transfers\": 9}]",
            "sites.copying.source_selection=in_turn", "workloads.0.source_selection=in_turn",
            "workloads.1.source_selection={\"policy\": \"in_turn\", \"stride\": 3}", NULL});
    /* Three readers go by Rucio's key and take 0, 2 and 4; two take 0, 1 and 2; one 0, 3 and 6. */
    int reads[ELEMENTS];
    count_reads(reads);
    assert_memory_equal(reads, ((int[ELEMENTS]){6, 2, 5, 1, 3, 0, 1}), sizeof reads);
    assert_int_equal(busy_places, READERS);
    assert_int_equal(open_places, 0);
}

RUN_TESTS(TEST(each_reader_follows_each_policy), TEST(chance_spreads_reads_evenly),
          TEST(a_site_follows_rucios_key_unless_it_has_a_policy),
          TEST(a_reader_takes_its_own_copy_under_any_policy),
          TEST(each_policy_gives_up_a_source_that_fails), TEST(the_hops_of_a_path_add_up),
          TEST(a_policy_that_cannot_work_is_refused_or_named),
          TEST(a_registered_policy_keeps_state_for_each_reader))
