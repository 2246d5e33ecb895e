#include "network/profiles.h"

#include "base/containers/heap.h"

typedef struct player {
    pf_profile_cursor cursor;
    pf_profile_target target;
    GPtrArray *resources; /* both directions of a split-duplex link */
    pf_heap_node next;
    size_t index;
    bool is_blocking;
} player;

struct pf_profiles {
    pf_network *network;
    player *players;
    size_t count;
    pf_heap changes;
};

static void schedule(pf_profiles *profiles, player *profile)
{
    pf_profile_advance(&profile->cursor);
    pf_heap_set(&profiles->changes, &profile->next, profile->cursor.time_s, profile->index);
}

static void apply(pf_network *network, const player *profile, pf_resource *resource, double value)
{
    if ((profile->target == PF_PROFILE_LATENCY && resource->has_set_latency) ||
        (profile->target == PF_PROFILE_BANDWIDTH && resource->has_set_bandwidth))
        return;
    if (profile->target == PF_PROFILE_LATENCY) {
        pf_network_set_latency(network, resource, value);
        return;
    }
    if (profile->target == PF_PROFILE_BANDWIDTH && value > 0)
        pf_network_set_capacity(network, resource, value);
    if (value <= 0 && !profile->is_blocking)
        pf_network_block(network, resource, !pf_profile_will_be_positive(&profile->cursor));
    else if (value > 0 && profile->is_blocking)
        pf_network_unblock(network, resource);
}

static double step(void *context, double now_s)
{
    pf_profiles *profiles = context;
    while (pf_heap_first_key(&profiles->changes) <= now_s) {
        player *profile = PF_CONTAINER(pf_heap_first(&profiles->changes), player, next);
        double value = profile->cursor.value;
        schedule(profiles, profile);
        for (size_t i = 0; i < profile->resources->len; i++)
            apply(profiles->network, profile, profile->resources->pdata[i], value);
        profile->is_blocking = value <= 0;
    }
    return pf_heap_first_key(&profiles->changes);
}

static void find_resources(GPtrArray *resources, const pf_platform *platform,
                           const pf_platform_profile *source, pf_error *err)
{
    const pf_setting name = {source->element, source->where};
    if (source->target != PF_PROFILE_HOST_STATE) {
        pf_platform_require_link(platform, &name, resources, err);
        return;
    }
    const pf_host *host = pf_platform_require_host(platform, &name, err);
    if (host)
        g_ptr_array_add(resources, host->resource);
}

int pf_profiles_start(pf_profiles **out, pf_engine *engine, const pf_platform *platform,
                      pf_network *network, uint64_t seed, pf_error *err)
{
    static const char *const purposes[] = {[PF_PROFILE_BANDWIDTH] = "bandwidth profile",
                                           [PF_PROFILE_LATENCY] = "latency profile",
                                           [PF_PROFILE_LINK_STATE] = "link state profile",
                                           [PF_PROFILE_HOST_STATE] = "host state profile"};
    const GArray *sources = pf_platform_source(platform)->profiles;
    pf_profiles *profiles = *out = g_new(pf_profiles, 1);
    *profiles = (pf_profiles){
        .network = network, .players = g_new(player, sources->len), .count = sources->len};
    size_t before = err->count;
    for (size_t i = 0; i < profiles->count; i++) {
        const pf_platform_profile *source = &g_array_index(sources, pf_platform_profile, i);
        player *profile = &profiles->players[i];
        *profile = (player){
            .cursor = {.profile = source->profile,
                       .random = pf_random_stream(seed, source->element, purposes[source->target])},
            .target = source->target,
            .resources = g_ptr_array_new(),
            .index = i};
        find_resources(profile->resources, platform, source, err);
        schedule(profiles, profile);
    }
    pf_actor_spawn(engine, "profiles", PF_ACTOR_FOLLOWS, step, profiles);
    return pf_error_since(err, before);
}

void pf_profiles_free(pf_profiles *profiles)
{
    for (size_t i = 0; i < profiles->count; i++)
        g_ptr_array_unref(profiles->players[i].resources);
    g_free(profiles->players);
    pf_heap_clear(&profiles->changes);
    g_free(profiles);
}
