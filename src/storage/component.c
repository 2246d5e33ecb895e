#include "engine/component.h"
#include "base/note.h"
#include "catalog/rse.h"
#include "storage/storages.h"
#include "storage/tape/figures.h"
#include "storage/tape/tape.h"

extern const pf_component pf_catalog_component, pf_network_component, pf_cloud_component;

typedef struct storage_keys {
    pf_sections rses;
    pf_section unlisted;
} storage_keys;

static const pf_option keys[] = {
    {PF_KEY(storage_keys, rses, PF_OPT_LIST), .table = &pf_rse_table,
     .help = "The storage elements."},
    {PF_KEY(storage_keys, unlisted, PF_OPT_SECTION), .table = &pf_unlisted_table,
     .help = "The settings of each endpoint of a trace that is not among the storage elements."},
    {0}};

static void *open_storages(const pf_assembly *assembly, const void *config, pf_error *err)
{
    const storage_keys *given = config;
    const pf_sections *rses = &given->rses;
    const pf_storage_context context = {
        assembly->engine,     pf_opened(assembly, &pf_catalog_component),
        assembly->recorder,   pf_opened(assembly, &pf_cloud_component),
        assembly->predictors, assembly->seed};
    pf_storages *storages = pf_storages_new(assembly->platform, &context);
    pf_storages_set_unlisted(storages, &given->unlisted);
    for (size_t i = 0; i < rses->count; i++)
        pf_storages_add(storages, &rses->items[i], err);
    pf_catalog_list_rses(context.catalog);
    return storages;
}

static double peak_of(const pf_storage *storage)
{
    return (double)MAX(storage->peak_bytes, storage->rse->used_bytes);
}

/* Elements on one disk are taken together, as if they had peaked at once. */
static void note_disk_sizes(const GPtrArray *storages, pf_error *err)
{
    g_autoptr(GHashTable) peaks = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    for (guint i = 0; i < storages->len; i++) {
        const pf_storage *storage = storages->pdata[i];
        if (storage->disk && !g_hash_table_contains(peaks, storage->disk))
            g_hash_table_insert(peaks, (void *)storage->disk, g_new0(double, 1));
        if (storage->disk)
            *(double *)g_hash_table_lookup(peaks, storage->disk) += peak_of(storage);
    }
    for (guint i = 0; i < storages->len; i++) {
        const pf_storage *storage = storages->pdata[i];
        const double *peak = g_hash_table_lookup(peaks, storage->disk);
        if (storage->disk && *peak > storage->disk->size_bytes && peak_of(storage) > 0)
            pf_note(err, PF_NOTE_PLATFORM_LIMIT,
                    "up to %s lay on the disk \"%s\" of the host %s, whose size in the platform is "
                    "%s; to keep to that, set rses.%s.capacity",
                    pf_quantity_label(*peak, PF_UNIT_BYTES).text, storage->disk->name,
                    storage->host->name,
                    pf_quantity_label(storage->disk->size_bytes, PF_UNIT_BYTES).text,
                    storage->rse->name);
    }
}

/* Rucio's attributes that need a tape library to mean anything. */
static void note_missing_library(const pf_storage *storage, pf_error *err)
{
    const pf_rse *rse = storage->rse;
    if (storage->type->buffering || !storage->config)
        return;
    if (pf_rse_attribute(rse, "archive_timeout"))
        pf_note(err, PF_NOTE_UNUSED_KEY,
                "%s.attributes.archive_timeout has no effect, since the element is not of the type "
                "tape",
                storage->config->path);
    if (pf_rse_needs_staging(rse) && storage->files_read && !storage->type->delay_s &&
        !storage->access_latency.law && storage->access_latency.constant == 0 &&
        !storage->learned.predictor)
        pf_note(err, PF_NOTE_MODEL_LIMIT,
                "%s ranks as tape among sources, but its files were staged in no time; give it the "
                "type tape, or an access_latency",
                rse->name);
}

static void report(void *storages, pf_ending *ending, pf_error *err)
{
    const pf_catalog *catalog = pf_opened(ending->assembly, &pf_catalog_component);
    g_autoptr(GPtrArray) all = g_ptr_array_new();
    for (pf_id id = 1; id <= pf_rse_count(catalog); id++)
        g_ptr_array_add(all, pf_storages_at(storages, id));
    note_disk_sizes(all, err);
    for (guint i = 0; i < all->len; i++) {
        const pf_storage *storage = all->pdata[i];
        if (storage->type->audit)
            storage->type->audit(storage, err);
        note_missing_library(storage, err);
        if (storage->births_in_outages)
            pf_note(err, PF_NOTE_MODEL_LIMIT,
                    "%" G_GINT64_FORMAT " new files appeared on %s while it was down, since they "
                    "need no transfer; announce the outage to have them dropped or put elsewhere",
                    storage->births_in_outages, storage->rse->name);
    }
    pf_tape_report(all, ending->ran_dry, ending->metrics, err);
}

const pf_component pf_storage_component = {
    PF_KEYS(storage_keys, keys),
    PF_METRICS(&pf_tape_metrics.group),
    PF_TABLES(&pf_mount_records, &pf_stage_records, &pf_tape_samples),
    .outlives = &pf_network_component,
    .open = open_storages,
    .report = report,
    .close = (GDestroyNotify)pf_storages_free};
