#include "compute/scheduler.h"

static double bytes_in_element(const pf_site *site, const GArray *inputs)
{
    const pf_catalog *catalog = site->grid->catalog;
    double bytes = 0;
    for (guint i = 0; site->storage && inputs && i < inputs->len; i++) {
        pf_id file = pf_replica_at(catalog, PF_ID_AT(inputs, i))->file;
        if (pf_present_replica(catalog, file, site->storage->rse))
            bytes += (double)pf_file_at(catalog, file)->bytes;
    }
    return bytes;
}

/* A file in several parts is as near to one node as to another. */
static double bytes_on_node(const pf_site *site, const GArray *reads)
{
    double bytes = 0;
    for (guint i = 0; site->striping && i < pf_uses_count(reads); i++) {
        const pf_file_use *use = &g_array_index(reads, pf_file_use, i);
        const GArray *layout =
            pf_striped_find(&site->striping->striped, &(pf_striped_access){.file = use->file});
        const GPtrArray *holders = pf_part_at(layout, 0)->holders;
        for (guint j = 0; layout->len == 1 && j < holders->len; j++)
            if (((const pf_storage *)holders->pdata[j])->host == site->workers->host)
                bytes += use->bytes;
    }
    return bytes;
}

static guint pick(const pf_job_choice *choice)
{
    guint best = 0;
    double most = -1;
    for (guint i = 0; i < choice->count; i++) {
        const pf_site *site = choice->sites[i];
        double bytes = bytes_in_element(site, choice->job->inputs) +
                       bytes_on_node(site, choice->job->uses[PF_READ]);
        if (bytes > most ||
            (bytes == most && pf_site_free_slots(site) > pf_site_free_slots(choice->sites[best])))
            best = i;
        most = MAX(most, bytes);
    }
    return best;
}

const pf_job_scheduler pf_locality_scheduler = {
    {.name = "locality",
     .help = "The site that holds the most bytes of the job's files whole, and of several such "
             "the one with the most free slots."},
    .pick = pick};
