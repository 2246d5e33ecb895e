/* Files that one client writes in blocks over several elements, and reads back in parallel.
 * Each part is a file of the catalogue. A file's operations follow each other. */
#include "base/note.h"
#include "broker/plan.h"
#include "catalog/did.h"
#include "catalog/replica.h"
#include "storage/availability.h"
#include "workload/arrivals.h"
#include "workload/figures.h"

#include <math.h>

typedef struct options {
    pf_arrivals_config arrivals;
    pf_plan_terms plan;
    pf_setting client;
    pf_distribution size;
    int64_t reads, overwrite_every;
    double read_interval_s, growth, overhead_s;
} options;

typedef enum operation { CREATE, READ, OVERWRITE, OPERATIONS } operation;

/* One version of a file. */
typedef struct version {
    GArray *parts; /* pf_planned_part */
    GArray *files; /* pf_id, of each part */
} version;

typedef struct owner owner;

typedef struct brokered_file {
    pf_client client;
    owner *owner;
    double bytes, created_s, started_s;
    int64_t reads;
    operation doing;
    version served, coming; /* the first is read until the second is whole */
    unsigned transfers;
    bool has_failed;
    pf_heap_node next;
} brokered_file;

struct owner {
    pf_workload *workload;
    const options *options;
    pf_catalog *catalog;
    pf_actor *actor;
    pf_arrivals arrivals;
    pf_planner planner;
    pf_random sizes;
    GPtrArray *files;
    pf_heap due;
    uint64_t scheduled;
    double done[OPERATIONS], time_s[OPERATIONS], read_bytes, failed, obsolete, redistributions;
};

static const char *const modes[] = {"random", "best-resource", "decision", "prediction", NULL};

#define PLAN_KEY(name, field, option_type)                                                         \
    .key = (name), .offset = offsetof(options, plan.field), .type = (option_type)

static const pf_option option_rows[] = {
    {PF_KEY(options, client, PF_OPT_TEXT), .names = PF_NAMES_HOST, .required = true,
     .help = "The host that writes and reads."},
    PF_ARRIVAL_KEYS("files"),
    {PF_KEY(options, size, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_BYTES, .required = true,
     .help = "Of each."},
    {PLAN_KEY("mode", mode, PF_OPT_CHOICE), .choices = modes, .fallback = "prediction",
     .help = "Random elements; the one that was fastest for the first file; the best now; or the "
             "best by forecast."},
    {PLAN_KEY("client_rate", client_rate, PF_OPT_QUANTITY), .unit = PF_UNIT_RATE, .positive = true,
     .required = true,
     .help = "Of the client's link. The broker adds elements until their rates fill it."},
    {PLAN_KEY("replicas", replicas, PF_OPT_COUNT), .positive = true, .max = 100, .fallback = "1",
     .help = "Of each part."},
    {PLAN_KEY("random_width", random_width, PF_OPT_COUNT), .positive = true, .fallback = "4",
     .needs = "mode=random", .help = "Elements for a file, in the mode random."},
    {PLAN_KEY("random_block", random_block_bytes, PF_OPT_QUANTITY), .unit = PF_UNIT_BYTES,
     .positive = true, .fallback = "2MB", .needs = "mode=random", .help = "Its blocks."},
    {PF_QUANTITY("overhead", options, overhead_s, PF_UNIT_SECONDS),
     .help = "Of each operation. If left out, the paper's: 0.86s for decision, 0.89s for "
             "prediction, and else none."},
    {PF_KEY(options, reads, PF_OPT_COUNT), .max = 1e6, .fallback = "4", .help = "Of each file."},
    {PF_QUANTITY("read_interval", options, read_interval_s, PF_UNIT_SECONDS), .fallback = "6h",
     .needs = "reads", .help = "From its creation to the first, and between them."},
    {PF_KEY(options, overwrite_every, PF_OPT_COUNT), .fallback = "0", .occasion = PF_ON_OVERWRITES,
     .help = "A file is overwritten after so many reads; at 0, never."},
    {PF_KEY(options, growth, PF_OPT_QUANTITY), .positive = true, .max = 100, .fallback = "1",
     .needs = "overwrite_every", .occasion = PF_ON_OVERWRITES,
     .help = "Multiplies its size each time."},
    {0}};

static double now_of(const owner *self)
{
    return pf_engine_now(self->workload->grid->engine);
}

static pf_planned_part *part_at(const version *of, guint index)
{
    return &g_array_index(of->parts, pf_planned_part, index);
}

static pf_id replica_on(const owner *self, pf_id file, const pf_storage *holder)
{
    return pf_replica_find(self->catalog, file, holder->rse->id);
}

/* Each replica is pinned while it is current. An obsolete one is left to the reaper. */
static void abandon(owner *self, pf_id file, const pf_storage *holder)
{
    pf_id replica = replica_on(self, file, holder);
    pf_replica_unpin(self->catalog, replica);
    pf_replica_set(self->catalog, replica, PF_REPLICA_UNAVAILABLE, PF_EPOCH);
    self->obsolete++;
}

static void clear_version(version *of)
{
    g_clear_pointer(&of->parts, g_array_unref);
    g_clear_pointer(&of->files, g_array_unref);
}

static void drop_version(owner *self, version *of)
{
    for (guint i = 0; of->parts && i < of->parts->len; i++)
        for (guint j = 0; j < part_at(of, i)->holders->len; j++)
            abandon(self, PF_ID_AT(of->files, i), part_at(of, i)->holders->pdata[j]);
    clear_version(of);
}

static void move_part(brokered_file *file, const version *of, guint index, pf_storage *holder)
{
    owner *self = file->owner;
    const options *given = self->options;
    static const double overheads_s[] = {[PF_PLAN_DECISION] = 0.86, [PF_PLAN_PREDICTION] = 0.89};
    pf_manager *manager = self->workload->grid->manager;
    bool is_read = file->doing == READ;
    pf_id part = PF_ID_AT(of->files, index);
    pf_pair *pair = pf_manager_pair(manager, is_read ? holder : self->planner.client,
                                    is_read ? self->planner.client : holder);
    pf_planner_note_route(&self->planner, holder, pair);
    file->transfers++;
    pf_manager_submit(
        manager, &(pf_transfer){.client = &file->client,
                                .pair = pair,
                                .replica = is_read ? PF_NONE : replica_on(self, part, holder),
                                .origin = is_read ? replica_on(self, part, holder) : PF_NONE,
                                .file = part,
                                .bytes = llround(part_at(of, index)->bytes),
                                .rate_cap = INFINITY,
                                .wait_s = isnan(given->overhead_s) ? overheads_s[given->plan.mode]
                                                                   : given->overhead_s,
                                .count = 1,
                                .usage.type = is_read ? PF_TRACE_DOWNLOAD : PF_TRACE_UPLOAD,
                                .skips_queue = true,
                                .is_scratch = is_read});
}

static void write_version(brokered_file *file, GArray *parts)
{
    pf_catalog *catalog = file->owner->catalog;
    file->coming = (version){parts, pf_ids_new()};
    for (guint i = 0; i < parts->len; i++) {
        const pf_planned_part *part = part_at(&file->coming, i);
        pf_ids_add(file->coming.files, pf_file_add(catalog, NULL, llround(part->bytes)));
        for (guint j = 0; j < part->holders->len; j++) {
            pf_storage *holder = part->holders->pdata[j];
            pf_id replica = pf_replica_add(catalog, PF_ID_AT(file->coming.files, i),
                                           holder->rse->id, PF_FROM_UPLOAD);
            pf_replica_pin(catalog, replica);
            pf_replica_claim_space(catalog, replica);
            move_part(file, &file->coming, i, holder);
        }
    }
}

static void overwrite_in_place(brokered_file *file)
{
    owner *self = file->owner;
    for (guint i = 0; i < file->served.parts->len; i++) {
        GPtrArray *holders = part_at(&file->served, i)->holders;
        pf_storage *chosen = g_ptr_array_steal_index(
            holders, pf_planner_pick(&self->planner, part_at(&file->served, i), PF_WRITE));
        while (holders->len)
            abandon(self, PF_ID_AT(file->served.files, i), g_ptr_array_steal_index(holders, 0));
        g_ptr_array_add(holders, chosen);
        move_part(file, &file->served, i, chosen);
    }
}

static void schedule(brokered_file *file, operation next, double time_s)
{
    file->doing = next;
    pf_heap_set(&file->owner->due, &file->next, time_s, file->owner->scheduled++);
    pf_actor_wake_at(file->owner->actor, time_s);
}

static void adopt_coming(brokered_file *file)
{
    owner *self = file->owner;
    self->redistributions += file->served.parts != NULL;
    drop_version(self, &file->served);
    file->served = file->coming;
    file->coming = (version){0};
    file->bytes = 0;
    for (guint i = 0; i < file->served.parts->len; i++) {
        const pf_planned_part *part = part_at(&file->served, i);
        file->bytes += part->bytes;
        for (guint j = 0; j < part->holders->len; j++)
            pf_replica_register(self->catalog, replica_on(self, PF_ID_AT(file->served.files, i),
                                                          part->holders->pdata[j]));
    }
}

static void conclude(brokered_file *file)
{
    owner *self = file->owner;
    const options *given = self->options;
    if (file->has_failed) {
        self->failed++;
        drop_version(self, &file->coming);
    } else {
        self->done[file->doing]++;
        self->time_s[file->doing] += now_of(self) - file->started_s;
        self->read_bytes += file->doing == READ ? file->bytes : 0;
        pf_workload_count_since(self->workload, file->started_s);
    }
    if (file->coming.parts)
        adopt_coming(file);
    file->reads += file->doing == READ;
    if (!file->served.parts || file->reads >= given->reads)
        return;
    if (file->doing == READ && given->overwrite_every && file->reads % given->overwrite_every == 0)
        schedule(file, OVERWRITE, now_of(self));
    else
        schedule(file, READ, file->created_s + (double)(file->reads + 1) * given->read_interval_s);
}

static void on_moved(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    (void)transfer;
    brokered_file *file = PF_CONTAINER(client, brokered_file, client);
    file->has_failed = file->has_failed || outcome != PF_ARRIVED;
    if (!--file->transfers)
        conclude(file);
}

/* The last stays, so that the read fails on it. */
static void forget_lost(owner *self, pf_id file, GPtrArray *holders)
{
    for (guint left = holders->len; left && holders->len > 1; left--)
        if (!pf_present_replica(self->catalog, file, ((pf_storage *)holders->pdata[left - 1])->rse))
            abandon(self, file, g_ptr_array_steal_index(holders, left - 1));
}

static void begin(brokered_file *file)
{
    owner *self = file->owner;
    file->started_s = now_of(self);
    file->has_failed = false;
    if (file->doing == READ) {
        for (guint i = 0; i < file->served.parts->len; i++) {
            const pf_planned_part *part = part_at(&file->served, i);
            forget_lost(self, PF_ID_AT(file->served.files, i), part->holders);
            move_part(file, &file->served, i,
                      part->holders->pdata[pf_planner_pick(&self->planner, part, PF_READ)]);
        }
    } else if (file->doing == OVERWRITE && self->options->growth == 1) {
        overwrite_in_place(file);
    } else {
        double bytes = fmin(
            round(file->bytes * (file->doing == CREATE ? 1 : self->options->growth)), PF_MAX_BYTES);
        GArray *parts = pf_planner_spread(&self->planner, bytes,
                                          file->doing == CREATE ? "create" : "redistribute");
        file->has_failed = !parts;
        if (parts)
            write_version(file, parts);
        else
            conclude(file);
    }
}

static double step(void *context, double now_s)
{
    owner *self = context;
    for (int64_t left = pf_arrivals_take(&self->arrivals, now_s, 1000); left; left--) {
        brokered_file *file = g_new(brokered_file, 1);
        *file = (brokered_file){.client.ended = on_moved,
                                .owner = self,
                                .created_s = now_s,
                                .bytes = pf_distribution_draw(&self->options->size, &self->sizes)};
        g_ptr_array_add(self->files, file);
        begin(file);
    }
    while (pf_heap_first_key(&self->due) <= now_s) {
        brokered_file *file = PF_CONTAINER(pf_heap_first(&self->due), brokered_file, next);
        pf_heap_remove(&self->due, &file->next);
        begin(file);
    }
    return fmin(self->arrivals.next_s, pf_heap_first_key(&self->due));
}

static void free_file(void *memory)
{
    clear_version(&((brokered_file *)memory)->served);
    clear_version(&((brokered_file *)memory)->coming);
    g_free(memory);
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const options *given = workload->options;
    const pf_grid *grid = workload->grid;
    owner *self = workload->state = g_new(owner, 1);
    *self = (owner){.workload = workload,
                    .options = given,
                    .catalog = grid->catalog,
                    .sizes = pf_workload_random(workload, "size"),
                    .files = g_ptr_array_new_with_free_func(free_file)};
    if (given->overwrite_every >= given->reads)
        workload->missed = PF_OCCASION(PF_ON_OVERWRITES);
    if (!workload->services->broker)
        return pf_fail(err, "%s: these files need the broker; add \"broker\": {} to the scenario",
                       workload->where);
    pf_storage *client = pf_workload_client(
        workload, pf_platform_find_host(grid->platform, given->client.text), err);
    self->planner = pf_planner_make(workload->services->broker, &given->plan, client,
                                    pf_workload_random(workload, "place"));
    self->actor = pf_actor_spawn(grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    workload->expected_transfers = INFINITY;
    return client && pf_arrivals_open(&self->arrivals, workload, NULL, err) >= 0 ? 0 : -1;
}

static void close_workload(pf_workload *workload)
{
    owner *self = workload->state;
    pf_planner_clear(&self->planner);
    pf_heap_clear(&self->due);
    g_ptr_array_unref(self->files);
    g_free(self);
}

static void report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    const owner *self = workload->state;
    const pf_figure figures[] = {
        {&pf_blocks_metrics.reads, self->done[READ]},
        {&pf_blocks_metrics.mean_read_s, self->time_s[READ] / self->done[READ]},
        {&pf_blocks_metrics.read_rate, self->read_bytes / self->time_s[READ]},
        {&pf_blocks_metrics.mean_create_s, self->time_s[CREATE] / self->done[CREATE]},
        {&pf_blocks_metrics.mean_overwrite_s, self->time_s[OVERWRITE] / self->done[OVERWRITE]},
        {&pf_blocks_metrics.failed, self->failed},
        {&pf_blocks_metrics.obsolete_replicas, self->obsolete},
        {&pf_blocks_metrics.redistributions, self->redistributions}};
    bool is_taken = false;
    for (size_t i = 0; !workload->config->name.text && i < G_N_ELEMENTS(figures); i++)
        is_taken = is_taken || !isnan(pf_metrics_get(metrics, figures[i].metric->name));
    if (is_taken)
        pf_note(err, PF_NOTE_MODEL_LIMIT,
                "%s: the metrics of brokered files are those of an earlier workload only; give "
                "this one a \"name\" to see its own",
                workload->where);
    for (size_t i = 0; !is_taken && i < G_N_ELEMENTS(figures); i++)
        pf_metrics_set_for(metrics, figures[i].metric, workload->config->name.text,
                           figures[i].value);
    if (self->failed > 0)
        pf_note(err, PF_NOTE_TRANSFERS_FAILED,
                "%s: %.0f operations failed: no element that is up had room, or a transfer failed",
                workload->where, self->failed);
}

const pf_workload_type pf_brokered_files_workload = {
    .table = {.name = "brokered_files",
              .help = "Files that the broker spreads in blocks over several elements, and that are "
                      "read in parallel.",
              .options = option_rows,
              .size = sizeof(options)},
    .open = open_workload,
    .close = close_workload,
    .report = report};
