#include "baselines/gridsim/stations.h"

#include "base/containers/spares.h"

/* Equal items that follow each other share a record, so that a whole file can wait in one. */
typedef struct pf_batch {
    pf_item item;
    uint64_t count;
    pf_heap_node place;
} pf_batch;

/* A resource's line, and its port at either end. */
typedef struct outlets {
    pf_station stations[3];
} outlets;

struct pf_stations {
    GHashTable *by_resource;
    pf_heap timers;
    uint64_t events;
    size_t batches;
    pf_spares spares;
};

static void let_go(pf_sender *sender)
{
    if (!--sender->holds)
        g_free(sender);
}

void pf_sender_leave(pf_sender *sender)
{
    sender->is_gone = true;
    let_go(sender);
}

static pf_batch *first_batch(const pf_station *station)
{
    return station->waiting.count ? PF_CONTAINER(pf_heap_first(&station->waiting), pf_batch, place)
                                  : NULL;
}

static void drop(pf_stations *stations, pf_station *station, pf_batch *batch)
{
    pf_heap_remove(&station->waiting, &batch->place);
    if (station->newest == batch)
        station->newest = NULL;
    let_go(batch->item.sender);
    stations->batches--;
    pf_spares_give(&stations->spares, batch);
}

static void free_outlets(void *resource, void *memory, void *stations)
{
    (void)resource;
    outlets *own = memory;
    for (size_t i = 0; i < G_N_ELEMENTS(own->stations); i++) {
        for (pf_batch *batch; (batch = first_batch(&own->stations[i]));)
            drop(stations, &own->stations[i], batch);
        pf_heap_clear(&own->stations[i].waiting);
    }
    g_free(own);
}

pf_stations *pf_stations_new(void)
{
    pf_stations *stations = g_new0(pf_stations, 1);
    stations->by_resource = g_hash_table_new(NULL, NULL);
    return stations;
}

void pf_stations_free(pf_stations *stations)
{
    pf_heap_clear(&stations->timers);
    g_hash_table_foreach(stations->by_resource, free_outlets, stations);
    g_hash_table_unref(stations->by_resource);
    pf_spares_clear(&stations->spares);
    g_free(stations);
}

pf_station *pf_stations_find(pf_stations *stations, pf_resource *resource, pf_station_kind kind,
                             unsigned entry)
{
    outlets *own = g_hash_table_lookup(stations->by_resource, resource);
    if (!own) {
        own = g_new0(outlets, 1);
        g_hash_table_insert(stations->by_resource, resource, own);
    }
    pf_station *station = &own->stations[kind == PF_STATION_LINE ? 2 : entry];
    station->kind = kind;
    station->resource = resource;
    return station;
}

static void start_timer(pf_stations *stations, pf_station *station, double bytes, double now_s)
{
    double wait_s = station->kind == PF_STATION_LINE ? station->resource->latency_s
                                                     : bytes / station->resource->capacity;
    pf_heap_set(&stations->timers, &station->timer, now_s + wait_s, stations->events++);
}

void pf_stations_enter(pf_stations *stations, pf_station *station, pf_item item, uint64_t count,
                       double stamp, double now_s)
{
    if (!station->waiting.count)
        start_timer(stations, station, station->kind == PF_STATION_EAGER_PORT ? 0 : item.bytes,
                    now_s);
    pf_batch *batch = station->newest;
    if (batch && batch->item.sender == item.sender && batch->item.bytes == item.bytes &&
        batch->item.stage == item.stage && pf_heap_key(&station->waiting, &batch->place) == stamp) {
        batch->count += count;
        return;
    }
    batch = station->newest = pf_spares_take(&stations->spares, sizeof *batch);
    *batch = (pf_batch){.item = item, .count = count};
    item.sender->holds++;
    stations->batches++;
    pf_heap_set(&station->waiting, &batch->place, stamp, stations->events++);
}

double pf_stations_next_s(const pf_stations *stations)
{
    return pf_heap_first_key(&stations->timers);
}

bool pf_stations_release(pf_stations *stations, pf_item *out, double now_s)
{
    pf_station *station = PF_CONTAINER(pf_heap_first(&stations->timers), pf_station, timer);
    pf_heap_remove(&stations->timers, &station->timer);
    pf_batch *batch;
    while ((batch = first_batch(station)) && batch->item.sender->is_gone)
        drop(stations, station, batch);
    if (!batch)
        return false;
    *out = batch->item;
    station->released_stamp = pf_heap_first_key(&station->waiting);
    if (!--batch->count)
        drop(stations, station, batch);
    if (station->waiting.count)
        start_timer(stations, station, out->bytes, now_s);
    return true;
}

size_t pf_stations_batches(const pf_stations *stations)
{
    return stations->batches;
}
