#include "storage/storages.h"

#include "catalog/rse.h"
#include "storage/availability.h"
#include "storage/disk/disk.h"

#include <math.h>

static const pf_option rse_options[] = {
    {PF_KEY(pf_rse_config, name, PF_OPT_TEXT), .required = true,
     .help = "The storage element's name."},
    {PF_KEY(pf_rse_config, host, PF_OPT_TEXT), .names = PF_NAMES_HOST, .required = true,
     .help = "The host of the platform that it is on."},
    {PF_KEY(pf_rse_config, endpoint, PF_OPT_TEXT),
     .help = "The server through which FTS reaches it. Elements with the same endpoint share FTS's "
             "limits. If left out, the element's name."},
    {PF_QUANTITY("capacity", pf_rse_config, capacity_bytes, PF_UNIT_BYTES), .unlimited = true,
     .fallback = "unlimited", .help = "Its space. A transfer that does not fit fails."},
    {PF_QUANTITY("used", pf_rse_config, used_bytes, PF_UNIT_BYTES), .fallback = "0",
     .help = "Space that other data takes from the start."},
    {PF_QUANTITY("min_free", pf_rse_config, min_free_bytes, PF_UNIT_BYTES), .fallback = "0",
     .help = "The reaper deletes unlocked replicas while less than this is free: Rucio's "
             "MinFreeSpace."},
    {PF_QUANTITY("max_space", pf_rse_config, max_space_bytes, PF_UNIT_BYTES), .unlimited = true,
     .fallback = "unlimited",
     .help = "Rules of ordinary accounts may not fill it beyond this: Rucio's MaxSpaceAvailable."},
    {PF_KEY(pf_rse_config, access_latency, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_SECONDS,
     .fallback = "0s", .occasion = PF_ON_READS,
     .help = "Drawn for each transfer from it, which holds its slot meanwhile and moves nothing."},
    {PF_QUANTITY("checksum_time", pf_rse_config, checksum_s, PF_UNIT_SECONDS), .fallback = "0s",
     .occasion = PF_ON_WRITES,
     .help = "The time that each transfer to it holds its slot after the last byte, to verify and "
             "close the file."},
    {PF_QUANTITY("checksum_rate", pf_rse_config, checksum_rate, PF_UNIT_RATE), .positive = true,
     .unlimited = true, .fallback = "unlimited", .occasion = PF_ON_WRITES,
     .help = "The rate at which it reads each new file again for its checksum. That time is added "
             "to checksum_time."},
    {PF_QUANTITY("window", pf_rse_config, window_bytes, PF_UNIT_BYTES), .positive = true,
     .unlimited = true, .needs = "/network=tcp", .occasion = PF_ON_WRITES,
     .help =
         "The most that a stream to it moves in one round trip, under the network model tcp. If "
         "left out, network.window."},
    {PF_KEY(pf_rse_config, region, PF_OPT_TEXT),
     .help = "The cloud region that it is in. What leaves that is billed. A bucket needs one."},
    {PF_KEY(pf_rse_config, eviction, PF_OPT_SECTION), .table = &pf_eviction_table, .fallback = "{}",
     .help = "Which file goes first when room is needed here, for the reaper, a site's cache, a "
             "cold tier or a tape's buffer: a policy's name, or an object."},
    {PF_KEY(pf_rse_config, attributes, PF_OPT_ATTRIBUTES),
     .help = "Labels for RSE expressions, such as a tier. Some have Rucio's meaning, such as "
             "greedyDeletion."},
    {0}};

static void check_rse(const pf_section *section, pf_error *err)
{
    const pf_rse_config *config = section->values;
    if (config->used_bytes > config->capacity_bytes)
        pf_fail(err, "%s: \"used\" (%s) is more than \"capacity\" (%s); lower it", section->where,
                pf_quantity_label(config->used_bytes, PF_UNIT_BYTES).text,
                pf_quantity_label(config->capacity_bytes, PF_UNIT_BYTES).text);
}

const pf_table pf_rse_table = {.options = rse_options,
                               .size = sizeof(pf_rse_config),
                               .selector = "type",
                               .default_variant = "disk",
                               .check = check_rse};

static const pf_option unlisted_options[] = {
    {PF_QUANTITY("capacity", pf_unlisted_config, capacity_bytes, PF_UNIT_BYTES), .unlimited = true,
     .fallback = "unlimited",
     .help = "The space of each unlisted endpoint. A transfer that does not fit fails."},
    {PF_KEY(pf_unlisted_config, access_latency, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_SECONDS,
     .fallback = "0s",
     .help =
         "Drawn for each transfer from an unlisted endpoint, which holds its slot meanwhile and "
         "moves nothing."},
    {PF_QUANTITY("bandwidth", pf_unlisted_config, bandwidth, PF_UNIT_RATE), .positive = true,
     .help = "An endpoint that the platform lacks becomes a new host, whose links NAME_in and "
             "NAME_out have this bandwidth. If left out, such an endpoint is an error."},
    {PF_QUANTITY("latency", pf_unlisted_config, latency_s, PF_UNIT_SECONDS), .fallback = "0s",
     .needs = "bandwidth", .help = "The latency of each link of such a new host."},
    {0}};

const pf_table pf_unlisted_table = {.options = unlisted_options,
                                    .size = sizeof(pf_unlisted_config),
                                    .selector = "type",
                                    .default_variant = "disk"};

struct pf_storages {
    const pf_platform *platform;
    pf_storage_context context;
    GPtrArray *by_rse;
    GHashTable *endpoints; /* by name */
    pf_section unlisted;
};

static void free_storage(void *memory)
{
    pf_storage *storage = memory;
    if (!storage)
        return;
    if (storage->type->close)
        storage->type->close(storage);
    pf_resource_free(storage->ports[PF_READ]);
    pf_resource_free(storage->ports[PF_WRITE]);
    g_free(storage);
}

static void free_endpoint(void *endpoint)
{
    g_ptr_array_unref(((pf_endpoint *)endpoint)->members);
    g_free(endpoint);
}

static void on_registered(void *context, pf_id replica)
{
    const pf_storages *self = context;
    const pf_catalog *catalog = self->context.catalog;
    pf_storage *storage = pf_storages_at(self, pf_replica_at(catalog, replica)->rse);
    storage->peak_bytes = MAX(storage->peak_bytes, storage->rse->used_bytes);
    /* What is there at the start was written before any outage. */
    storage->births_in_outages += *catalog->now_s > 0 && pf_storage_is_down(storage);
}

static bool is_down(const void *storages, pf_id rse)
{
    return pf_storage_is_down(pf_storages_at(storages, rse));
}

pf_storages *pf_storages_new(const pf_platform *platform, const pf_storage_context *context)
{
    pf_storages *storages = g_new(pf_storages, 1);
    *storages = (pf_storages){platform,
                              *context,
                              g_ptr_array_new_with_free_func(free_storage),
                              g_hash_table_new_full(g_str_hash, g_str_equal, NULL, free_endpoint),
                              {0}};
    g_ptr_array_add(storages->by_rse, NULL);
    context->catalog->is_down = is_down;
    context->catalog->storages = storages;
    pf_catalog_listen(context->catalog, PF_REPLICA_REGISTERED, on_registered, storages);
    return storages;
}

void pf_storages_set_unlisted(pf_storages *storages, const pf_section *config)
{
    storages->unlisted = *config;
}

const pf_unlisted_config *pf_storages_unlisted(const pf_storages *storages)
{
    return storages->unlisted.values;
}

void pf_storages_free(pf_storages *storages)
{
    g_ptr_array_unref(storages->by_rse);
    g_hash_table_unref(storages->endpoints);
    g_free(storages);
}

static pf_storage *add(pf_storages *storages, const pf_rse_config *common, const pf_host *host,
                       const pf_storage_type *type, const void *options, pf_error *err)
{
    const pf_setting *name = &common->name;
    pf_rse *rse = pf_catalog_add_rse(storages->context.catalog, name->text, &common->attributes);
    if (!rse) {
        pf_fail(err,
                "%s: \"%s\" cannot be added; use each name once, for at most %d storage elements",
                name->where, name->text, PF_MAX_RSES);
        return NULL;
    }
    pf_storage *storage = g_new(pf_storage, 1);
    *storage = (pf_storage){
        .type = type,
        .rse = rse,
        .host = host,
        .access_latency = common->access_latency,
        .latencies = pf_random_stream(storages->context.seed, rse->name, "access latency"),
        .stream_rate = {{.constant = INFINITY}, {.constant = INFINITY}},
        .checksum_s = common->checksum_s,
        .checksum_s_per_byte = common->checksum_rate > 0 ? 1 / common->checksum_rate : 0,
        .stream_rates = {pf_random_stream(storages->context.seed, rse->name, "read rate"),
                         pf_random_stream(storages->context.seed, rse->name, "write rate")},
        .region = common->region,
        .learned = {.element = rse->name,
                    .speedup = 1,
                    .random = pf_random_stream(storages->context.seed, rse->name, "residuals")},
        .ports = {pf_resource_new_port(rse->name, false, INFINITY),
                  pf_resource_new_port(rse->name, true, INFINITY)}};
    g_ptr_array_add(storages->by_rse, storage);
    storage->ports[PF_WRITE]->window_bytes = common->window_bytes > 0 ? common->window_bytes : 0;
    rse->capacity_bytes = pf_whole_bytes(common->capacity_bytes);
    rse->used_bytes = rse->untracked_bytes = llround(common->used_bytes);
    if (type->open(storage, options, &storages->context, err) < 0)
        return NULL;
    for (int direction = PF_READ; direction <= PF_WRITE; direction++) {
        const pf_distribution *cap = &storage->stream_rate[direction];
        double rate = cap->law ? pf_distribution_mean(cap) : cap->constant;
        storage->ports[direction]->lone_rate = isfinite(rate) ? storage->learned.speedup * rate : 0;
    }
    return storage;
}

static void join_endpoint(pf_storages *storages, pf_storage *storage, const char *name)
{
    pf_endpoint *endpoint = g_hash_table_lookup(storages->endpoints, name);
    if (endpoint) {
        storage->endpoint = ((pf_storage *)endpoint->members->pdata[0])->endpoint = endpoint;
    } else {
        endpoint = g_memdup2(&(pf_endpoint){name, g_ptr_array_new()}, sizeof *endpoint);
        g_hash_table_insert(storages->endpoints, (char *)name, endpoint);
    }
    g_ptr_array_add(endpoint->members, storage);
}

void pf_storages_add(pf_storages *storages, const pf_section *config, pf_error *err)
{
    const pf_rse_config *values = config->values;
    const pf_host *host = pf_platform_find_host(storages->platform, values->host.text);
    pf_storage *storage = add(storages, values, host, PF_VARIANT(config, pf_storage_type),
                              config->variant_values, err);
    if (!storage)
        return;
    storage->config = config;
    pf_rse *rse = storage->rse;
    rse->eviction = PF_VARIANT(&values->eviction, pf_eviction_policy);
    rse->eviction_options = values->eviction.variant_values;
    rse->min_free_bytes = llround(values->min_free_bytes);
    rse->max_space_bytes = pf_whole_bytes(values->max_space_bytes);
    join_endpoint(storages, storage, values->endpoint.text ? values->endpoint.text : rse->name);
}

pf_storage *pf_storages_add_plain(pf_storages *storages, const pf_setting *name,
                                  const pf_host *host, const char *disk, bool is_unlimited,
                                  pf_error *err)
{
    double bandwidth = is_unlimited ? INFINITY : NAN;
    const pf_disk_config config = {.bandwidths = {bandwidth, bandwidth},
                                   .is_sink = is_unlimited,
                                   .speedup = 1,
                                   .scalings = {1, 1},
                                   .stream_rate.constant = INFINITY,
                                   .disk = {is_unlimited ? NULL : disk, name->where}};
    return add(storages, &(pf_rse_config){.name = *name, .capacity_bytes = INFINITY}, host,
               &pf_disk_storage, &config, err);
}

pf_storage *pf_storages_add_unlisted(pf_storages *storages, const pf_setting *name,
                                     const pf_host *host, pf_error *err)
{
    const pf_unlisted_config *given = storages->unlisted.values;
    const pf_rse_config common = {.name = *name,
                                  .capacity_bytes = given->capacity_bytes,
                                  .access_latency = given->access_latency};
    return add(storages, &common, host, PF_VARIANT(&storages->unlisted, pf_storage_type),
               storages->unlisted.variant_values, err);
}

pf_storage *pf_storages_add_sink(pf_storages *storages, const pf_setting *name, const pf_host *host,
                                 pf_error *err)
{
    pf_storage *sink = pf_storages_add_plain(storages, name, host, NULL, true, err);
    if (!sink)
        return NULL;
    sink->is_client = true;
    sink->learned.element = host->name;
    /* A host's clients share one load, but not with an element that has the host's name. */
    const pf_storage *namesake = pf_storages_find(storages, host->name);
    if (!namesake || !namesake->config)
        sink->learned.place = host->name;
    return sink;
}

pf_storage *pf_storages_at(const pf_storages *storages, pf_id rse)
{
    return storages->by_rse->pdata[rse];
}

pf_storage *pf_storages_find(const pf_storages *storages, const char *name)
{
    const pf_rse *rse = pf_catalog_find_rse(storages->context.catalog, name);
    return rse ? pf_storages_at(storages, rse->id) : NULL;
}
