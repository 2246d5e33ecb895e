#include "transfer/striping.h"

#include "base/containers/list.h"
#include "catalog/replica.h"

#include <math.h>

/* One part's way between one holder and the client. */
typedef struct stream {
    pf_pair *pair;
    pf_server *server; /* or NULL */
    pf_id part, replica;
    double unsent_bytes;
} stream;

struct pf_striped_work {
    pf_client of_parts;
    pf_striping *striping;
    pf_striped_access access;
    pf_client *client;
    uint64_t tag;
    const char *activity;
    GArray *coming; /* the layout that it writes anew, or NULL */
    pf_outcome outcome;
    stream *streams;
    pf_passage **moving; /* by tag: `window` for each stream, and NULL where none moves */
    size_t tags, open;
    pf_heap_node end;
    GList member;
};

static void free_work(pf_striped_work *work)
{
    pf_list_unlink(&work->striping->works, &work->member);
    pf_heap_remove(&work->striping->ends, &work->end);
    g_clear_pointer(&work->coming, g_array_unref);
    g_free(work->streams);
    g_free(work->moving);
    g_free(work);
}

static void conclude(pf_striped_work *work, pf_outcome outcome)
{
    pf_striped *store = &work->striping->striped;
    if (work->coming && outcome == PF_ARRIVED)
        pf_striped_adopt(store, work->access.file, g_steal_pointer(&work->coming));
    else if (work->coming)
        pf_striped_discard(store, g_steal_pointer(&work->coming));
    const pf_transfer whole = {
        .client = work->client, .tag = work->tag, .bytes = llround(work->access.bytes)};
    free_work(work);
    if (outcome != PF_CANCELLED)
        whole.client->ended(whole.client, &whole, outcome);
}

static double step(void *context, double now_s)
{
    pf_striping *self = context;
    while (pf_heap_first_key(&self->ends) <= now_s) {
        pf_striped_work *work = PF_CONTAINER(pf_heap_first(&self->ends), pf_striped_work, end);
        conclude(work, work->outcome);
    }
    return pf_heap_first_key(&self->ends);
}

pf_striping *pf_striping_new(const pf_grid *grid, const pf_striped_terms *terms)
{
    pf_striping *self = g_new(pf_striping, 1);
    bool follows_blocks = terms->servers && terms->servers->follows_blocks;
    *self = (pf_striping){
        .grid = grid,
        .striped = {.catalog = grid->catalog,
                    .terms = *terms,
                    .layouts =
                        g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref)},
        .follows_blocks = follows_blocks,
        .window = follows_blocks ? (size_t)ceil(terms->servers->times.in_flight) : 1,
        .actor = pf_actor_spawn(grid->engine, "striped store", PF_ACTOR_WORKS, step, self)};
    return self;
}

void pf_striping_free(pf_striping *striping)
{
    if (!striping)
        return;
    while (striping->works.head)
        free_work(striping->works.head->data);
    pf_heap_clear(&striping->ends);
    g_hash_table_unref(striping->striped.layouts);
    g_free(striping);
}

/* Sends all that is left of a stream, or its next block. */
static void send(pf_striped_work *work, size_t tag, pf_stripe_part piece, double from_s)
{
    const pf_striping *self = work->striping;
    const pf_striped_terms *terms = &self->striped.terms;
    stream *way = &work->streams[tag / self->window];
    bool is_read = work->access.direction == PF_READ;
    pf_booking booking = {from_s, INFINITY};
    if (way->server)
        booking = pf_server_book(terms->servers, way->server, work->access.direction, piece, from_s,
                                 pf_pair_link_rate(way->pair), pf_pair_latency(way->pair));
    way->unsent_bytes -= piece.bytes;
    work->open++;
    work->moving[tag] = pf_manager_submit(
        self->grid->manager,
        &(pf_transfer){
            .client = &work->of_parts,
            .pair = way->pair,
            .tag = tag,
            .replica = is_read ? PF_NONE : way->replica,
            .origin = is_read && terms->lists_parts ? way->replica : PF_NONE,
            .file = terms->lists_parts ? way->part : PF_NONE,
            .name = terms->name_of ? terms->name_of(terms->chooser, work->access.file) : NULL,
            .bytes = llround(piece.bytes),
            .rate_cap = booking.rate_cap,
            .wait_s = terms->overhead_s + (booking.start_s - pf_engine_now(self->grid->engine)),
            .usage.type = is_read ? PF_TRACE_DOWNLOAD : PF_TRACE_UPLOAD,
            .traffic.activity = work->activity,
            .skips_queue = true,
            .is_scratch = is_read});
}

static void send_block(pf_striped_work *work, size_t tag, double from_s)
{
    const pf_striping *self = work->striping;
    double bytes = fmin(work->streams[tag / self->window].unsent_bytes,
                        self->striped.terms.servers->block_bytes);
    if (bytes > 0 && work->outcome == PF_ARRIVED)
        send(work, tag, (pf_stripe_part){bytes, 1}, from_s);
}

static void end_at(pf_striped_work *work, double time_s)
{
    pf_heap_set(&work->striping->ends, &work->end, time_s, work->striping->ended++);
    pf_actor_wake_at(work->striping->actor, time_s);
}

static void on_sent(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    pf_striped_work *work = PF_CONTAINER(client, pf_striped_work, of_parts);
    const pf_striping *self = work->striping;
    double now_s = pf_engine_now(self->grid->engine);
    work->moving[transfer->tag] = NULL;
    work->outcome = work->outcome == PF_ARRIVED ? outcome : work->outcome;
    if (self->follows_blocks)
        send_block(work, transfer->tag, now_s);
    pf_servers *servers = self->striped.terms.servers;
    bool commits = servers && work->access.direction == PF_WRITE;
    if (!--work->open)
        end_at(work, commits ? pf_servers_ask_manager(servers, now_s) : now_s);
}

static void move_part(pf_striped_work *work, const pf_part *part, pf_stripe_part piece,
                      double from_s)
{
    pf_striping *self = work->striping;
    const pf_servers *servers = self->striped.terms.servers;
    bool is_read = work->access.direction == PF_READ;
    pf_storage *client = work->access.client;
    pf_holder_range range = pf_striped_choose(&self->striped, part, &work->access);
    for (guint i = range.first; i < range.end; i++, work->tags += self->window) {
        pf_storage *holder = part->holders->pdata[i];
        pf_server *server = servers ? pf_server_of(servers, holder) : NULL;
        work->streams[work->tags / self->window] = (stream){
            pf_manager_pair(self->grid->manager, is_read ? holder : client,
                            is_read ? client : holder),
            server, part->file, pf_replica_find(self->grid->catalog, part->file, holder->rse->id),
            piece.bytes};
        if (!self->follows_blocks)
            send(work, work->tags, piece, from_s);
        for (size_t slot = 0; self->follows_blocks && slot < self->window; slot++)
            send_block(work, work->tags + slot, from_s);
        client = server ? server->outlet : client;
    }
}

static void move_parts(pf_striped_work *work, const GArray *layout, double from_s)
{
    double round_bytes = 0, offset = 0;
    size_t streams = 0;
    for (guint i = 0; i < layout->len; i++) {
        round_bytes += pf_part_at(layout, i)->block_bytes;
        streams += work->access.direction == PF_READ ? 1 : pf_part_at(layout, i)->holders->len;
    }
    work->streams = g_new(stream, streams);
    work->moving = g_new0(pf_passage *, streams * work->striping->window);
    for (guint i = 0; i < layout->len; offset += pf_part_at(layout, i++)->block_bytes) {
        const pf_part *part = pf_part_at(layout, i);
        pf_stripe_part piece =
            pf_stripe_part_of(work->access.bytes, round_bytes, offset, part->block_bytes);
        /* Without a manager, it is the first part's holder that knows of an empty file. */
        if (piece.bytes > 0 || (!i && !work->striping->striped.terms.servers))
            move_part(work, part, piece, from_s);
    }
}

pf_striped_work *pf_striping_start(pf_striping *striping, const pf_striped_access *access,
                                   pf_client *client, uint64_t tag, const char *activity)
{
    pf_servers *servers = striping->striped.terms.servers;
    double now_s = pf_engine_now(striping->grid->engine);
    pf_striped_work *work = g_new(pf_striped_work, 1);
    *work = (pf_striped_work){
        .of_parts.ended = on_sent,
        .striping = striping,
        .access = *access,
        .client = client,
        .tag = tag,
        .activity = activity,
        .coming = access->replaces ? pf_striped_reserve(&striping->striped, access) : NULL,
        .member.data = work};
    pf_list_append(&striping->works, &work->member);
    double from_s = servers ? pf_servers_ask_manager(servers, now_s) : now_s;
    if (access->replaces && !work->coming)
        work->outcome = PF_NO_SPACE;
    else
        move_parts(work, work->coming ? work->coming : pf_striped_find(&striping->striped, access),
                   from_s);
    /* An empty file's commit is booked at once, so that the manager's queue stays in order. */
    if (!work->open)
        end_at(work, servers && access->direction == PF_WRITE
                         ? pf_servers_ask_manager(servers, now_s) + 2 * servers->way_s
                         : from_s);
    return work;
}

void pf_striping_cancel(pf_striped_work *work)
{
    for (size_t tag = 0; tag < work->tags; tag++)
        if (work->moving[tag])
            pf_manager_cancel(work->moving[tag]);
    conclude(work, PF_CANCELLED);
}
