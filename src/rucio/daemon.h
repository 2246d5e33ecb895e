/* What Rucio's daemons have in common: rounds at a fixed interval, each of a limited batch.
 * One that has no work sleeps, and wakes at the round in which it would have found some. */
#ifndef PF_RUCIO_DAEMON_H
#define PF_RUCIO_DAEMON_H

#include "base/options/option.h"
#include "transfer/grid.h"

typedef struct pf_pace {
    double interval_s;
    int64_t batch;
} pf_pace;

/* Defines the option table `table` for a pf_pace with these defaults. */
#define PF_PACE_TABLE(table, interval, items)                                                      \
    static const pf_option table##_options[] = {                                                   \
        {PF_QUANTITY("interval", pf_pace, interval_s, PF_UNIT_SECONDS), .fallback = (interval),    \
         .help = "Between rounds. At 0 it acts at once."},                                         \
        {PF_KEY(pf_pace, batch, PF_OPT_COUNT), .positive = true, .unlimited = true,                \
         .fallback = (items), .help = "Items a round."},                                           \
        {0}};                                                                                      \
    static const pf_table table = {.options = table##_options, .size = sizeof(pf_pace)}

/* All daemons of a grid, so that each can tell whether work waits for it or for a slower one. */
typedef struct pf_rota {
    const pf_grid *grid;
    GPtrArray *daemons;
} pf_rota;

typedef struct pf_daemon {
    const char *name;
    const pf_section *section;
    const pf_pace *pace;
    bool hurries;                /* after a full batch, it goes on without a pause */
    bool is_aside;               /* no transfer waits for its next round, unless it has a backlog */
    bool makes_requests;         /* so a round that makes none has held nothing back */
    struct pf_daemon *successor; /* whose round its items then wait for; may be NULL */
    /* From when on it has an item; infinity if it has none in sight. */
    double (*due)(void *context);
    /* Handles one item that is due. */
    void (*work)(void *context);
    /* Whether anything can come of its items. If not, it still handles them on time, but keeps no
     * run going. May be NULL. */
    bool (*matters)(void *context);
    void *context;

    const pf_grid *grid;
    const pf_rota *rota;
    pf_actor *actor;
    pf_actor *follower; /* takes its rounds while they do not matter */
    bool is_following;
    bool is_working;
    double last_round_s;
    double planned_s;

    bool has_had_work;    /* or some in sight */
    bool has_backlog;     /* its last round left items that were due */
    double waited_from_s; /* by the items that are due */
    double backlog_from_s;
    double stalled_s;    /* in which they did, and no transfer ran */
    double backlogged_s; /* the part of that after a full batch */
} pf_daemon;

/* The daemon whose pace is config->key. */
#define PF_DAEMON(config, key, hurry, due_at, do_one, owner)                                       \
    {                                                                                              \
        .name = #key, .section = &(config)->key, .pace = (config)->key.values, .hurries = (hurry), \
        .due = (due_at), .work = (do_one), .context = (owner)                                      \
    }

void pf_daemon_start(pf_daemon *daemon, const pf_rota *rota);
/* After the run: notes its defaults if they set the pace. */
void pf_daemon_note_pace(const pf_daemon *daemon, const pf_metrics *metrics, pf_error *err);
/* Its work has changed. Has the shape of a catalogue listener, whose id it ignores. */
void pf_daemon_poke(void *daemon, uint32_t id);

#endif
