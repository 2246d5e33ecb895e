/* Users at one site who read files: from their own storage element if it has them, else remotely.
 */
#include "base/note.h"
#include "catalog/replica.h"
#include "catalog/rse.h"
#include "catalog/rules/request.h"
#include "storage/availability.h"
#include "transfer/sources/chooser.h"
#include "workload/arrivals.h"
#include "workload/reads/dataset_readers.h"

typedef struct options {
    pf_arrivals_config arrivals;
    pf_setting rse;
    pf_setting client;
    pf_reader_config reader;
    bool cache;
} options;

typedef struct users {
    pf_client client;
    pf_workload *workload;
    const options *options;
    pf_catalog *catalog;
    pf_rse *home;
    pf_storage *machine;
    pf_chooser *chooser;
    pf_dataset_readers *readers;
    GArray *files;
    pf_arrivals arrivals;
    int64_t unserved;
} users;

static const pf_option option_rows[] = {
    {PF_KEY(options, rse, PF_OPT_TEXT), .names = PF_NAMES_RSE, .required = true,
     .help = "The users' own storage element. A read that it serves is a hit."},
    {PF_KEY(options, client, PF_OPT_TEXT), .names = PF_NAMES_HOST,
     .help = "The host that they read from. If left out, that element's."},
    PF_ARRIVAL_KEYS("requests"),
    PF_READER_KEYS(offsetof(options, reader)),
    {PF_KEY(options, cache, PF_OPT_FLAG), .fallback = "false",
     .help = "Whether a miss also asks for an unlocked copy on their element."},
    {0}};

static void on_read(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    users *self = PF_CONTAINER(client, users, client);
    pf_workload_count(self->workload, transfer, outcome);
}

static void read_file(users *self, pf_id file)
{
    const pf_grid *grid = self->workload->grid;
    pf_id replica = pf_replica_find(self->catalog, file, self->home->id);
    if (pf_replica_is_readable(self->catalog, replica)) {
        self->home->hits++;
    } else {
        self->home->misses++;
        replica = pf_chooser_pick(self->chooser, file, self->machine, self->home->id);
        self->home->unserved += !replica;
        self->unserved += !replica;
        if (!replica)
            return;
        if (self->options->cache && pf_rse_may(self->home, PF_MAY_WRITE))
            pf_request_cached_copy(self->catalog, file, self->home->id,
                                   &(pf_request){.activity = "cache"});
    }
    pf_replica_touch(self->catalog, replica);
    pf_storage *source = pf_storages_at(grid->storages, pf_replica_at(self->catalog, replica)->rse);
    pf_manager_submit(grid->manager,
                      &(pf_transfer){.client = &self->client,
                                     .pair = pf_manager_pair(grid->manager, source, self->machine),
                                     .origin = replica,
                                     .file = file,
                                     .bytes = pf_file_at(self->catalog, file)->bytes,
                                     .usage.files = self->files->len,
                                     .traffic.activity = "download",
                                     .skips_queue = true,
                                     .is_scratch = true});
}

static void make_request(users *self)
{
    g_array_set_size(self->files, 0);
    pf_dataset_readers_draw(self->readers, self->files);
    self->home->unserved += !self->files->len;
    self->unserved += !self->files->len;
    for (guint i = 0; i < self->files->len; i++)
        read_file(self, PF_ID_AT(self->files, i));
}

static double step(void *context, double now_s)
{
    users *self = context;
    if (pf_arrivals_take(&self->arrivals, now_s, 1))
        make_request(self);
    return self->arrivals.next_s;
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const options *given = workload->options;
    const pf_grid *grid = workload->grid;
    pf_storage *home = pf_storages_find(grid->storages, given->rse.text);
    size_t before = err->count;
    users *self = workload->state = g_new(users, 1);
    *self =
        (users){.client.ended = on_read,
                .workload = workload,
                .options = given,
                .catalog = grid->catalog,
                .home = home->rse,
                .machine = pf_workload_client(
                    workload,
                    given->client.text ? pf_platform_find_host(grid->platform, given->client.text)
                                       : home->host,
                    err),
                .chooser = pf_chooser_usual(grid),
                .readers = pf_dataset_readers_new(grid->catalog, &given->reader,
                                                  pf_workload_random(workload, "choice")),
                .files = pf_ids_new()};
    pf_arrivals_open(&self->arrivals, workload, NULL, err);
    if (self->machine)
        pf_manager_require_pair(grid->manager, home, self->machine, workload->where, err);

    pf_actor_spawn(grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    return pf_error_since(err, before);
}

static void close_workload(pf_workload *workload)
{
    users *self = workload->state;
    pf_dataset_readers_free(self->readers);
    g_array_unref(self->files);
    g_free(self);
}

static void report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    (void)metrics;
    const users *self = workload->state;
    pf_filter_note_doubts(self->readers->filter, err);
    int64_t unserved = self->unserved;
    if (unserved)
        pf_note(err, PF_NOTE_TRANSFERS_FAILED,
                "%s: %" G_GINT64_FORMAT
                " reads were not served, since there was no file to read or "
                "no copy of it could be read",
                workload->where, unserved);
}

const pf_workload_type pf_downloads_workload = {
    .table = {.name = "downloads",
              .help = "Users who read files by their datasets' popularity.",
              .options = option_rows,
              .size = sizeof(options)},
    .open = open_workload,
    .close = close_workload,
    .report = report};
