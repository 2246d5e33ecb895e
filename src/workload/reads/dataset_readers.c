#include "workload/reads/dataset_readers.h"

static void on_collection(void *context, pf_id did)
{
    const pf_dataset_readers *self = context;
    if (!pf_collection_at(self->catalog, did)->is_container &&
        pf_filter_accepts(self->filter, self->catalog, did))
        pf_popularity_add(self->popularity, did);
}

pf_dataset_readers *pf_dataset_readers_new(pf_catalog *catalog, const pf_reader_config *config,
                                           pf_random random)
{
    pf_dataset_readers *self = g_new(pf_dataset_readers, 1);
    *self =
        (pf_dataset_readers){catalog, config, pf_filter_new(&config->datasets),
                             pf_popularity_new(catalog, config->zipf, config->half_life_s), random};
    pf_filter_listen(self->filter, catalog, on_collection, self);
    return self;
}

void pf_dataset_readers_free(pf_dataset_readers *readers)
{
    pf_filter_free(readers->filter);
    pf_popularity_free(readers->popularity);
    g_free(readers);
}

void pf_dataset_readers_draw(pf_dataset_readers *readers, GArray *files)
{
    pf_did did = pf_popularity_draw(readers->popularity, &readers->random);
    if (!did)
        return;
    const pf_collection *dataset = pf_collection_at(readers->catalog, did);
    guint span = dataset->children->len - dataset->first_live;
    guint offset = (guint)pf_random_below(&readers->random, span);
    for (int64_t left = MIN(readers->config->files, dataset->live); left;
         offset = (offset + 1) % span) {
        pf_id file = PF_ID_AT(dataset->children, dataset->first_live + offset);
        if (file) {
            pf_ids_add(files, file);
            left--;
        }
    }
}
