#include "compute/access_cost.h"

#include <math.h>

static pf_storage *storage_of(const pf_site *site, pf_id replica)
{
    return pf_storages_at(site->grid->storages, pf_replica_at(site->grid->catalog, replica)->rse);
}

bool pf_site_is_near(const pf_site *site, pf_id replica)
{
    const pf_storage *source = storage_of(site, replica);
    return source == site->storage ||
           (source->host == site->workers->host && !source->rse->is_tape);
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
    /* A route that is down may come back, so it is dear, and not impossible. */
    return pair ? bytes / fmax(pf_pair_equal_share(pair), 1) : INFINITY;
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
