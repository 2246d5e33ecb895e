/* Files that one client writes in blocks over several elements, and reads back in parallel.
 * The broker's planner lays them out. A file's operations follow each other. */
#include "base/note.h"
#include "broker/plan.h"
#include "transfer/striping.h"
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

typedef struct brokered_file {
    size_t index;
    double bytes, created_s, started_s;
    int64_t reads;
    operation doing;
    pf_heap_node next;
} brokered_file;

typedef struct owner {
    pf_client client;
    pf_workload *workload;
    const options *options;
    pf_actor *actor;
    pf_arrivals arrivals;
    pf_planner planner;
    pf_striping *striping;
    pf_random sizes;
    GPtrArray *files;
    pf_heap due;
    uint64_t scheduled;
    double done[OPERATIONS], time_s[OPERATIONS], read_bytes, failed;
} owner;

static const char *const modes[] = {"random", "best-resource", "decision", "prediction", NULL};

#define PLAN_KEY(name, field, option_type)                                                         \
    .key = (name), .offset = offsetof(options, plan.field), .type = (option_type)

static const pf_option option_rows[] = {
    {PF_KEY(options, client, PF_OPT_TEXT), .names = PF_NAMES_HOST, .required = true,
     .help = "The host that writes and reads."},
    PF_ARRIVAL_KEYS("files"),
    {PF_KEY(options, size, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_BYTES, .required = true,
     .help = "The size of each file."},
    {PLAN_KEY("mode", mode, PF_OPT_CHOICE), .choices = modes, .fallback = "prediction",
     .help = "Random elements; the one that was fastest for the first file; the best now; or the "
             "best by forecast."},
    {PLAN_KEY("client_rate", client_rate, PF_OPT_QUANTITY), .unit = PF_UNIT_RATE, .positive = true,
     .required = true,
     .help = "Of the client's link. The broker adds elements until their rates fill it."},
    {PLAN_KEY("replicas", replicas, PF_OPT_COUNT), .positive = true, .max = 100, .fallback = "1",
     .help = "The number of copies of each part."},
    {PF_SOURCE_KEY(options, plan.source_selection),
     .help =
         "Which replica of each part is read: a policy's name, or an object. If left out, it is "
         "random in the mode random, oldest in best-resource, and otherwise quickest."},
    {PLAN_KEY("random_width", random_width, PF_OPT_COUNT), .positive = true, .fallback = "4",
     .needs = "mode=random", .help = "Elements for a file, in the mode random."},
    {PLAN_KEY("random_block", random_block_bytes, PF_OPT_QUANTITY), .unit = PF_UNIT_BYTES,
     .positive = true, .fallback = "2MB", .needs = "mode=random",
     .help = "The size of a block in the mode random."},
    {PF_QUANTITY("overhead", options, overhead_s, PF_UNIT_SECONDS),
     .help = "Of each operation. If left out, the paper's: 0.86s for decision, 0.89s for "
             "prediction, and else none."},
    {PF_KEY(options, reads, PF_OPT_COUNT), .max = 1e6, .fallback = "4",
     .help = "Reads of each file."},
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

static GArray *lay_out(void *context, const pf_striped_access *access)
{
    owner *self = context;
    const brokered_file *file = self->files->pdata[access->file];
    return pf_planner_spread(&self->planner, access->bytes,
                             file->doing == CREATE ? "create" : "redistribute");
}

static guint pick(void *context, const pf_part *part, pf_direction direction)
{
    return pf_planner_pick(&((owner *)context)->planner, part, direction);
}

static void schedule(owner *self, brokered_file *file, operation next, double time_s)
{
    file->doing = next;
    pf_heap_set(&self->due, &file->next, time_s, self->scheduled++);
    pf_actor_wake_at(self->actor, time_s);
}

static void on_ended(pf_client *client, const pf_transfer *whole, pf_outcome outcome)
{
    owner *self = PF_CONTAINER(client, owner, client);
    const options *given = self->options;
    brokered_file *file = self->files->pdata[whole->tag];
    if (outcome == PF_ARRIVED) {
        file->bytes = (double)whole->bytes;
        self->done[file->doing]++;
        self->time_s[file->doing] += now_of(self) - file->started_s;
        self->read_bytes += file->doing == READ ? file->bytes : 0;
        pf_workload_count_since(self->workload, file->started_s);
    } else {
        self->failed++;
    }
    file->reads += file->doing == READ;
    if ((file->doing == CREATE && outcome != PF_ARRIVED) || file->reads >= given->reads)
        return;
    if (file->doing == READ && given->overwrite_every && file->reads % given->overwrite_every == 0)
        schedule(self, file, OVERWRITE, now_of(self));
    else
        schedule(self, file, READ,
                 file->created_s + (double)(file->reads + 1) * given->read_interval_s);
}

static void begin(owner *self, brokered_file *file)
{
    double growth = file->doing == OVERWRITE ? self->options->growth : 1;
    const pf_striped_access access = {.direction = file->doing == READ ? PF_READ : PF_WRITE,
                                      .file = file->index,
                                      .bytes = fmin(round(file->bytes * growth), PF_MAX_BYTES),
                                      .replaces = file->doing == CREATE || growth != 1,
                                      .client = self->planner.client};
    file->started_s = now_of(self);
    pf_striping_start(self->striping, &access, &self->client, file->index, NULL);
}

static double step(void *context, double now_s)
{
    owner *self = context;
    for (int64_t left = pf_arrivals_take(&self->arrivals, now_s, 1000); left; left--) {
        brokered_file *file = g_new(brokered_file, 1);
        *file = (brokered_file){.index = self->files->len,
                                .created_s = now_s,
                                .bytes = pf_distribution_draw(&self->options->size, &self->sizes)};
        g_ptr_array_add(self->files, file);
        begin(self, file);
    }
    while (pf_heap_first_key(&self->due) <= now_s) {
        brokered_file *file = PF_CONTAINER(pf_heap_first(&self->due), brokered_file, next);
        pf_heap_remove(&self->due, &file->next);
        begin(self, file);
    }
    return fmin(self->arrivals.next_s, pf_heap_first_key(&self->due));
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    static const double overheads_s[] = {[PF_PLAN_DECISION] = 0.86, [PF_PLAN_PREDICTION] = 0.89};
    const options *given = workload->options;
    const pf_grid *grid = workload->grid;
    owner *self = workload->state = g_new(owner, 1);
    *self = (owner){.client.ended = on_ended,
                    .workload = workload,
                    .options = given,
                    .sizes = pf_workload_random(workload, "size"),
                    .files = g_ptr_array_new_with_free_func(g_free)};
    if (given->overwrite_every >= given->reads)
        workload->missed = PF_OCCASION(PF_ON_OVERWRITES);
    if (!workload->services->broker)
        return pf_fail(err, "%s: these files need the broker; add \"broker\": {} to the scenario",
                       workload->where);
    pf_storage *client = pf_workload_client(
        workload, pf_platform_find_host(grid->platform, given->client.text), err);
    self->planner = pf_planner_make(workload->services->broker, &given->plan, client,
                                    pf_workload_random(workload, "place"));
    double overhead_s =
        isnan(given->overhead_s) ? overheads_s[given->plan.mode] : given->overhead_s;
    self->striping = pf_striping_new(grid, &(pf_striped_terms){.lay_out = lay_out,
                                                               .pick = pick,
                                                               .chooser = self,
                                                               .overhead_s = overhead_s,
                                                               .lists_parts = true});
    self->actor = pf_actor_spawn(grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    workload->expected_transfers = INFINITY;
    return client && pf_arrivals_open(&self->arrivals, workload, NULL, err) >= 0 ? 0 : -1;
}

static void close_workload(pf_workload *workload)
{
    owner *self = workload->state;
    pf_striping_free(self->striping);
    pf_planner_clear(&self->planner);
    pf_heap_clear(&self->due);
    g_ptr_array_unref(self->files);
    g_free(self);
}

static void report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    const owner *self = workload->state;
    const pf_striped *striped = &self->striping->striped;
    const pf_figure figures[] = {
        {&pf_blocks_metrics.reads, self->done[READ]},
        {&pf_blocks_metrics.mean_read_s, self->time_s[READ] / self->done[READ]},
        {&pf_blocks_metrics.read_rate, self->read_bytes / self->time_s[READ]},
        {&pf_blocks_metrics.mean_create_s, self->time_s[CREATE] / self->done[CREATE]},
        {&pf_blocks_metrics.mean_overwrite_s, self->time_s[OVERWRITE] / self->done[OVERWRITE]},
        {&pf_blocks_metrics.failed, self->failed},
        {&pf_blocks_metrics.obsolete_replicas, (double)striped->obsolete},
        {&pf_blocks_metrics.redistributions, (double)striped->replaced}};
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
