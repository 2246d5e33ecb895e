#include "engine/fair_share.h"

#include "base/heap.h"

#include <glib.h>
#include <math.h>

/* A load this little above capacity is rounding, not congestion. */
#define OVERLOAD (1 + 1e-12)
/* The level of a bundle that nothing limits: finite, so that sums of rates stay so. */
#define BOUNDLESS 1e30

typedef struct crossing crossing;

struct pf_share_resource {
    double capacity;
    double load;
    double level;     /* infinite unless the resource is full */
    crossing **users; /* by bundles that have flows */
    uint32_t user_count;
    uint32_t user_room;
    uint32_t id;
    bool shared;

    /* While solving: */
    bool involved;
    bool stale; /* its key among the levels is only a lower bound */
    double left;
    pf_heap_node rank;
};

struct crossing {
    pf_share_resource *resource;
    pf_bundle *bundle;
    uint32_t position; /* in resource->users */
};

struct pf_bundle {
    void *owner;
    pf_cap_node *caps;
    uint32_t flows;
    bool attached;
    bool involved;
    bool frozen;
    double ceiling; /* the least capacity on its way */
    double level;
    double load;
    size_t crossing_count;
    crossing crossings[];
};

struct pf_share {
    GPtrArray *resources;
    GPtrArray *bundles;
    GPtrArray *involved_resources;
    GPtrArray *involved_bundles;
    pf_heap levels;
};

static void free_resource(void *resource)
{
    g_free(((pf_share_resource *)resource)->users);
    g_free(resource);
}

pf_share *pf_share_new(void)
{
    pf_share *share = g_new(pf_share, 1);
    *share = (pf_share){.resources = g_ptr_array_new_with_free_func(free_resource),
                        .bundles = g_ptr_array_new_with_free_func(g_free),
                        .involved_resources = g_ptr_array_new(),
                        .involved_bundles = g_ptr_array_new()};
    return share;
}

void pf_share_free(pf_share *share)
{
    g_ptr_array_unref(share->resources);
    g_ptr_array_unref(share->bundles);
    g_ptr_array_unref(share->involved_resources);
    g_ptr_array_unref(share->involved_bundles);
    pf_heap_clear(&share->levels);
    g_free(share);
}

static void involve_bundle(pf_share *share, pf_bundle *bundle)
{
    if (!bundle->involved)
        g_ptr_array_add(share->involved_bundles, bundle);
    bundle->involved = true;
}

static void involve_resource(pf_share *share, pf_share_resource *resource)
{
    resource->involved = true;
    g_ptr_array_add(share->involved_resources, resource);
    for (uint32_t i = 0; i < resource->user_count; i++)
        involve_bundle(share, resource->users[i]->bundle);
}

static void find_ceiling(pf_bundle *bundle)
{
    bundle->ceiling = BOUNDLESS;
    for (size_t i = 0; i < bundle->crossing_count; i++)
        bundle->ceiling = MIN(bundle->ceiling, bundle->crossings[i].resource->capacity);
}

pf_share_resource *pf_share_add_resource(pf_share *share, double capacity, bool shared)
{
    pf_share_resource *resource = g_new(pf_share_resource, 1);
    *resource = (pf_share_resource){
        .capacity = capacity, .level = INFINITY, .id = share->resources->len, .shared = shared};
    g_ptr_array_add(share->resources, resource);
    return resource;
}

void pf_share_set_capacity(pf_share *share, pf_share_resource *resource, double capacity)
{
    resource->capacity = capacity;
    for (uint32_t i = 0; i < resource->user_count; i++) {
        find_ceiling(resource->users[i]->bundle);
        involve_bundle(share, resource->users[i]->bundle);
    }
}

pf_bundle *pf_share_add_bundle(pf_share *share, pf_share_resource *const *resources, size_t count,
                               void *owner)
{
    pf_bundle *bundle = g_malloc0(sizeof *bundle + count * sizeof(crossing));
    bundle->owner = owner;
    bundle->crossing_count = count;
    for (size_t i = 0; i < count; i++)
        bundle->crossings[i] = (crossing){resources[i], bundle, 0};
    g_ptr_array_add(share->bundles, bundle);
    return bundle;
}

static void attach(pf_bundle *bundle)
{
    for (size_t i = 0; i < bundle->crossing_count; i++) {
        crossing *use = &bundle->crossings[i];
        pf_share_resource *resource = use->resource;
        if (resource->user_count == resource->user_room) {
            resource->user_room = MAX(4, resource->user_room * 2);
            resource->users = g_renew(crossing *, resource->users, resource->user_room);
        }
        use->position = resource->user_count++;
        resource->users[use->position] = use;
    }
    find_ceiling(bundle);
    bundle->attached = true;
}

static void detach(pf_bundle *bundle)
{
    for (size_t i = 0; i < bundle->crossing_count; i++) {
        const crossing *use = &bundle->crossings[i];
        pf_share_resource *resource = use->resource;
        crossing *last = resource->users[--resource->user_count];
        last->position = use->position;
        resource->users[last->position] = last;
        if (!resource->user_count)
            resource->load = 0; /* sheds the rounding of all its sums */
    }
    bundle->attached = false;
}

void pf_share_add_flow(pf_share *share, pf_bundle *bundle, pf_cap_node *flow)
{
    if (!bundle->attached)
        attach(bundle);
    if (isfinite(flow->cap))
        pf_cap_tree_insert(&bundle->caps, flow);
    bundle->flows++;
    involve_bundle(share, bundle);
}

void pf_share_remove_flow(pf_share *share, pf_bundle *bundle, const pf_cap_node *flow)
{
    if (isfinite(flow->cap))
        pf_cap_tree_remove(&bundle->caps, flow);
    bundle->flows--;
    involve_bundle(share, bundle);
}

/* The bundle's flows, all together, at this level. */
static double demand(const pf_bundle *bundle, double level)
{
    pf_cap_total capped = pf_cap_tree_up_to(bundle->caps, level);
    return capped.sum + level * (bundle->flows - capped.count);
}

/* Of the flows not yet frozen at `level`: the sum of those that cannot rise, and the count of
 * those that can. */
static pf_cap_total split_at(const pf_share_resource *resource, double level)
{
    pf_cap_total total = {0, 0};
    for (uint32_t i = 0; i < resource->user_count; i++) {
        const pf_bundle *bundle = resource->users[i]->bundle;
        if (bundle->frozen)
            continue;
        if (bundle->ceiling <= level) {
            total.sum += demand(bundle, bundle->ceiling);
        } else {
            pf_cap_total capped = pf_cap_tree_up_to(bundle->caps, level);
            total.sum += capped.sum;
            total.count += bundle->flows - capped.count;
        }
    }
    return total;
}

/* The level at which the resource fills, no lower than `water`; infinity if it never does.
 * Demand is concave and piecewise linear in the level, so Newton's method lands below the answer
 * from anywhere, and then climbs to it exactly. */
static double filling_level(const pf_share_resource *resource, double water)
{
    double level = isfinite(resource->level) ? MAX(resource->level, water) : water;
    uint32_t rising = 0;
    for (bool is_guess = level > water;; is_guess = false) {
        pf_cap_total at = split_at(resource, level);
        if (!at.count && at.sum <= resource->left)
            return INFINITY;
        if (at.count == rising && !is_guess)
            return level;
        rising = at.count;
        double next = rising ? MAX((resource->left - at.sum) / rising, water) : water;
        if (next <= level && !is_guess)
            return level;
        level = next;
    }
}

static void freeze(pf_bundle *bundle, double level)
{
    bundle->frozen = true;
    bundle->level = MIN(level, bundle->ceiling);
    double load = demand(bundle, bundle->level);
    for (size_t i = 0; i < bundle->crossing_count; i++) {
        pf_share_resource *resource = bundle->crossings[i].resource;
        resource->load += load - bundle->load;
        resource->left -= load;
        resource->stale = true;
    }
    bundle->load = load;
}

/* Progressive filling over the involved resources, as if the others had no limit. */
static void fill(pf_share *share)
{
    GPtrArray *bundles = share->involved_bundles;
    for (size_t i = 0; i < bundles->len; i++)
        ((pf_bundle *)bundles->pdata[i])->frozen = false;
    for (size_t i = 0; i < share->involved_resources->len; i++) {
        pf_share_resource *resource = share->involved_resources->pdata[i];
        resource->left = resource->capacity;
        resource->stale = true;
        pf_heap_set(&share->levels, &resource->rank, 0, resource->id);
    }
    for (double water = 0; share->levels.count;) {
        pf_share_resource *resource =
            PF_CONTAINER(pf_heap_first(&share->levels), pf_share_resource, rank);
        if (resource->stale) {
            resource->stale = false;
            resource->level = filling_level(resource, water);
            pf_heap_set(&share->levels, &resource->rank, resource->level, resource->id);
            continue;
        }
        pf_heap_remove(&share->levels, &resource->rank);
        water = resource->level;
        for (uint32_t i = 0; isfinite(water) && i < resource->user_count; i++)
            if (!resource->users[i]->bundle->frozen)
                freeze(resource->users[i]->bundle, water);
    }
    for (size_t i = 0; i < bundles->len; i++)
        if (!((pf_bundle *)bundles->pdata[i])->frozen)
            freeze(bundles->pdata[i], INFINITY);
}

/* Involves each full or overfull resource that an involved bundle crosses, and its bundles in
 * turn. Returns whether there was any. */
static bool widen(pf_share *share)
{
    size_t before = share->involved_resources->len;
    for (size_t i = 0; i < share->involved_bundles->len; i++) {
        const pf_bundle *bundle = share->involved_bundles->pdata[i];
        for (size_t j = 0; j < bundle->crossing_count; j++) {
            pf_share_resource *resource = bundle->crossings[j].resource;
            if (!resource->involved && resource->shared &&
                (isfinite(resource->level) || resource->load > resource->capacity * OVERLOAD))
                involve_resource(share, resource);
        }
    }
    return share->involved_resources->len > before;
}

void pf_share_solve(pf_share *share, pf_share_listener listener, void *context)
{
    if (!share->involved_bundles->len)
        return;
    widen(share);
    do
        fill(share);
    while (widen(share));

    for (size_t i = 0; i < share->involved_resources->len; i++)
        ((pf_share_resource *)share->involved_resources->pdata[i])->involved = false;
    for (size_t i = 0; i < share->involved_bundles->len; i++) {
        pf_bundle *bundle = share->involved_bundles->pdata[i];
        bundle->involved = false;
        if (bundle->flows)
            listener(context, bundle->owner, bundle->caps, bundle->level);
        else
            detach(bundle);
    }
    g_ptr_array_set_size(share->involved_resources, 0);
    g_ptr_array_set_size(share->involved_bundles, 0);
}
