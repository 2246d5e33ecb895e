#include "compute/staging.h"

#include "base/containers/list.h"
#include "compute/dispatcher.h"
#include "compute/figures.h"

#include <math.h>

static void go_on(pf_job *job);

static double now_of(const pf_job *job)
{
    return pf_engine_now(job->site->grid->engine);
}

static GQueue *list_of(const pf_job *job)
{
    return isnan(job->queued_s)    ? &job->site->waiting
           : isnan(job->started_s) ? &job->site->queued
                                   : &job->site->running;
}

static void change_slots(pf_site *site, int64_t change)
{
    pf_site_account(site);
    site->busy_slots += change;
    site->peak_slots = MAX(site->peak_slots, site->busy_slots);
    if (site->meter)
        pf_meter_shift(site->meter, change);
}

/* A loop and no recursion, since each of a long queue may end at once. */
static void start_jobs(pf_site *site)
{
    if (site->is_starting_jobs)
        return;
    site->is_starting_jobs = true;
    bool is_down = pf_site_is_down(site);
    while (!is_down && site->queued.head &&
           ((pf_job *)site->queued.head->data)->slots <= site->config->slots - site->busy_slots) {
        pf_job *job = pf_list_take(&site->queued);
        change_slots(site, job->slots);
        job->started_s = now_of(job);
        pf_list_append(&site->running, &job->member);
        go_on(job);
    }
    site->is_starting_jobs = false;
    double now_s = pf_engine_now(site->grid->engine);
    pf_holdup_set(&site->by_slots, is_down ? 0 : site->queued.length, now_s);
    if (is_down || site->by_outage.waiting) {
        pf_holdup_set(&site->by_outage, is_down ? site->queued.length : 0, now_s);
        pf_vigil_keep(&site->vigil, site->grid->engine, site->workers, site->queued.length > 0);
    }
    pf_watchers_tell(site->compute->watchers);
}

static void release_source(pf_job *job)
{
    if (job->source)
        pf_replica_unpin(job->site->grid->catalog, job->source);
    job->source = PF_NONE;
}

static void release_inputs(pf_job *job, bool has_ended)
{
    if (job->holds_inputs)
        job->site->staging->release(job->site->staging_state, job, has_ended);
}

void pf_job_free(pf_job *job)
{
    if (job->writing)
        g_ptr_array_unref(job->writing);
    g_free(job);
}

void pf_job_record_as(const pf_job *job, const char *state, double ended_s)
{
    if (!job->site->grid->recorder)
        return;
    const pf_job_record record = {.id = job->id,
                                  .workload = job->terms->workload,
                                  .site = job->site->config->name.text,
                                  .name = job->name,
                                  .inputs = job->count + pf_uses_count(job->uses[PF_READ]),
                                  .read_bytes = job->read_bytes,
                                  .remote_reads = job->remote_reads,
                                  .submitted_s = job->submitted_s,
                                  .queued_s = job->queued_s,
                                  .started_s = job->started_s,
                                  .ended_s = ended_s,
                                  .state = state,
                                  .reason = job->failure};
    pf_recorder_add(job->site->grid->recorder, &pf_job_records, &record);
}

static void count_failure(GArray *failures, const char *reason)
{
    guint index = 0;
    while (index < failures->len && g_array_index(failures, pf_job_failure, index).reason != reason)
        index++;
    if (index == failures->len)
        g_array_append_vals(failures, &(pf_job_failure){reason, 0}, 1);
    g_array_index(failures, pf_job_failure, index).count++;
}

static void end(pf_job *job)
{
    pf_site *site = job->site;
    pf_job_record_as(job, job->failure ? "failed" : "done", now_of(job));
    if (job->failure) {
        site->tally.failed++;
        count_failure(site->compute->failures, job->failure);
    } else {
        site->tally.done++;
        site->tally.time_s += now_of(job) - job->submitted_s;
        site->tally.wait_s += job->started_s - job->submitted_s;
    }
    release_source(job);
    release_inputs(job, true);
    for (uint32_t i = 0; i < job->count; i++)
        pf_replica_unpin(site->grid->catalog, job->inputs[i]);
    if (list_of(job) == &site->running)
        change_slots(site, -(int64_t)job->slots);
    pf_list_unlink(list_of(job), &job->member);
    pf_dispatcher_note_end(job->dispatcher, job);
    pf_job_free(job);
    start_jobs(site);
}

void pf_job_fail(pf_job *job, const char *reason)
{
    job->failure = reason;
    end(job);
}

static void set_alarm(void *context, double end_s)
{
    pf_job *job = context;
    pf_compute *compute = job->site->compute;
    pf_heap_set(&compute->alarms, &job->alarm, end_s, (uint64_t)job->id);
    pf_actor_wake_at(compute->actor, end_s);
}

static void compute_for(pf_job *job, double time_s)
{
    pf_site *site = job->site;
    if (!site->computing)
        pf_site_account(site);
    site->computing++;
    if (site->workers && !job->is_looking_up)
        job->computation = pf_computation_start(site->grid->engine, site->workers->host, job->slots,
                                                time_s, set_alarm, job);
    if (!job->computation)
        set_alarm(job, now_of(job) + time_s);
}

static void stop_computing(pf_job *job)
{
    if (job->site->computing == 1)
        pf_site_account(job->site);
    job->site->computing--;
    g_clear_pointer(&job->computation, pf_computation_free);
    pf_heap_remove(&job->site->compute->alarms, &job->alarm);
}

static void crash(pf_job *job)
{
    pf_site *site = job->site;
    if (job->alarm.position || job->computation)
        stop_computing(job);
    if (job->using)
        pf_striping_cancel(job->using);
    if (job->reading)
        pf_manager_cancel(job->reading);
    for (guint i = 0; job->writing && i < job->writing->len; i++)
        if (job->writing->pdata[i])
            pf_manager_cancel(job->writing->pdata[i]);
    if (site->staging->abandon)
        site->staging->abandon(site->staging_state, job);
    pf_job_fail(job, "the host of its site went down");
}

/* Fails the jobs of a site whose host has gone down, or starts those that waited for it. */
static void follow_outage(pf_site *site)
{
    /* The host may be back already, and must start no job until all of those are gone. */
    site->is_starting_jobs = true;
    while (site->has_crashed && site->running.head)
        crash(site->running.head->data);
    site->is_starting_jobs = site->has_crashed = site->has_news = false;
    start_jobs(site);
}

static void on_written(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    pf_job *job = PF_CONTAINER(client, pf_job, client);
    job->writing->pdata[transfer->tag] = NULL;
    if (outcome != PF_ARRIVED)
        job->failure = outcome == PF_NO_SPACE ? "there was no space for an output"
                                              : "the transfer of an output failed";
    if (!--job->pending)
        end(job);
}

static void on_stored(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    (void)transfer;
    pf_job *job = PF_CONTAINER(client, pf_job, client);
    job->using = NULL;
    if (outcome == PF_ARRIVED)
        go_on(job);
    else
        pf_job_fail(job, "the transfer of an output failed");
}

static void use_striping(pf_job *job, pf_direction direction, guint index)
{
    const pf_site *site = job->site;
    const pf_file_use *use = &g_array_index(job->uses[direction], pf_file_use, index);
    job->using = pf_striping_start(
        site->striping,
        &(pf_striped_access){direction, use->file, use->bytes, false, site->workers, site->number},
        &job->client, 0, direction == PF_READ ? "task input" : "task output");
}

static void write_outputs(pf_job *job)
{
    const pf_job_terms *terms = job->terms;
    release_source(job);
    release_inputs(job, true);
    if (job->site->striping && job->stored < pf_uses_count(job->uses[PF_WRITE])) {
        job->client.ended = on_stored;
        use_striping(job, PF_WRITE, job->stored++);
        return;
    }
    job->client.ended = on_written;
    job->pending =
        terms->outputs ? (uint32_t)pf_distribution_draw(terms->outputs, terms->output_draws) : 0;
    job->writing = job->pending ? g_ptr_array_sized_new(job->pending) : NULL;
    for (uint32_t i = 0; i < job->pending; i++) {
        job->site->missed &= ~PF_OCCASION(PF_ON_OUTPUTS);
        pf_passage *output = pf_manager_submit(
            job->site->grid->manager,
            &(pf_transfer){
                .client = &job->client,
                .pair = job->site->to_output,
                .tag = i,
                .bytes = llround(pf_distribution_draw(terms->output_size, terms->output_draws)),
                .usage = {.type = PF_TRACE_UPLOAD, .files = job->pending},
                .traffic.activity = "job output",
                .skips_queue = true,
                .is_scratch = !terms->keeps_outputs});
        g_ptr_array_add(job->writing, output);
    }
    if (!job->pending)
        end(job);
}

/* For so many of its inputs, of that size in all. */
static double computing_s(const pf_job *job, uint32_t files, int64_t bytes)
{
    double share = job->reads ? (double)files / job->reads : 1;
    return (share * job->duration_s + files * job->terms->per_file_s +
            (double)bytes / job->terms->rate) /
           job->site->config->speed;
}

/* The site's own replica, or else the nearest; PF_NONE if none can be read. */
static pf_id nearest(const pf_site *site, pf_id file)
{
    pf_id rse = site->storage ? site->storage->rse->id : PF_NONE;
    pf_id own = rse ? pf_replica_find(site->grid->catalog, file, rse) : PF_NONE;
    return pf_replica_is_readable(site->grid->catalog, own)
               ? own
               : pf_chooser_pick(site->chooser, file, site->workers, rse);
}

static void fetch_next(pf_job *job)
{
    pf_site *site = job->site;
    release_source(job);
    job->is_looking_up = !job->is_looking_up && site->config->lookup_s > 0;
    if (job->is_looking_up) {
        compute_for(job, site->config->lookup_s);
        return;
    }
    pf_access_pattern *pattern = job->terms->pattern;
    job->position =
        pattern ? pf_access_pattern_next(pattern, job->count, job->next, job->position) : job->next;
    pf_id file = pf_job_file(job, job->position);
    if (site->staging->fetch)
        site->staging->fetch(site->staging_state, job, file);
    else
        pf_job_read(job, nearest(site, file));
}

static void count_read(pf_job *job, int64_t bytes)
{
    job->read_bytes += bytes;
    job->site->tally.read_bytes += (double)bytes;
}

/* It has just started, or has computed. */
static void go_on(pf_job *job)
{
    if (job->next < job->count) {
        fetch_next(job);
    } else if (job->next < job->reads) {
        use_striping(job, PF_READ, job->next - job->count);
    } else if (job->next++ == 0) {
        job->site->tally.served++;
        count_read(job, llround(pf_uses_bytes(job->uses[PF_READ])));
        compute_for(job, computing_s(job, 0, 0));
    } else {
        write_outputs(job);
    }
}

static void on_read(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    pf_job *job = PF_CONTAINER(client, pf_job, client);
    job->reading = NULL;
    job->using = NULL;
    if (outcome != PF_ARRIVED) {
        pf_job_fail(job, outcome == PF_SOURCE_LOST ? "an input was lost"
                                                   : "the transfer of an input failed");
        return;
    }
    if (job->source && job->site->staging->has_read)
        job->site->staging->has_read(job->site->staging_state, job->source);
    count_read(job, transfer->bytes);
    if (++job->next == job->reads) {
        job->site->tally.served++;
        release_inputs(job, false);
    }
    pf_read_mode mode = job->terms->mode;
    if (mode != PF_READ_IN_TURN)
        release_source(job);
    if (mode == PF_READ_IN_TURN || (mode == PF_READ_STREAMING && !transfer->bytes))
        compute_for(job, computing_s(job, 1, transfer->bytes));
    else if (mode == PF_READ_ALL_FIRST && job->next == job->reads)
        compute_for(job, computing_s(job, job->reads, job->read_bytes));
    else
        go_on(job);
}

void pf_job_read(pf_job *job, pf_id replica)
{
    const pf_storage *own = job->site->storage;
    pf_job_read_as(job, replica,
                   !own || !replica ||
                       pf_replica_at(job->site->grid->catalog, replica)->rse != own->rse->id);
}

void pf_job_read_as(pf_job *job, pf_id replica, bool is_remote)
{
    pf_site *site = job->site;
    const pf_grid *grid = site->grid;
    if (!replica) {
        pf_job_fail(job, "no copy of an input could be read");
        return;
    }
    const pf_replica *record = pf_replica_at(grid->catalog, replica);
    pf_storage *source = pf_storages_at(grid->storages, record->rse);
    int64_t bytes = pf_file_at(grid->catalog, record->file)->bytes;
    job->source = replica;
    job->remote_reads += is_remote;
    site->tally.remote_reads += is_remote;
    site->tally.reads++;
    pf_replica_pin(grid->catalog, replica);
    pf_replica_touch(grid->catalog, replica);
    /* A stream comes no faster than the job uses it. */
    double cap = job->terms->mode == PF_READ_STREAMING && bytes
                     ? (double)bytes / computing_s(job, 1, bytes)
                     : INFINITY;
    job->reading = pf_manager_submit(
        grid->manager, &(pf_transfer){.client = &job->client,
                                      .pair = pf_manager_pair(grid->manager, source, site->workers),
                                      .origin = replica,
                                      .file = record->file,
                                      .bytes = bytes,
                                      .rate_cap = cap,
                                      .usage.type = PF_TRACE_DOWNLOAD,
                                      .traffic.activity = "job input",
                                      .skips_queue = true,
                                      .is_scratch = true});
}

void pf_job_queue(pf_job *job)
{
    pf_site *site = job->site;
    pf_list_unlink(&site->waiting, &job->member);
    job->queued_s = now_of(job);
    pf_list_append(&site->queued, &job->member);
    start_jobs(site);
}

void pf_job_enter(pf_site *site, const pf_job_request *request, pf_dispatcher *dispatcher)
{
    guint count = request->inputs ? request->inputs->len : 0;
    pf_job *job = g_malloc(sizeof *job + count * sizeof(pf_id));
    *job = (pf_job){.client.ended = on_read,
                    .site = site,
                    .terms = request->terms,
                    .dispatcher = dispatcher,
                    .member.data = job,
                    .id = ++site->compute->submitted,
                    .name = request->name,
                    .uses = {request->uses[PF_READ], request->uses[PF_WRITE]},
                    .dependents = request->dependents,
                    .slots = request->slots,
                    .duration_s = request->duration_s,
                    .submitted_s = request->ready_s,
                    .queued_s = NAN,
                    .started_s = NAN,
                    .count = count,
                    .reads = count + (site->striping ? pf_uses_count(request->uses[PF_READ]) : 0)};
    pf_list_append(&site->waiting, &job->member);
    for (guint i = 0; i < count; i++) {
        job->inputs[i] = PF_ID_AT(request->inputs, i);
        pf_replica_pin(site->grid->catalog, job->inputs[i]);
    }
    if (site->staging->stage && count)
        site->staging->stage(site->staging_state, job);
    else
        pf_job_queue(job);
}

void pf_job_fetch_ahead(const pf_job *job)
{
    enum { CACHE_LINE = 64 };
    for (size_t offset = 0; offset < sizeof *job + CACHE_LINE; offset += CACHE_LINE)
        __builtin_prefetch((const char *)job + offset);
}

static pf_job *first_job(const pf_heap *alarms)
{
    return alarms->count ? PF_CONTAINER(pf_heap_first(alarms), pf_job, alarm) : NULL;
}

double pf_jobs_step(void *compute, double now_s)
{
    pf_heap *alarms = &((pf_compute *)compute)->alarms;
    for (pf_site *site; (site = g_queue_pop_head(&((pf_compute *)compute)->troubled));)
        follow_outage(site);
    while (pf_heap_first_key(alarms) <= now_s) {
        pf_job *job = first_job(alarms);
        stop_computing(job);
        if (alarms->count)
            pf_job_fetch_ahead(first_job(alarms));
        go_on(job);
    }
    const pf_job *next = first_job(alarms);
    if (next && next->count)
        pf_catalog_fetch_ahead(next->site->grid->catalog, PF_NONE, next->inputs[0]);
    return pf_heap_first_key(alarms);
}
