/* The counts that make a row a batch of files. Their names are common ones, so a table's column of
 * such a name may well mean something else. */
#ifndef PF_FORMATS_LOGS_BATCH_H
#define PF_FORMATS_LOGS_BATCH_H

#include "formats/logs/format.h"

/* What was found out about a plain table's columns of those names. Start from {0}. */
typedef struct pf_count_columns {
    bool is_judged[PF_COUNT_FIELDS];
    char *doubts[PF_COUNT_FIELDS]; /* why one is not read; NULL if it is */
} pf_count_columns;

/* Feeds each count that has no feed yet from its column, unless that is about something else.
 * Returns whether the table plainly has batches, so that a bad count in it is a fault. */
bool pf_count_columns_match(pf_count_columns *found, const pf_records *records, pf_feed *feeds);
void pf_count_columns_note(const pf_count_columns *found, pf_error *err);
void pf_count_columns_clear(pf_count_columns *found);

/* NULL if the field can have that count, or else what is wrong with it and the remedy. */
const char *pf_count_fault(pf_field field, double count);
/* Reads the row's count: 0 if it has none. Returns NULL, or what is wrong with the cell. */
const char *pf_entry_count(const pf_entry *entry, pf_field field, uint32_t *out);

#endif
