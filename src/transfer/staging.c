#include "transfer/staging.h"

#include "base/options/conditions.h"

#include <math.h>

#define DAY_S 86400.0

/* One of FTS's bring-online requests. */
typedef struct bulk {
    double sent_s;
    int64_t unseen;
} bulk;

struct pf_claim {
    pf_ticket ticket;
    pf_passage *passage;
    bulk *bulk; /* NULL outside FTS, and once the file is seen */
    bool is_online;
    pf_outcome failure; /* if it is not online by its deadline */
    double seen_s;
};

static pf_claim *add_claim(pf_passage *passage, pf_direction direction, double pinned_s,
                           void (*settled)(pf_ticket *, pf_answer))
{
    /* What is written without a replica is not the catalogue's file there. */
    pf_id file =
        direction == PF_READ || passage->transfer.replica ? passage->transfer.file : PF_NONE;
    /* Tape holds whole files, however little of one is moved. */
    int64_t bytes = file ? pf_file_at(passage->transfer.pair->manager->grid->catalog, file)->bytes
                         : passage->transfer.bytes;
    pf_claim *claim = passage->claims[direction] = g_new(pf_claim, 1);
    *claim = (pf_claim){.ticket = {.settled = settled,
                                   .access = {direction, file, bytes},
                                   .activity = passage->transfer.traffic.activity,
                                   .pin_s = pinned_s},
                        .passage = passage};
    return claim;
}

static void hand_in(pf_claim *claim)
{
    pf_storage *storage =
        pf_pair_end(claim->passage->transfer.pair, claim->ticket.access.direction);
    storage->type->buffering->claim(storage, &claim->ticket);
}

/* Rucio's are its settings bring_online and default_lifetime. */
static double timeout_s(const pf_fts_staging_config *fts, const pf_passage *passage)
{
    return !isnan(fts->timeout_s)        ? fts->timeout_s
           : passage->transfer.is_rucios ? DAY_S / 2
                                         : 7 * DAY_S;
}

static double pin_s(const pf_fts_staging_config *fts, const pf_passage *passage)
{
    return !isnan(fts->pin_s) ? fts->pin_s : passage->transfer.is_rucios ? 2 * DAY_S : 7 * DAY_S;
}

/* When it can next send a request. */
static double next_pass(const pf_stager *stager)
{
    int64_t room = stager->most_files - stager->asked.length;
    if (!stager->waiting.head || room <= 0)
        return INFINITY;
    double now_s = pf_manager_now(stager->manager);
    const pf_fts_staging_config *fts = stager->fts;
    if (!fts)
        return now_s;
    if (stager->open_requests >= fts->requests)
        return INFINITY;
    const pf_passage *oldest = stager->waiting.head->data;
    double full_s = stager->unasked >= fts->bulk ? now_s : oldest->submitted_s + fts->bulk_wait_s;
    double due_s = fmax(full_s, now_s);
    return due_s == stager->last_pass_s ? due_s
                                        : pf_next_tick(due_s, stager->last_pass_s, fts->interval_s);
}

static void reconsider(pf_stager *stager)
{
    pf_actor_reschedule(stager->actor, next_pass(stager));
}

/* A wait that began at `since_s` ends now. */
static void count_stall(pf_stager *stager, int wait, double since_s)
{
    const pf_manager *manager = stager->manager;
    since_s = fmax(since_s, fmax(stager->active_s, manager->last_outcome_s));
    if (!manager->active && stager->unseen == stager->asked.length)
        stager->stalled_s[wait] += pf_manager_now(manager) - since_s;
    stager->active_s = pf_manager_now(manager);
}

void pf_stager_note_pace(const pf_stager *stager, double span_s, pf_error *err)
{
    static const char *const keys[PF_STAGER_WAITS] = {"bulk_wait", "interval", "first_poll",
                                                      "poll"};
    double total_s = 0;
    for (int wait = 0; wait < PF_STAGER_WAITS; wait++)
        total_s += stager->stalled_s[wait];
    /* They follow one another, so each may be short while together they set the pace. */
    const pf_section *section = &stager->manager->fts->config->staging;
    g_autoptr(GString) blamed = g_string_new("");
    double held_s = 0;
    for (int wait = 0; wait < PF_STAGER_WAITS; wait++) {
        if (stager->stalled_s[wait] > total_s / 5 &&
            pf_attributes_find(&section->defaults, keys[wait])) {
            g_string_append_printf(blamed, "|%s", keys[wait]);
            held_s += stager->stalled_s[wait];
        }
    }
    pf_note_pace(section, blamed->str, held_s, span_s, err);
}

static void leave_bulk(pf_claim *claim)
{
    if (claim->bulk && claim->is_online)
        claim->passage->transfer.pair->stager->unseen--;
    bulk *request = g_steal_pointer(&claim->bulk);
    if (!request || --request->unseen)
        return;
    g_free(request);
    claim->passage->transfer.pair->stager->open_requests--;
}

static void set_deadline(pf_passage *passage, double time_s)
{
    pf_heap_set(&passage->transfer.pair->manager->deadlines, &passage->deadline, time_s,
                (uint64_t)passage->id);
    pf_manager_reconsider(passage->transfer.pair->channel);
}

void pf_stager_poll(pf_passage *passage)
{
    pf_claim *claim = passage->claims[PF_READ];
    if (!claim->is_online) {
        pf_passage_conclude(passage, claim->failure);
        return;
    }
    claim->seen_s = pf_passage_now(passage);
    pf_stager *stager = passage->transfer.pair->stager;
    if (claim->bulk)
        count_stall(stager,
                    claim->seen_s <= claim->bulk->sent_s + stager->fts->first_poll_s
                        ? PF_FOR_FIRST_POLL
                        : PF_FOR_POLL,
                    claim->bulk->sent_s);
    leave_bulk(claim);
    pf_passage_leave(passage);
    pf_passage_enqueue(passage);
    reconsider(stager);
}

static void on_staged(pf_ticket *ticket, pf_answer answer)
{
    pf_claim *claim = PF_CONTAINER(ticket, pf_claim, ticket);
    pf_passage *passage = claim->passage;
    claim->is_online = answer == PF_GRANTED;
    if (!claim->is_online) {
        pf_passage_conclude(passage, answer == PF_FILE_LOST ? PF_SOURCE_LOST : PF_TOO_LARGE);
    } else if (!claim->bulk) {
        pf_stager_poll(passage);
    } else {
        const pf_fts_staging_config *fts = passage->transfer.pair->stager->fts;
        passage->transfer.pair->stager->unseen++;
        passage->transfer.pair->stager->active_s = pf_passage_now(passage);
        double first_s = claim->bulk->sent_s + fts->first_poll_s;
        double late_s = fmax(pf_passage_now(passage) - first_s, 0);
        set_deadline(passage, fmin(first_s + pf_next_tick(late_s, -INFINITY, fts->poll_s),
                                   claim->bulk->sent_s + timeout_s(fts, passage)));
    }
}

static void join(pf_passage *passage, GQueue *holder)
{
    pf_passage_join(passage, holder);
    passage->is_staging = true;
    pf_stager_count(passage, passage->transfer.count);
}

static void ask(pf_stager *stager, pf_passage *passage, bulk *request)
{
    join(passage, &stager->asked);
    pf_claim *claim =
        add_claim(passage, PF_READ, request ? pin_s(stager->fts, passage) : INFINITY, on_staged);
    claim->bulk = request;
    claim->failure = pf_passage_refusal(passage);
    if (claim->failure != PF_ARRIVED) {
        set_deadline(passage, pf_manager_now(stager->manager));
        return;
    }
    claim->failure = PF_NOT_STAGED;
    hand_in(claim);
    if (request)
        set_deadline(passage, request->sent_s + timeout_s(stager->fts, passage));
}

static double step(void *context, double now_s)
{
    pf_stager *stager = context;
    while (next_pass(stager) <= now_s) {
        int64_t files = MIN(stager->unasked, stager->most_files - stager->asked.length);
        bulk *request = NULL;
        if (stager->fts) {
            count_stall(stager, stager->unasked < stager->fts->bulk ? PF_FOR_BULK : PF_FOR_PASS,
                        ((const pf_passage *)stager->waiting.head->data)->submitted_s);
            files = MIN(files, stager->fts->bulk);
            request = g_memdup2(&(bulk){now_s, files}, sizeof(bulk));
            stager->open_requests++;
        }
        stager->last_pass_s = now_s;
        while (files--)
            ask(stager, pf_passage_take_first(&stager->waiting), request);
    }
    return next_pass(stager);
}

void pf_stager_take(pf_passage *passage)
{
    pf_stager *stager = passage->transfer.pair->stager;
    stager->has_had_work = true;
    if (passage->transfer.skips_queue)
        ask(stager, passage, NULL);
    else
        join(passage, &stager->waiting);
    reconsider(stager);
}

void pf_stager_count(const pf_passage *passage, int64_t change)
{
    pf_stager *stager = passage->transfer.pair->stager;
    passage->transfer.pair->staging += change;
    pf_storage_tally *tally = pf_tally_of(stager->manager, passage->transfer.pair->source);
    tally->staging += change;
    if (passage->holder == &stager->waiting) {
        stager->unasked += change;
        tally->unasked += change;
    }
    if (change < 0)
        pf_actor_wake(stager->actor);
}

pf_stager *pf_stager_for(pf_manager *manager, const pf_storage *source)
{
    source = pf_end_of(manager, source);
    for (guint i = 0; i < manager->stagers->len; i++)
        if (((pf_stager *)manager->stagers->pdata[i])->source == source)
            return manager->stagers->pdata[i];
    pf_stager *stager = g_new(pf_stager, 1);
    *stager = (pf_stager){.manager = manager,
                          .source = source,
                          .fts = manager->fts ? manager->fts->config->staging.values : NULL,
                          .most_files = manager->fts
                                            ? pf_fts_limits_of(manager->fts, source).staging_files
                                            : manager->settings->stages,
                          .last_pass_s = -INFINITY};
    stager->actor = pf_actor_spawn(manager->grid->engine, "stager", PF_ACTOR_WORKS, step, stager);
    pf_actor_go_late(stager->actor);
    g_ptr_array_add(manager->stagers, stager);
    return stager;
}

void pf_stager_clear(pf_stager *stager)
{
    pf_passages_free(&stager->waiting);
    pf_passages_free(&stager->asked);
}

double pf_passage_queued_since(const pf_passage *passage)
{
    return passage->claims[PF_READ] ? passage->claims[PF_READ]->seen_s : passage->submitted_s;
}

static void on_room(pf_ticket *ticket, pf_answer answer)
{
    pf_passage *passage = PF_CONTAINER(ticket, pf_claim, ticket)->passage;
    pf_pair *pair = passage->transfer.pair;
    if (answer == PF_GRANTED)
        pf_passage_begin(passage);
    else
        pf_passage_conclude(passage, PF_TOO_LARGE);
    pf_manager_reconsider(pair->channel);
}

void pf_claim_room(pf_passage *passage)
{
    hand_in(add_claim(passage, PF_WRITE, 0, on_room));
}

bool pf_claims_hold(pf_passage *passage)
{
    pf_storage *source = passage->transfer.pair->source;
    return !passage->claims[PF_READ] ||
           source->type->buffering->hold(source, &passage->claims[PF_READ]->ticket);
}

void pf_claims_release(pf_passage *passage, bool has_arrived)
{
    for (pf_direction direction = PF_READ; direction <= PF_WRITE; direction++) {
        g_autofree pf_claim *claim = g_steal_pointer(&passage->claims[direction]);
        if (!claim)
            continue;
        pf_storage *storage = pf_pair_end(passage->transfer.pair, direction);
        storage->type->buffering->release(storage, &claim->ticket, has_arrived);
        leave_bulk(claim);
    }
}
