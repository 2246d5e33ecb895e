#include "workload/replay/files.h"

#include "base/note.h"
#include "catalog/content.h"
#include "catalog/did.h"
#include "catalog/family.h"
#include "catalog/removal.h"
#include "catalog/rules/lock.h"
#include "catalog/rules/request.h"
#include "storage/availability.h"
#include "workload/data/dataset_terms.h"

/* How rows can depart from their log. */
enum { UNSERVED, REROUTED, UNFIT, RESIZED, MISHAPS };

struct pf_replay_files {
    const pf_workload *workload;
    pf_catalog *catalog;
    pf_storage *const *endpoints;
    pf_chooser *chooser;
    GHashTable *largest; /* a file's name to its largest row */
    GHashTable *sought;  /* the names in rows without a source */
    GHashTable *gone;    /* the places where a file was deleted, was lost or failed to arrive */
    int64_t mishaps[MISHAPS];
    uint32_t first_lines[MISHAPS];
};

static void count(pf_replay_files *self, int mishap, const pf_trace_row *row)
{
    if (!self->mishaps[mishap]++)
        self->first_lines[mishap] = row->line;
}

static char *place_of(const char *name, const pf_rse *rse)
{
    return g_strdup_printf("%u %s", rse->id, name);
}

static bool has_place(GHashTable *places, const char *name, const pf_rse *rse)
{
    g_autofree char *place = g_hash_table_size(places) ? place_of(name, rse) : NULL;
    return place && g_hash_table_contains(places, place);
}

static void on_gone(void *context, pf_id replica)
{
    const pf_replay_files *self = context;
    const pf_replica *record = pf_replica_at(self->catalog, replica);
    pf_label spare;
    const char *name = pf_did_name(self->catalog, record->file, &spare);
    if (g_hash_table_contains(self->largest, name))
        g_hash_table_add(self->gone, place_of(name, pf_rse_at(self->catalog, record->rse)));
}

/* Nameless if the row is, or if a collection has its name. */
static pf_id add_file(pf_replay_files *self, const pf_trace_row *row, bool is_named)
{
    const pf_trace_row *largest = is_named ? g_hash_table_lookup(self->largest, row->file) : row;
    return pf_file_add(self->catalog, is_named ? row->file : NULL, largest->bytes);
}

/* PF_NONE if a file has that name. */
static pf_did dataset_named(pf_catalog *catalog, const char *name, bool is_makeshift)
{
    static const pf_dataset_config plain = {.account.text = "root", .lifetime_s = INFINITY};
    pf_did dataset = pf_did_find(catalog, name);
    if (dataset)
        return pf_did_is_file(dataset) ? PF_NONE : dataset;
    dataset = pf_dataset_add(catalog, &plain, name, NULL);
    pf_collection_at(catalog, dataset)->is_makeshift = is_makeshift;
    return dataset;
}

/* Subscriptions and readers go by datasets, so a file that the log puts in none gets one too. */
static void attach(pf_replay_files *self, const pf_trace_row *row, pf_id file, const pf_rse *rse)
{
    pf_catalog *catalog = self->catalog;
    if (row->dataset) {
        const char *name = pf_names_text(self->workload->trace->labels, row->dataset);
        pf_did_attach(catalog, dataset_named(catalog, name, false), &file, 1);
    }
    if (!pf_did_parent_count(catalog, file)) {
        g_autofree char *name = g_strconcat("trace:", rse->name, NULL);
        pf_did_attach(catalog, dataset_named(catalog, name, true), &file, 1);
    }
}

/* The replica has its space and its data. No rule keeps it, so the reaper may take it. */
static void admit(pf_replay_files *self, const pf_trace_row *row, pf_id replica)
{
    pf_catalog *catalog = self->catalog;
    const pf_replica *record = pf_replica_at(catalog, replica);
    if (pf_ties_of(catalog, record->file).is_lost)
        pf_ties_to_change(catalog, record->file)->is_lost = false;
    pf_replica_register(catalog, replica);
    pf_locks_follow(catalog, replica, PF_LOCK_OK, NULL);
    if (record->rse > catalog->listed_rses)
        return;
    if (!pf_tombstone(record))
        pf_replica_set(catalog, replica, PF_REPLICA_AVAILABLE, pf_moment_of(*catalog->now_s));
    attach(self, row, record->file, pf_rse_at(catalog, record->rse));
}

/* The log shows the file to be there. Returns its replica, if that is or can be made available. */
static pf_id discover(pf_replay_files *self, const pf_trace_row *row, pf_rse *rse)
{
    pf_catalog *catalog = self->catalog;
    pf_did file = pf_did_find(catalog, row->file);
    if (!*row->file || !pf_did_is_file(file))
        return PF_NONE;
    if (file && pf_replica_find(catalog, file, rse->id))
        return pf_present_replica(catalog, file, rse);
    if (has_place(self->gone, row->file, rse))
        return PF_NONE;
    const pf_trace_row *largest = g_hash_table_lookup(self->largest, row->file);
    if (!pf_rse_admits(rse, file ? pf_file_at(catalog, file)->bytes : largest->bytes)) {
        count(self, UNFIT, row);
        return PF_NONE;
    }
    pf_id replica =
        pf_replica_add(catalog, file ? file : add_file(self, row, true), rse->id, PF_FROM_UPLOAD);
    pf_replica_claim_space(catalog, replica);
    admit(self, row, replica);
    return replica;
}

static bool reads_replica(const pf_trace_row *row)
{
    return row->source && row->type != PF_TRACE_UPLOAD;
}

/* Where nothing can delete a file, a copy is on its way from the start. So the replicas are in the
 * order of the log, and one whose rows are out of order is served too. */
static void foresee(pf_replay_files *self, const pf_trace_row *row, const pf_rse *rse)
{
    pf_id file = pf_did_find(self->catalog, row->file);
    file = file ? file : add_file(self, row, true);
    if (!pf_replica_find(self->catalog, file, rse->id))
        pf_replica_add(self->catalog, file, rse->id, PF_FROM_UPLOAD);
}

void pf_replay_files_start(pf_replay_files *files, const uint32_t *order)
{
    const pf_trace *trace = files->workload->trace;
    for (guint i = 0; i < trace->replicas->len; i++) {
        const pf_trace_replica *listed = &g_array_index(trace->replicas, pf_trace_replica, i);
        const pf_trace_row *row = g_hash_table_lookup(files->largest, listed->file);
        if (row)
            discover(files, row, files->endpoints[listed->location]->rse);
    }
    g_autoptr(GHashTable) written = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t i = 0; g_hash_table_size(files->sought) && i < trace->count; i++) {
        const pf_trace_row *row = &trace->rows[order[i]];
        if (row->files > 1 || !g_hash_table_contains(files->sought, row->file))
            continue;
        if (reads_replica(row) &&
            !has_place(written, row->file, files->endpoints[row->source]->rse))
            discover(files, row, files->endpoints[row->source]->rse);
        const pf_rse *to = files->endpoints[row->destination]->rse;
        if (row->type != PF_TRACE_DOWNLOAD && files->catalog->listed_rses)
            g_hash_table_add(written, place_of(row->file, to));
        else if (row->type != PF_TRACE_DOWNLOAD)
            foresee(files, row, to);
    }
}

/* An earlier row may still be writing it, since the simulation can lag behind the log. */
static bool is_on_its_way(const pf_catalog *catalog, pf_id replica)
{
    return replica && pf_replica_at(catalog, replica)->state == PF_REPLICA_COPYING &&
           !pf_replica_at(catalog, replica)->has_request;
}

/* Offers the replicas from this one on, the oldest first: those that are there, or else those that
 * are on their way. */
static void offer(const pf_replay_files *self, const pf_trace_row *row, pf_id replica,
                  bool is_there)
{
    if (!replica)
        return;
    const pf_replica *record = pf_replica_at(self->catalog, replica);
    pf_storage *from = pf_storages_at(self->workload->grid->storages, record->rse);
    offer(self, row, record->next, is_there);
    /* A download may read its own site's copy, but a transfer needs another. */
    if ((is_there ? record->state == PF_REPLICA_AVAILABLE
                  : is_on_its_way(self->catalog, replica)) &&
        pf_rse_may(from->rse, PF_MAY_READ) &&
        (from != self->endpoints[row->destination] || row->type == PF_TRACE_DOWNLOAD))
        pf_chooser_offer(self->chooser, from, is_there ? replica : PF_NONE);
}

static pf_id known_file(const pf_replay_files *self, const pf_trace_row *row)
{
    pf_did did = pf_did_find(self->catalog, row->file);
    return pf_did_is_file(did) ? did : PF_NONE;
}

static pf_storage *choose_source(const pf_replay_files *self, const pf_trace_row *row,
                                 pf_id *origin)
{
    pf_id file = known_file(self, row);
    pf_id first = file ? pf_file_at(self->catalog, file)->first_replica : PF_NONE;
    pf_storage *to = self->endpoints[row->destination];
    pf_chooser_begin(self->chooser, &(pf_reading){to, to->rse->id, file, (double)row->bytes, 1});
    offer(self, row, first, true);
    if (!self->chooser->candidates->len)
        offer(self, row, first, false);
    const pf_source *best = pf_chooser_rank(self->chooser);
    *origin = best ? best->replica : PF_NONE;
    return best ? pf_storages_at(self->workload->grid->storages, best->rse) : NULL;
}

/* Where its source has no available replica, a row follows its log unless the run has shown that
 * the file cannot be there. */
static bool is_gone(const pf_replay_files *self, const pf_trace_row *row, const pf_rse *rse)
{
    pf_id file = known_file(self, row);
    pf_id replica = file ? pf_replica_find(self->catalog, file, rse->id) : PF_NONE;
    if (replica && pf_replica_at(self->catalog, replica)->state == PF_REPLICA_BEING_DELETED)
        return true;
    return has_place(self->gone, row->file, rse) && !is_on_its_way(self->catalog, replica);
}

static pf_storage *find_source(pf_replay_files *self, const pf_trace_row *row, pf_id *origin)
{
    pf_storage *named = self->endpoints[row->source];
    *origin = reads_replica(row) ? discover(self, row, named->rse) : PF_NONE;
    if (named && (*origin || !reads_replica(row) || !is_gone(self, row, named->rse)))
        return named;
    pf_storage *chosen = choose_source(self, row, origin);
    if (named || !chosen)
        count(self, chosen ? REROUTED : UNSERVED, row);
    return chosen;
}

/* It is pinned, so that it outlasts the row. */
static pf_id replica_to_write(const pf_replay_files *self, pf_id file, const pf_rse *rse)
{
    pf_id replica = pf_replica_find(self->catalog, file, rse->id);
    replica = replica ? replica : pf_replica_add(self->catalog, file, rse->id, PF_FROM_UPLOAD);
    const pf_replica *record = pf_replica_at(self->catalog, replica);
    if (record->state != PF_REPLICA_AVAILABLE && !record->is_locked && !record->has_request)
        pf_replica_set(self->catalog, replica, PF_REPLICA_COPYING, PF_NEVER);
    pf_replica_pin(self->catalog, replica);
    return replica;
}

pf_storage *pf_replay_files_issue(pf_replay_files *files, const pf_trace_row *row,
                                  pf_transfer *transfer)
{
    pf_catalog *catalog = files->catalog;
    pf_storage *source = find_source(files, row, &transfer->origin);
    const pf_rse *to = files->endpoints[row->destination]->rse;
    if (!source && row->type != PF_TRACE_DOWNLOAD)
        g_hash_table_add(files->gone, place_of(row->file, to));
    if (!source)
        return NULL;
    pf_id file = transfer->origin ? pf_replica_at(catalog, transfer->origin)->file : PF_NONE;
    if (row->type == PF_TRACE_DOWNLOAD) {
        if (transfer->origin)
            pf_replica_touch(catalog, transfer->origin);
    } else {
        file = file ? file : known_file(files, row);
        file = file ? file : add_file(files, row, *row->file && !pf_did_find(catalog, row->file));
        transfer->replica = replica_to_write(files, file, to);
    }
    transfer->file = file;
    if (file && pf_file_at(catalog, file)->bytes != row->bytes)
        count(files, RESIZED, row);
    return source;
}

static bool has_other_source(const pf_catalog *catalog, pf_id file)
{
    PF_EACH_REPLICA (id, catalog, file)
        if (pf_replica_is_readable(catalog, id))
            return true;
    return false;
}

void pf_replay_files_end(pf_replay_files *files, const pf_trace_row *row,
                         const pf_transfer *transfer, pf_outcome outcome)
{
    pf_catalog *catalog = files->catalog;
    pf_id replica = transfer->replica;
    if (!replica)
        return;
    const pf_replica *record = pf_replica_at(catalog, replica);
    /* A request that wants the same replica completes it, unless it has nothing to read. */
    if (record->has_request && outcome == PF_ARRIVED && !has_other_source(catalog, record->file))
        pf_request_cancel(catalog, record->request);
    pf_replica_unpin(catalog, replica);
    if (record->has_request || record->state == PF_REPLICA_AVAILABLE)
        return;
    if (outcome == PF_ARRIVED && pf_replica_claim_space(catalog, replica)) {
        admit(files, row, replica);
    } else if (record->is_locked || record->pins) {
        on_gone(files, replica);
        pf_replica_set(catalog, replica, PF_REPLICA_UNAVAILABLE, PF_EPOCH);
    } else {
        if (pf_file_at(catalog, record->file)->first_replica == replica && !record->next)
            pf_ledger_note_rejected_file(files->workload->services->rucio->ledger);
        pf_replica_reap(catalog, replica);
    }
}

/* Without elements, no other workload can bring a file. */
static void check_sought(const pf_replay_files *self, pf_error *err)
{
    const pf_trace *trace = self->workload->trace;
    g_autoptr(GHashTable) placed = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < trace->replicas->len; i++)
        g_hash_table_add(placed, (char *)g_array_index(trace->replicas, pf_trace_replica, i).file);
    for (const pf_trace_row *row = trace->rows; row < trace->rows + trace->count; row++)
        if (row->source && row->files == 1 && g_hash_table_contains(self->sought, row->file))
            g_hash_table_add(placed, (char *)row->file);
    for (const pf_trace_row *row = trace->rows; row < trace->rows + trace->count; row++)
        if (!row->source && !g_hash_table_contains(placed, row->file))
            pf_fail(err,
                    "%s:%u: source: it is empty, and \"%.80s\" has no replica; name a source, or "
                    "list the file's replicas with `replicas`",
                    trace->path, row->line, row->file);
}

pf_replay_files *pf_replay_files_new(const pf_workload *workload, pf_storage *const *endpoints,
                                     pf_chooser *chooser, bool are_wanted, pf_error *err)
{
    const pf_trace *trace = workload->trace;
    pf_catalog *catalog = workload->grid->catalog;
    g_autoptr(GHashTable) sought = g_hash_table_new(g_str_hash, g_str_equal);
    for (const pf_trace_row *row = trace->rows; row < trace->rows + trace->count; row++)
        if (!row->source)
            g_hash_table_add(sought, (char *)row->file);
    if (!(are_wanted && catalog->listed_rses) && !g_hash_table_size(sought))
        return NULL;
    pf_replay_files *self = g_new(pf_replay_files, 1);
    *self = (pf_replay_files){.workload = workload,
                              .catalog = catalog,
                              .endpoints = endpoints,
                              .chooser = chooser,
                              .largest = g_hash_table_new(g_str_hash, g_str_equal),
                              .sought = g_steal_pointer(&sought),
                              .gone = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    for (const pf_trace_row *row = trace->rows; row < trace->rows + trace->count; row++) {
        const pf_trace_row *largest = g_hash_table_lookup(self->largest, row->file);
        if (row->files == 1 && (!largest || row->bytes > largest->bytes))
            g_hash_table_insert(self->largest, (char *)row->file, (void *)row);
    }
    pf_catalog_listen(catalog, PF_REPLICA_REAPING, on_gone, self);
    pf_catalog_listen(catalog, PF_REPLICA_LOST, on_gone, self);
    if (!catalog->listed_rses)
        check_sought(self, err);
    return self;
}

void pf_replay_files_free(pf_replay_files *files)
{
    if (!files)
        return;
    g_hash_table_unref(files->largest);
    g_hash_table_unref(files->sought);
    g_hash_table_unref(files->gone);
    g_free(files);
}

void pf_replay_files_report(const pf_replay_files *files, pf_error *err)
{
    static const struct {
        pf_note_code code;
        const char *text;
    } notes[MISHAPS] = {
        [UNSERVED] =
            {PF_NOTE_TRANSFERS_FAILED,
             "rows were not served, since their files had no replica that they could read"},
        [REROUTED] = {PF_NOTE_MODEL_LIMIT,
                      "rows read another replica, since the file had been "
                      "deleted or lost at their source, or had failed to arrive there"},
        [UNFIT] = {PF_NOTE_MODEL_LIMIT,
                   "times a file did not fit on an element where the log shows it, and so has no "
                   "replica there; a row that names that source reads it all the same"},
        [RESIZED] = {PF_NOTE_INPUT_READING,
                     "rows differ in size from their files; each moves its "
                     "own bytes, and a replica takes the space of the whole file"}};
    for (int mishap = 0; mishap < MISHAPS; mishap++)
        if (files->mishaps[mishap])
            pf_note(err, notes[mishap].code, "%s: %" G_GINT64_FORMAT " %s. The first is on line %u",
                    files->workload->trace->path, files->mishaps[mishap], notes[mishap].text,
                    files->first_lines[mishap]);
}
