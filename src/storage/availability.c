#include "storage/availability.h"

/* An element and its host may take turns being down for ever. */
enum { MOST_FUTILE_TURNS = 100000 };

static void wake(void *actor)
{
    pf_actor_wake(actor);
}

void pf_storage_wake_on_outages(const pf_storage *storage, pf_actor *actor)
{
    pf_resource_watch(storage->ports[PF_WRITE], wake, actor);
    pf_resource_watch(storage->host->resource, wake, actor);
}

void pf_vigil_keep(pf_vigil *vigil, pf_engine *engine, const pf_storage *storage, bool has_work)
{
    bool waits = has_work && pf_storage_is_down(storage) && !pf_storage_is_down_for_ever(storage);
    bool is_host_down = pf_resource_is_down(storage->host->resource);
    vigil->futile_turns = waits ? vigil->futile_turns + (is_host_down != vigil->was_host_down) : 0;
    vigil->was_host_down = is_host_down;
    bool holds = waits && vigil->futile_turns < MOST_FUTILE_TURNS;
    if (holds && !vigil->holds_engine)
        pf_engine_hold(engine);
    else if (!holds && vigil->holds_engine)
        pf_engine_release(engine);
    vigil->holds_engine = holds;
}
