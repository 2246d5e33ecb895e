/* How rows are written. A syntax is one file, and one row in records.c. */
#ifndef PF_FORMATS_RECORDS_SYNTAX_H
#define PF_FORMATS_RECORDS_SYNTAX_H

#include "formats/records/lines.h"
#include "formats/records/records.h"

#include <cJSON.h>

typedef struct pf_syntax {
    bool (*recognises)(const char *head);
    /* May be NULL. It can keep a block from g_malloc in records->state. */
    int (*open)(pf_records *records, const char *head, pf_error *err);
    /* Like pf_records_next. */
    int (*next)(pf_records *records, pf_error *faults, pf_error *err);
    /* May be NULL. It frees what that block holds. */
    void (*close)(pf_records *records);
} pf_syntax;

extern const pf_syntax pf_json_syntax, pf_dcache_syntax, pf_gridftp_syntax, pf_dump_syntax,
    pf_table_syntax;

/* What all the bare numbers in a column of times may be, besides counts since 1970. */
typedef enum pf_time_shape {
    PF_SHAPE_UNSEEN,
    PF_SHAPE_COUNT,
    PF_SHAPE_DIGITS,         /* 20240314 */
    PF_SHAPE_UNCLEAR_DIGITS, /* 240314 or 14032024, which are read as counts */
    PF_SHAPE_SERIAL,         /* 45365.25, which may be days or seconds */
    PF_SHAPE_DAYS
} pf_time_shape;

typedef struct pf_heading {
    const char *name, *bare_name;
    const char *unit; /* in its name, or NULL */
    const char *text; /* of this row, or NULL */
    bool is_number;   /* this row's is one of JSON, so its point is decimal */
    bool was_filled, was_used, was_surveyed;
    const char *explanations[4]; /* those that notes have given */
    bool expects_hours, shares_date, is_dedicated;
    bool is_dated; /* its name speaks of a date */
    bool knows_zone;
    GTimeZone *zone;         /* in its name, or NULL */
    bool held_words;         /* in the last row that was no total */
    pf_decimal_mark decimal; /* as the column's values show them */
    pf_date_order order;
    pf_time_shape shape;
    double sum, subtotal; /* of the rows so far, and of those since the last total */
} pf_heading;

struct pf_records {
    pf_record_terms terms;
    const pf_syntax *syntax;
    void *state;
    pf_lines lines;
    unsigned line;
    char separator;        /* of a table; else 0 */
    int header_cells;      /* with those at its end that have no name */
    GString *record;       /* the row's text, for its syntax to cut up */
    const cJSON *object;   /* the row, if it is one of JSON */
    GArray *columns;       /* pf_heading */
    GHashTable *keys;      /* a folded name to its column, from 1 */
    GHashTable *bare_keys; /* the same for names without their units */
    GStringChunk *names;
    GStringChunk *texts;           /* emptied before each row */
    bool knows_commas, has_commas; /* whether any column has decimal ones */
    size_t rows, totals;
    unsigned first_total; /* its line */
    GArray *states;       /* see states.c; NULL before the first */
    pf_error notes;       /* handed over at the end */
    char fault[256];
};

enum { PF_LONGEST_NAME = 128, PF_MOST_COLUMNS = 4096 };

/* In lower case, without spaces, hyphens, underscores, and the wrappers that exports add. */
void pf_fold_name(char folded[PF_LONGEST_NAME], const char *name);
/* A further column, even if the name is taken. */
int pf_records_add_column(pf_records *records, const char *name);
/* Copies `length` bytes, or all with -1, into the row's cell of that name. An empty text replaces
 * no other. Returns the cell, or NULL if it was not set. */
pf_heading *pf_records_put(pf_records *records, const char *name, const char *text, gssize length);

/* How long the name is without a unit at its end. That is copied to `unit`, or else "". */
size_t pf_split_name(const char *name, char unit[PF_LONGEST_NAME]);
typedef bool pf_survey_step(const pf_records *records, pf_heading *column, const pf_heading *cell);
/* Shows `look` the column's cell in each row from the first, until it returns false. */
void pf_records_survey(const pf_records *records, pf_heading *column, pf_survey_step *look);
/* False if the cell opens with no number. `fault` is set if it does, and its mark is in doubt. */
bool pf_records_number(pf_records *records, int column, pf_spelling *number, const char **fault);
/* Whether a table's first row holds the units of its columns, which then have them. */
bool pf_records_take_units(pf_records *records);
/* Whether a table's row is a total, which is then counted. */
bool pf_records_skip_total(pf_records *records);
void pf_records_note_states(const pf_records *records, pf_error *err);
void pf_records_note_unused(const pf_records *records, pf_error *err);

/* A file this wrong is the wrong file, and reading on would only keep the user waiting. */
static inline bool pf_records_gave_up(const pf_error *err)
{
    return err->count >= 1000;
}

static inline pf_heading *pf_heading_at(const pf_records *records, int column)
{
    return &g_array_index(records->columns, pf_heading, column);
}

#endif
