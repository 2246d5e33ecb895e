/* The doors of the elements of the type "striped". A transfer meets such an element at its host,
 * like any other, and meanwhile the file's parts move between that host and the members.
 *
 *   other element ◀──the transfer──▶ door ◀══a transfer for each part══▶ members
 */
#include "base/containers/list.h"
#include "engine/component.h"
#include "storage/disk/disk.h"
#include "storage/striped/element.h"
#include "transfer/striping.h"

#include <math.h>

extern const pf_component pf_transfer_component;

/* A file goes by the id of its replica on the element, or without one by a number above all ids. */
typedef struct door {
    pf_backing backing;
    const pf_catalog *catalog;
    const pf_striped_config *config;
    pf_storage *client; /* of the members */
    pf_dealer dealer;
    pf_striping *store;
    size_t last_number;
    guint turn; /* among a part's replicas */
    GQueue visits;
} door;

/* One attempt of a transfer. */
typedef struct visit {
    pf_client of_store;
    door *door;
    pf_striped_work *work; /* NULL once that has ended */
    size_t file;
    bool is_read, is_scratch;
    void (*ended)(void *context, pf_outcome outcome);
    void *context;
    GList member;
} visit;

static GArray *lay_out(void *context, const pf_striped_access *access)
{
    door *self = context;
    return pf_dealer_stripe(&self->dealer, access->bytes, (guint)self->config->width,
                            (guint)self->config->replicas);
}

static void on_ended(pf_client *client, const pf_transfer *whole, pf_outcome outcome)
{
    (void)whole;
    visit *self = PF_CONTAINER(client, visit, of_store);
    self->work = NULL;
    self->ended(self->context, outcome);
}

static void *start(pf_backing *backing, pf_direction direction, const pf_transfer *transfer,
                   void (*ended)(void *context, pf_outcome outcome), void *context)
{
    door *self = PF_CONTAINER(backing, door, backing);
    bool is_read = direction == PF_READ;
    pf_id replica = is_read ? transfer->origin : transfer->replica;
    visit *added = g_new(visit, 1);
    *added = (visit){.of_store.ended = on_ended,
                     .door = self,
                     .file = replica ? replica : ++self->last_number,
                     .is_read = is_read,
                     .is_scratch = transfer->is_scratch,
                     .ended = ended,
                     .context = context,
                     .member.data = added};
    pf_list_append(&self->visits, &added->member);
    added->work =
        pf_striping_start(self->store,
                          &(pf_striped_access){direction, added->file, (double)transfer->bytes,
                                               !is_read, self->client, self->turn++},
                          &added->of_store, 0, "part");
    return added;
}

static bool file_stays(const visit *self, bool has_arrived)
{
    if (self->file > UINT32_MAX)
        return has_arrived && !self->is_read && !self->is_scratch;
    /* Another transfer may have written the same replica meanwhile. */
    return has_arrived || self->is_read ||
           pf_replica_at(self->door->catalog, (pf_id)self->file)->state == PF_REPLICA_AVAILABLE;
}

static void stop(void *work, bool has_arrived)
{
    visit *self = work;
    if (self->work)
        pf_striping_cancel(self->work);
    if (!file_stays(self, has_arrived))
        pf_striped_remove(&self->door->store->striped, self->file);
    pf_list_unlink(&self->door->visits, &self->member);
    g_free(self);
}

/* For a file that appears without a transfer. */
static void on_stored(void *context, pf_id replica)
{
    const door *self = context;
    int64_t bytes = pf_file_at(self->catalog, pf_replica_at(self->catalog, replica)->file)->bytes;
    pf_striped_find(&self->store->striped,
                    &(pf_striped_access){.file = replica, .bytes = (double)bytes});
}

static void on_gone(void *context, pf_id replica)
{
    pf_striped_remove(&((const door *)context)->store->striped, replica);
}

static void add_member(door *self, const pf_grid *grid, const pf_setting *name, pf_error *err)
{
    pf_storage *member = pf_storages_find(grid->storages, name->text);
    if (member->type != &pf_disk_storage || member->region.text || member->learned.predictor)
        pf_fail(err,
                "%s: %s cannot be a member; name an element of the type disk, without a region or "
                "a model",
                name->where, name->text);
    else if (member->rse->capacity_bytes != INT64_MAX)
        pf_fail(err, "%s: the member %s has a capacity; give that to the striped element instead",
                name->where, name->text);
    else if (g_ptr_array_find(self->dealer.members, member, NULL))
        pf_fail(err, "%s: %s is a member twice; name it once", name->where, name->text);
    else if (pf_manager_require_pair(grid->manager, member, self->client, name->where, err))
        pf_manager_require_pair(grid->manager, self->client, member, name->where, err);
    g_ptr_array_add(self->dealer.members, member);
}

static door *open_door(const pf_grid *grid, pf_storage *element, pf_error *err)
{
    const pf_striped_config *config = element->config->variant_values;
    g_autofree char *name = g_strconcat("door@", element->rse->name, NULL);
    door *self = g_new(door, 1);
    *self = (door){
        .backing = {start, stop},
        .catalog = grid->catalog,
        .config = config,
        .client = pf_storages_add_sink(grid->storages, &(pf_setting){name, element->config->where},
                                       element->host, err),
        .dealer = {g_ptr_array_new(), ceil(config->block_bytes), 0, NULL},
        .store = pf_striping_new(grid, &(pf_striped_terms){.lay_out = lay_out,
                                                           .chooser = self,
                                                           .overhead_s = config->overhead_s}),
        .last_number = UINT32_MAX};
    for (size_t i = 0; self->client && i < config->members.count; i++)
        add_member(self, grid, &config->members.items[i], err);
    element->backing = &self->backing;
    pf_rse_listen(element->rse, PF_REPLICA_STORED, on_stored, self);
    pf_rse_listen(element->rse, PF_REPLICA_DROPPED, on_gone, self);
    /* A copy whose request was cancelled after it had arrived is never announced as stored. */
    pf_rse_listen(element->rse, PF_REPLICA_REAPING, on_gone, self);
    return self;
}

static void free_door(void *memory)
{
    door *self = memory;
    while (self->visits.head)
        g_free(pf_list_take(&self->visits));
    pf_striping_free(self->store);
    pf_dealer_clear(&self->dealer);
    g_free(self);
}

static void *open_doors(const pf_assembly *assembly, const void *config, pf_error *err)
{
    (void)config;
    const pf_grid *grid = pf_opened(assembly, &pf_transfer_component);
    GPtrArray *doors = g_ptr_array_new_with_free_func(free_door);
    for (pf_id id = 1; id <= grid->catalog->listed_rses; id++)
        if (pf_storages_at(grid->storages, id)->type == &pf_striped_storage)
            g_ptr_array_add(doors, open_door(grid, pf_storages_at(grid->storages, id), err));
    return doors;
}

const pf_component pf_doors_component = {.open = open_doors,
                                         .close = (GDestroyNotify)g_ptr_array_unref};
