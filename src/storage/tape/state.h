/* What a tape element is made of. Private to storage/tape/.
 *
 *   read:   HELD ─▶ WAITING ─▶ QUEUED ─▶ BATCHED ──read──▶ CACHED ─▶ evicted
 *          (by the  (for room   (for a    (by a              ▲
 *         scheduler) in both)    drive)    drive)            │ written
 *   write:          WAITING ─▶ ARRIVING ──last byte──▶ PRECIOUS
 */
#ifndef PF_STORAGE_TAPE_STATE_H
#define PF_STORAGE_TAPE_STATE_H

#include "storage/availability.h"
#include "storage/tape/config.h"
#include "storage/tape/figures.h"
#include "storage/tape/tape.h"

typedef struct pf_tape_scheduler pf_tape_scheduler;
typedef struct pf_drive_model pf_drive_model;
typedef struct pf_drive pf_drive;
typedef struct pf_cartridge pf_cartridge;

typedef enum pf_copy_state {
    PF_COPY_HELD,
    PF_COPY_WAITING,
    PF_COPY_QUEUED,
    PF_COPY_BATCHED,
    PF_COPY_ARRIVING,
    PF_COPY_PRECIOUS,
    PF_COPY_CACHED
} pf_copy_state;

typedef struct pf_copy_queue {
    GQueue copies;
    long double bytes; /* exact past 9 PB, and safe from overflow */
} pf_copy_queue;

/* A file in the buffer, or on its way there. Every copy is in one queue at all times. */
typedef struct pf_copy {
    GList member;
    pf_copy_queue *queue;
    GQueue tickets; /* those that wait for it, or pin it */
    pf_copy_state state;
    pf_direction direction;
    bool is_lost;    /* while it was in a batch, whose drive passes it over */
    uint16_t reads;  /* stops at its maximum */
    pf_id file;      /* PF_NONE if no later request can name it */
    pf_id asked_for; /* the file of a read, if it had a place on a cartridge */
    pf_heap_node keeping;
    pf_heap_node ranking; /* lent to the evictor */
    pf_cartridge *cartridge;
    int64_t offset;
    int64_t bytes;
    const char *activity;
    uint64_t serial;
    double busy_s; /* if not NAN, its time in a drive */
    double asked_s;
    double since_s; /* in its queue */
} pf_copy;

/* What drives choose between: the reads of one cartridge, or the writes of one class. */
typedef struct pf_line {
    pf_direction direction;
    pf_copy_queue queue;
    int64_t drives; /* that serve it now */
    double left_s;  /* when one last stopped to */
    GList member;   /* among the element's lines, while `data` is set */
} pf_line;

struct pf_cartridge {
    pf_line line;
    pf_copy_queue held; /* by the scheduler */
    const char *label;
    int64_t fill_bytes;
    int64_t content_bytes; /* without the gaps */
    pf_drive *drive;       /* that has it, or is about to */
    double shelved_s;      /* when it is back from its last drive */
    pf_id id;
    bool was_mounted;
    bool is_listed; /* among those that the scheduler holds or releases */
};

typedef struct pf_class {
    pf_line line;
    pf_copy_queue untriggered;
    GPtrArray *open; /* cartridges */
    pf_heap_node trigger;
    guint serial;
} pf_class;

typedef enum pf_drive_state {
    PF_DRIVE_IDLE,
    PF_DRIVE_FETCHING,
    PF_DRIVE_LOADING,
    PF_DRIVE_WORKING,
    PF_DRIVE_UNLOADING,
    PF_DRIVE_RETURNING,
    PF_DRIVE_BROKEN
} pf_drive_state;

struct pf_drive {
    guint index;
    pf_drive_state state;
    pf_heap_node alarm;
    pf_cartridge *loaded;
    pf_mount_record mount;
    int64_t head; /* its offset on the tape */
    double idle_s;

    /* The work that it does, or is changing cartridges for. */
    pf_line *line;
    pf_cartridge *wanted;
    double wanted_s;
    GPtrArray *batch; /* of reads, in their order */
    double batch_bytes;
    guint done;
    guint planned;
    pf_copy_queue writing; /* one copy at most */

    double life_s; /* with cartridges, until it breaks */
    bool is_failing;
    pf_random random;
};

typedef struct pf_tape_tally {
    /* These add up over elements. */
    double recalled_bytes, recalled_files, staged_files, staging_s, buffer_hits, written_bytes,
        unflushed_bytes;
    double mounts, cartridges, mount_wait_s, finished_mounts, mount_s, mount_share;
    double busy_drive_s, service_drive_s, failures;
    /* Of these, the largest counts. */
    double last_recall_s, max_staging_s, peak_queue, peak_buffer_bytes;
} pf_tape_tally;

typedef struct pf_location {
    pf_id cartridge; /* PF_NONE until it is written */
    int64_t offset;
    pf_copy *copy; /* or NULL */
} pf_location;

typedef struct pf_tape_buffer {
    const pf_buffer_config *config;
    int64_t size_bytes;
    int64_t used_bytes;
    pf_copy_queue waiting[2]; /* by direction */
    pf_copy_queue arriving;
    pf_copy_queue pinned;
    pf_copy_queue evictable;
    pf_evictor *evictor; /* its ids are those of files; NULL until it keeps one */
    int64_t precious_bytes;
    pf_heap pins;     /* tickets, by their expiry */
    pf_heap keepings; /* copies, by the end of their protection */
    GQueue settling;  /* tickets whose owners are yet to be told */
    uint64_t serial;
    uint32_t updates; /* told to the evictor */
} pf_tape_buffer;

struct pf_tape {
    pf_storage *storage;
    pf_storage_context context;
    const pf_tape_config *config;
    pf_drive_specs specs;
    const pf_drive_model *model;
    const pf_tape_scheduler *scheduler;
    void *scheduler_state;
    pf_actor *actor;
    bool has_changed;
    bool has_eased;
    bool has_losses; /* whose reads have yet to be refused */
    bool is_down;
    double down_since_s;
    pf_vigil vigil;
    double next_s;
    GArray *watchers;

    GPtrArray *cartridges; /* by id - 1 */
    pf_names *labels;
    pf_pool locations;
    GHashTable *locations_by_file;
    pf_cartridge *loose; /* takes the files that nobody said where they lie */

    pf_tape_buffer buffer;
    int64_t held_reads;
    int64_t open_reads;   /* from HELD to BATCHED */
    int64_t queued_reads; /* QUEUED or BATCHED */
    GPtrArray *holding;   /* the scheduler's: cartridges with held reads */
    GQueue releasing;     /* and those that it lets through */

    pf_copy_queue unclassed;
    GHashTable *classes;
    pf_heap triggers;

    GQueue lines; /* those that are not empty, and some that have just emptied */
    GPtrArray *drives;
    int64_t switched_on;
    int64_t mounted;
    int64_t busy[2]; /* drives that serve a line, by its direction */
    int64_t in_service;
    pf_heap alarms;
    GArray *robots_free_s;
    double retry_s; /* when the scheduler lets a line be mounted that it does not now */

    pf_holdup by_drives, by_scheduler, by_buffer, by_outage;
    pf_holdup by_all_drives;  /* reads wait, and every drive has work */
    pf_holdup by_write_delay; /* written files wait, and no drive writes though one could */
    pf_holdup by_one_writer;  /* a long queue of them does, beside a free drive */
    pf_tape_tally tally;
    pf_tape_tally sampled;
    int64_t sampled_buffer_bytes;
    int64_t refused;
    int64_t largest_refused_bytes;
    double accounted_s;
};

static inline double pf_tape_now(const pf_tape *tape)
{
    return pf_engine_now(tape->context.engine);
}

/* NULL if it is empty. */
static inline pf_copy *pf_first_copy(const pf_copy_queue *queue)
{
    return queue->copies.head ? queue->copies.head->data : NULL;
}

/* Of one that is not empty. */
static inline double pf_oldest_s(const pf_copy_queue *queue)
{
    return ((pf_copy *)queue->copies.head->data)->since_s;
}

static inline double pf_newest_s(const pf_copy_queue *queue)
{
    return ((pf_copy *)queue->copies.tail->data)->since_s;
}

/* tape.c: its actor has something to look at. */
void pf_tape_reconsider(pf_tape *tape);

/* shelf.c */
void pf_shelf_open(pf_tape *tape);
void pf_shelf_close(pf_tape *tape);
pf_cartridge *pf_cartridge_at(const pf_tape *tape, pf_id id);
/* NULL if there is none. */
pf_location *pf_location_find(const pf_tape *tape, pf_id file);
/* It replaces any that the file had. */
pf_location *pf_location_add(pf_tape *tape, pf_id file);
/* Returns the offset of the bytes, which fit. */
int64_t pf_cartridge_append(pf_cartridge *cartridge, int64_t bytes);
/* Finds a read its place on tape. `location` is NULL for a file that has none. */
void pf_shelf_locate(pf_tape *tape, pf_copy *copy, const pf_location *location);

/* buffer.c */
extern const pf_buffering pf_tape_buffering;
/* To the end of `queue`, or with NULL out of any. */
void pf_copy_move(pf_tape *tape, pf_copy *copy, pf_copy_queue *queue);
/* It is on tape and on disk. */
void pf_buffer_cache(pf_tape *tape, pf_copy *copy);
/* No later request may name it. */
void pf_buffer_disown(pf_tape *tape, pf_copy *copy);
/* Refuses the reads of files that are no longer on any cartridge. */
void pf_buffer_refuse_lost(pf_tape *tape);
/* It has no tickets. */
void pf_buffer_drop(pf_tape *tape, pf_copy *copy);
void pf_buffer_expire(pf_tape *tape);
/* Gives room to those that wait. Returns when it may next be able to. */
double pf_buffer_admit(pf_tape *tape);
void pf_buffer_settle(pf_tape *tape);
void pf_copies_free(pf_copy_queue *queue);

/* flush.c: sends the classes that are due to the drives. Returns when the next one is. */
double pf_flush(pf_tape *tape);
void pf_class_free(void *class);

/* drives.c */
void pf_line_add(pf_tape *tape, pf_line *line, pf_copy *copy);
void pf_drives_advance(pf_tape *tape);
/* The library stood still for so long. */
void pf_drives_delay(pf_tape *tape, double delay_s);
void pf_drives_dispatch(pf_tape *tape);
void pf_drive_free(void *drive);

/* mounting.c */
typedef struct pf_pick {
    pf_line *line;           /* NULL if there is nothing to do */
    pf_cartridge *cartridge; /* NULL for a blank one */
} pf_pick;

/* The drive's next work. `last` is the line that it has just served, or NULL. */
pf_pick pf_pick_work(pf_tape *tape, const pf_drive *drive, pf_line *last);

/* report.c */
/* Adds the drives' time up to now. Call it before their numbers change. */
void pf_tape_account(pf_tape *tape);
void pf_tape_note_stage(pf_tape *tape, const pf_copy *copy, const pf_drive *drive);
void pf_tape_note_load(pf_tape *tape, pf_drive *drive);
void pf_tape_note_unload(pf_tape *tape, pf_drive *drive);
int64_t pf_tape_waiting_requests(const pf_tape *tape);
void pf_tape_take_sample(pf_storage *storage, double start_s, double end_s);
void pf_tape_audit(const pf_storage *storage, pf_error *err);

/* doubts.c */
void pf_tape_explain_unserved(const GPtrArray *storages, bool ran_dry, pf_error *err);
void pf_tape_note_paces(const GPtrArray *storages, bool ran_dry, const pf_metrics *metrics,
                        pf_error *err);

#endif
