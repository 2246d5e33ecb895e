/* The manager's state. Private to transfer/. */
#ifndef PF_TRANSFER_PAIR_H
#define PF_TRANSFER_PAIR_H

#include "base/containers/list.h"
#include "base/containers/spares.h"
#include "engine/component.h"
#include "transfer/grid.h"

typedef struct pf_fts pf_fts;
typedef struct pf_fts_link pf_fts_link;
typedef struct pf_stager pf_stager;
typedef struct pf_claim pf_claim;

#define PF_NO_PHASE PF_PHASES

struct pf_passage {
    pf_transfer transfer;
    bool is_doomed;
    bool is_described;
    bool is_staging;
    bool has_claimed_space;
    bool has_two_queues; /* a learned one, and then that for a slot */
    bool has_begun;      /* both ends count it among their accesses */
    bool is_checked;     /* this attempt has come to its checksum */
    double correction;   /* of this attempt's own times */
    double flow_bytes;   /* what this attempt is to move */
    double storage_cap;  /* of this attempt, from both its ends */
    unsigned retries;
    unsigned open_parts; /* its flow, and the work of its ends' backings */
    int64_t id;
    double submitted_s;
    pf_id stand_in; /* a file for an untracked copy, if an end keeps track of places */
    pf_flow *flow;
    void *backed[2];     /* by direction: the work of an end's backing */
    pf_claim *claims[2]; /* by direction, on the buffers of tape */
    pf_heap_node deadline;
    pf_phase phase; /* in which its models count it as load */
    double ready_s; /* when its latest learned wait ends */
    pf_heap_node wait;
    GQueue *holder;
    GList member;
};

/* The queue of one class of traffic. Without FTS a channel has one for all. */
typedef struct pf_lane {
    pf_traffic_class traffic;
    GQueue queue;
} pf_lane;

/* Queues and slots. Under FTS, all pairs between the same two endpoints share one. */
typedef struct pf_channel {
    pf_pair *first; /* of its pairs */
    int64_t slots;
    int64_t active;
    int64_t queued; /* files, which a batch holds many of */
    GPtrArray *lanes;
    GList due_link;
    bool is_due; /* in the manager's `due` */
    pf_fts_link *link;
    pf_holdup holdup; /* by its own slots */
    bool has_peaked;  /* the optimizer has given it the most slots that it may */
    double ramp_s;    /* of that holdup, until then */
    pf_blame blame;
} pf_channel;

struct pf_pair {
    pf_manager *manager;
    pf_storage *source;
    pf_storage *destination;
    pf_path *path;
    pf_channel *channel;
    pf_pair *next; /* of the same channel */
    pf_random random;
    double failure_chance;
    bool was_used;
    GQueue active;    /* those that hold a slot */
    GQueue unlimited; /* those that run without one */
    GQueue resting;
    int64_t queued;    /* files, with those that are delayed */
    int64_t staging;   /* likewise */
    pf_stager *stager; /* if the source is tape */
    int64_t checking;  /* of the manager's */
    bool is_cut;       /* in the manager's `cut` */
    pf_channel own;    /* in use if it is the first of its channel */
};

typedef struct pf_storage_tally {
    int64_t queued[2];             /* by direction */
    int64_t staging;               /* files */
    int64_t unasked;               /* those of them that it has not heard of */
    int64_t outcomes[PF_OUTCOMES]; /* as the destination */
    bool has_losses;               /* that the manager has yet to look at */
    /* Only the first element of an endpoint has these, for all of it: */
    int64_t active[2];    /* holding a slot */
    pf_holdup *holdups;   /* by direction: FTS's limits; NULL until one binds */
    const char *end_name; /* set with them */
} pf_storage_tally;

typedef enum pf_outage_choice { PF_OUTAGE_AUTO, PF_OUTAGE_WAIT, PF_OUTAGE_FAIL } pf_outage_choice;

typedef struct pf_manager_config {
    int64_t slots;
    pf_sections pairs;
    int on_outage; /* a pf_outage_choice */
    int64_t stages;
    bool learned_queue;
    bool pipelines_bind;
    pf_setting correction;
    bool noise;
} pf_manager_config;

struct pf_manager {
    const pf_grid *grid;
    const pf_section *config;
    const pf_manager_config *settings; /* its values */
    const pf_section *fts_config;
    bool fails_in_outages;
    bool has_met_outage;
    bool has_met_pipelines;
    bool has_met_learned_queue; /* on a transfer that also needs a slot */
    pf_fts *fts;                /* or NULL */
    pf_predictor *correction;   /* or NULL */
    pf_random noise;            /* each attempt's residual derives from it */
    pf_actor *actor;
    pf_spares spares;            /* passages */
    GHashTable *pairs_by_ends;   /* NULL stands for a pair without a route */
    GHashTable *shared_channels; /* by their ends */
    GPtrArray *pairs;
    GPtrArray *stagers;
    GQueue due;        /* channels with a queue and a free slot */
    GQueue cut;        /* pairs whose path has just closed */
    GQueue unqueued;   /* transfers that start at the next step */
    GQueue starting;   /* active ones, whose learned time awaits all that start with them */
    GQueue delayed;    /* in a learned wait before their start */
    GQueue checking;   /* in a learned checksum, where their source and route no longer matter */
    pf_heap waits;     /* the ends of learned waits */
    pf_heap deadlines; /* timeouts, and the ends of rests */
    GArray *tallies;   /* pf_storage_tally, by element id */
    /* A pinned replica that was lost, to the id of the last transfer that was submitted by then. */
    GHashTable *losses;
    bool has_losses; /* some tally has */

    pf_holdup holdup; /* by FTS's processes */
    int64_t active;
    int64_t submitted;
    int64_t retried;
    int64_t queued_twice;          /* found no slot after their learned queue */
    const pf_predictor *unbounded; /* such a model timed a transfer that had waited for a slot */
    int64_t uncorrected;           /* attempts that a whole model timed instead of the correction */
    int64_t outcomes[PF_OUTCOMES];
    long double bytes; /* its 64 bits keep the sum exact past 9 PB */
    double duration_sum_s;
    double wait_sum_s;
    double last_end_s;
    double last_outcome_s; /* of any kind */
};

/* options.c */
/* Starts the struct of each entry that applies to some pairs. */
typedef struct pf_pair_pattern {
    pf_setting source;
    pf_setting destination;
} pf_pair_pattern;

#define PF_PAIR_PATTERN_KEYS                                                                       \
    {PF_KEY(pf_pair_pattern, source, PF_OPT_TEXT), .names = PF_NAMES_RSE,                          \
     .help = "A storage element. If left out, any."},                                              \
    {                                                                                              \
        PF_KEY(pf_pair_pattern, destination, PF_OPT_TEXT), .names = PF_NAMES_RSE,                  \
                                                           .help = "Likewise."                     \
    }

/* Whether the name is that of the element, or under FTS of another on its endpoint. */
bool pf_names_end(const pf_manager *manager, const char *name, const pf_storage *storage);
/* The values of the most exact entry for the pair, or NULL. */
const void *pf_pair_entry(const pf_pair *pair, const pf_sections *entries);
/* 0 if the optimizer decides. */
int64_t pf_pair_configured_slots(const pf_pair *pair);

/* manager.c: something may start, or a deadline has moved. */
void pf_manager_reconsider(pf_channel *channel);
/* Notes what its queue waits for from now on. */
void pf_channel_blame(pf_channel *channel);

/* losses.c */
/* PF_ARRIVED, or why the transfer may not read or write now. */
pf_outcome pf_passage_refusal(const pf_passage *passage);
bool pf_passage_has_lost_source(const pf_passage *passage);
/* A listener. */
void pf_manager_on_lost(void *manager, pf_id replica);
/* Brings the deadline of each active transfer whose source is lost forward to now. */
void pf_manager_doom_readers(pf_manager *manager);

/* phases.c, for the transfers of a pair that has a model. */
/* The wait that it has before it may start, or PF_NO_PHASE. */
pf_phase pf_phase_before_start(pf_passage *passage);
/* Counts it if it had to wait for its slot. */
void pf_phase_note_start(const pf_passage *passage);
void pf_phase_enter(pf_passage *passage, pf_phase phase);
pf_learned_time pf_phase_predict(const pf_passage *passage);
/* Also if it is in none. */
void pf_phase_leave(pf_passage *passage);
/* Enters the phase, and sets `ready_s`. */
void pf_phase_begin_wait(pf_passage *passage, pf_phase phase);
/* If one of these three is true, pf_passage_resume follows. The last two begin their waits. */
bool pf_phase_holds(pf_passage *passage);
bool pf_phase_sets_up(pf_passage *passage);
bool pf_phase_checks(pf_passage *passage);

/* passage.c */
void pf_passage_join(pf_passage *passage, GQueue *holder);
/* Takes it out of whatever list it is in. */
void pf_passage_leave(pf_passage *passage);
/* Its file is online. */
void pf_passage_enqueue(pf_passage *passage);
/* Takes the first file off a queue that is not empty. */
pf_passage *pf_passage_take_first(GQueue *queue);
/* An active one has all that it needs of both ends. */
void pf_passage_begin(pf_passage *passage);
/* Frees all of a list, at the end of a run. */
void pf_passages_free(GQueue *queue);

/* Starts the first file of a queue that is not empty. */
void pf_passage_start_first(GQueue *queue);
/* Lets the bytes of an active one move. */
void pf_passage_start_flow(pf_passage *passage);
/* Ends an attempt that is active or has just left its queue. */
void pf_passage_conclude(pf_passage *passage, pf_outcome outcome);
void pf_passage_reach_deadline(pf_passage *passage);
/* Its learned wait is over. */
void pf_passage_resume(pf_passage *passage);
/* Takes the first file off a batch, as a transfer of its own. */
pf_passage pf_batch_split(pf_passage *batch);

/* doubts.c: also tells `misses` of the occasions that came. */
void pf_manager_note_doubts(const pf_manager *manager, pf_misses *misses, pf_error *err);

/* report.c: the hooks of the component, whose state is the grid. */
void pf_transfers_audit(void *grid, pf_ending *ending, pf_error *err);
void pf_transfers_report(void *grid, pf_ending *ending, pf_error *err);
void pf_passage_record_as(const pf_passage *passage, const char *state, double ended_s,
                          const char *reason);

static inline double pf_manager_now(const pf_manager *manager)
{
    return pf_engine_now(manager->grid->engine);
}

static inline double pf_passage_now(const pf_passage *passage)
{
    return pf_manager_now(passage->transfer.pair->manager);
}

static inline pf_storage *pf_pair_end(const pf_pair *pair, pf_direction direction)
{
    return direction == PF_READ ? pair->source : pair->destination;
}

static inline pf_storage_tally *pf_tally_of(const pf_manager *manager, const pf_storage *storage)
{
    return &g_array_index(manager->tallies, pf_storage_tally, storage->rse->id);
}

/* The element that stands for all that share FTS's limits with this one. */
static inline const pf_storage *pf_end_of(const pf_manager *manager, const pf_storage *storage)
{
    return manager->fts && storage->endpoint ? storage->endpoint->members->pdata[0] : storage;
}

static inline const char *pf_end_name(const pf_manager *manager, const pf_storage *storage)
{
    return manager->fts && storage->endpoint ? storage->endpoint->name : storage->rse->name;
}

static inline pf_storage_tally *pf_end_tally(const pf_manager *manager, const pf_storage *storage)
{
    return pf_tally_of(manager, pf_end_of(manager, storage));
}

#endif
