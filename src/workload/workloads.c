#include "base/note.h"
#include "catalog/did.h"
#include "catalog/replica.h"
#include "catalog/rse.h"
#include "workload/figures.h"
#include "workload/workload.h"

#include <math.h>

static const pf_option workload_options[] = {
    {PF_KEY(pf_workload_config, name, PF_OPT_TEXT),
     .help = "Gives it metrics of its own, and random draws that do not depend on its place in the "
             "list."},
    {PF_QUANTITY("start", pf_workload_config, start_s, PF_UNIT_SECONDS), .fallback = "0s",
     .help = "When it begins."},
    {0}};

const pf_table pf_workload_table = {
    .options = workload_options,
    .size = sizeof(pf_workload_config),
    .selector = "type",
};

int pf_workload_open(pf_workload **out, const pf_services *services, const pf_section *config,
                     size_t index, const pf_trace *trace, pf_error *err)
{
    const pf_workload_config *common = config->values;
    pf_workload *workload = *out = g_new(pf_workload, 1);
    *workload = (pf_workload){.type = PF_VARIANT(config, pf_workload_type),
                              .services = services,
                              .grid = services->grid,
                              .config = common,
                              .options = config->variant_values,
                              .where = config->where,
                              .path = config->path,
                              .identity = common->name.text
                                              ? g_strdup_printf("workload %s", common->name.text)
                                              : g_strdup_printf("workload #%zu", index),
                              .trace = trace,
                              .last_end_s = NAN};
    if (common->start_s > services->grid->duration_s)
        pf_note(err, PF_NOTE_WORK_SKIPPED,
                "%s: it starts after the run's duration, and so does nothing", config->where);
    return workload->type->open(workload, err);
}

void pf_workload_free(void *workload)
{
    pf_workload *self = workload;
    if (self->type->close)
        self->type->close(self);
    else
        g_free(self->state);
    g_free(self->identity);
    g_free(self);
}

void pf_workload_report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    const char *name = workload->config->name.text;
    if (name) {
        pf_metrics_set_for(metrics, &pf_workload_metrics.mean_duration_s, name,
                           workload->duration_sum_s / (double)workload->arrived);
        pf_metrics_set_for(metrics, &pf_workload_metrics.last_end_s, name, workload->last_end_s);
    }
    if (workload->yet_to_come && *workload->yet_to_come &&
        workload->config->start_s <= workload->grid->duration_s)
        pf_note(err, PF_NOTE_WORK_SKIPPED,
                "%s: the run ended before the last %" G_GINT64_FORMAT " of its count had come",
                workload->where, *workload->yet_to_come);
    if (workload->type->report)
        workload->type->report(workload, metrics, err);
}

pf_random pf_workload_random(const pf_workload *workload, const char *purpose)
{
    return pf_random_stream(workload->grid->seed, workload->identity, purpose);
}

void pf_workload_count(pf_workload *workload, const pf_transfer *transfer, pf_outcome outcome)
{
    if (outcome == PF_ARRIVED)
        pf_workload_count_since(workload, transfer->started_s);
}

void pf_workload_count_since(pf_workload *workload, double started_s)
{
    workload->last_end_s = pf_engine_now(workload->grid->engine);
    workload->duration_sum_s += workload->last_end_s - started_s;
    workload->arrived++;
}

pf_pair *pf_workload_pair(const pf_workload *workload, const pf_setting *source,
                          const pf_setting *destination, pf_error *err)
{
    const pf_grid *grid = workload->grid;
    pf_storage *from = pf_storages_find(grid->storages, source->text);
    pf_storage *to = pf_storages_find(grid->storages, destination->text);
    if (from != to)
        return pf_manager_require_pair(grid->manager, from, to, workload->where, err);
    pf_fail(err, "%s: \"%s\" is the source too; name another storage element", destination->where,
            source->text);
    return NULL;
}

pf_storage *pf_workload_client(const pf_workload *workload, const pf_host *host, pf_error *err)
{
    g_autofree char *name = g_strconcat("users@", host->name, NULL);
    pf_storage *known = pf_storages_find(workload->grid->storages, name);
    return known ? known
                 : pf_storages_add_sink(workload->grid->storages,
                                        &(pf_setting){name, workload->where}, host, err);
}

bool pf_workload_put(pf_catalog *catalog, pf_id file, const pf_rse *rse, pf_origin origin)
{
    if (!pf_rse_may(rse, PF_MAY_WRITE) || pf_replica_find(catalog, file, rse->id))
        return false;
    pf_id replica = pf_replica_add(catalog, file, rse->id, origin);
    bool fits = pf_replica_claim_space(catalog, replica);
    if (fits)
        pf_replica_register(catalog, replica);
    else
        pf_replica_remove(catalog, replica);
    return fits;
}

void pf_workload_check_room(const pf_workload *workload, const pf_rse *rse, double bytes,
                            pf_error *err)
{
    if (bytes > (double)(rse->capacity_bytes - rse->used_bytes))
        pf_fail(
            err, "%s: its files take %s, and %s has room for %s; raise its capacity",
            workload->where, pf_quantity_label(bytes, PF_UNIT_BYTES).text, rse->name,
            pf_quantity_label((double)(rse->capacity_bytes - rse->used_bytes), PF_UNIT_BYTES).text);
}

pf_id pf_workload_file_for(const pf_workload *workload, const char *name, int64_t bytes,
                           const pf_rse *rse)
{
    pf_catalog *catalog = workload->grid->catalog;
    pf_did known = name ? pf_did_find(catalog, name) : PF_NONE;
    if (!known)
        return pf_file_add(catalog, name, bytes);
    return pf_did_is_file(known) && pf_file_at(catalog, known)->bytes == bytes &&
                   !pf_replica_find(catalog, known, rse->id)
               ? known
               : PF_NONE;
}
