/* Notes: what a user must know to trust a result. They travel in a pf_error, and stop nothing. */
#ifndef PF_BASE_NOTE_H
#define PF_BASE_NOTE_H

#include "base/error.h"

/* Scripts rely on the codes' names, so a released one keeps its name and its meaning. */
typedef enum pf_note_code {
    /* Of what was read: */
    PF_NOTE_UNUSED_KEY,
    PF_NOTE_UNUSED_FIELD,
    PF_NOTE_ROWS_LEFT_OUT,
    PF_NOTE_PARTIAL_INPUT,
    PF_NOTE_INPUT_READING,
    PF_NOTE_PLATFORM_LIMIT,
    /* Of what the simulator supplied: */
    PF_NOTE_ASSUMED_VALUE,
    PF_NOTE_ASSUMED_PACE,
    PF_NOTE_FITTED_VALUE,
    PF_NOTE_MODEL_LIMIT,
    PF_NOTE_BEYOND_LOG,
    /* Of what happened in a run: */
    PF_NOTE_TRANSFERS_FAILED,
    PF_NOTE_JOBS_FAILED,
    PF_NOTE_WORK_REFUSED,
    PF_NOTE_WORK_SKIPPED,
    PF_NOTE_WORK_UNFINISHED,
    PF_NOTE_RULES_EXPIRED,
    PF_NOTE_LAST_COPIES_DELETED,
    PF_NOTE_FILES_LOST,
    PF_NOTE_FILES_NEVER_READ,
    PF_NOTE_SPACE_NOT_FREED,
    /* Of several runs: */
    PF_NOTE_RUNS_LEFT_OUT,
    PF_NOTE_INPUTS_DIFFER,
    PF_NOTE_UNCERTAIN_ANSWER,
    /* Advice on using the program, which casts no doubt on a result: */
    PF_NOTE_HINT,
    PF_NOTE_CODES
} pf_note_code;

typedef struct pf_note_kind {
    const char *name;
    const char *help;
} pf_note_kind;

extern const pf_note_kind pf_note_kinds[PF_NOTE_CODES];

/* A code's notes beyond this many are only counted, in one further note. */
#define PF_NOTE_MAX_KEPT 25

typedef struct pf_note_entry {
    pf_note_code code;
    char *text;
    size_t stands_for; /* how many notes it counts, if it is that further one; else 0 */
    bool is_shown;
} pf_note_entry;

/* Does nothing if `err` has this very note already. */
void pf_note(pf_error *err, pf_note_code code, const char *format, ...) G_GNUC_PRINTF(3, 4);
void pf_notes_copy(pf_error *to, const pf_error *from);
/* If a stored note's `text` counts notes that were not kept, adds that count and returns true. */
bool pf_note_add_tally(pf_error *err, pf_note_code code, const char *text);

static inline guint pf_note_count(const pf_error *err)
{
    return err->notes ? err->notes->len : 0;
}

static inline pf_note_entry *pf_note_at(const pf_error *err, guint index)
{
    return err->notes->pdata[index];
}

#endif
