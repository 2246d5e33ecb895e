/* Writing CSV. records/table.c reads it. */
#ifndef PF_FORMATS_IO_CSV_H
#define PF_FORMATS_IO_CSV_H

#include <stdbool.h>
#include <stdio.h>

bool pf_csv_looks_like_formula(const char *text);
/* Writes a cell that stays text. One that a spreadsheet would run as a formula gets a leading
 * apostrophe, which reading takes off again. */
void pf_csv_write_text(FILE *stream, const char *text);

#endif
