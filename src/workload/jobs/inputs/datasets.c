#include "catalog/replica.h"
#include "workload/jobs/job_policies.h"
#include "workload/reads/coverage.h"
#include "workload/reads/dataset_readers.h"

typedef struct chooser {
    pf_dataset_readers *readers;
    pf_coverage coverage;
} chooser;

static const pf_option option_rows[] = {PF_READER_KEYS(0), {0}};

static void *open_choice(const pf_grid *grid, const void *options, pf_random random)
{
    return g_memdup2(&(chooser){.readers = pf_dataset_readers_new(grid->catalog, options, random)},
                     sizeof(chooser));
}

static void close_choice(void *state)
{
    chooser *self = state;
    pf_dataset_readers_free(self->readers);
    pf_coverage_clear(&self->coverage);
    g_free(self);
}

static bool choose(void *state, const pf_site *site, GArray *inputs)
{
    (void)site;
    chooser *self = state;
    const pf_catalog *catalog = self->readers->catalog;
    pf_dataset_readers_draw(self->readers, inputs);
    for (guint i = 0; i < inputs->len; i++) {
        pf_coverage_add(&self->coverage, catalog, PF_ID_AT(inputs, i));
        PF_ID_AT(inputs, i) = pf_file_any_copy(catalog, PF_ID_AT(inputs, i));
        if (!PF_ID_AT(inputs, i))
            return false;
    }
    return inputs->len > 0;
}

static void report(const void *state, const char *where, pf_error *err)
{
    const chooser *self = state;
    const pf_catalog *catalog = self->readers->catalog;
    pf_filter_note_doubts(self->readers->filter, err);
    int64_t unread = 0;
    for (pf_id id = 1; id <= catalog->collections.last; id++) {
        const pf_collection *dataset = pf_collection_at(catalog, id);
        if (!dataset->name || dataset->is_container ||
            !pf_filter_accepts(self->readers->filter, catalog, id | PF_COLLECTION_BIT))
            continue;
        for (guint i = dataset->first_live; i < dataset->children->len; i++) {
            pf_id file = PF_ID_AT(dataset->children, i);
            unread += file && !pf_coverage_has(&self->coverage, catalog, file);
        }
    }
    pf_coverage_report(&self->coverage, self->coverage.files + unread, where, err);
}

const pf_input_choice pf_dataset_inputs = {
    {.name = "datasets",
     .help = "Neighbouring files of one dataset, drawn by Zipf's law.",
     .options = option_rows,
     .size = sizeof(pf_reader_config)},
    open_choice,
    close_choice,
    choose,
    report};
