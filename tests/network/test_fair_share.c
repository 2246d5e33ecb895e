/* The incremental solver against the definition: rates are max-min fair if no resource is
 * overfull, and each flow is at its cap or has the most for its weight on a full resource. */
#include "base/chance/random.h"
#include "network/fair_share.h"
#include "support/support.h"

enum { RESOURCES = 8, BUNDLES = 12, FLOWS = 60, LONGEST = 4 };

typedef struct way {
    pf_bundle *bundle;
    size_t uses[LONGEST];
    size_t length;
    pf_bundle_shape shape;
    double rate;
} way;

typedef struct world {
    pf_random random;
    bool has_shapes;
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
        path->shape = PF_PLAIN_SHAPE;
    }
}

static void reshape(world *net, way *path)
{
    path->shape = (pf_bundle_shape){
        draw_rate(net, pf_random_below(&net->random, 2) ? 0.1 : 3), draw_rate(net, 0.1),
        pf_random_below(&net->random, 3) ? INFINITY : draw_rate(net, 1e6)};
    pf_share_reshape(net->share, path->bundle, path->shape);
}

static void change_something(world *net)
{
    size_t i = pf_random_below(&net->random, FLOWS + RESOURCES + (net->has_shapes ? BUNDLES : 0));
    if (i >= FLOWS + RESOURCES) {
        reshape(net, &net->ways[i - FLOWS - RESOURCES]);
    } else if (i >= FLOWS) {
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

static void note_rate(void *context, void *owner, pf_cap_node *caps, double rate)
{
    ((way *)owner)->rate = rate;
}

static double cap_of(const world *net, size_t flow)
{
    return fmin(net->flows[flow].cap * net->taken[flow]->shape.pace,
                net->taken[flow]->shape.most_rate);
}

static void assert_fair(const world *net)
{
    double loads[RESOURCES] = {0};
    double highest[RESOURCES] = {0};
    for (size_t i = 0; i < FLOWS; i++) {
        for (size_t j = 0; net->taken[i] && j < net->taken[i]->length; j++) {
            size_t used = net->taken[i]->uses[j];
            double rate = fmin(cap_of(net, i), net->taken[i]->rate);
            assert_true(net->taken[i]->rate <= net->taken[i]->shape.most_rate * (1 + 1e-9));
            highest[used] = fmax(highest[used], rate / net->taken[i]->shape.weight);
            loads[used] = is_shared(used) ? loads[used] + rate : fmax(loads[used], rate);
            assert_true(loads[used] <= net->capacities[used] * (1 + 1e-9));
        }
    }
    for (size_t i = 0; i < FLOWS; i++) {
        const way *path = net->taken[i];
        bool is_held = !path || cap_of(net, i) <= path->rate * (1 + 1e-9);
        for (size_t j = 0; !is_held && j < path->length; j++) {
            size_t used = path->uses[j];
            double full = net->capacities[used] * (1 - 1e-9);
            is_held = is_shared(used) ? loads[used] >= full && path->rate / path->shape.weight >=
                                                                   highest[used] * (1 - 1e-9)
                                      : path->rate >= full;
        }
        assert_true(is_held);
    }
}

static void rates_stay_max_min_fair(void **state)
{
    for (uint64_t seed = 0; seed < 600; seed++) {
        world net = {.random = pf_random_stream(seed, "test", "fair share"),
                     .has_shapes = seed % 2};
        build(&net);
        for (int step = 0; step < 400; step++) {
            for (uint64_t changes = pf_random_below(&net.random, 4); changes; changes--)
                change_something(&net);
            pf_share_solve(net.share, note_rate, NULL);
            assert_fair(&net);
        }
        pf_share_free(net.share);
    }
}

RUN_TESTS(TEST(rates_stay_max_min_fair))
