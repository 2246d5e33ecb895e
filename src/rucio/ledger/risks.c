#include "rucio/ledger/risks.h"

#include "catalog/did.h"
#include "catalog/replica.h"
#include "rucio/figures.h"

#include <math.h>

typedef struct risk {
    int64_t id;
    pf_id rse;
    bool is_from_drain;
    double start_s;
} risk;

struct pf_risks {
    const pf_grid *grid;
    GHashTable *by_file;
    int64_t count;
};

static void open_risk(pf_risks *risks, pf_id file, pf_id rse, bool is_from_drain)
{
    if (g_hash_table_contains(risks->by_file, GUINT_TO_POINTER(file)))
        return;
    const risk opened = {++risks->count, rse, is_from_drain, *risks->grid->catalog->now_s};
    g_hash_table_insert(risks->by_file, GUINT_TO_POINTER(file), g_memdup2(&opened, sizeof opened));
}

static void record(const pf_risks *risks, pf_id file, const risk *of, const char *outcome,
                   double end_s)
{
    const pf_catalog *catalog = risks->grid->catalog;
    pf_label spare;
    const pf_risk_record row = {of->id,
                                pf_did_name(catalog, file, &spare),
                                pf_file_at(catalog, file)->bytes,
                                pf_rse_at(catalog, of->rse)->name,
                                of->is_from_drain ? "drain" : "loss",
                                of->start_s,
                                end_s,
                                outcome};
    pf_recorder_add(risks->grid->recorder, &pf_risk_records, &row);
}

static void close_risk(pf_risks *risks, pf_id file, const char *outcome)
{
    const risk *open = g_hash_table_lookup(risks->by_file, GUINT_TO_POINTER(file));
    if (!open)
        return;
    record(risks, file, open, outcome, *risks->grid->catalog->now_s);
    g_hash_table_remove(risks->by_file, GUINT_TO_POINTER(file));
}

static void on_lost(void *context, pf_id id)
{
    pf_risks *risks = context;
    const pf_replica *replica = pf_replica_at(risks->grid->catalog, id);
    unsigned copies = pf_file_copies(risks->grid->catalog, replica->file, PF_NONE);
    if (copies <= 1)
        open_risk(risks, replica->file, replica->rse, false);
    if (!copies)
        close_risk(risks, replica->file, "lost");
}

static void on_arrival(void *context, pf_id replica)
{
    pf_risks *risks = context;
    pf_id file = pf_replica_at(risks->grid->catalog, replica)->file;
    if (g_hash_table_size(risks->by_file) && pf_file_copies(risks->grid->catalog, file, replica))
        close_risk(risks, file, "copied");
}

static void on_file_leaving(void *risks, pf_id file)
{
    close_risk(risks, file, "deleted");
}

pf_risks *pf_risks_new(const pf_grid *grid)
{
    pf_risks *risks = g_new(pf_risks, 1);
    *risks = (pf_risks){.grid = grid, .by_file = g_hash_table_new_full(NULL, NULL, NULL, g_free)};
    pf_catalog_listen(grid->catalog, PF_REPLICA_LOST, on_lost, risks);
    pf_catalog_listen(grid->catalog, PF_REPLICA_ARRIVED, on_arrival, risks);
    pf_catalog_listen(grid->catalog, PF_FILE_LEAVING, on_file_leaving, risks);
    return risks;
}

void pf_risks_free(pf_risks *risks)
{
    g_hash_table_unref(risks->by_file);
    g_free(risks);
}

void pf_risks_note_drain(pf_risks *risks, pf_id file, pf_id rse)
{
    open_risk(risks, file, rse, true);
}

static void record_open(void *file, void *open, void *risks)
{
    record(risks, GPOINTER_TO_UINT(file), open, "open", NAN);
}

void pf_risks_report(pf_risks *risks, pf_metrics *metrics)
{
    g_hash_table_foreach(risks->by_file, record_open, risks);
    if (risks->grid->catalog->files_created)
        pf_metrics_set(metrics, &pf_rucio_metrics.files_at_risk, (double)risks->count);
}
