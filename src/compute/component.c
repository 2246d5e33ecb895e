/* The sites as a component, and what they have to say: rows, metrics, and why jobs failed. */
#include "engine/component.h"
#include "base/note.h"
#include "compute/figures.h"
#include "compute/staging.h"

#include <math.h>

extern const pf_component pf_transfer_component;

static const pf_option keys[] = {{.key = "sites",
                                  .type = PF_OPT_LIST,
                                  .table = &pf_site_table,
                                  .occasion = PF_ON_JOBS,
                                  .help = "Where jobs run."},
                                 {0}};

static void *open_sites(const pf_assembly *assembly, const void *config, pf_error *err)
{
    const pf_sections *sites = config;
    const pf_grid *grid = pf_opened(assembly, &pf_transfer_component);
    pf_compute *compute = pf_compute_new(grid);
    for (size_t i = 0; i < sites->count; i++)
        pf_compute_add(compute, sites->items[i].values, sites->items[i].where, err);
    /* Sites add the last storage that can be in a cloud region. */
    pf_billing_check_routes(grid->billing, grid->storages, err);
    return compute;
}

static void sample(void *state, double start_s, double end_s)
{
    const pf_compute *compute = state;
    for (guint i = 0; i < compute->sites->len; i++) {
        pf_site *site = compute->sites->pdata[i];
        const pf_site_sample row = {site->config->name.text,
                                    start_s,
                                    end_s,
                                    (int64_t)(site->tally.done - site->sampled_done),
                                    site->waiting.length,
                                    site->queued.length,
                                    site->running.length};
        site->sampled_done = site->tally.done;
        if (row.done || row.waiting || row.queued || row.running)
            pf_recorder_add(site->grid->recorder, &pf_site_samples, &row);
    }
}

/* `site` is NULL for the total. */
static void set_metrics(pf_metrics *metrics, const char *site, const pf_site_tally *tally)
{
    const pf_figure figures[] = {{&pf_job_metrics.done, tally->done},
                                 {&pf_job_metrics.done_share,
                                  tally->done / (tally->done + tally->failed + tally->unfinished)},
                                 {&pf_job_metrics.served, tally->served},
                                 {&pf_job_metrics.failed, tally->failed},
                                 {&pf_job_metrics.unfinished, tally->unfinished},
                                 {&pf_job_metrics.read_bytes, tally->read_bytes},
                                 {&pf_job_metrics.mean_time_s, tally->time_s / tally->done},
                                 {&pf_job_metrics.mean_wait_s, tally->wait_s / tally->done},
                                 {&pf_job_metrics.effective_network_usage,
                                  (tally->remote_reads + tally->copies) / tally->reads},
                                 {&pf_job_metrics.slot_use, tally->busy_slot_s / tally->slot_s}};
    for (size_t i = 0; i < G_N_ELEMENTS(figures); i++)
        pf_metrics_set_for(metrics, figures[i].metric, site, figures[i].value);
}

static void record_unfinished(pf_site *site, const GQueue *jobs, const char *state)
{
    site->tally.unfinished += jobs->length;
    for (const GList *member = jobs->head; member; member = member->next)
        pf_job_record_as(member->data, state, NAN);
}

static void explain_unfinished(const pf_site *site, bool ran_dry, pf_error *err)
{
    if (ran_dry && site->tally.unfinished > 0)
        pf_fail_run(err, "%.0f jobs at %s are stuck: %s", site->tally.unfinished,
                    site->config->name.text,
                    pf_storage_is_down(site->workers) ? "its host is down, and does not recover"
                    : site->by_space.waiting
                        ? "its disk is full, and the files on it cannot be deleted"
                        : "their transfers cannot end, or their storage may not be written");
}

/* Sites on one host are taken together, as if they had peaked at once. */
static void note_cores(const pf_compute *compute, pf_error *err)
{
    g_autoptr(GHashTable) peaks = g_hash_table_new(NULL, NULL);
    for (int is_noting = 0; is_noting <= 1; is_noting++) {
        for (guint i = 0; i < compute->sites->len; i++) {
            const pf_site *site = compute->sites->pdata[i];
            const pf_host *host = site->workers->host;
            size_t peak = GPOINTER_TO_SIZE(g_hash_table_lookup(peaks, host));
            if (!is_noting)
                g_hash_table_insert(peaks, (void *)host,
                                    GSIZE_TO_POINTER(peak + (size_t)site->peak_slots));
            else if (host->cores && peak > host->cores && site->peak_slots)
                pf_note(err, PF_NOTE_PLATFORM_LIMIT,
                        "up to %zu jobs ran at once on the host %s, which has %u cores in the "
                        "platform; to keep to that, set sites.%s.slots",
                        peak, host->name, host->cores, site->config->name.text);
        }
    }
}

static void report(void *state, pf_ending *ending, pf_error *err)
{
    const pf_compute *compute = state;
    pf_site_tally total = {0};
    pf_unused unused = {0};
    for (guint i = 0; i < compute->sites->len; i++) {
        pf_site *site = compute->sites->pdata[i];
        pf_site_account(site);
        record_unfinished(site, &site->waiting, "waiting");
        record_unfinished(site, &site->queued, "queued");
        record_unfinished(site, &site->running, "running");
        double now_s = pf_engine_now(site->grid->engine);
        pf_recorder_add_holdup(site->grid->recorder, "job_slots", site->config->name.text,
                               site->by_slots, now_s);
        pf_recorder_add_holdup(site->grid->recorder, "disk_space", site->config->name.text,
                               site->by_space, now_s);
        pf_recorder_add_holdup(site->grid->recorder, "outage", site->config->name.text,
                               site->by_outage, now_s);
        pf_tally_add(&total, &site->tally, sizeof total, sizeof total);
        explain_unfinished(site, ending->ran_dry, err);
        if (compute->submitted && !site->is_node &&
            site->tally.done + site->tally.failed + site->tally.unfinished == 0)
            pf_unused_add(&unused,
                          site->config->slots == INT64_MAX
                              ? "no job was sent there"
                              : "no job was sent there, though jobs.slot_use counts its slots",
                          "sites.%s", site->config->name.text);
        if (site->staging->report)
            site->staging->report(site->staging_state, err);
    }
    pf_unused_note(&unused, err);
    if (total.done + total.failed + total.unfinished != (double)compute->submitted)
        pf_fail_run(err, "audit: a job was lost, or ended twice");
    if (total.unfinished > 0 && !ending->ran_dry)
        pf_note(err, PF_NOTE_WORK_UNFINISHED,
                "%.0f of the %" G_GINT64_FORMAT " jobs had not ended when the run did",
                total.unfinished, compute->submitted);
    note_cores(compute, err);
    if (compute->sites->len)
        set_metrics(ending->metrics, NULL, &total);
    for (guint i = 0; i < compute->sites->len; i++) {
        const pf_site *site = compute->sites->pdata[i];
        if (!site->is_node)
            set_metrics(ending->metrics, site->config->name.text, &site->tally);
    }
    for (guint i = 0; i < compute->failures->len; i++) {
        const pf_job_failure *failure = &g_array_index(compute->failures, pf_job_failure, i);
        pf_note(err, PF_NOTE_JOBS_FAILED, "%" G_GINT64_FORMAT " jobs failed with the reason: %s",
                failure->count, failure->reason);
    }
}

const pf_component pf_compute_component = {
    PF_KEYS(pf_sections, keys),
    PF_METRICS(&pf_energy_metrics.group, &pf_job_metrics.group),
    PF_TABLES(&pf_job_records, &pf_site_samples),
    .opens_after_faults = true,
    .open = open_sites,
    .sample = sample,
    .report = report,
    .close = (GDestroyNotify)pf_compute_free};
