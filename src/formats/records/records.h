/* A file of rows, streamed as named cells: a table, JSON objects or a log's lines. Every reader of
 * a table gets the same reading from here:
 *
 * - Names match whatever their letter case, spaces, hyphens and underscores.
 * - A name may end in a unit: "Size (GB)", "Capacity [TB]", "size_gb", "Load %", "Start (CET)". The
 *   column is then found as "size" too, and its bare numbers have that unit. Units may also stand
 *   in a row of their own below the header.
 * - Rows of totals and subtotals are skipped and counted.
 * - Quantities may be written as 1.5G, 01:30, 1h 30m or 55%.
 * - Times may be counts since 1970, dates, 20240314 or a spreadsheet's serial numbers. A date and a
 *   time of day in two columns are read together, whichever of the two is asked for.
 * - States have one vocabulary.
 *
 * When pf_records_next reaches the end, it adds notes to `err`: the columns that nobody used, the
 * totals, the states that were no success, and how doubtful values were read. */
#ifndef PF_FORMATS_RECORDS_RECORDS_H
#define PF_FORMATS_RECORDS_RECORDS_H

#include "base/error.h"
#include "base/values/spelling.h"
#include "base/values/timestamp.h"

typedef struct pf_records pf_records;

typedef struct pf_record_terms {
    /* A header is the opening line that names most of these. The list ends with NULL. */
    const char *const *known;
    /* What a user has said of the file. Else each column's own values show it. */
    pf_decimal_mark decimal;
    pf_date_habits dates;
    int year;           /* for lines that have none; or 0 */
    bool has_settings;  /* so that a message can name the one that would settle a doubt */
    bool counts_totals; /* the caller reports pf_records_totals, so no note does */
} pf_record_terms;

/* What `terms` points to must outlive *out. */
int pf_records_open(pf_records **out, const char *path, const pf_record_terms *terms,
                    pf_error *err);
/* Opens a table, and sets the column of each of `names`. It must have the first `required`. */
int pf_records_open_columns(pf_records **out, const char *path, const char *const *names,
                            size_t required, int *columns, pf_error *err);
/* The same file from its start; NULL for a pipe. The caller closes it. */
pf_records *pf_records_reopen(const pf_records *records);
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
/* The same without its unit. */
const char *pf_records_bare_name(const pf_records *records, int column);
/* That unit as the file spells it, or NULL. */
const char *pf_records_unit(const pf_records *records, int column);
/* -1 if there is none. A column of exactly this name goes before one that adds a unit. */
int pf_records_column(const pf_records *records, const char *name);
/* -1 unless a column has this very name, with its unit if it has one. */
int pf_records_exact_column(const pf_records *records, const char *name);
/* How many rows of totals were skipped so far. */
size_t pf_records_totals(const pf_records *records);

/* Trimmed, and good until the next row. "" if it is empty or null, or the column is -1. This and
 * the readers of values below count the column as used. */
const char *pf_records_text(const pf_records *records, int column);
/* The same, but the column is not counted as used until pf_records_use says so. */
const char *pf_records_peek(const pf_records *records, int column);
void pf_records_use(const pf_records *records, int column);

/* In place of a time's scale: days since the end of 1899. */
#define PF_SPREADSHEET_DAYS (-1.0)

/* These return NULL, or what is wrong with the cell and the remedy. A number without a unit is
 * multiplied by `scale`. Pass NAN unless a user or a format dictates one: it stands for the unit in
 * the column's name, and else for bytes or seconds, or lets a time's size tell its unit. */
const char *pf_records_quantity(pf_records *records, int column, pf_unit unit, double scale,
                                double *out);
const char *pf_records_time(pf_records *records, int column, double scale, pf_timestamp *out);
/* Makes 01:30 an hour and a half in this column, and not 90 seconds, unless its name says more. */
void pf_records_expect_hours(pf_records *records, int column);
/* Whether the last time read from this column was a time of day, dated by a column for all. */
bool pf_records_shares_date(const pf_records *records, int column);

/* Says that a user or a format has given the column a role. It is then no other's time of day, and
 * a word in brackets that is no unit earns a note, not a fault. */
void pf_records_dedicate(const pf_records *records, int column);
/* Notes how the column's cells are read, once for each `how`: a literal, which follows the quoted
 * cell. */
void pf_records_explain(pf_records *records, int column, const char *how);

typedef enum pf_row_state {
    PF_ROW_UNSTATED, /* the cell is empty, or the column is -1 */
    PF_ROW_SUCCEEDED,
    PF_ROW_FAILED,
    PF_ROW_UNFINISHED,
    PF_ROW_UNKNOWN
} pf_row_state;

/* Further words of one kind of table, in lower case and between spaces, such as "a active". */
typedef struct pf_state_words {
    const char *successes, *failures;
} pf_state_words;

/* `own` may be NULL. */
pf_row_state pf_state_of(const char *text, const pf_state_words *own);
/* Ask once a row, and keep the row only if it is one of the first two: a note says that the others
 * were left out. */
pf_row_state pf_records_state(pf_records *records, int column, const pf_state_words *own);
/* False if the column's values show that it is about something else, such as places. */
bool pf_records_hold_states(const pf_records *records, int column);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_records, pf_records_close)

#endif
