/* A tape element's rows, metrics and audit. */
#include "storage/tape/state.h"

#include "catalog/did.h"

#include <math.h>

void pf_tape_account(pf_tape *tape)
{
    double span_s = tape->is_down ? 0 : pf_tape_now(tape) - tape->accounted_s;
    tape->tally.busy_drive_s += span_s * (double)tape->mounted;
    tape->tally.service_drive_s += span_s * (double)MAX(tape->in_service, tape->mounted);
    tape->accounted_s = pf_tape_now(tape);
}

void pf_tape_note_stage(pf_tape *tape, const pf_copy *copy, const pf_drive *drive)
{
    pf_tape_tally *tally = &tape->tally;
    tally->last_recall_s = pf_tape_now(tape);
    tally->recalled_bytes += (double)copy->bytes;
    tally->recalled_files++;
    tally->staged_files++;
    tally->staging_s += tally->last_recall_s - copy->asked_s;
    tally->max_staging_s = fmax(tally->max_staging_s, tally->last_recall_s - copy->asked_s);
    if (!pf_recorder_wants(tape->context.recorder, &pf_stage_records))
        return;
    const GList *asker = copy->tickets.head;
    pf_id file = asker ? ((const pf_ticket *)asker->data)->access.file : copy->file;
    pf_label spare;
    const pf_stage_record record = {.rse = tape->storage->rse->name,
                                    .id = (int64_t)tally->recalled_files,
                                    .file = file ? pf_did_name(tape->context.catalog, file, &spare)
                                                 : NULL,
                                    .bytes = copy->bytes,
                                    .cartridge = drive->loaded->label,
                                    .mount = drive->mount.id,
                                    .asked_s = copy->asked_s,
                                    .online_s = tally->last_recall_s};
    pf_recorder_add(tape->context.recorder, &pf_stage_records, &record);
}

void pf_tape_note_load(pf_tape *tape, pf_drive *drive)
{
    pf_tape_account(tape);
    tape->mounted++;
    drive->mount = (pf_mount_record){.rse = tape->storage->rse->name,
                                     .id = (int64_t)++tape->tally.mounts,
                                     .drive = drive->index + 1,
                                     .cartridge = drive->loaded->label,
                                     .wanted_s = drive->wanted_s,
                                     .loaded_s = pf_tape_now(tape),
                                     .unloaded_s = NAN};
    tape->tally.mount_wait_s += drive->mount.loaded_s - drive->wanted_s;
    tape->tally.cartridges += !drive->loaded->was_mounted;
    drive->loaded->was_mounted = true;
}

void pf_tape_note_unload(pf_tape *tape, pf_drive *drive)
{
    pf_mount_record *mount = &drive->mount;
    pf_tape_account(tape);
    tape->mounted--;
    mount->unloaded_s = pf_tape_now(tape);
    tape->tally.finished_mounts++;
    tape->tally.mount_s += mount->unloaded_s - mount->loaded_s;
    tape->tally.mount_share +=
        (double)(mount->read_bytes + mount->written_bytes) / tape->specs.capacity_bytes;
    pf_recorder_add(tape->context.recorder, &pf_mount_records, mount);
}

int64_t pf_tape_waiting_requests(const pf_tape *tape)
{
    return tape->open_reads - tape->queued_reads + tape->buffer.waiting[PF_WRITE].copies.length;
}

void pf_tape_take_sample(pf_storage *storage, double start_s, double end_s)
{
    pf_tape *tape = storage->state;
    pf_tape_account(tape);
    pf_buffer_expire(tape);
    const pf_tape_tally *now = &tape->tally;
    const pf_tape_tally *then = &tape->sampled;
    const pf_tape_sample row = {.rse = storage->rse->name,
                                .start_s = start_s,
                                .end_s = end_s,
                                .mounts = (int64_t)(now->mounts - then->mounts),
                                .recalled_bytes = now->recalled_bytes - then->recalled_bytes,
                                .written_bytes = now->written_bytes - then->written_bytes,
                                .busy_drives =
                                    (now->busy_drive_s - then->busy_drive_s) / (end_s - start_s),
                                .drives = tape->is_down ? 0 : tape->in_service,
                                .queued = tape->queued_reads,
                                .waiting = pf_tape_waiting_requests(tape),
                                .buffer_bytes = tape->buffer.used_bytes,
                                .pinned_bytes = (int64_t)tape->buffer.pinned.bytes,
                                .precious_bytes = tape->buffer.precious_bytes};
    if (row.busy_drives > 0 || row.mounts || row.queued || row.waiting || row.pinned_bytes ||
        row.precious_bytes || row.buffer_bytes != tape->sampled_buffer_bytes)
        pf_recorder_add(tape->context.recorder, &pf_tape_samples, &row);
    tape->sampled = *now;
    tape->sampled_buffer_bytes = row.buffer_bytes;
}

/* `element` is NULL for the total. */
static void set_metrics(pf_metrics *metrics, const char *element, const pf_tape_tally *tally,
                        bool has_library)
{
    enum { WITHOUT_LIBRARY = 2 };
    const pf_figure figures[] = {
        {&pf_tape_metrics.recalled_bytes, tally->recalled_bytes},
        {&pf_tape_metrics.recalled_files, tally->recalled_files},
        {&pf_tape_metrics.last_recall_s, tally->last_recall_s},
        {&pf_tape_metrics.mean_staging_s, tally->staging_s / tally->staged_files},
        {&pf_tape_metrics.max_staging_s, tally->max_staging_s},
        {&pf_tape_metrics.buffer_hits, tally->buffer_hits},
        {&pf_tape_metrics.written_bytes, tally->written_bytes},
        {&pf_tape_metrics.unflushed_bytes, tally->unflushed_bytes},
        {&pf_tape_metrics.mounts, tally->mounts},
        {&pf_tape_metrics.cartridges, tally->cartridges},
        {&pf_tape_metrics.remounts, tally->mounts - tally->cartridges},
        {&pf_tape_metrics.mean_mount_wait_s, tally->mount_wait_s / tally->mounts},
        {&pf_tape_metrics.mean_mount_s, tally->mount_s / tally->finished_mounts},
        {&pf_tape_metrics.mean_mount_share, tally->mount_share / tally->finished_mounts},
        {&pf_tape_metrics.drive_use, tally->busy_drive_s / tally->service_drive_s},
        {&pf_tape_metrics.drive_failures, tally->failures},
        {&pf_tape_metrics.peak_queue, tally->peak_queue},
        {&pf_tape_metrics.peak_buffer_bytes, tally->peak_buffer_bytes}};
    for (size_t i = 0; i < (has_library ? G_N_ELEMENTS(figures) : WITHOUT_LIBRARY); i++)
        pf_metrics_set_for(metrics, figures[i].metric, element, figures[i].value);
}

static void finish(pf_tape *tape)
{
    pf_tape_account(tape);
    tape->tally.unflushed_bytes = (double)tape->buffer.precious_bytes;
    for (guint i = 0; i < tape->drives->len; i++) {
        const pf_drive *drive = tape->drives->pdata[i];
        if (drive->loaded)
            pf_recorder_add(tape->context.recorder, &pf_mount_records, &drive->mount);
    }
}

/* An element that is tape only by its attribute has no library: each read of it is a recall. */
static pf_tape_tally tally_of(const pf_storage *storage)
{
    return storage->type == &pf_tape_storage
               ? pf_tape_of(storage)->tally
               : (pf_tape_tally){.recalled_bytes = storage->bytes_read,
                                 .recalled_files = (double)storage->files_read,
                                 .last_recall_s = NAN,
                                 .max_staging_s = NAN};
}

static void record_holdups(const pf_tape *tape)
{
    pf_recorder *recorder = tape->context.recorder;
    const char *name = tape->storage->rse->name;
    pf_recorder_add_holdup(recorder, "drives", name, tape->by_drives, pf_tape_now(tape));
    pf_recorder_add_holdup(recorder, "tape_scheduler", name, tape->by_scheduler, pf_tape_now(tape));
    pf_recorder_add_holdup(recorder, "tape_buffer", name, tape->by_buffer, pf_tape_now(tape));
    g_autofree char *library = g_strconcat(name, ", library", NULL);
    pf_recorder_add_holdup(recorder, "outage", library, tape->by_outage, pf_tape_now(tape));
}

void pf_tape_report(const GPtrArray *storages, bool ran_dry, pf_metrics *metrics, pf_error *err)
{
    pf_tape_tally total = {.last_recall_s = NAN, .max_staging_s = NAN};
    bool has_tape = false;
    bool has_library = false;
    pf_tape_explain_unserved(storages, ran_dry, err);
    for (guint i = 0; i < storages->len; i++) {
        const pf_storage *storage = storages->pdata[i];
        if (storage->type == &pf_tape_storage) {
            finish(pf_tape_of(storage));
            record_holdups(pf_tape_of(storage));
        }
        const pf_tape_tally own = tally_of(storage);
        if (storage->rse->is_tape)
            pf_tally_add(&total, &own, offsetof(pf_tape_tally, last_recall_s), sizeof own);
        has_tape = has_tape || storage->rse->is_tape;
        has_library = has_library || storage->type == &pf_tape_storage;
    }
    pf_tape_note_paces(storages, ran_dry, metrics, err);
    if (has_tape)
        set_metrics(metrics, NULL, &total, has_library);
    for (guint i = 0; i < storages->len; i++) {
        const pf_storage *storage = storages->pdata[i];
        const pf_tape_tally own = tally_of(storage);
        if (storage->rse->is_tape)
            set_metrics(metrics, storage->rse->name, &own, storage->type == &pf_tape_storage);
    }
}

void pf_tape_audit(const pf_storage *storage, pf_error *err)
{
    const pf_tape *tape = storage->state;
    const pf_tape_buffer *buffer = &tape->buffer;
    long double held_bytes = buffer->arriving.bytes + buffer->pinned.bytes +
                             buffer->evictable.bytes + buffer->precious_bytes;
    int64_t reads = buffer->waiting[PF_READ].copies.length;
    for (pf_id id = 1; id <= tape->cartridges->len; id++) {
        const pf_cartridge *cartridge = pf_cartridge_at(tape, id);
        held_bytes += cartridge->line.queue.bytes;
        reads += cartridge->line.queue.copies.length + cartridge->held.copies.length;
    }
    if (held_bytes != buffer->used_bytes)
        pf_fail_run(err, "audit: the buffer of %s is not the sum of its files", storage->rse->name);
    if (buffer->used_bytes > buffer->size_bytes)
        pf_fail_run(err, "audit: the buffer of %s holds more than its size", storage->rse->name);
    if (reads != tape->open_reads)
        pf_fail_run(err, "audit: a read of %s was lost, or ended twice", storage->rse->name);
    for (const GList *member = buffer->evictable.copies.head; member; member = member->next)
        if (((const pf_copy *)member->data)->tickets.head)
            pf_fail_run(err, "audit: a pinned file of %s could be evicted", storage->rse->name);
}
