#include "compute/access_cost.h"

#include "policy/source/cheapest.h"

static pf_storage *storage_of(const pf_site *site, pf_id replica)
{
    return pf_storages_at(site->grid->storages, pf_replica_at(site->grid->catalog, replica)->rse);
}

static pf_reading reading_at(const pf_site *site)
{
    return (pf_reading){.destination = site->workers,
                        .home = site->storage ? site->storage->rse->id : PF_NONE,
                        .blocks = 1};
}

bool pf_site_is_near(const pf_site *site, pf_id replica)
{
    const pf_reading reading = reading_at(site);
    return pf_reading_is_near(&reading, storage_of(site, replica));
}

double pf_replica_cost_s(const pf_site *site, pf_id replica)
{
    const pf_replica *record = pf_replica_at(site->grid->catalog, replica);
    pf_storage *source = storage_of(site, replica);
    if (!pf_replica_is_readable(site->grid->catalog, replica))
        return INFINITY;
    if (pf_site_is_near(site, replica))
        return 0;
    const pf_pair *pair = pf_manager_pair(site->grid->manager, source, site->workers);
    double bytes = (double)pf_file_at(site->grid->catalog, record->file)->bytes;
    return pair ? pf_access_cost_s(bytes, pf_pair_equal_share(pair)) : INFINITY;
}

double pf_inputs_cost_s(const pf_site *site, const pf_id *inputs, size_t count)
{
    const pf_catalog *catalog = site->grid->catalog;
    double sum_s = 0;
    for (size_t i = 0; i < count; i++) {
        pf_id file = pf_replica_at(catalog, inputs[i])->file;
        pf_id own =
            site->storage ? pf_replica_find(catalog, file, site->storage->rse->id) : PF_NONE;
        double least_s = own ? pf_replica_cost_s(site, own) : INFINITY;
        for (pf_id id = pf_file_at(catalog, file)->first_replica; id && least_s > 0;
             id = pf_replica_at(catalog, id)->next)
            least_s = fmin(least_s, pf_replica_cost_s(site, id));
        sum_s += least_s;
    }
    return sum_s;
}

/* Oldest first, and no further than a near one, as in OptorSim: the order decides the tosses. */
pf_id pf_site_choose_source(const pf_site *site, pf_chooser *chooser, pf_id file)
{
    const pf_catalog *catalog = site->grid->catalog;
    pf_reading reading = reading_at(site);
    reading.file = file;
    reading.bytes = (double)pf_file_at(catalog, file)->bytes;
    pf_chooser_begin(chooser, &reading);
    g_autoptr(GArray) readable = pf_ids_new();
    PF_EACH_REPLICA (id, catalog, file)
        if (pf_replica_is_readable(catalog, id))
            pf_ids_add(readable, id);
    for (guint left = readable->len; left; left--) {
        pf_id id = PF_ID_AT(readable, left - 1);
        pf_source *source = pf_chooser_offer(chooser, storage_of(site, id), id);
        if (source && source->is_near) {
            source->is_favoured = true;
            break;
        }
    }
    const pf_source *best = pf_chooser_rank(chooser);
    return best ? best->replica : PF_NONE;
}
