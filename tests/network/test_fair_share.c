/* The incremental solver against the definition: rates are max-min fair if no resource is
 * overfull, and each flow is at its cap or is a fastest flow on a full resource. */
#include "base/chance/random.h"
#include "network/fair_share.h"
#include "support/support.h"

enum { RESOURCES = 8, BUNDLES = 12, FLOWS = 60, LONGEST = 4 };

typedef struct way {
    pf_bundle *bundle;
    size_t uses[LONGEST];
    size_t length;
    double level;
} way;

typedef struct world {
    pf_random random;
    pf_share *share;
    pf_share_resource *resources[RESOURCES];
    double capacities[RESOURCES];
    way ways[BUNDLES];
    pf_cap_node flows[FLOWS];
    way *taken[FLOWS];
} world;

static bool is_shared(size_t resource)
{
    return resource > 0;
}

/* Often a round number, so that ties occur. */
static double draw_rate(world *net, double scale)
{
    double rate = scale * (1 + 9 * pf_random_uniform(&net->random));
    return pf_random_below(&net->random, 2) ? rate : scale * floor(rate / scale);
}

static void build(world *net)
{
    net->share = pf_share_new();
    for (size_t i = 0; i < RESOURCES; i++) {
        net->capacities[i] = draw_rate(net, 1e7);
        net->resources[i] =
            pf_share_add_resource(net->share, net->capacities[i], is_shared(i), NULL);
    }
    for (way *path = net->ways; path < net->ways + BUNDLES; path++) {
        pf_share_resource *used[LONGEST];
        path->length = 1 + pf_random_below(&net->random, LONGEST);
        for (size_t i = 0; i < path->length; i++) {
            path->uses[i] = pf_random_below(&net->random, RESOURCES);
            used[i] = net->resources[path->uses[i]];
        }
        path->bundle = pf_share_add_bundle(net->share, used, path->length, path);
    }
}

static void change_something(world *net)
{
    size_t i = pf_random_below(&net->random, FLOWS + RESOURCES);
    if (i >= FLOWS) {
        net->capacities[i - FLOWS] = draw_rate(net, 1e7);
        pf_share_set_capacity(net->share, net->resources[i - FLOWS], net->capacities[i - FLOWS]);
    } else if (net->taken[i]) {
        pf_share_remove_flow(net->share, net->taken[i]->bundle, &net->flows[i]);
        net->taken[i] = NULL;
    } else {
        net->taken[i] = &net->ways[pf_random_below(&net->random, BUNDLES)];
        net->flows[i] = (pf_cap_node){.cap = i % 8 ? draw_rate(net, 1e6) : INFINITY, .id = i};
        pf_share_add_flow(net->share, net->taken[i]->bundle, &net->flows[i]);
    }
}

static void note_level(void *context, void *owner, pf_cap_node *caps, double level)
{
    ((way *)owner)->level = level;
}

static void assert_fair(const world *net)
{
    double loads[RESOURCES] = {0};
    double fastest[RESOURCES] = {0};
    for (size_t i = 0; i < FLOWS; i++) {
        for (size_t j = 0; net->taken[i] && j < net->taken[i]->length; j++) {
            size_t used = net->taken[i]->uses[j];
            double rate = fmin(net->flows[i].cap, net->taken[i]->level);
            fastest[used] = fmax(fastest[used], rate);
            loads[used] = is_shared(used) ? loads[used] + rate : fastest[used];
            assert_true(loads[used] <= net->capacities[used] * (1 + 1e-9));
        }
    }
    for (size_t i = 0; i < FLOWS; i++) {
        const way *path = net->taken[i];
        bool is_held = !path || net->flows[i].cap <= path->level;
        for (size_t j = 0; !is_held && j < path->length; j++)
            is_held = loads[path->uses[j]] >= net->capacities[path->uses[j]] * (1 - 1e-9) &&
                      path->level >= fastest[path->uses[j]] * (1 - 1e-9);
        assert_true(is_held);
    }
}

static void rates_stay_max_min_fair(void **state)
{
    for (uint64_t seed = 0; seed < 300; seed++) {
        world net = {.random = pf_random_stream(seed, "test", "fair share")};
        build(&net);
        for (int step = 0; step < 400; step++) {
            for (uint64_t changes = pf_random_below(&net.random, 4); changes; changes--)
                change_something(&net);
            pf_share_solve(net.share, note_level, NULL);
            assert_fair(&net);
        }
        pf_share_free(net.share);
    }
}

RUN_TESTS(TEST(rates_stay_max_min_fair))
