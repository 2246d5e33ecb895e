/* Text for people and for scripts. */
#ifndef PF_CLI_PRINT_H
#define PF_CLI_PRINT_H

#include "base/options/document.h"
#include "cli/command.h"
#include "results/store.h"

#include <stdio.h>

/* A list that owns its cells, row after row. The first row is the header. */
GPtrArray *pf_cells_new(void);
/* Adds a copy of each text. */
void pf_cells_add(GPtrArray *cells, ...) G_GNUC_NULL_TERMINATED;
/* In columns that line up. */
void pf_print_cells(const GPtrArray *cells, size_t columns);

void pf_json_add_texts(cJSON *object, const char *key, const GPtrArray *texts);
/* Prints the object, and frees it. Unless `err` is NULL, its notes are added, but for hints. */
void pf_print_json(cJSON *tree, const pf_error *err);

/* A database's rows as CSV, or as {"KEY": [{COLUMN: VALUE}...], "notes"}. On their way to a pipe or
 * terminal they wait in a temporary file, so that a reader who pauses holds no lock. */
typedef struct pf_rows {
    FILE *out;
    const char *key; /* NULL for CSV */
    size_t count;
} pf_rows;

void pf_rows_begin(pf_rows *rows, const char *key);
pf_row_visitor pf_rows_visitor(pf_rows *rows);
/* Close the store first. */
void pf_rows_end(const pf_rows *rows, pf_error *err);

/* Breaks `text` at spaces to fit a terminal, each line after `indent` spaces. */
void pf_print_wrapped(int indent, const char *text);
/* From here on, messages name these flags in place of their settings. The list ends with NULL. */
void pf_speak_of_flags(const pf_flag *const *flags);
/* The library's text in those terms: `log.dates: dmy` is --dates dmy. The caller frees it. */
char *pf_with_flags(const char *text);
/* To standard error; they are then forgotten. */
void pf_print_notes(pf_error *err);

#endif
