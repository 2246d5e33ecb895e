/* A campaign that brings datasets online, list by list, and may copy them on. */
#include "base/chance/distribution.h"
#include "base/note.h"
#include "rucio/judge/collection_filter.h"
#include "storage/availability.h"
#include "workload/tape/recall_order.h"
#include "workload/tape/stages.h"

#include <gsl/gsl_randist.h>
#include <math.h>

typedef struct options {
    pf_setting rse;
    pf_section datasets;
    pf_section order;
    pf_setting destination;
    double pin_s;
    pf_distribution list;
    double pause_s;
    pf_quantities back_off;
    double jitter;
} options;

typedef struct requestor {
    guint index;
    GArray *list; /* pf_wanted, until the library takes it */
    size_t refusals;
    uint64_t refused_at; /* the count of easings then */
    pf_heap_node turn;
} requestor;

typedef struct recall {
    pf_client client;
    pf_workload *workload;
    const options *options;
    const pf_recall_order *order;
    pf_storage *storage;
    pf_pair *pair; /* NULL without a destination */
    pf_stages stages;
    pf_actor *actor;
    pf_campaign campaign;
    GArray *requestors;
    pf_heap turns;
    uint64_t turns_taken;
    uint64_t easings;
    GQueue refused; /* until the library eases; so nobody asks a dead one for ever */
    GQueue idle;    /* until another has taken a list */
    pf_random pace;
    int64_t gone, closed, overflowed; /* files */
} recall;

const pf_table pf_recall_order_table = {
    .selector = "by", .default_variant = "dataset", .shorthand = "by"};

static const pf_option option_rows[] = {
    {PF_KEY(options, rse, PF_OPT_TEXT), .names = PF_NAMES_TAPE, .required = true,
     .help = "The tape element."},
    {PF_KEY(options, datasets, PF_OPT_SECTION), .table = &pf_filter_table, .fallback = "{}",
     .help = "Which of those that are there at its start: a pattern for their names, or a filter."},
    {PF_KEY(options, order, PF_OPT_SECTION), .table = &pf_recall_order_table, .fallback = "{}",
     .help = "Of its requests: an order's name, or an object."},
    {PF_KEY(options, destination, PF_OPT_TEXT), .names = PF_NAMES_RSE,
     .help = "Each file is copied here, outside the catalogue. If left out, it is only brought "
             "online."},
    {PF_QUANTITY("pin", options, pin_s, PF_UNIT_SECONDS), .unlimited = true, .fallback = "2d",
     .needs = "!destination",
     .help = "Without a destination: how long each file then stays in the buffer."},
    {PF_KEY(options, list, PF_OPT_DISTRIBUTION), .max = 1e6, .fallback = "100",
     .help = "Files asked for together, rounded down to one at least. The library's queue takes "
             "all of a list or none."},
    {PF_QUANTITY("pause", options, pause_s, PF_UNIT_SECONDS), .fallback = "0s",
     .help = "After a list is taken."},
    {PF_KEY(options, back_off, PF_OPT_QUANTITIES), .unit = PF_UNIT_SECONDS, .fallback = "0s",
     .occasion = PF_ON_REFUSALS,
     .help = "After the first, second and later refusals in a row. At 0, it waits for room."},
    {PF_KEY(options, jitter, PF_OPT_QUANTITY), .max = 1, .fallback = "0", .needs = "pause|back_off",
     .help = "Each of those times varies by up to this share."},
    {0}};

static void wait_for(recall *self, requestor *who, double time_s)
{
    double factor = 1 + self->options->jitter * (2 * pf_random_uniform(&self->pace) - 1);
    pf_heap_set(&self->turns, &who->turn,
                pf_engine_now(self->workload->grid->engine) + factor * time_s, ++self->turns_taken);
}

static void wake_all(recall *self, GQueue *sleepers)
{
    while (sleepers->head)
        wait_for(self, g_queue_pop_head(sleepers), 0);
}

static void on_eased(void *context)
{
    recall *self = context;
    self->easings++;
    if (self->refused.head)
        pf_actor_wake(self->actor);
    wake_all(self, &self->refused);
}

static void on_copied(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    recall *self = PF_CONTAINER(client, recall, client);
    pf_workload_count(self->workload, transfer, outcome);
    self->overflowed += outcome == PF_NO_SPACE;
    on_eased(self);
}

static pf_id available_replica(const recall *self, pf_id file)
{
    return pf_present_replica(self->workload->grid->catalog, file, self->storage->rse);
}

static void ask(recall *self, const pf_wanted *wanted)
{
    const pf_grid *grid = self->workload->grid;
    pf_id replica = pf_file_at(grid->catalog, wanted->file)->serial == wanted->serial
                        ? available_replica(self, wanted->file)
                        : PF_NONE;
    if (!replica) {
        self->gone++;
        return;
    }
    if (!self->pair && pf_storage_is_closed(self->storage, PF_READ)) {
        self->closed++;
        return;
    }
    if (!self->pair) {
        pf_replica_pin(grid->catalog, replica);
        pf_ticket *ticket = pf_stages_add(&self->stages, replica, self->options->pin_s);
        self->storage->type->buffering->claim(self->storage, ticket);
        return;
    }
    pf_manager_submit(grid->manager, &(pf_transfer){.client = &self->client,
                                                    .pair = self->pair,
                                                    .origin = replica,
                                                    .file = wanted->file,
                                                    .bytes = wanted->bytes,
                                                    .traffic.activity = "recall"});
}

static void back_off(recall *self, requestor *who)
{
    const pf_quantities *steps = &self->options->back_off;
    if (who->refusals && who->refused_at == self->easings)
        g_queue_push_tail(&self->refused, who);
    else
        wait_for(self, who, steps->values[MIN(who->refusals, steps->count - 1)]);
    who->refusals++;
    self->workload->missed = 0;
    who->refused_at = self->easings;
}

static void take_turn(recall *self, requestor *who)
{
    pf_campaign *campaign = &self->campaign;
    if (!who->list->len) {
        double size = fmax(pf_distribution_draw(&self->options->list, &self->pace), 1);
        self->order->take(campaign, self->options->order.variant_values, who->index,
                          (guint)fmin(size, (double)pf_tape_describe(campaign->tape).queue),
                          who->list);
        campaign->taken += who->list->len;
        if (!who->list->len) {
            g_queue_push_tail(&self->idle, who);
            return;
        }
        wake_all(self, &self->idle);
    }
    if (who->list->len > pf_tape_room(campaign->tape) -
                             pf_manager_unasked(self->workload->grid->manager, self->storage)) {
        back_off(self, who);
        return;
    }
    for (guint i = 0; i < who->list->len; i++)
        ask(self, &g_array_index(who->list, pf_wanted, i));
    g_array_set_size(who->list, 0);
    who->refusals = 0;
    wait_for(self, who, self->options->pause_s);
}

static void list_dataset(recall *self, const pf_collection *dataset)
{
    const pf_catalog *catalog = self->workload->grid->catalog;
    GArray *wanted = self->campaign.wanted;
    guint first = wanted->len;
    for (guint i = 0; i < dataset->children->len; i++) {
        pf_id id = PF_ID_AT(dataset->children, i);
        if (!id || !available_replica(self, id))
            continue;
        const pf_wanted file = {id, pf_file_at(catalog, id)->serial,
                                pf_tape_cartridge_of(self->campaign.tape, id),
                                pf_file_at(catalog, id)->bytes};
        g_array_append_val(wanted, file);
    }
    gsl_rng rng = pf_random_as_gsl(&self->campaign.random);
    if (wanted->len > first)
        gsl_ran_shuffle(&rng, &g_array_index(wanted, pf_wanted, first), wanted->len - first,
                        sizeof(pf_wanted));
}

static int by_age(const void *a, const void *b)
{
    return (*(pf_collection *const *)a)->serial < (*(pf_collection *const *)b)->serial ? -1 : 1;
}

static void begin(recall *self)
{
    const pf_catalog *catalog = self->workload->grid->catalog;
    pf_filter *filter = pf_filter_new(&self->options->datasets);
    g_autoptr(GPtrArray) datasets = g_ptr_array_new();
    for (pf_id id = 1; id <= catalog->collections.last; id++) {
        pf_collection *collection = pf_collection_at(catalog, id);
        if (collection->name && !collection->is_container &&
            pf_filter_accepts(filter, catalog, id | PF_COLLECTION_BIT))
            g_ptr_array_add(datasets, collection);
    }
    pf_filter_free(filter);
    g_ptr_array_sort(datasets, by_age);
    for (guint i = 0; i < datasets->len; i++)
        list_dataset(self, datasets->pdata[i]);
    g_array_set_size(
        self->requestors,
        self->order->requestors
            ? (guint)self->order->requestors(&self->campaign, self->options->order.variant_values)
            : 1);
    for (guint i = 0; i < self->requestors->len; i++) {
        requestor *who = &g_array_index(self->requestors, requestor, i);
        *who = (requestor){.index = i, .list = g_array_new(FALSE, FALSE, sizeof(pf_wanted))};
        wait_for(self, who, 0);
    }
}

static double step(void *context, double now_s)
{
    recall *self = context;
    if (now_s < self->workload->config->start_s)
        return self->workload->config->start_s;
    if (!self->requestors->len)
        begin(self);
    while (self->campaign.wanted->len && pf_heap_first_key(&self->turns) <= now_s) {
        requestor *who = PF_CONTAINER(pf_heap_first(&self->turns), requestor, turn);
        pf_heap_remove(&self->turns, &who->turn);
        take_turn(self, who);
    }
    return self->campaign.wanted->len ? pf_heap_first_key(&self->turns) : INFINITY;
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const options *given = workload->options;
    const pf_grid *grid = workload->grid;
    pf_storage *storage = pf_storages_find(grid->storages, given->rse.text);
    recall *self = workload->state = g_new(recall, 1);
    *self = (recall){.client.ended = on_copied,
                     .workload = workload,
                     .options = given,
                     .order = PF_VARIANT(&given->order, pf_recall_order),
                     .storage = storage,
                     .stages = {.workload = workload, .storage = storage},
                     .campaign = {.tape = pf_tape_of(storage),
                                  .wanted = g_array_new(FALSE, FALSE, sizeof(pf_wanted)),
                                  .random = pf_workload_random(workload, "order"),
                                  .groups = g_array_new(FALSE, TRUE, sizeof(pf_tape_group)),
                                  .claims = g_array_new(FALSE, TRUE, sizeof(pf_id))},
                     .requestors = g_array_new(FALSE, FALSE, sizeof(requestor)),
                     .pace = pf_workload_random(workload, "pace")};
    workload->missed = PF_OCCASION(PF_ON_REFUSALS);
    self->actor = pf_actor_spawn(grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    /* So that it finds the data of workloads that start with it. */
    pf_actor_go_late(self->actor);
    pf_tape_watch(pf_tape_of(storage), on_eased, self);
    if (!given->destination.text)
        return 0;
    self->pair = pf_workload_pair(workload, &given->rse, &given->destination, err);
    return self->pair ? 0 : -1;
}

static void close_workload(pf_workload *workload)
{
    recall *self = workload->state;
    pf_stages_clear(&self->stages);
    for (guint i = 0; i < self->requestors->len; i++)
        g_array_unref(g_array_index(self->requestors, requestor, i).list);
    for (guint i = 0; i < self->campaign.groups->len; i++)
        pf_id_queue_clear(&g_array_index(self->campaign.groups, pf_tape_group, i).files);
    GArray *const arrays[] = {self->requestors, self->campaign.wanted, self->campaign.groups,
                              self->campaign.claims};
    for (size_t i = 0; i < G_N_ELEMENTS(arrays); i++)
        g_array_unref(arrays[i]);
    pf_heap_clear(&self->turns);
    g_queue_clear(&self->refused);
    g_queue_clear(&self->idle);
    g_free(self);
}

static void report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    (void)metrics;
    const recall *self = workload->state;
    if (self->requestors->len && !self->campaign.wanted->len)
        pf_note(err, PF_NOTE_WORK_SKIPPED,
                "%s: no dataset that it asks for had a file on %s at its start", workload->where,
                self->storage->rse->name);
    if (self->gone)
        pf_note(err, PF_NOTE_WORK_SKIPPED,
                "%s: %" G_GINT64_FORMAT " files were lost or deleted before their turn",
                workload->where, self->gone);
    if (self->stages.lost)
        pf_note(err, PF_NOTE_TRANSFERS_FAILED,
                "%s: %" G_GINT64_FORMAT " reads failed, since their files were lost on %s",
                workload->where, self->stages.lost, self->storage->rse->name);
    if (self->closed)
        pf_note(err, PF_NOTE_TRANSFERS_FAILED,
                "%s: %" G_GINT64_FORMAT " reads failed, since %s was closed for reading",
                workload->where, self->closed, self->storage->rse->name);
    if (self->overflowed)
        pf_note(
            err, PF_NOTE_SPACE_NOT_FREED,
            "%s: %" G_GINT64_FORMAT " files found no room on %s: a recall frees no space, and "
            "the reaper does not see its copies; to pass files through a disk, use rules with a "
            "lifetime, or jobs with the staging carousel",
            workload->where, self->overflowed, self->options->destination.text);
    guint unasked = self->campaign.wanted->len - (guint)self->campaign.taken;
    for (guint i = 0; i < self->requestors->len; i++)
        unasked += g_array_index(self->requestors, requestor, i).list->len;
    if (unasked)
        pf_note(err, PF_NOTE_WORK_UNFINISHED,
                "%s: %u of its %u files had not been asked for when the run ended", workload->where,
                unasked, self->campaign.wanted->len);
}

const pf_workload_type pf_recall_workload = {
    .table = {.name = "recall",
              .help = "Reads datasets from tape in a chosen order, without rules.",
              .options = option_rows,
              .size = sizeof(options)},
    .open = open_workload,
    .close = close_workload,
    .report = report};
