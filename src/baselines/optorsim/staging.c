/* The staging on_access: the common replicator, with OptorSim's strategies and its faults. */
#include "base/note.h"
#include "baselines/optorsim/history.h"
#include "catalog/replica.h"
#include "compute/staging/on_access.h"
#include "policy/source/cheapest.h"

/* A leak must not overflow the count. */
enum { MOST_LEAKED_PINS = 1 << 20 };

typedef struct options {
    pf_section strategy;
    double history_s;
    bool leak_pins;
    bool duplicate_copies;
} options;

typedef struct staging {
    pf_replicator replicator;
    pf_history history; /* it has no accesses unless the strategy evicts */
} staging;

const pf_table pf_replication_table = {
    .selector = "policy", .default_variant = "lru", .shorthand = "policy"};

static const pf_option option_rows[] = {
    {PF_KEY(options, strategy, PF_OPT_SECTION), .table = &pf_replication_table, .fallback = "{}",
     .occasion = PF_ON_MAKING_ROOM,
     .help = "OptorSim's strategy for making room for a copy. If the site's element has an "
             "\"eviction\", that makes room instead. A file's last copy is never evicted."},
    {PF_QUANTITY("history", options, history_s, PF_UNIT_SECONDS), .fallback = "1000s",
     .needs = "!strategy=none", .occasion = PF_ON_MAKING_ROOM,
     .help = "How far back from its latest access the strategy looks."},
    {PF_KEY(options, leak_pins, PF_OPT_FLAG), .fallback = "false",
     .help = "OptorSim's fault: a replica that ties for the cheapest and loses the toss stays "
             "pinned for ever. Only for repeating its results."},
    {PF_KEY(options, duplicate_copies, PF_OPT_FLAG), .fallback = "false",
     .help = "If true, a job copies a file even while another job is copying it to the same "
             "element, as in OptorSim. If false, it waits for that copy."},
    {0}};

static void leak_pins(const pf_site *site)
{
    const pf_chooser *chooser = site->chooser;
    for (guint i = 0; i < chooser->candidates->len; i++) {
        pf_id id = g_array_index(chooser->candidates, pf_source, i).replica;
        if (pf_source_has_lost_toss(&g_array_index(chooser->ranks, pf_source_rank, i)) &&
            pf_replica_at(site->grid->catalog, id)->pins < MOST_LEAKED_PINS)
            pf_replica_pin(site->grid->catalog, id);
    }
}

static void note_served(const pf_site *reader, pf_id replica)
{
    const pf_replica *source = pf_replica_at(reader->grid->catalog, replica);
    for (guint i = 0; i < reader->compute->sites->len; i++) {
        const pf_site *site = reader->compute->sites->pdata[i];
        staging *server = site->staging == reader->staging ? site->staging_state : NULL;
        if (server && server->history.accesses && site->storage->rse->id == source->rse)
            pf_history_add(&server->history, source->file);
    }
}

static void has_read(void *state, pf_id replica)
{
    staging *self = state;
    const pf_site *site = self->replicator.site;
    const pf_replica *source = pf_replica_at(site->grid->catalog, replica);
    note_served(site, replica);
    if (self->history.accesses && source->rse != site->storage->rse->id)
        pf_history_add(&self->history, source->file);
}

static void note_overruled(const pf_site *site, const char *key, pf_error *err)
{
    const pf_section *section = &site->config->staging;
    if (!pf_attributes_find(&section->defaults, key))
        pf_note(err, PF_NOTE_UNUSED_KEY,
                "%s.%s has no effect, since rses.%s.eviction makes room for every copy there",
                section->path, key, site->storage->rse->name);
}

static void *open_staging(pf_site *site, const void *settings, pf_error *err)
{
    const options *given = settings;
    if (given->leak_pins && site->chooser->selection->policy != &pf_source_cheapest)
        pf_fail(err, "%s: leak_pins is a fault of the policy cheapest; leave one of them out",
                site->config->source_selection.where);
    const pf_replication *strategy = PF_VARIANT(&given->strategy, pf_replication);
    staging *self = g_new(staging, 1);
    *self = (staging){.replicator = {.site = site,
                                     .joins_copies = !given->duplicate_copies,
                                     .has_chosen = given->leak_pins ? leak_pins : NULL,
                                     .has_copied = note_served},
                      .history = {site, strategy, given->history_s, NULL}};
    if (!strategy->rank)
        return self;
    const pf_eviction_place by_history = {
        .policy = &pf_evict_by_history,
        .options = &self->history,
        .random = pf_random_stream(site->grid->seed, site->config->name.text, "victims")};
    if (site->storage && !pf_replicator_add_cache(&self->replicator, &by_history)) {
        note_overruled(site, "strategy", err);
        note_overruled(site, "history", err);
        return self;
    }
    if (site->storage)
        self->history.accesses = g_array_new(FALSE, FALSE, sizeof(pf_past_access));
    site->missed |= PF_OCCASION(PF_ON_MAKING_ROOM);
    return self;
}

static void close_staging(void *state)
{
    staging *self = state;
    pf_replicator_clear(&self->replicator);
    if (self->history.accesses)
        g_array_unref(self->history.accesses);
    g_free(self);
}

const pf_staging pf_on_access_staging = {
    .table = {.name = "on_access",
              .help = "A running job copies each missing input to the site, as in OptorSim.",
              .options = option_rows,
              .size = sizeof(options)},
    .source_policy = &pf_source_cheapest,
    .open = open_staging,
    .close = close_staging,
    .fetch = pf_replicator_fetch,
    .abandon = pf_replicator_abandon,
    .has_read = has_read};
