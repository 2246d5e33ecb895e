/* For the files that define tables. Private to results/. */
#ifndef PF_RESULTS_TABLES_COLUMNS_H
#define PF_RESULTS_TABLES_COLUMNS_H

#include "results/schema.h"

/* The column's name and type follow from the record's field. */
#define TYPE_OF(field)                                                                             \
    _Generic((field), int64_t : PF_COLUMN_INTEGER, double : PF_COLUMN_REAL, const char * : PF_COLUMN_TEXT)
#define COLUMN(record, field, text)                                                                \
    {                                                                                              \
#field, TYPE_OF(((record *)0)->field), offsetof(record, field), (text)                     \
    }

#endif
