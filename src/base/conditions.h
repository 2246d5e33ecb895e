/* Keys that were given and could not act, and defaults that nobody chose and that set the pace. */
#ifndef PF_BASE_CONDITIONS_H
#define PF_BASE_CONDITIONS_H

#include "base/document.h"

/* Whether `object`, a parsed section of the document, meets an option's `needs`. */
bool pf_needs_hold(const pf_document *document, const cJSON *object, const char *needs);

/* Notes the keys whose `needs` do not hold. */
void pf_note_unmet_needs(const pf_document *document, pf_error *err);
/* After a run: notes the keys whose occasion never came. `has_come` is by pf_occasion. */
void pf_note_missed_occasions(const pf_document *document, const bool *has_come, pf_error *err);

/* Notes it if the key was left to its default, and held work back for most of `span_s`. */
void pf_note_pace(const pf_section *section, const char *key, double held_s, double span_s,
                  pf_error *err);

#endif
