#include "storage/doubts.h"

#include "base/note.h"
#include "catalog/rse.h"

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

void pf_storages_note_doubts(const GPtrArray *storages, pf_error *err)
{
    note_disk_sizes(storages, err);
    for (guint i = 0; i < storages->len; i++) {
        const pf_storage *storage = storages->pdata[i];
        note_missing_library(storage, err);
        if (storage->births_in_outages)
            pf_note(err, PF_NOTE_MODEL_LIMIT,
                    "%" G_GINT64_FORMAT " new files appeared on %s while it was down, since they "
                    "need no transfer; announce the outage to have them dropped or put elsewhere",
                    storage->births_in_outages, storage->rse->name);
    }
}
