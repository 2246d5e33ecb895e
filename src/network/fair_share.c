#include "network/fair_share.h"

#include "base/containers/heap.h"

#include <glib.h>

/* A load this close to capacity is equal to it, but for rounding. */
#define ROUNDING 1e-12
/* The level of a bundle that nothing limits: finite, so that sums of rates stay so. */
#define BOUNDLESS 1e30
/* A running sum of loads is added up afresh after this many changes, before its rounding shows. */
enum { CHANGES_BETWEEN_SUMS = 4096 };

typedef struct crossing {
    pf_share_resource *resource;
    uint32_t position; /* among the resource's users */
} crossing;

struct pf_share_resource {
    double capacity;
    double load;
    double level; /* infinite unless the resource is full */
    /* The bundles that have flows here. Their levels stand side by side, to be scanned quickly. */
    pf_bundle **users;
    double *user_levels;
    uint32_t user_count;
    uint32_t user_room;
    uint32_t changes;
    uint32_t id;
    pf_heap_node rank; /* among the unsettled */
    bool shared;
    void *owner;
};

struct pf_bundle {
    double level; /* the rate of its fastest flow, over its weight */
    double load;
    double ceiling;     /* the level of the least capacity on its way, or of its greatest cap */
    double least_cap;   /* as a level */
    double cap_a_level; /* turns a level into the cap that it reaches */
    pf_bundle_shape shape;
    uint32_t flows;
    uint32_t crossing_count;
    bool is_attached;
    bool is_changed;
    pf_bundle *next_changed;
    pf_cap_node *caps;
    void *owner;
    crossing crossings[];
};

/* A bundle that the resource being settled may hold back, and the level that all else allows it. */
typedef struct candidate {
    pf_bundle *bundle;
    double limit;
} candidate;

struct pf_share {
    GPtrArray *resources;
    GPtrArray *bundles;
    pf_bundle *changed; /* a chain */
    pf_heap unsettled;
    candidate *candidates; /* with room for the users of any resource */
    uint32_t candidate_count;
    uint32_t candidate_room;
};

static void free_resource(void *memory)
{
    pf_share_resource *resource = memory;
    g_free(resource->users);
    g_free(resource->user_levels);
    g_free(resource);
}

pf_share *pf_share_new(void)
{
    pf_share *share = g_new(pf_share, 1);
    *share = (pf_share){.resources = g_ptr_array_new_with_free_func(free_resource),
                        .bundles = g_ptr_array_new_with_free_func(g_free)};
    return share;
}

void pf_share_free(pf_share *share)
{
    g_ptr_array_unref(share->resources);
    g_ptr_array_unref(share->bundles);
    pf_heap_clear(&share->unsettled);
    g_free(share->candidates);
    g_free(share);
}

static void note_change(pf_share *share, pf_bundle *bundle)
{
    if (bundle->is_changed)
        return;
    bundle->is_changed = true;
    bundle->next_changed = share->changed;
    share->changed = bundle;
}

static bool is_settled(const pf_share_resource *resource)
{
    double excess = resource->load - resource->capacity;
    return !resource->shared ||
           (isinf(resource->level) ? excess : fabs(excess)) <= resource->capacity * ROUNDING;
}

/* The lowest go first, since what they decide holds for those above. `level` is where one that was
 * not full has filled. */
static void review(pf_share *share, pf_share_resource *resource, double level)
{
    if (!resource->rank.position && !is_settled(resource))
        pf_heap_set(&share->unsettled, &resource->rank,
                    isinf(resource->level) ? level : resource->level, resource->id);
}

static void add_up_load(pf_share_resource *resource)
{
    resource->load = 0;
    resource->changes = 0;
    for (uint32_t i = 0; i < resource->user_count; i++)
        resource->load += resource->users[i]->load;
}

pf_share_resource *pf_share_add_resource(pf_share *share, double capacity, bool shared, void *owner)
{
    pf_share_resource *resource = g_new(pf_share_resource, 1);
    *resource = (pf_share_resource){.capacity = capacity,
                                    .level = INFINITY,
                                    .id = share->resources->len,
                                    .shared = shared,
                                    .owner = owner};
    g_ptr_array_add(share->resources, resource);
    return resource;
}

void pf_share_set_capacity(pf_share *share, pf_share_resource *resource, double capacity)
{
    resource->capacity = capacity;
    resource->changes = CHANGES_BETWEEN_SUMS; /* the old rounding may be large beside it */
    for (uint32_t i = 0; i < resource->user_count; i++)
        note_change(share, resource->users[i]);
}

pf_bundle *pf_share_add_bundle(pf_share *share, pf_share_resource *const *resources, size_t count,
                               void *owner)
{
    pf_bundle *bundle = g_malloc0(sizeof *bundle + count * sizeof(crossing));
    bundle->owner = owner;
    bundle->shape = PF_PLAIN_SHAPE;
    bundle->cap_a_level = 1;
    bundle->crossing_count = (uint32_t)count;
    for (size_t i = 0; i < count; i++)
        bundle->crossings[i].resource = resources[i];
    g_ptr_array_add(share->bundles, bundle);
    return bundle;
}

void pf_share_reshape(pf_share *share, pf_bundle *bundle, pf_bundle_shape shape)
{
    bundle->shape = shape;
    bundle->cap_a_level = shape.weight / shape.pace;
    if (bundle->is_attached)
        note_change(share, bundle);
}

static void make_room(pf_share *share, pf_share_resource *resource)
{
    resource->user_room = MAX(4, resource->user_room * 2);
    resource->users = g_renew(pf_bundle *, resource->users, resource->user_room);
    resource->user_levels = g_renew(double, resource->user_levels, resource->user_room);
    share->candidate_room = MAX(share->candidate_room, resource->user_room);
    share->candidates = g_renew(candidate, share->candidates, share->candidate_room);
}

static void attach(pf_share *share, pf_bundle *bundle)
{
    for (uint32_t i = 0; i < bundle->crossing_count; i++) {
        pf_share_resource *resource = bundle->crossings[i].resource;
        if (resource->user_count == resource->user_room)
            make_room(share, resource);
        bundle->crossings[i].position = resource->user_count;
        resource->users[resource->user_count++] = bundle;
    }
    bundle->is_attached = true;
}

static void detach(pf_bundle *bundle)
{
    for (uint32_t i = 0; i < bundle->crossing_count; i++) {
        pf_share_resource *resource = bundle->crossings[i].resource;
        uint32_t hole = bundle->crossings[i].position;
        uint32_t last = --resource->user_count;
        resource->users[hole] = resource->users[last];
        resource->user_levels[hole] = resource->user_levels[last];
        crossing *moved = resource->users[hole]->crossings;
        while (moved->resource != resource || moved->position != last)
            moved++;
        moved->position = hole;
        bundle->crossings[i].position = UINT32_MAX;
        if (!resource->user_count)
            add_up_load(resource);
    }
    bundle->is_attached = false;
}

void pf_share_add_flow(pf_share *share, pf_bundle *bundle, pf_cap_node *flow)
{
    if (!bundle->is_attached)
        attach(share, bundle);
    if (isfinite(flow->cap))
        pf_cap_tree_insert(&bundle->caps, flow);
    bundle->flows++;
    note_change(share, bundle);
}

void pf_share_remove_flow(pf_share *share, pf_bundle *bundle, const pf_cap_node *flow)
{
    if (isfinite(flow->cap))
        pf_cap_tree_remove(&bundle->caps, flow);
    bundle->flows--;
    note_change(share, bundle);
}

/* The flows that run at their caps at this level. */
static pf_cap_total capped_at(const pf_bundle *bundle, double level)
{
    if (level <= bundle->least_cap)
        return (pf_cap_total){0, 0};
    pf_cap_total capped = pf_cap_tree_up_to(bundle->caps, level * bundle->cap_a_level);
    capped.sum *= bundle->shape.pace;
    return capped;
}

/* The bundle's flows, all together, at this level. */
static double demand(const pf_bundle *bundle, double level)
{
    pf_cap_total capped = capped_at(bundle, level);
    return capped.sum + level * bundle->shape.weight * (bundle->flows - capped.count);
}

/* `ignored` may be NULL. */
static double limit_without(const pf_bundle *bundle, const pf_share_resource *ignored)
{
    double limit = bundle->ceiling;
    for (uint32_t i = 0; i < bundle->crossing_count; i++)
        if (bundle->crossings[i].resource != ignored)
            limit = MIN(limit, bundle->crossings[i].resource->level);
    return limit;
}

/* `cause` is the resource that is being settled, or NULL. */
static void set_level(pf_share *share, pf_bundle *bundle, double level,
                      const pf_share_resource *cause)
{
    double load = demand(bundle, level);
    double rise = load - bundle->load;
    bundle->level = level;
    bundle->load = load;
    for (uint32_t i = 0; i < bundle->crossing_count; i++) {
        pf_share_resource *resource = bundle->crossings[i].resource;
        resource->user_levels[bundle->crossings[i].position] = level;
        resource->load += rise;
        resource->changes++;
        if (resource != cause)
            review(share, resource, level);
    }
}

/* Its flows, its shape or a capacity on its way have changed. */
static void renew(pf_share *share, pf_bundle *bundle)
{
    pf_cap_range caps = pf_cap_tree_range(bundle->caps);
    double most_rate = bundle->shape.most_rate;
    for (uint32_t i = 0; i < bundle->crossing_count; i++)
        most_rate = MIN(most_rate, bundle->crossings[i].resource->capacity);
    bundle->least_cap = caps.least / bundle->cap_a_level;
    bundle->ceiling = caps.count == bundle->flows ? caps.greatest / bundle->cap_a_level : BOUNDLESS;
    bundle->ceiling = MIN(bundle->ceiling, most_rate / bundle->shape.weight);
    set_level(share, bundle, limit_without(bundle, NULL), NULL);
}

/* A level that the overfull resource's new one is not below: its fastest users alone could shed the
 * excess by falling this far. */
static double lowest_level(const pf_share_resource *resource)
{
    double top = resource->level;
    double weight = 0;
    for (uint32_t i = 0; i < resource->user_count; i++)
        if (resource->user_levels[i] == top)
            weight += resource->users[i]->shape.weight;
    if (weight == 0) {
        uint32_t fastest = 0;
        for (uint32_t i = 1; i < resource->user_count; i++)
            fastest = resource->user_levels[i] > resource->user_levels[fastest] ? i : fastest;
        top = resource->user_levels[fastest];
        weight = resource->users[fastest]->shape.weight;
    }
    return top - (resource->load - resource->capacity) / weight;
}

/* Lists the users at or above `lowest`, and returns the capacity that the others leave them. */
static double find_candidates(pf_share *share, const pf_share_resource *resource, double lowest)
{
    double taken = 0;
    uint32_t count = 0;
    for (uint32_t i = 0; i < resource->user_count; i++) {
        share->candidates[count].bundle = resource->users[i];
        count += resource->user_levels[i] >= lowest;
    }
    for (candidate *user = share->candidates; user < share->candidates + count; user++) {
        user->limit = limit_without(user->bundle, resource);
        taken += user->bundle->load;
    }
    share->candidate_count = count;
    return count == resource->user_count ? resource->capacity
                                         : resource->capacity - (resource->load - taken);
}

/* The candidates' flows at one level. */
typedef struct split {
    double sum;     /* of the rates of those that cannot rise */
    uint32_t count; /* of those that can */
    double weight;  /* likewise */
} split;

static split split_at(const pf_share *share, double level)
{
    split total = {0};
    for (uint32_t i = 0; i < share->candidate_count; i++) {
        const candidate *user = &share->candidates[i];
        if (user->limit <= level) {
            total.sum += demand(user->bundle, user->limit);
        } else {
            pf_cap_total capped = capped_at(user->bundle, level);
            total.sum += capped.sum;
            total.count += user->bundle->flows - capped.count;
            total.weight += user->bundle->shape.weight * (user->bundle->flows - capped.count);
        }
    }
    return total;
}

/* The level, from `level` up, at which the candidates take all that is `left`; infinity if they
 * never do. Demand is concave and piecewise linear in the level, so Newton's method climbs to it
 * exactly.
 */
static double filling_level(const pf_share *share, double level, double left)
{
    for (uint32_t rising = 0;;) {
        split at = split_at(share, level);
        if (!at.count)
            return at.sum <= left ? INFINITY : level;
        double next = (left - at.sum) / at.weight;
        if (at.count == rising || next <= level)
            return at.count == rising || next <= 0 ? level : next;
        rising = at.count;
        level = next;
    }
}

static void settle(pf_share *share, pf_share_resource *resource)
{
    if (resource->changes >= CHANGES_BETWEEN_SUMS)
        add_up_load(resource);
    if (is_settled(resource))
        return;
    double lowest =
        resource->load > resource->capacity ? MAX(lowest_level(resource), 0) : resource->level;
    resource->level = filling_level(share, lowest, find_candidates(share, resource, lowest));
    for (uint32_t i = 0; i < share->candidate_count; i++) {
        pf_bundle *bundle = share->candidates[i].bundle;
        double level = MIN(share->candidates[i].limit, resource->level);
        if (level != bundle->level) {
            set_level(share, bundle, level, resource);
            note_change(share, bundle);
        }
    }
}

void pf_share_solve(pf_share *share, pf_share_listener listener, void *context)
{
    for (pf_bundle *bundle = share->changed; bundle; bundle = bundle->next_changed) {
        renew(share, bundle);
        if (!bundle->flows)
            detach(bundle);
    }
    while (share->unsettled.count) {
        pf_heap_node *first = pf_heap_first(&share->unsettled);
        pf_heap_remove(&share->unsettled, first);
        settle(share, PF_CONTAINER(first, pf_share_resource, rank));
    }
    for (pf_bundle *bundle = g_steal_pointer(&share->changed); bundle;
         bundle = bundle->next_changed) {
        bundle->is_changed = false;
        if (bundle->flows)
            listener(context, bundle->owner, bundle->caps, bundle->level * bundle->shape.weight);
    }
}

void *pf_share_limiter(const pf_bundle *bundle)
{
    for (uint32_t i = 0; i < bundle->crossing_count; i++) {
        const pf_share_resource *resource = bundle->crossings[i].resource;
        if (resource->level == bundle->level ||
            resource->capacity / bundle->shape.weight == bundle->level)
            return resource->owner;
    }
    return NULL;
}

bool pf_share_is_full(const pf_share_resource *resource)
{
    return resource->shared && resource->load >= resource->capacity * (1 - 1e3 * ROUNDING);
}
