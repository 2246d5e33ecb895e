/* Keys that were given and could not act, and defaults that nobody chose and that set the pace. */
#ifndef PF_BASE_OPTIONS_CONDITIONS_H
#define PF_BASE_OPTIONS_CONDITIONS_H

#include "base/options/document.h"

/* Whether `object`, a parsed section of the document, meets an option's `needs`. */
bool pf_needs_hold(const pf_document *document, const cJSON *object, const char *needs);

/* Notes the keys whose `needs` do not hold. */
void pf_note_unmet_needs(const pf_document *document, pf_error *err);

/* After a run: the occasions that never came, in the whole run or in one section. */
typedef struct pf_misses {
    bool has_come[PF_OCCASIONS];
    GHashTable *by_path; /* pf_occasions * */
} pf_misses;

/* At first, every occasion has come. */
pf_misses pf_misses_new(void);
void pf_misses_clear(pf_misses *misses);
/* They did not come for the keys at and under `path`, which must outlive `misses`. */
void pf_misses_add(pf_misses *misses, const char *path, pf_occasions missed);
/* Notes the keys whose occasion never came. */
void pf_note_missed_occasions(const pf_document *document, const pf_misses *misses, pf_error *err);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_misses, pf_misses_clear)

/* Gathers things that had no effect, so that those with one reason share a note. Start from {0}. */
typedef struct pf_unused {
    GArray *groups;
} pf_unused;

/* `reason` follows "since", and the format gives the key. */
void pf_unused_add(pf_unused *unused, const char *reason, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
/* Notes them, and empties it. */
void pf_unused_note(pf_unused *unused, pf_error *err);

/* Notes those of `keys`, which "|" parts, that were left to their defaults, if together they held
 * work back for most of `span_s`. */
void pf_note_pace(const pf_section *section, const char *keys, double held_s, double span_s,
                  pf_error *err);

#endif
