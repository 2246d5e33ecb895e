#include "broker/plan.h"

#include <math.h>

/* A block is two thirds of what is on the wire, within these bounds. */
#define LEAST_LATENCY_S 1e-3
#define LEAST_BLOCK_BYTES 4096
#define MOST_BLOCK_BYTES 1e9

typedef struct route {
    double latency_s, rate;
} route;

typedef struct prospect {
    guint element;
    pf_storage *node;
    double order, rate, block_bytes, room_bytes;
} prospect;

pf_planner pf_planner_make(pf_broker *broker, const pf_plan_terms *terms, pf_storage *client,
                           pf_random random)
{
    const pf_source_policy *own = terms->mode == PF_PLAN_RANDOM          ? &pf_source_random
                                  : terms->mode == PF_PLAN_BEST_RESOURCE ? &pf_source_oldest
                                                                         : &pf_source_quickest;
    /* With a broker, neither can fail. */
    pf_chooser *writes = pf_chooser_new(broker->grid, NULL, own, random, NULL);
    pf_chooser *reads = terms->source_selection.variant
                            ? pf_chooser_new(broker->grid, &terms->source_selection, NULL,
                                             (pf_random){pf_random_bits(&random)}, NULL)
                            : writes;
    return (pf_planner){
        broker, terms, client, writes, reads, -1, g_hash_table_new_full(NULL, NULL, NULL, g_free)};
}

void pf_planner_clear(pf_planner *planner)
{
    g_clear_pointer(&planner->routes, g_hash_table_unref);
}

static double room_on(const pf_storage *node)
{
    return (double)(node->rse->capacity_bytes - node->rse->used_bytes);
}

/* Of those that the client reaches, the emptiest; or NULL. */
static pf_storage *node_of(const pf_planner *self, const pf_element *element)
{
    pf_manager *manager = self->broker->grid->manager;
    pf_storage *best = NULL;
    for (guint i = 0; i < element->nodes->len; i++) {
        pf_storage *node = element->nodes->pdata[i];
        if (pf_manager_pair(manager, self->client, node) &&
            pf_manager_pair(manager, node, self->client) &&
            (!best || node->rse->used_bytes < best->rse->used_bytes))
            best = node;
    }
    return best;
}

static int by_order(const void *left, const void *right)
{
    const prospect *a = left, *b = right;
    if (a->order != b->order)
        return a->order < b->order ? 1 : -1;
    return (a->rate < b->rate) - (a->rate > b->rate);
}

static GArray *list_prospects(pf_planner *self, const pf_rating *ratings, pf_outlook outlook)
{
    GArray *prospects = g_array_new(FALSE, FALSE, sizeof(prospect));
    for (guint i = 0; i < self->broker->elements->len; i++) {
        const pf_element *element = self->broker->elements->pdata[i];
        prospect own = {i,
                        node_of(self, element),
                        ratings[i].goodness,
                        pf_element_value(element, PF_TRR, outlook),
                        0,
                        0};
        if (!own.node || !element->is_up)
            continue;
        own.room_bytes = room_on(own.node);
        own.block_bytes =
            round(CLAMP(2 * fmax(element->current[PF_LAT], LEAST_LATENCY_S) * own.rate / 3,
                        LEAST_BLOCK_BYTES, MOST_BLOCK_BYTES));
        if (self->terms->mode == PF_PLAN_RANDOM) {
            own.order = pf_random_uniform(&self->writes->selection->random);
            own.block_bytes = ceil(self->terms->random_block_bytes);
        } else if (self->terms->mode == PF_PLAN_BEST_RESOURCE) {
            own.order = self->fixed == (int)i;
        }
        g_array_append_val(prospects, own);
    }
    g_array_sort(prospects, by_order);
    return prospects;
}

static guint width_of(const pf_planner *self, const GArray *prospects)
{
    if (self->terms->mode == PF_PLAN_RANDOM)
        return (guint)MIN(self->terms->random_width, prospects->len);
    if (self->terms->mode == PF_PLAN_BEST_RESOURCE)
        return 1;
    guint width = 0;
    for (double rate = 0; width < prospects->len && rate < self->terms->client_rate; width++)
        rate += g_array_index(prospects, prospect, width).rate;
    return width;
}

/* Sets the bytes of the first `width`, and returns the first that has no room for them, or -1. */
static int deal(const GArray *prospects, guint width, double file_bytes, double *bytes)
{
    const prospect *all = &g_array_index(prospects, prospect, 0);
    double round_bytes = 0, offset = 0;
    for (guint i = 0; i < width; i++)
        round_bytes += all[i].block_bytes;
    for (guint i = 0; i < width; offset += all[i++].block_bytes) {
        bytes[i] = pf_stripe_part_of(file_bytes, round_bytes, offset, all[i].block_bytes).bytes;
        if (bytes[i] > all[i].room_bytes)
            return (int)i;
    }
    return -1;
}

static void note_route(pf_planner *self, pf_storage *holder, pf_direction direction)
{
    pf_manager *manager = self->broker->grid->manager;
    const pf_pair *pair = direction == PF_READ ? pf_manager_pair(manager, holder, self->client)
                                               : pf_manager_pair(manager, self->client, holder);
    g_hash_table_insert(
        self->routes, holder,
        g_memdup2(&(route){pf_pair_latency(pair), pf_pair_link_rate(pair)}, sizeof(route)));
}

/* A part's further replicas go to the elements that follow the stripe, as far as they have room. */
static GArray *make_parts(pf_planner *self, GArray *prospects, guint width, const double *bytes,
                          double *by_element)
{
    GArray *parts = pf_parts_new(width);
    prospect *all = &g_array_index(prospects, prospect, 0);
    for (guint i = 0; i < width; i++)
        all[i].room_bytes -= bytes[i];
    for (guint i = 0; i < width; i++) {
        if (bytes[i] == 0 && i)
            continue;
        GPtrArray *holders = pf_parts_add(parts, bytes[i], all[i].block_bytes);
        g_ptr_array_add(holders, all[i].node);
        by_element[all[i].element] += bytes[i];
        for (guint j = 0; j < prospects->len && holders->len < self->terms->replicas; j++) {
            prospect *other = &all[(i + width + j) % prospects->len];
            if (other == &all[i] || other->room_bytes < bytes[i])
                continue;
            other->room_bytes -= bytes[i];
            by_element[other->element] += bytes[i];
            g_ptr_array_add(holders, other->node);
        }
        for (guint j = 0; j < holders->len; j++)
            note_route(self, holders->pdata[j], PF_WRITE);
    }
    return parts;
}

GArray *pf_planner_spread(pf_planner *planner, double bytes, const char *purpose)
{
    pf_outlook outlook =
        planner->terms->mode == PF_PLAN_PREDICTION ? PF_BY_FORECAST : PF_BY_CURRENT;
    g_autofree pf_rating *ratings = pf_broker_rate(planner->broker, outlook);
    g_autoptr(GArray) prospects = list_prospects(planner, ratings, outlook);
    g_autofree double *shares = g_new0(double, prospects->len + 1);
    g_autofree double *by_element = g_new0(double, planner->broker->elements->len);
    guint width = 0;
    while (prospects->len) {
        width = width_of(planner, prospects);
        int full = deal(prospects, width, bytes, shares);
        /* Before one is given up, see whether a wider stripe would fit. */
        while (full >= 0 && planner->terms->mode >= PF_PLAN_DECISION && width < prospects->len &&
               g_array_index(prospects, prospect, full).room_bytes * prospects->len >= bytes)
            full = deal(prospects, ++width, bytes, shares);
        if (full < 0)
            break;
        g_array_remove_index(prospects, (guint)full);
    }
    if (!prospects->len)
        return NULL;
    planner->fixed =
        planner->fixed < 0 ? (int)g_array_index(prospects, prospect, 0).element : planner->fixed;
    GArray *parts = make_parts(planner, prospects, width, shares, by_element);
    if (planner->terms->mode >= PF_PLAN_DECISION)
        pf_broker_record(planner->broker, purpose, ratings, by_element);
    return parts;
}

guint pf_planner_pick(pf_planner *planner, const pf_part *part, pf_direction direction)
{
    pf_chooser *chooser = direction == PF_READ ? planner->reads : planner->writes;
    pf_chooser_begin(chooser, &(pf_reading){.destination = planner->client,
                                            .bytes = part->bytes,
                                            .blocks = floor(part->bytes / part->block_bytes) + 1});
    /* The client knows nothing but the broker's last samples and its own last transfers. */
    for (guint i = 0; i < part->holders->len; i++) {
        pf_source *source = pf_chooser_offer(chooser, part->holders->pdata[i], PF_NONE);
        const double *sample = planner->broker->by_rse[source->rse]->current;
        const route *way = g_hash_table_lookup(planner->routes, part->holders->pdata[i]);
        source->latency_s = way->latency_s;
        source->rate = fmin(sample[direction == PF_READ ? PF_TRR : PF_TRW], way->rate);
        source->is_tape = false; /* whatever Rucio is told: the broker watches none */
    }
    const pf_storage *best =
        pf_storages_at(planner->broker->grid->storages, pf_chooser_rank(chooser)->rse);
    guint index = 0;
    g_ptr_array_find(part->holders, best, &index);
    note_route(planner, part->holders->pdata[index], direction);
    return index;
}
