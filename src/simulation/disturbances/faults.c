#include "simulation/disturbances/faults.h"

#include "base/options/conditions.h"
#include "catalog/expression.h"
#include "catalog/removal.h"
#include "catalog/rse.h"

#include <math.h>

/* Faults this frequent would take the run longer than its transfers do. */
#define SHORTEST_CYCLE_S 1.0

/* The outages or losses of one link, host or storage element. */
typedef struct series {
    const pf_incident_config *config;
    GPtrArray *resources; /* NULL for losses */
    pf_rse *rse;          /* or NULL */
    pf_random random;
    bool is_down;
    pf_heap_node next;
} series;

/* A single incident keeps the run going until it has come. Repeated ones never end, and so do not.
 */
typedef struct calendar {
    pf_faults *faults;
    pf_heap incidents;
} calendar;

struct pf_faults {
    const pf_grid *grid;
    pf_judge *judge;
    const pf_faults_config *config;
    GHashTable *struck; /* the values of the entries that have acted */
    GPtrArray *series;
    calendar single, repeated;
};

static bool is_losable(const pf_catalog *catalog, pf_id replica, const pf_rse *rse)
{
    return pf_replica_at(catalog, replica)->state == PF_REPLICA_AVAILABLE &&
           pf_replica_at(catalog, replica)->rse == rse->id;
}

/* Returns whether it found any. */
static bool lose_replicas(pf_catalog *catalog, series *self)
{
    enum { GUESSES_A_REPLICA = 1000 };
    int64_t left = self->config->count;
    /* Guessing finds a few replicas without a look at them all. */
    for (int64_t guess = MIN(left, catalog->replicas.last / GUESSES_A_REPLICA) * GUESSES_A_REPLICA;
         left && guess; guess--) {
        pf_id id = 1 + (pf_id)pf_random_below(&self->random, catalog->replicas.last);
        if (is_losable(catalog, id, self->rse)) {
            pf_replica_lose(catalog, id);
            left--;
        }
    }
    if (self->config->count && !left)
        return true;
    g_autoptr(GArray) present = pf_ids_new();
    for (pf_id id = 1; id <= catalog->replicas.last; id++)
        if (is_losable(catalog, id, self->rse))
            pf_ids_add(present, id);
    for (guint i = 0; i < present->len; i++) {
        double chance =
            self->config->count ? (double)left / (present->len - i) : self->config->fraction;
        if (pf_random_uniform(&self->random) < chance) {
            pf_replica_lose(catalog, PF_ID_AT(present, i));
            left--;
        }
    }
    return left != self->config->count;
}

static void set_down(const pf_grid *grid, series *self, bool is_down, bool forever)
{
    self->is_down = is_down;
    for (size_t i = 0; i < self->resources->len; i++) {
        if (is_down)
            pf_network_block(grid->network, self->resources->pdata[i], forever);
        else
            pf_network_unblock(grid->network, self->resources->pdata[i]);
    }
    for (int right = 0; self->config->announced && right < PF_RIGHTS; right++)
        (is_down ? pf_rse_deny : pf_rse_allow)(grid->catalog, self->rse, (pf_right)right);
}

/* Returns the time until its next change. */
static double change(const pf_faults *faults, series *self)
{
    if (self->resources && !self->is_down) {
        double duration_s = pf_distribution_draw(&self->config->duration, &self->random);
        g_hash_table_add(faults->struck, (void *)self->config);
        set_down(faults->grid, self, true, isinf(duration_s));
        return duration_s;
    }
    if (self->resources)
        set_down(faults->grid, self, false, false);
    else if (lose_replicas(faults->grid->catalog, self))
        g_hash_table_add(faults->struck, (void *)self->config);
    return pf_distribution_draw(&self->config->interval, &self->random);
}

static double step(void *context, double now_s)
{
    calendar *self = context;
    if (pf_heap_first_key(&self->incidents) <= now_s) {
        series *due = PF_CONTAINER(pf_heap_first(&self->incidents), series, next);
        double next_s = now_s + change(self->faults, due);
        pf_heap_set(&self->incidents, &due->next, next_s, pf_heap_first_tie(&self->incidents));
        if (self == &self->faults->single)
            pf_judge_expect(self->faults->judge, due->is_down ? next_s : now_s);
    }
    return pf_heap_first_key(&self->incidents);
}

/* Calls `add` for the link, the host, or each storage element, with what it blocks. */
typedef void (*target_visitor)(pf_faults *faults, const pf_section *config, const char *name,
                               GPtrArray *resources, pf_rse *rse);

static void each_target(pf_faults *faults, const pf_section *config, target_visitor add)
{
    const pf_grid *grid = faults->grid;
    const pf_fault_target *target = config->values;
    if (!target->rse_expression.text) {
        g_autoptr(GPtrArray) resources = g_ptr_array_new();
        if (target->link.text)
            pf_platform_require_link(grid->platform, &target->link, resources, &(pf_error){0});
        else
            g_ptr_array_add(resources,
                            pf_platform_find_host(grid->platform, target->host.text)->resource);
        add(faults, config, target->link.text ? target->link.text : target->host.text, resources,
            NULL);
        return;
    }
    const GArray *ids = pf_expression_resolve(grid->catalog, target->rse_expression.text)->ids;
    for (guint i = 0; i < ids->len; i++) {
        pf_storage *storage = pf_storages_at(grid->storages, PF_ID_AT(ids, i));
        g_autoptr(GPtrArray) resources = g_ptr_array_new();
        g_ptr_array_add(resources, storage->ports[PF_READ]);
        g_ptr_array_add(resources, storage->ports[PF_WRITE]);
        add(faults, config, storage->rse->name, resources, storage->rse);
    }
}

static void add_failures(pf_faults *faults, const pf_section *config, const char *name,
                         GPtrArray *resources, pf_rse *rse)
{
    (void)faults, (void)name, (void)rse;
    double probability = ((const pf_failure_config *)config->values)->probability;
    for (size_t i = 0; i < resources->len; i++) {
        pf_resource *resource = resources->pdata[i];
        resource->failure_chance = 1 - (1 - resource->failure_chance) * (1 - probability);
    }
}

/* NULL unless it is the failure of a pair that has a route. */
static pf_pair *pair_of(const pf_grid *grid, const pf_section *section, pf_error *err)
{
    const pf_failure_config *config = section->values;
    if (!config->source.text)
        return NULL;
    return pf_manager_require_pair(
        grid->manager, pf_storages_find(grid->storages, config->source.text),
        pf_storages_find(grid->storages, config->destination.text), section->where, err);
}

static void add_failure(pf_faults *faults, const pf_section *section, pf_error *err)
{
    const pf_failure_config *config = section->values;
    pf_pair *pair = pair_of(faults->grid, section, err);
    if (pair)
        pf_pair_add_failure_chance(pair, config->probability);
    else if (!config->source.text)
        each_target(faults, section, add_failures);
}

static bool repeats(const pf_incident_config *config)
{
    return config->interval.law || isfinite(config->interval.constant);
}

static void add_outages(pf_faults *faults, const pf_section *config, const char *name,
                        GPtrArray *resources, pf_rse *rse)
{
    g_autofree char *purpose = g_strdup_printf("fault #%u", faults->series->len);
    series *added = g_new(series, 1);
    *added = (series){.config = config->values,
                      .resources = resources ? g_ptr_array_ref(resources) : NULL,
                      .rse = rse,
                      .random = pf_random_stream(faults->grid->seed, name, purpose)};
    g_ptr_array_add(faults->series, added);
    pf_heap_set(repeats(added->config) ? &faults->repeated.incidents : &faults->single.incidents,
                &added->next, pf_distribution_draw(&added->config->start, &added->random),
                faults->series->len);
}

static void add_losses(pf_faults *faults, const pf_section *config, const char *name,
                       GPtrArray *resources, pf_rse *rse)
{
    (void)resources;
    add_outages(faults, config, name, NULL, rse);
}

/* Losses and announcements make work, so that a run in which they repeat would never run dry. */
static void check_repetition(const pf_grid *grid, const pf_section *section, bool is_loss,
                             pf_error *err)
{
    const pf_incident_config *config = section->values;
    if (!repeats(config))
        return;
    if (pf_distribution_mean(&config->interval) + pf_distribution_mean(&config->duration) <
        SHORTEST_CYCLE_S)
        pf_fail(err, "%s: this repeats more than once a second; lengthen its interval",
                section->where);
    else if ((is_loss || config->announced) && isinf(grid->duration_s))
        pf_fail(err, "%s: %s that repeat need an end; give the scenario a \"duration\"",
                section->where, is_loss ? "losses" : "announced outages");
}

static void free_series(void *memory)
{
    if (((series *)memory)->resources)
        g_ptr_array_unref(((series *)memory)->resources);
    g_free(memory);
}

int pf_faults_open(pf_faults **out, const pf_grid *grid, const pf_faults_config *config,
                   pf_judge *judge, pf_error *err)
{
    pf_faults *faults = *out = g_new(pf_faults, 1);
    *faults = (pf_faults){.grid = grid,
                          .judge = judge,
                          .config = config,
                          .struck = g_hash_table_new(NULL, NULL),
                          .series = g_ptr_array_new_with_free_func(free_series),
                          .single.faults = faults,
                          .repeated.faults = faults};
    size_t before = err->count;
    for (size_t i = 0; i < config->failures.count; i++)
        add_failure(faults, &config->failures.items[i], err);
    for (size_t i = 0; i < config->outages.count; i++) {
        check_repetition(grid, &config->outages.items[i], false, err);
        each_target(faults, &config->outages.items[i], add_outages);
    }
    for (size_t i = 0; i < config->losses.count; i++) {
        check_repetition(grid, &config->losses.items[i], true, err);
        each_target(faults, &config->losses.items[i], add_losses);
    }
    pf_actor_spawn(grid->engine, "single faults", PF_ACTOR_WORKS, step, &faults->single);
    pf_actor_spawn(grid->engine, "repeated faults", PF_ACTOR_FOLLOWS, step, &faults->repeated);
    return pf_error_since(err, before);
}

static void mark_if_passed(pf_faults *faults, const pf_section *config, const char *name,
                           GPtrArray *resources, pf_rse *rse)
{
    (void)name, (void)rse;
    for (guint i = 0; i < resources->len; i++)
        if (((const pf_resource *)resources->pdata[i])->paths->len)
            g_hash_table_add(faults->struck, (void *)config->values);
}

static void note_harmless(const pf_faults *faults, const pf_sections *entries, const char *reason,
                          pf_error *err)
{
    pf_unused unused = {0};
    for (size_t i = 0; i < entries->count; i++)
        if (!g_hash_table_contains(faults->struck, entries->items[i].values))
            pf_unused_add(&unused, reason, "%s", entries->items[i].path);
    pf_unused_note(&unused, err);
}

void pf_faults_report(pf_faults *faults, pf_error *err)
{
    const pf_faults_config *config = faults->config;
    for (size_t i = 0; i < config->failures.count; i++) {
        const pf_pair *pair = pair_of(faults->grid, &config->failures.items[i], err);
        if (!pair)
            each_target(faults, &config->failures.items[i], mark_if_passed);
        else if (pf_pair_was_used(pair))
            g_hash_table_add(faults->struck, (void *)config->failures.items[i].values);
    }
    note_harmless(faults, &config->failures, "no route in use passes what it names", err);
    note_harmless(faults, &config->outages, "it had not begun when the run ended", err);
    /* An outage of a host or element also stops jobs, drives and deletions. */
    for (size_t i = 0; i < config->outages.count; i++) {
        const pf_section *outage = &config->outages.items[i];
        bool has_begun = g_hash_table_remove(faults->struck, outage->values);
        if (has_begun && ((const pf_fault_target *)outage->values)->link.text)
            each_target(faults, outage, mark_if_passed);
        else
            g_hash_table_add(faults->struck, (void *)outage->values);
    }
    note_harmless(faults, &config->outages, "no route in use passes its link", err);
    note_harmless(faults, &config->losses, "it lost no replica while the run lasted", err);
}

void pf_faults_free(pf_faults *faults)
{
    if (!faults)
        return;
    g_hash_table_unref(faults->struck);
    g_ptr_array_unref(faults->series);
    pf_heap_clear(&faults->single.incidents);
    pf_heap_clear(&faults->repeated.incidents);
    g_free(faults);
}
