/* A catalogue as a dump of replicas lists it. The dump is streamed twice: to check it, and at the
 * start. */
#include "base/note.h"
#include "catalog/content.h"
#include "catalog/did.h"
#include "catalog/expression.h"
#include "catalog/removal.h"
#include "catalog/replica.h"
#include "catalog/rse.h"
#include "formats/listings/replica_list.h"
#include "workload/data/dataset_terms.h"

#include <math.h>

typedef struct options {
    pf_setting file;
    bool locked;
    pf_dataset_config dataset;
} options;

typedef struct placed {
    pf_did dataset;
    const pf_rse *rse;
} placed;

typedef struct seeding {
    const pf_workload *workload;
    double *bytes;  /* by element */
    GArray *placed; /* each dataset, once for each element that holds any of it */
    GHashTable *is_placed;
    int64_t clashes;
    bool has_makeshifts;
    pf_error problems;
} seeding;

static const pf_option option_rows[] = {
    {PF_KEY(options, file, PF_OPT_PATH), .required = true,
     .help = "A Rucio replica dump, or a table with the columns file, location, size and perhaps "
             "dataset."},
    {PF_KEY(options, locked, PF_OPT_FLAG), .fallback = "false",
     .help = "If true, a rule keeps each dataset on each element that holds any of it, and "
             "completes it there."},
    PF_DATASET_KEYS(options),
    {0}};

static bool check_replica(void *context, const pf_listed_replica *listed)
{
    seeding *self = context;
    const pf_rse *rse = pf_catalog_find_rse(self->workload->grid->catalog, listed->location);
    if (rse)
        self->bytes[rse->id] += (double)listed->bytes;
    else
        pf_fail(&self->problems,
                "%s:%u: the scenario has no storage element \"%s\"; add it to \"rses\"",
                ((const options *)self->workload->options)->file.text, listed->line,
                listed->location);
    return rse != NULL;
}

/* A dump names no datasets, so a scope's files on an element are one. */
static pf_did dataset_for(seeding *self, const pf_listed_replica *listed, const pf_rse *rse)
{
    pf_catalog *catalog = self->workload->grid->catalog;
    const options *given = self->workload->options;
    g_autofree char *name = *listed->dataset ? g_strdup(listed->dataset)
                                             : g_strconcat(*listed->scope ? listed->scope : "data",
                                                           ":", rse->name, NULL);
    pf_did dataset = pf_did_find(catalog, name);
    dataset = dataset ? dataset : pf_dataset_add(catalog, &given->dataset, name, &(int64_t){0});
    if (!dataset || pf_did_is_file(dataset))
        return PF_NONE;
    if (!*listed->dataset)
        self->has_makeshifts = pf_collection_at(catalog, dataset)->is_makeshift = true;
    if (g_hash_table_add(self->is_placed, g_strdup_printf("%u %u", dataset, rse->id)))
        g_array_append_vals(self->placed, &(placed){dataset, rse}, 1);
    return dataset;
}

static bool add_replica(void *context, const pf_listed_replica *listed)
{
    seeding *self = context;
    pf_catalog *catalog = self->workload->grid->catalog;
    const pf_rse *rse = pf_catalog_find_rse(catalog, listed->location);
    pf_did dataset = rse ? dataset_for(self, listed, rse) : PF_NONE;
    pf_id file =
        dataset ? pf_workload_file_for(self->workload, listed->file, listed->bytes, rse) : PF_NONE;
    if (!file) {
        self->clashes++;
        return true;
    }
    pf_id replica = pf_replica_add(catalog, file, rse->id, PF_FROM_UPLOAD);
    if (pf_replica_claim_space(catalog, replica)) {
        pf_replica_register(catalog, replica);
        pf_did_attach(catalog, dataset, &file, 1);
    } else {
        pf_replica_reap(catalog, replica);
        pf_ledger_note_rejected_file(self->workload->services->rucio->ledger);
    }
    return true;
}

static double step(void *context, double now_s)
{
    seeding *self = context;
    const options *given = self->workload->options;
    const pf_grid *grid = self->workload->grid;
    if (now_s < self->workload->config->start_s)
        return self->workload->config->start_s;
    pf_replica_list_read(given->file.text, true, add_replica, self, NULL, &self->problems);
    g_autoptr(GHashTable) has_rules = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < self->placed->len; i++) {
        const placed *own = &g_array_index(self->placed, placed, i);
        if (given->locked)
            pf_dataset_keep_on(self->workload, &given->dataset, own->dataset, own->rse);
        if (g_hash_table_add(has_rules, GUINT_TO_POINTER(own->dataset))) {
            pf_dataset_add_rules(self->workload, &given->dataset, own->dataset);
            pf_collection_close(grid->catalog, own->dataset);
        }
    }
    return INFINITY;
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const char *path = ((const options *)workload->options)->file.text;
    pf_catalog *catalog = workload->grid->catalog;
    size_t before = err->count;
    seeding *self = workload->state = g_new(seeding, 1);
    *self = (seeding){.workload = workload,
                      .bytes = g_new0(double, pf_rse_count(catalog) + 1),
                      .placed = g_array_new(FALSE, FALSE, sizeof(placed)),
                      .is_placed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    if (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return pf_fail(err, "%s: is read twice; name a plain file", path);
    pf_replica_list_read(path, true, check_replica, self, NULL, err);
    pf_error_copy(err, &self->problems, "");
    for (pf_id id = 1; id <= pf_rse_count(catalog); id++)
        pf_workload_check_room(workload, pf_rse_at(catalog, id), self->bytes[id], err);
    pf_actor_spawn(workload->grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    return pf_error_since(err, before);
}

static void close_workload(pf_workload *workload)
{
    seeding *self = workload->state;
    g_free(self->bytes);
    g_array_unref(self->placed);
    g_hash_table_unref(self->is_placed);
    pf_error_clear(&self->problems);
    g_free(self);
}

static void note_keys(const seeding *self, pf_error *err)
{
    const pf_dataset_config *given = &((const options *)self->workload->options)->dataset;
    if (g_strcmp0(given->prefix.text,
                  pf_table_option(&self->workload->type->table, "prefix")->fallback) != 0)
        pf_note(err, PF_NOTE_UNUSED_KEY, "%s: has no effect, since the dump names the datasets",
                given->prefix.where);
    for (size_t i = 0; self->has_makeshifts && i < given->rules.count; i++) {
        const pf_rule_config *rule = given->rules.items[i].values;
        if (rule->grouping == PF_GROUP_DATASET &&
            rule->copies <
                pf_expression_resolve(self->workload->grid->catalog, rule->rse_expression.text)
                    ->ids->len)
            pf_note(err, PF_NOTE_INPUT_READING,
                    "%s: the dump names no datasets, so all of a scope on an element is placed as "
                    "one block; to spread its files, give this rule \"grouping\": \"NONE\"",
                    given->rules.items[i].where);
    }
}

static void report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    (void)metrics;
    const seeding *self = workload->state;
    if (self->problems.count)
        pf_fail_run(err, "the dump changed after it was checked: %s",
                    pf_error_first(&self->problems));
    note_keys(self, err);
    if (self->clashes)
        pf_note(
            err, PF_NOTE_ROWS_LEFT_OUT,
            "%s: %" G_GINT64_FORMAT
            " replicas were left out, since they are listed twice, or other data has their names",
            workload->where, self->clashes);
}

const pf_workload_type pf_replicas_workload = {
    .table = {.name = "replicas",
              .help = "The files of a dump, which appear at its start. Without a column for it, "
                      "the dataset of each is SCOPE:ELEMENT.",
              .options = option_rows,
              .size = sizeof(options)},
    .open = open_workload,
    .close = close_workload,
    .report = report};
