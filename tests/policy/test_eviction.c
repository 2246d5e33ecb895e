/* Every policy at every place that evicts, against a textbook's cache. */
#include "baselines/parts.h"
#include "policy/eviction.h"
#include "simulation/parts.h"
#include "study/runs.h"
#include "support/random_scenario.h"
#include "support/support.h"

/* The policy "clock", with state and an option: the files stand in a queue, and each hit gives one
 * a further round, up to `lives`. It asks nothing about pins, and aborts on a call out of turn. */
typedef struct clock_options {
    int64_t lives;
    bool errs;
} clock_options;

typedef struct clock_state {
    const clock_options *options;
    GQueue queue;
    GHashTable *lives; /* by id */
} clock_state;

static void *clock_open(pf_eviction_place *place)
{
    return g_memdup2(&(clock_state){place->options, G_QUEUE_INIT, g_hash_table_new(NULL, NULL)},
                     sizeof(clock_state));
}

static void clock_close(void *state)
{
    clock_state *self = state;
    g_queue_clear(&self->queue);
    g_hash_table_unref(self->lives);
    g_free(self);
}

static void clock_insert(void *state, const pf_resident *file)
{
    clock_state *self = state;
    g_assert_true(g_hash_table_insert(self->lives, GUINT_TO_POINTER(file->id), NULL));
    g_queue_push_tail(&self->queue, GUINT_TO_POINTER(file->id));
}

static void clock_access(void *state, const pf_resident *file)
{
    clock_state *self = state;
    void *id = GUINT_TO_POINTER(file->id);
    int lives = GPOINTER_TO_INT(g_hash_table_lookup(self->lives, id));
    lives += lives < self->options->lives;
    g_assert_false(g_hash_table_insert(self->lives, id, GINT_TO_POINTER(lives)));
}

static void clock_remove(void *state, const pf_resident *file, pf_departure why)
{
    clock_state *self = state;
    void *id = GUINT_TO_POINTER(file->id);
    g_assert_true(why == PF_OTHERWISE || g_queue_peek_head(&self->queue) == id);
    g_assert_true(g_hash_table_remove(self->lives, id) && g_queue_remove(&self->queue, id));
}

static pf_id clock_victim(void *state, const pf_resident *newcomer)
{
    clock_state *self = state;
    g_assert_nonnull(self->queue.head);
    for (;;) {
        void *id = g_queue_peek_head(&self->queue);
        int lives = GPOINTER_TO_INT(g_hash_table_lookup(self->lives, id));
        if (!lives)
            return self->options->errs ? PF_NONE : GPOINTER_TO_UINT(id);
        g_hash_table_insert(self->lives, id, GINT_TO_POINTER(lives - 1));
        g_queue_push_tail(&self->queue, g_queue_pop_head(&self->queue));
    }
}

static const pf_option clock_rows[] = {
    {PF_KEY(clock_options, lives, PF_OPT_COUNT), .fallback = "1", .help = "The most rounds."},
    {PF_KEY(clock_options, errs, PF_OPT_FLAG), .fallback = "false", .help = "It names no file."},
    {0}};

static const pf_eviction_policy clock_policy = {.table = {.name = "clock",
                                                          .help = "Second chance.",
                                                          .options = clock_rows,
                                                          .size = sizeof(clock_options)},
                                                .open = clock_open,
                                                .close = clock_close,
                                                .insert = clock_insert,
                                                .access = clock_access,
                                                .remove = clock_remove,
                                                .victim = clock_victim};

/* With the clock, and the version 1 plug-in "smallest". */
static pf_registry *test_registry(void)
{
    pf_registry *registry = pf_standard_registry();
    pf_registry_add(registry, &pf_eviction_table, &clock_policy.table);
    write_file("smallest.c",
               "#include <petaflow/plugin.h>\n"
               "static double rank(const petaflow_replica *r) { return r->bytes; }\n"
               "static const petaflow_eviction eviction = {\"smallest\", 0, rank};\n"
               "static const petaflow_plugin plugin = {1, &eviction, 1};\n"
               "const petaflow_plugin *petaflow_plugin_entry(void) { return &plugin; }\n");
    if (!g_file_test("smallest.so", G_FILE_TEST_EXISTS))
        run_program("cc", "-shared -fPIC '-I" PF_SOURCE_DIR "/include' smallest.c -o smallest.so");
    assert_int_equal(pf_plugin_load(registry, "smallest.so", &(pf_error){0}), 0);
    return registry;
}

/* Runs s.json with changes as for run_with. NAN if it fails. */
static double figure(pf_registry *registry, const char *changes, const char *name, pf_error *err)
{
    g_autofree char *quoted = g_strdelimit(g_strdup(changes), "'", '"');
    g_auto(GStrv) assignments = g_strsplit(quoted, "; ", -1);
    const pf_run_request request = {
        .scenario = "s.json", .assignments = (const char **)assignments, .registry = registry};
    g_autoptr(pf_metrics) metrics = pf_run_one(NULL, &request, err);
    return metrics ? pf_metrics_get(metrics, name) : NAN;
}

/* No two policies miss the same files of it. */
static const char trace[] = "beeaabfdbadeebedcfadaaeadcebbbecfeacaaae";

enum { FILES = 6, ROOM = 3 };

/* Any three fit in 450 MB, and no four. A sum of sizes tells which files were in it. */
static double bytes_of(int file)
{
    static const double extra[FILES] = {1e5, 1e7, 1e2, 1e6, 1e3, 1e4};
    return 120e6 + extra[file];
}

typedef struct place {
    const char *name;
    const char *rse;
    const char *reader; /* the workload of one read, but for its start and datasets */
    const char *keys;
    const char *metric; /* that counts the bytes of a miss */
    int times;          /* so many times */
    const char *usual;  /* what the default amounts to; or NULL */
    bool ties_by_age;   /* and not by the last use */
} place;

#define JOB "'type': 'jobs', 'duration': 1, 'inputs': {'from': 'datasets', 'datasets': '%c'}"
#define DOWNLOAD "'type': 'downloads', 'rse': 'B', 'cache': true, 'datasets': '%c'"

/* The reaper makes room while the copy is on its way, so that is no candidate. */
static const place places[] = {
    {"the reaper", "B", DOWNLOAD,
     "rses.B.capacity=600MB; rses.B.min_free=150MB; rucio.reaper.need_lifetime=0",
     "links.bytes[ab]", 2, "fifo", false},
    {"a site's cache", "B", JOB,
     "rses.B.capacity=450MB; sites=[{'name': 'S', 'rse': 'B', 'staging': 'on_access'}]",
     "links.bytes[ab]", 1, NULL, false},
    {"two sites' cache", "B", JOB,
     "rses.B.capacity=450MB; sites=[{'name': 'S', 'rse': 'B', 'staging': 'on_access'}, {'name': "
     "'T', 'rse': 'B', 'staging': {'policy': 'on_access', 'strategy': 'binomial'}}]",
     "links.bytes[ab]", 1, NULL, false},
    {"a cold tier", "C", JOB,
     "rses.A.attributes.rse_type=TAPE; rses.B.capacity=150MB; rses.C.capacity=450MB; "
     "sites=[{'name': 'S', 'rse': 'B', 'staging': {'policy': 'carousel', 'cold': 'C'}}]",
     "tape.recalled_bytes", 1, "fifo", true},
    {"a tape's buffer", "A", JOB,
     "rses.A.type=tape; rses.A.buffer.size=450MB; sites=[{'name': 'S', 'host': 'b'}]",
     "tape.recalled_bytes", 1, "lru", false}};

/* The files lie on A, and `letters` are read hours apart. */
static void write_reads(const place *at, const char *letters)
{
    const char *workloads = "";
    for (int file = 0; file < FILES; file++)
        workloads = text_of("%s%s{'type': 'data_taking', 'rse_expression': 'A', 'prefix': '%c', "
                            "'count': 1, 'files': 1, 'size': %.0f}",
                            workloads, file ? ", " : "", 'a' + file, bytes_of(file));
    for (int i = 0; letters[i]; i++)
        workloads = text_of("%s, {'count': 1, 'start': %d, %s}", workloads, (i + 1) * 10000,
                            replaced(at->reader, "%c", text_of("%c", letters[i])));
    write_chain_scenario(text_of("'workloads': [%s]", workloads));
}

typedef struct held {
    int file, came, used, hits, lives;
} held;

/* Under fifo and the clock all are equal, and the first goes. */
static double rank_of(const held *one, const char *policy, const place *at)
{
    if (g_str_equal(policy, "lfu"))
        return 100 * one->hits + (at->ties_by_age ? one->came : one->used);
    return g_str_equal(policy, "lru")          ? one->used
           : g_str_equal(policy, "largest")    ? -bytes_of(one->file)
           : g_str_equal(policy, "smallest")   ? bytes_of(one->file)
           : g_str_equal(policy, "popularity") ? -one->came
                                               : 0;
}

/* Takes a victim out of `cache`, which is in the order of coming unless the clock has turned it. */
static void evict(GArray *cache, const char *policy, const place *at)
{
    held *all = (held *)(void *)cache->data;
    while (all[0].lives) {
        held spared = all[0];
        spared.lives--;
        memmove(all, all + 1, (cache->len - 1) * sizeof *all);
        all[cache->len - 1] = spared;
    }
    guint victim = 0;
    double least = INFINITY;
    for (guint i = 0; i < cache->len; i++) {
        double rank = rank_of(&all[i], policy, at);
        victim = rank < least ? i : victim;
        least = fmin(least, rank);
    }
    g_array_remove_index(cache, victim);
}

static double missed_bytes(const char *policy, int most_lives, const place *at)
{
    g_autoptr(GArray) cache = g_array_new(FALSE, FALSE, sizeof(held));
    double bytes = 0;
    for (int now = 0; trace[now]; now++) {
        int file = trace[now] - 'a';
        held *hit = NULL;
        for (guint i = 0; i < cache->len; i++)
            hit = g_array_index(cache, held, i).file == file ? &g_array_index(cache, held, i) : hit;
        if (hit) {
            *hit = (held){file, hit->came, now, hit->hits + 1, MIN(hit->lives + 1, most_lives)};
            continue;
        }
        bytes += bytes_of(file);
        if (cache->len == ROOM)
            evict(cache, policy, at);
        g_array_append_vals(cache, &(held){file, now, now, 0, 0}, 1);
    }
    return bytes;
}

static void check_misses(pf_registry *registry, const place *at, const char *given, double expected)
{
    pf_error err = {0};
    double bytes = figure(registry, text_of("%s; rses.%s.eviction=%s", at->keys, at->rse, given),
                          at->metric, &err);
    const char *problems = take_problems(&err);
    if (!(fabs(bytes / at->times - expected) < 10))
        fail_msg("%s under %s missed %.0f bytes, not %.0f. %s", at->name, given, bytes / at->times,
                 expected, problems);
}

static void every_policy_decides_at_every_place(void **state)
{
    static const char *const policies[] = {"lru",     "fifo",       "lfu",
                                           "largest", "popularity", "smallest"};
    g_autoptr(pf_registry) registry = test_registry();
    for (const place *at = places; at < places + G_N_ELEMENTS(places); at++) {
        write_reads(at, trace);
        for (size_t i = 0; i < G_N_ELEMENTS(policies); i++) {
            check_misses(registry, at, policies[i], missed_bytes(policies[i], 0, at));
            for (size_t other = 0; other < i; other++)
                assert_true(missed_bytes(policies[i], 0, at) !=
                            missed_bytes(policies[other], 0, at));
        }
        if (at->usual)
            check_misses(registry, at, "{}", missed_bytes(at->usual, 0, at));
    }
}

static void a_policy_keeps_state_and_takes_options(void **state)
{
    g_autoptr(pf_registry) registry = test_registry();
    for (const place *at = places; at < places + G_N_ELEMENTS(places); at++) {
        write_reads(at, trace);
        assert_true(missed_bytes("clock", 1, at) != missed_bytes("clock", 3, at));
        check_misses(registry, at, "clock", missed_bytes("clock", 1, at));
        check_misses(registry, at, "{'policy': 'clock', 'lives': 3}", missed_bytes("clock", 3, at));
    }
}

/* A rule holds a from the third read until the sixth. It is named first, so b goes for d. When it
 * is free again it joins the queue behind d, so c goes for e, and d for b. */
static void a_victim_that_may_not_go_is_set_aside(void **state)
{
    g_autoptr(pf_registry) registry = test_registry();
    for (const place *at = places; at < places + 2; at++) {
        write_reads(at, "abcdadebad");
        write_json("s.json", replaced(read_file("s.json"), "\"workloads\": [",
                                      "'workloads': [{'type': 'script', 'steps': [{'op': "
                                      "'add_rule', 'at': 25000, 'did': 'a.1', 'rse_expression': "
                                      "'B', 'lifetime': 40000}]}, "));
        double bytes = 0;
        for (const char *missed = "abcdebd"; *missed; missed++)
            bytes += bytes_of(*missed - 'a');
        check_misses(registry, at, "{'policy': 'clock', 'lives': 0}", bytes);
    }
}

/* The cache has x, y and z, and A loses its x. So y goes for w in its place; but when x has a
 * second copy again, it goes for y. */
static void a_last_copy_stays_in_a_cache_while_it_is_one(void **state)
{
    write_chain_scenario(
        "'sites': [{'name': 'S', 'rse': 'B', 'staging': 'on_access'}], 'workloads': [{'type': "
        "'listed_files', 'files': [{'name': 'x', 'size': '1GB'}, {'name': 'y', 'size': '1GB'}, "
        "{'name': 'z', 'size': '1GB'}, {'name': 'w', 'size': '1GB'}], 'places': [{'one_of': "
        "['A']}]}, {'type': 'jobs', 'count': 1, 'read': 'in_turn', 'time_per_file': 1000, "
        "'inputs': {'from': 'listed', 'files': ['x', 'y', 'z', 'w', 'y']}}, {'type': 'script', "
        "'steps': [{'op': 'lose', 'at': 2500, 'file': 'x', 'rse': 'A'}, {'op': 'add_files', 'at': "
        "3500, 'files': [{'name': 'x', 'bytes': '1GB', 'rses': ['C']}]}]}]");
    run_with("rses.B.capacity=3GB; rses.B.eviction=fifo");
    assert_string_equal(column_of("deletions", "file"), "x y x");
    assert_string_equal(column_of("deletions", "cause"), "lost evicted evicted");
}

static void a_policy_that_names_no_file_fails_the_run(void **state)
{
    g_autoptr(pf_registry) registry = test_registry();
    for (const place *at = places; at < places + G_N_ELEMENTS(places); at++) {
        write_reads(at, "abcd");
        pf_error err = {0};
        figure(registry,
               text_of("%s; rses.%s.eviction={'policy': 'clock', 'errs': true}", at->keys, at->rse),
               at->metric, &err);
        assert_mentions(take_problems(&err), text_of("policy clock named|on %s", at->rse));
    }
}

static void a_strategy_beside_an_eviction_is_noted(void **state)
{
    write_reads(&places[1], "abcda");
    const char *keys = text_of("%s; rses.B.eviction=fifo", places[1].keys);
    assert_string_equal(notes_of(run_with(keys), "unused_key"), "");
    const char *staging = "sites.S.staging={'policy': 'on_access', 'history': 9, 'strategy':";
    assert_mentions(notes_of(run_with(text_of("%s; %s 'zipf'}", keys, staging)), "unused_key"),
                    "sites.S.staging.strategy has no effect|staging.history|rses.B.eviction");
    const cJSON *run = run_with(text_of("%s; %s 'none'}", keys, staging));
    assert_mentions(notes_of(run, "unused_key"), "rses.B.eviction had no effect");
    assert_near(metric(run, "storage.used_bytes[B]"), 0, 0);
}

static void hooks_come_in_turn_in_random_scenarios(void **state)
{
    g_autoptr(pf_registry) registry = test_registry();
    int finished = 0;
    for (guint32 seed = 1; seed <= audit_seeds(40); seed++) {
        random_scenario scenario = write_random_scenario(seed);
        g_string_free(scenario.facts, TRUE);
        if (!g_str_equal(scenario.model, "flow"))
            continue; /* some others take a process of their own */
        pf_error err = {0};
        finished += !isnan(figure(registry,
                                  "rses.R0.eviction=clock; rses.R1.eviction=clock; "
                                  "rses.R2.eviction=clock; rses.R3.eviction=clock; "
                                  "rses.R4.eviction=clock",
                                  "run.simulated_s", &err));
        const char *problems = take_problems(&err);
        bool is_stuck = strstr(problems, "stuck") || strstr(problems, "the workflow failed");
        if (*problems && (!scenario.may_stick || !is_stuck || strstr(problems, "audit")))
            fail_msg("seed %u: %s", seed, problems);
    }
    assert_true(finished > 0);
}

RUN_TESTS(TEST(every_policy_decides_at_every_place), TEST(a_policy_keeps_state_and_takes_options),
          TEST(a_victim_that_may_not_go_is_set_aside),
          TEST(a_last_copy_stays_in_a_cache_while_it_is_one),
          TEST(a_policy_that_names_no_file_fails_the_run),
          TEST(a_strategy_beside_an_eviction_is_noted),
          TEST(hooks_come_in_turn_in_random_scenarios))
