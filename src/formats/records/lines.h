/* A text, line by line, whichever way its lines end. */
#ifndef PF_FORMATS_RECORDS_LINES_H
#define PF_FORMATS_RECORDS_LINES_H

#include "formats/io/input.h"

#define PF_LONGEST_RECORD (1 << 20)

/* Start from {.input = ...}. */
typedef struct pf_lines {
    pf_input *input;
    const char *unread;
    size_t unread_length;
    bool after_return; /* so that CR LF counts as one line break */
    unsigned count;
} pf_lines;

/* Appends a line to a record that began on `first_line`. Returns 1, 0 at the end, or -1. */
int pf_lines_append(pf_lines *lines, GString *record, unsigned first_line, pf_error *err);
/* Replaces `record` with the next line that is neither blank nor a # comment. Likewise. */
int pf_lines_next(pf_lines *lines, GString *record, pf_error *err);

#endif
