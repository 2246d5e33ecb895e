/* A replica dump: its elements join the inventory, and the scenario reads it again when it runs. */
#include "formats/importer.h"
#include "formats/listings/replica_list.h"

typedef struct dump {
    pf_inventory *inventory;
    const char *path;
    pf_error *err;
} dump;

static bool add_location(void *context, const pf_listed_replica *replica)
{
    const dump *self = context;
    pf_id id = pf_inventory_add_rse(self->inventory, replica->location, self->path, self->err);
    if (id)
        pf_inventory_rse(self->inventory, id)->dumped_bytes += (double)replica->bytes;
    return id != PF_NONE;
}

static int survey(pf_inventory *inventory, const char *path, pf_log_account *account, pf_error *err)
{
    g_ptr_array_add(inventory->dumps, g_strdup(path));
    return pf_replica_list_read(path, true, add_location, &(dump){inventory, path, err}, account,
                                err);
}

static bool recognises(const char *path, const char *head)
{
    return head && pf_replica_list_is_at(path);
}

const pf_importer pf_dump_importer = {
    .table.name = "rucio-replicas", .is_vague = true, .recognises = recognises, .survey = survey};
