/* Data that is on tape already, in a given or a generated layout. */
#include "base/note.h"
#include "catalog/content.h"
#include "catalog/did.h"
#include "catalog/removal.h"
#include "catalog/replica.h"
#include "storage/tape/tape.h"
#include "workload/data/dataset_terms.h"
#include "workload/tape/layout_generator.h"

#include <math.h>

typedef struct options {
    pf_setting rse;
    pf_setting layout;
    pf_section generate;
    pf_dataset_config dataset;
} options;

typedef struct archive {
    const pf_workload *workload;
    const options *options;
    pf_storage *storage;
    pf_layout *layout;
    GArray *cartridges; /* the tape's ids, by the layout's */
    GArray *datasets;   /* likewise */
    int64_t numbered;
    int64_t clashes;
} archive;

static const pf_option option_rows[] = {
    {PF_KEY(options, rse, PF_OPT_TEXT), .names = PF_NAMES_TAPE, .required = true,
     .help = "The tape element."},
    {PF_KEY(options, layout, PF_OPT_PATH), .help =
                                               "A CSV with the columns file, size and cartridge, "
                                               "and perhaps position, offset and dataset."},
    {PF_KEY(options, generate, PF_OPT_SECTION), .table = &pf_layout_generator_table,
     .help = "A layout to invent, in place of \"layout\"."},
    PF_DATASET_KEYS(options),
    {0}};

static void check(const pf_section *section, pf_error *err)
{
    const options *given = section->variant_values;
    if (!given->layout.text == !given->generate.values)
        pf_fail(err, "%s: an archive takes \"layout\" or \"generate\"; give exactly one",
                section->where);
}

static pf_id *slot(GArray *ids, pf_id index)
{
    if (index >= ids->len)
        g_array_set_size(ids, index + 1);
    return &PF_ID_AT(ids, index);
}

static pf_did dataset_for(archive *self, pf_id index)
{
    pf_catalog *catalog = self->workload->grid->catalog;
    pf_did *dataset = slot(self->datasets, index);
    const char *name =
        index && self->options->layout.text ? pf_names_text(self->layout->datasets, index) : NULL;
    if (!*dataset)
        *dataset = pf_dataset_add(catalog, &self->options->dataset, name, &self->numbered);
    return *dataset ? *dataset : pf_did_find(catalog, name);
}

static void add_file(archive *self, const pf_layout_file *row)
{
    const pf_grid *grid = self->workload->grid;
    pf_tape *tape = pf_tape_of(self->storage);
    pf_did dataset = dataset_for(self, row->dataset);
    pf_id file = pf_workload_file_for(self->workload, row->name, row->bytes, self->storage->rse);
    if (!file) {
        self->clashes++;
        return;
    }
    pf_id replica = pf_replica_add(grid->catalog, file, self->storage->rse->id, PF_FROM_UPLOAD);
    if (!pf_replica_claim_space(grid->catalog, replica)) {
        pf_replica_reap(grid->catalog, replica);
        pf_ledger_note_rejected_file(self->workload->services->rucio->ledger);
        return;
    }
    pf_id *cartridge = slot(self->cartridges, row->cartridge);
    *cartridge = *cartridge ? *cartridge : pf_tape_cartridge(tape, NULL);
    pf_tape_shelve(tape, file, *cartridge, row->offset);
    pf_replica_register(grid->catalog, replica);
    if (!pf_ties_of(grid->catalog, file).dataset)
        self->clashes += pf_did_attach(grid->catalog, dataset, &file, 1) != PF_ACCEPTED;
    else
        pf_did_attach(grid->catalog, dataset, &file, 1);
}

static double step(void *context, double now_s)
{
    archive *self = context;
    const pf_grid *grid = self->workload->grid;
    if (now_s < self->workload->config->start_s)
        return self->workload->config->start_s;
    for (guint i = 0; i < self->layout->files->len; i++)
        add_file(self, &g_array_index(self->layout->files, pf_layout_file, i));
    for (guint i = 0; i < self->datasets->len; i++) {
        if (PF_ID_AT(self->datasets, i)) {
            pf_dataset_add_rules(self->workload, &self->options->dataset,
                                 PF_ID_AT(self->datasets, i));
            pf_collection_close(grid->catalog, PF_ID_AT(self->datasets, i));
        }
    }
    pf_layout_free(g_steal_pointer(&self->layout));
    return INFINITY;
}

static void claim_labels(const archive *self, pf_error *err)
{
    pf_tape *tape = pf_tape_of(self->storage);
    pf_id taken = pf_tape_describe(tape).cartridges;
    for (pf_id id = 1; id <= pf_names_count(self->layout->cartridges); id++) {
        const char *label = pf_names_text(self->layout->cartridges, id);
        *slot(self->cartridges, id) = pf_tape_cartridge(tape, label);
        if (PF_ID_AT(self->cartridges, id) <= taken)
            pf_fail(err, "%s: the cartridge %s is in an earlier layout too; merge the two files",
                    self->options->layout.where, label);
    }
}

static void check_space(const archive *self, pf_error *err)
{
    double bytes = 0;
    for (guint i = 0; i < self->layout->files->len; i++)
        bytes += (double)g_array_index(self->layout->files, pf_layout_file, i).bytes;
    pf_workload_check_room(self->workload, self->storage->rse, bytes, err);
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const options *given = workload->options;
    archive *self = workload->state = g_new(archive, 1);
    *self = (archive){.workload = workload,
                      .options = given,
                      .storage = pf_storages_find(workload->grid->storages, given->rse.text),
                      .layout = pf_layout_new(),
                      .cartridges = g_array_new(FALSE, TRUE, sizeof(pf_id)),
                      .datasets = g_array_new(FALSE, TRUE, sizeof(pf_id))};
    int64_t cartridge_bytes = pf_tape_describe(pf_tape_of(self->storage)).cartridge_bytes;
    pf_random random = pf_workload_random(workload, "layout");
    size_t before = err->count;
    if (given->layout.text)
        pf_layout_read(self->layout, given->layout.text, cartridge_bytes, err);
    else
        pf_layout_generate(self->layout, &given->generate, cartridge_bytes, &random, err);
    claim_labels(self, err);
    check_space(self, err);
    pf_actor_spawn(workload->grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    return pf_error_since(err, before);
}

static void close_workload(pf_workload *workload)
{
    archive *self = workload->state;
    pf_layout_free(self->layout);
    g_array_unref(self->cartridges);
    g_array_unref(self->datasets);
    g_free(self);
}

static void report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    (void)metrics;
    int64_t clashes = ((const archive *)workload->state)->clashes;
    if (clashes)
        pf_note(err, PF_NOTE_ROWS_LEFT_OUT,
                "%s: %" G_GINT64_FORMAT " files were left out of the element or their dataset, "
                "since other data has their names or their dataset's",
                workload->where, clashes);
}

const pf_workload_type pf_archive_workload = {
    .table = {.name = "archive",
              .help = "Datasets that lie on tape from the start.",
              .options = option_rows,
              .size = sizeof(options),
              .check = check},
    .open = open_workload,
    .close = close_workload,
    .report = report};
