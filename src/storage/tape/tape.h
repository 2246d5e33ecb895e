/* Tape: a library of drives and cartridges, behind a disk buffer that transfers read and write. */
#ifndef PF_STORAGE_TAPE_TAPE_H
#define PF_STORAGE_TAPE_TAPE_H

#include "storage/storage.h"

#define PF_MOST_DRIVES 10000

typedef struct pf_tape pf_tape;

extern const pf_storage_type pf_tape_storage;

/* The storage is of that type. */
pf_tape *pf_tape_of(const pf_storage *storage);

typedef struct pf_tape_facts {
    int64_t drives; /* switched on */
    int64_t queue;  /* the reads that the library takes at once */
    pf_id cartridges;
    int64_t cartridge_bytes;
    double exchange_s; /* to load, rewind and unload */
} pf_tape_facts;

pf_tape_facts pf_tape_describe(const pf_tape *tape);
/* Morschel's rate for files of `file_bytes` in a batch of `batch_bytes`. */
double pf_tape_batch_rate(const pf_tape *tape, double batch_bytes, double file_bytes);

/* Adds it if there is none of that label; NULL stands for a new one. Ids rise from 1. */
pf_id pf_tape_cartridge(pf_tape *tape, const char *label);

/* Says where a file lies. Call it before its replica is registered. */
void pf_tape_shelve(pf_tape *tape, pf_id file, pf_id cartridge, int64_t offset);
/* PF_NONE if the file is not on a cartridge. */
pf_id pf_tape_cartridge_of(const pf_tape *tape, pf_id file);

/* A read that moves no data, and keeps the cartridge's drive for `busy_s`. */
void pf_tape_claim_mount(pf_tape *tape, pf_ticket *ticket, pf_id cartridge, double busy_s);
/* How many more reads the library's queue would take. It may be negative. */
int64_t pf_tape_room(const pf_tape *tape);
/* `eased` is called after reads have ended. */
void pf_tape_watch(pf_tape *tape, void (*eased)(void *context), void *context);
/* Drives beyond that number finish their file, and unload. */
void pf_tape_set_drives(pf_tape *tape, int64_t drives);

/* After its report: the occasions that never came for the element. */
pf_occasions pf_tape_missed(const pf_storage *storage);

/* Of every element that is a tape, by its type or by its attributes. */
void pf_tape_report(const GPtrArray *storages, bool ran_dry, pf_metrics *metrics, pf_error *err);

#endif
