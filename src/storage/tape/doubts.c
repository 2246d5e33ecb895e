/* Why a tape element's requests are stuck, and which of its defaults set the pace. */
#include "storage/tape/state.h"

#include "base/note.h"
#include "base/options/conditions.h"
#include "catalog/rse.h"
#include "storage/tape/model.h"
#include "storage/tape/scheduler.h"

#include <math.h>

static pf_label size_label(long double bytes)
{
    return pf_quantity_label((double)bytes, PF_UNIT_BYTES);
}

static char *why_stalled(const pf_tape *tape)
{
    const pf_tape_buffer *buffer = &tape->buffer;
    if (tape->is_down)
        return g_strdup("it is down, and does not recover");
    if (!tape->in_service)
        return g_strdup("none of its drives is in service; repair them, or switch some on");
    if (tape->mounted || tape->held_reads)
        return g_strdup("at this pace they would not end within 1,000 years");
    return g_strdup_printf("its buffer of %s holds %s of pinned files and %s that are not yet on "
                           "tape; enlarge it, shorten the pins, or flush sooner",
                           size_label(buffer->size_bytes).text,
                           size_label(buffer->pinned.bytes).text,
                           size_label(buffer->precious_bytes).text);
}

/* Returns the open requests that it has not explained. */
static int64_t explain(const pf_tape *tape, bool ran_dry, pf_error *err)
{
    const char *name = tape->storage->rse->name;
    if (tape->refused)
        pf_note(err, PF_NOTE_WORK_REFUSED,
                "%s refused %" G_GINT64_FORMAT
                " requests for files of up to %s, since its buffer holds %s and a cartridge %s",
                name, tape->refused, size_label(tape->largest_refused_bytes).text,
                tape->buffer.size_bytes == INT64_MAX ? "any size"
                                                     : size_label(tape->buffer.size_bytes).text,
                size_label(tape->specs.capacity_bytes).text);
    bool is_stalled = tape->is_down ? !tape->vigil.holds_engine : tape->next_s > PF_MAX_SECONDS;
    int64_t open = tape->queued_reads + pf_tape_waiting_requests(tape);
    g_autofree char *cause = open && is_stalled ? why_stalled(tape) : NULL;
    if (cause && ran_dry)
        pf_fail_run(err, "%" G_GINT64_FORMAT " requests to %s are stuck: %s", open, name, cause);
    else if (cause)
        pf_note(err, PF_NOTE_WORK_UNFINISHED,
                "%" G_GINT64_FORMAT " requests to %s wait at the end: %s", open, name, cause);
    else if (ran_dry && tape->buffer.precious_bytes > 0)
        pf_note(err, PF_NOTE_WORK_UNFINISHED, "%s of %s never reached tape: %s",
                size_label(tape->buffer.precious_bytes).text, name,
                tape->is_down      ? "it is down"
                : tape->in_service ? "no flush was triggered; give flush.age"
                                   : "no drive is in service");
    else
        return open;
    return 0;
}

void pf_tape_explain_unserved(const GPtrArray *storages, bool ran_dry, pf_error *err)
{
    int64_t unserved = 0;
    unsigned libraries = 0;
    const char *first = NULL;
    for (guint i = 0; i < storages->len; i++) {
        const pf_storage *storage = storages->pdata[i];
        int64_t own =
            storage->type == &pf_tape_storage ? explain(pf_tape_of(storage), ran_dry, err) : 0;
        unserved += own;
        if (own && !libraries++)
            first = storage->rse->name;
    }
    g_autofree char *others =
        libraries > 1 ? g_strdup_printf(" and %u more", libraries - 1) : g_strdup("");
    if (unserved)
        pf_note(err, PF_NOTE_WORK_UNFINISHED,
                "%" G_GINT64_FORMAT " requests to %s%s had not been served when the run ended",
                unserved, first, others);
}

enum { MOST_LIBRARIES_NOTED = 2 };

static double held_s(const pf_tape *tape, pf_holdup holdup)
{
    pf_holdup_set(&holdup, 0, pf_tape_now(tape));
    return holdup.held_s;
}

/* A write counts as done in the buffer, so few things wait for it to reach tape. */
static void note_write_pace(const pf_tape *tape, bool ran_dry, pf_error *err)
{
    if (!ran_dry && !pf_rse_attribute(tape->storage->rse, "archive_timeout") &&
        held_s(tape, tape->by_buffer) == 0)
        return;
    const pf_tape_config *config = tape->config;
    const pf_flush_config *flush = config->flush.values;
    double span_s = pf_tape_now(tape);
    if (!flush->files && isnan(flush->bytes) && isnan(flush->age_s) &&
        pf_attributes_find(&config->flush.defaults, "interval"))
        pf_note_pace(&config->scheduler, "write_age", held_s(tape, tape->by_write_delay), span_s,
                     err);
    double alone_s = held_s(tape, tape->by_one_writer);
    if (!flush->drives && !tape->scheduler->chooses_writers && alone_s > span_s / 2)
        pf_note(err, PF_NOTE_ASSUMED_PACE,
                "%s.drives was not given, so one drive wrote each class while others were free, "
                "which set the pace for %.0f%% of the time; give the value of your system",
                config->flush.path, 100 * alone_s / span_s);
}

static void note_pace(const pf_tape *tape, const pf_metrics *metrics, pf_error *err)
{
    const pf_tape_config *config = tape->config;
    double span_s =
        fmax(pf_metrics_get(metrics, "transfers.last_end_s"), tape->tally.last_recall_s);
    /* Faster drives do not help transfers that then fail. */
    double failed = fmax(pf_metrics_get(metrics, "transfers.failed"), 0);
    double useful = 1 - failed / fmax(failed + pf_metrics_get(metrics, "transfers.done"), 1);
    double by_drives_s = useful * tape->by_drives.held_s;
    pf_note_pace(tape->storage->config, "drives", useful * held_s(tape, tape->by_all_drives),
                 span_s, err);
    if (isnan(((const pf_drive_specs *)config->drive.values)->rate))
        pf_note_pace(&config->drive, "preset", by_drives_s, span_s, err);
    pf_note_pace(&config->buffer, "size", tape->by_buffer.held_s, span_s, err);
    /* If one of ENDIT's waits is given, it may be the one that held. */
    const pf_attributes *defaults = &config->scheduler.defaults;
    bool is_endit = tape->scheduler == &pf_endit_scheduler;
    if (!is_endit || (pf_attributes_find(defaults, "quiet_time") &&
                      pf_attributes_find(defaults, "remount_delay")))
        pf_note_pace(&config->scheduler,
                     is_endit ? "quiet_time|remount_delay" : "read_age|max_wait",
                     tape->by_scheduler.held_s - tape->by_drives.held_s, span_s, err);
}

/* Libraries are often alike, so the first few with a note on their pace stand for the others. */
void pf_tape_note_paces(const GPtrArray *storages, bool ran_dry, const pf_metrics *metrics,
                        pf_error *err)
{
    unsigned libraries = 0;
    for (guint i = 0; i < storages->len; i++) {
        const pf_storage *storage = storages->pdata[i];
        if (storage->type != &pf_tape_storage)
            continue;
        g_auto(pf_error) own = {0};
        note_pace(pf_tape_of(storage), metrics, &own);
        note_write_pace(pf_tape_of(storage), ran_dry, &own);
        if (pf_note_count(&own) && ++libraries <= MOST_LIBRARIES_NOTED)
            pf_notes_copy(err, &own);
    }
    if (libraries > MOST_LIBRARIES_NOTED)
        pf_note(err, PF_NOTE_ASSUMED_PACE, "defaults also set the pace of %u more tape libraries",
                libraries - MOST_LIBRARIES_NOTED);
}

pf_occasions pf_tape_missed(const pf_storage *storage)
{
    const pf_tape *tape = storage->state;
    const pf_tape_tally *tally = &tape->tally;
    bool has_read = tally->peak_queue > 0 || tally->buffer_hits > 0 || tape->refused;
    bool has_written = tally->written_bytes > 0 || tally->unflushed_bytes > 0 || tape->refused ||
                       storage->ports[PF_WRITE]->moved_bytes > 0 ||
                       tape->buffer.arriving.copies.head ||
                       tape->buffer.waiting[PF_WRITE].copies.head;
    return (has_read ? 0 : PF_OCCASION(PF_ON_TAPE_READS)) |
           (has_written ? 0 : PF_OCCASION(PF_ON_TAPE_WRITES)) |
           (has_read && has_written ? 0 : PF_OCCASION(PF_ON_TAPE_CONTENTION)) |
           (has_read || has_written || tally->peak_buffer_bytes > 0 ? 0
                                                                    : PF_OCCASION(PF_ON_TAPE_USE)) |
           (tape->model == &pf_positional_drive ? 0 : PF_OCCASION(PF_ON_SEEKS));
}
