/* A pf_log_config, checked and taken apart. */
#ifndef PF_FORMATS_LOGS_WISHES_H
#define PF_FORMATS_LOGS_WISHES_H

#include "formats/logs/format.h"

typedef struct pf_wish {
    char *column; /* or NULL */
    double scale;
    const char *text;
    const char *where;
} pf_wish;

typedef struct pf_filter {
    char *column;
    char relation; /* one of = ! < > */
    const char *value;
    const char *where;
} pf_filter;

typedef struct pf_wishes {
    const pf_log_format *format; /* or NULL */
    pf_wish fields[PF_FIELDS];
    GArray *filters;  /* pf_filter */
    GPtrArray *words; /* by which the header is found */
    pf_record_terms terms;
} pf_wishes;

/* The caller clears *out, after a failure too. */
int pf_wishes_read(pf_wishes *out, const pf_log_config *config, pf_error *err);
void pf_wishes_clear(pf_wishes *wishes);
/* Replaces the feeds that a user has named. */
void pf_wishes_apply(const pf_wishes *wishes, const pf_records *records, pf_feed *feeds);
/* Whether a condition asks for one text in the column. */
bool pf_wishes_select(const pf_wishes *wishes, const pf_records *records, int column);
bool pf_wishes_admit(const pf_wishes *wishes, pf_records *records);
/* Reports each column that they name and the file lacks. */
int pf_wishes_check(const pf_wishes *wishes, const pf_records *records, pf_error *err);

#endif
