/* Text for people and for scripts. */
#ifndef PF_CLI_PRINT_H
#define PF_CLI_PRINT_H

#include "base/document.h"
#include "results/store.h"

/* Columns that line up. The first row is the header. */
typedef struct pf_text_table pf_text_table;

pf_text_table *pf_text_table_new(size_t columns);
/* Cells fill rows from left to right. */
void pf_text_table_add(pf_text_table *table, const char *cell);
/* Prints the table, and frees it. */
void pf_text_table_print(pf_text_table *table);

/* The same in one call. */
void pf_print_cells(const GPtrArray *cells, size_t columns);

/* Prints the tree, and frees it. */
void pf_print_json(cJSON *tree);
/* Streams {"KEY": [{COLUMN: VALUE}...]}. Call pf_json_rows_end after a visit that succeeded. */
typedef struct pf_json_rows {
    const char *key;
    size_t count;
} pf_json_rows;

pf_row_visitor pf_json_rows_visitor(pf_json_rows *rows);
void pf_json_rows_end(const pf_json_rows *rows);

/* Breaks `text` at spaces to fit a terminal, each line after `indent` spaces. */
void pf_print_wrapped(int indent, const char *text);
/* To standard error; they are then forgotten. */
void pf_print_notes(pf_error *err);
/* Adds them to an object as "notes", but for hints. */
void pf_add_notes(cJSON *object, const pf_error *err);

#endif
