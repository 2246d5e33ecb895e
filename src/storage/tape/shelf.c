/* The cartridges, and where each file lies. */
#include "storage/tape/state.h"

pf_cartridge *pf_cartridge_at(const pf_tape *tape, pf_id id)
{
    return tape->cartridges->pdata[id - 1];
}

pf_id pf_tape_cartridge(pf_tape *tape, const char *label)
{
    char fresh[24];
    for (guint number = tape->cartridges->len + 1; !label; number++) {
        g_snprintf(fresh, sizeof fresh, "T%05u", number);
        label = pf_names_find(tape->labels, fresh) ? NULL : fresh;
    }
    pf_id id = pf_names_add(tape->labels, label);
    if (id > tape->cartridges->len) {
        const pf_cartridge added = {.line = {.direction = PF_READ, .left_s = -G_MAXDOUBLE},
                                    .id = id,
                                    .label = pf_names_text(tape->labels, id)};
        g_ptr_array_add(tape->cartridges, g_memdup2(&added, sizeof added));
    }
    return id;
}

int64_t pf_cartridge_append(pf_cartridge *cartridge, int64_t bytes)
{
    cartridge->content_bytes += bytes;
    cartridge->fill_bytes += bytes;
    return cartridge->fill_bytes - bytes;
}

static pf_id location_id(const pf_tape *tape, pf_id file)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(tape->locations_by_file, GUINT_TO_POINTER(file)));
}

pf_location *pf_location_find(const pf_tape *tape, pf_id file)
{
    pf_id id = location_id(tape, file);
    return id ? pf_pool_at(&tape->locations, id) : NULL;
}

pf_id pf_tape_cartridge_of(const pf_tape *tape, pf_id file)
{
    const pf_location *location = pf_location_find(tape, file);
    return location ? location->cartridge : PF_NONE;
}

/* As on real tape, its space is not used again. */
static void forget(void *context, pf_id file)
{
    pf_tape *tape = context;
    pf_id id =
        pf_ties_of(tape->context.catalog, file).was_on_tape ? location_id(tape, file) : PF_NONE;
    if (!id)
        return;
    const pf_location *location = pf_pool_at(&tape->locations, id);
    if (location->cartridge)
        pf_cartridge_at(tape, location->cartridge)->content_bytes -=
            pf_file_at(tape->context.catalog, file)->bytes;
    if (location->copy)
        pf_buffer_disown(tape, location->copy);
    pf_pool_release(&tape->locations, id);
    g_hash_table_remove(tape->locations_by_file, GUINT_TO_POINTER(file));
}

pf_location *pf_location_add(pf_tape *tape, pf_id file)
{
    forget(tape, file);
    pf_ties_to_change(tape->context.catalog, file)->was_on_tape = true;
    pf_id id = pf_pool_take(&tape->locations);
    g_hash_table_insert(tape->locations_by_file, GUINT_TO_POINTER(file), GUINT_TO_POINTER(id));
    return pf_pool_at(&tape->locations, id);
}

void pf_tape_shelve(pf_tape *tape, pf_id file, pf_id cartridge, int64_t offset)
{
    int64_t bytes = pf_file_at(tape->context.catalog, file)->bytes;
    *pf_location_add(tape, file) = (pf_location){.cartridge = cartridge, .offset = offset};
    pf_cartridge *on = pf_cartridge_at(tape, cartridge);
    on->content_bytes += bytes;
    on->fill_bytes = MAX(on->fill_bytes, offset + bytes);
}

static pf_cartridge *loose_cartridge(pf_tape *tape, int64_t bytes)
{
    if (!tape->loose || (double)(tape->loose->fill_bytes + bytes) > tape->specs.capacity_bytes)
        tape->loose = pf_cartridge_at(tape, pf_tape_cartridge(tape, NULL));
    return tape->loose;
}

void pf_shelf_locate(pf_tape *tape, pf_copy *copy, const pf_location *location)
{
    if (location) {
        copy->cartridge = pf_cartridge_at(tape, location->cartridge);
        copy->offset = location->offset;
    } else {
        copy->cartridge = loose_cartridge(tape, copy->bytes);
        copy->offset = pf_cartridge_append(copy->cartridge, copy->bytes);
    }
}

static void on_registered(void *context, pf_id replica)
{
    pf_tape *tape = context;
    pf_id file = pf_replica_at(tape->context.catalog, replica)->file;
    if (location_id(tape, file))
        return;
    const pf_cartridge *cartridge =
        loose_cartridge(tape, pf_file_at(tape->context.catalog, file)->bytes);
    pf_tape_shelve(tape, file, cartridge->id, cartridge->fill_bytes);
}

static void on_replica_gone(void *tape, pf_id replica)
{
    forget(tape, pf_replica_at(((pf_tape *)tape)->context.catalog, replica)->file);
}

static void on_lost(void *context, pf_id replica)
{
    pf_tape *tape = context;
    on_replica_gone(tape, replica);
    tape->has_losses = tape->has_losses || tape->open_reads;
    if (tape->has_losses)
        pf_tape_reconsider(tape);
}

static void free_cartridge(void *memory)
{
    pf_cartridge *cartridge = memory;
    pf_copies_free(&cartridge->held);
    pf_copies_free(&cartridge->line.queue);
    g_free(cartridge);
}

void pf_shelf_open(pf_tape *tape)
{
    tape->cartridges = g_ptr_array_new_with_free_func(free_cartridge);
    tape->labels = pf_names_new();
    tape->locations.record_size = sizeof(pf_location);
    tape->locations_by_file = g_hash_table_new(NULL, NULL);
    pf_catalog *catalog = tape->context.catalog;
    pf_rse_listen(tape->storage->rse, PF_REPLICA_REGISTERED, on_registered, tape);
    pf_rse_listen(tape->storage->rse, PF_REPLICA_REAPING, on_replica_gone, tape);
    pf_rse_listen(tape->storage->rse, PF_REPLICA_LOST, on_lost, tape);
    pf_catalog_listen(catalog, PF_FILE_LEAVING, forget, tape);
}

void pf_shelf_close(pf_tape *tape)
{
    g_ptr_array_unref(tape->cartridges);
    pf_names_free(tape->labels);
    pf_pool_clear(&tape->locations);
    g_hash_table_unref(tape->locations_by_file);
}
