/* Tables as text: RFC 4180, and what spreadsheets make of it. */
#ifndef PF_FORMATS_CSV_H
#define PF_FORMATS_CSV_H

#include "base/error.h"

#include <stdio.h>

typedef struct pf_csv pf_csv;

typedef struct pf_csv_row {
    const char *const *cells; /* trimmed, valid UTF-8, and good until the next row is read */
    size_t count;
    unsigned line;
} pf_csv_row;

/* Reads up to the header: the first of the opening lines that names one of `known` (which ends
 * with NULL) among several cells. That line also shows whether commas, semicolons, tabs or bars
 * part the cells. */
int pf_csv_open(pf_csv **out, const char *path, const char *const *known, pf_error *err);
void pf_csv_close(pf_csv *csv);
const pf_csv_row *pf_csv_header(const pf_csv *csv);
/* The column's index, or -1. Letter case is ignored, and a space or hyphen stands for "_". */
int pf_csv_column(const pf_csv *csv, const char *name);
/* Sets the index of each of `names`, which ends with NULL. The first `required` must be there. */
int pf_csv_find_columns(const pf_csv *csv, const char *const *names, size_t required, int *columns,
                        pf_error *err);
/* 1 with the next row that holds anything, 0 at the end, or -1. The row has the header's width;
 * one that does not is reported in `err` and skipped. */
int pf_csv_next(pf_csv *csv, pf_csv_row *row, pf_error *err);

/* Writes a cell that stays text. One that a spreadsheet would run as a formula gets a leading
 * apostrophe, which reading takes off again. */
void pf_csv_write_text(FILE *stream, const char *text);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_csv, pf_csv_close)

#endif
