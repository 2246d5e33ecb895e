/* A file of rows, streamed as named cells: a table, JSON objects or a log's lines.
 *
 * Names match whatever their letter case, spaces, hyphens and underscores. */
#ifndef PF_FORMATS_RECORDS_RECORDS_H
#define PF_FORMATS_RECORDS_RECORDS_H

#include "base/error.h"
#include "base/spelling.h"
#include "base/timestamp.h"

typedef struct pf_records pf_records;

typedef struct pf_record_terms {
    /* A header is the opening line that names most of these. The list ends with NULL. */
    const char *const *known;
    /* What a user has said of the file. Else each column's own values show it. */
    pf_decimal_mark decimal;
    pf_date_habits dates;
    int year;       /* for lines that have none; or 0 */
    bool has_flags; /* so that a message can name the one that would settle a doubt */
} pf_record_terms;

/* What `terms` points to must outlive *out. */
int pf_records_open(pf_records **out, const char *path, const pf_record_terms *terms,
                    pf_error *err);
/* Opens a table, and sets the column of each of `names`. It must have the first `required`. */
int pf_records_open_columns(pf_records **out, const char *path, const char *const *names,
                            size_t required, int *columns, pf_error *err);
void pf_records_close(pf_records *records);
/* 1 with the next row that holds anything, 0 at the end, or -1. A malformed row is reported in
 * `faults`, which may be `err`, and skipped. */
int pf_records_next(pf_records *records, pf_error *faults, pf_error *err);

const char *pf_records_path(const pf_records *records);
/* Where the row starts; before the first, the header's. */
unsigned pf_records_line(const pf_records *records);
/* Whether a header gave all columns at the start. Otherwise they appear with the rows. */
bool pf_records_is_table(const pf_records *records);
int pf_records_column_count(const pf_records *records);
/* As the file spells it. */
const char *pf_records_name(const pf_records *records, int column);
/* -1 if there is none. */
int pf_records_column(const pf_records *records, const char *name);
/* Trimmed, and good until the next row. "" if it is empty or null, or the column is -1. */
const char *pf_records_text(const pf_records *records, int column);

/* These return NULL, or what is wrong with the cell and the remedy. A number without a unit is
 * multiplied by `scale`; NAN stands for bytes or seconds, and lets a time's size tell its unit. */
const char *pf_records_quantity(pf_records *records, int column, pf_unit unit, double scale,
                                double *out);
const char *pf_records_time(pf_records *records, int column, double scale, pf_timestamp *out);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_records, pf_records_close)

#endif
