/* What a library mounts, and when. A policy is one file in schedulers/, and one registry row. */
#ifndef PF_STORAGE_TAPE_SCHEDULER_H
#define PF_STORAGE_TAPE_SCHEDULER_H

#include "storage/tape/state.h"

typedef struct pf_mount_bid {
    double due_s;    /* from when on the line may have a drive; infinite until something changes */
    double priority; /* the highest wins, and among equals the oldest request */
} pf_mount_bid;

struct pf_tape_scheduler {
    pf_table table;
    /* Makes the state of one library. If NULL, its options stand for the state, and `close` is NULL
     * too. */
    void *(*open)(const void *options);
    void (*close)(void *state);
    /* For a line that is not empty. If NULL, every line is due at once. */
    pf_mount_bid (*bid)(const pf_tape *tape, void *state, const pf_line *line);
    /* The most that one batch of reads takes, beyond its first file. If NULL, all. */
    void (*limit_batch)(void *state, int64_t *files, double *bytes);
    /* If not NULL, reads are held in their cartridge until this names one to hand on. When it
     * returns NULL, it sets *retry_s to when it might not. */
    pf_cartridge *(*release)(pf_tape *tape, void *state, double *retry_s);
    bool empties_line;    /* a drive stays with its line for as long as that has work */
    bool chooses_writers; /* its bids limit the drives of a class */
};

extern const pf_tape_scheduler pf_endit_scheduler;

#endif
