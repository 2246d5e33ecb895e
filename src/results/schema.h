/* How components declare their metrics, and their tables in a results database.
 * Times are simulated seconds since the start of the run. NAN and NULL are stored as NULL. */
#ifndef PF_RESULTS_SCHEMA_H
#define PF_RESULTS_SCHEMA_H

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PF_SCHEMA_VERSION 4

typedef enum pf_column_type { PF_COLUMN_INTEGER, PF_COLUMN_REAL, PF_COLUMN_TEXT } pf_column_type;

typedef struct pf_column {
    const char *name;
    pf_column_type type; /* int64_t, double or const char * in the record */
    size_t offset;
    const char *help;
} pf_column;

/* Each table also starts with a column run_id. */
typedef struct pf_record_type {
    const char *name;
    const char *help;
    const pf_column *columns; /* ends with {0} */
    size_t size;
    size_t key_columns; /* this many leading columns give rows a unique order */
    bool is_detail;     /* left out when results.detail is "summary" */
    int added_in;       /* the schema version that brought it; 0 for the first */
} pf_record_type;

/* A column whose name and type follow from the record's field. */
#define PF_COLUMN(record, field, text)                                                             \
    {                                                                                              \
#field, PF_COLUMN_TYPE(((record *)0)->field), offsetof(record, field), (text)              \
    }
#define PF_COLUMN_TYPE(field)                                                                      \
    _Generic((field), int64_t : PF_COLUMN_INTEGER, double : PF_COLUMN_REAL, const char * : PF_COLUMN_TEXT)

typedef struct pf_metric {
    const char *name; /* ends with [KIND] if there is one for each element */
    const char *help;
    const char *parts; /* what else it is given for, beside the total: "[RSE]"; or NULL */
} pf_metric;

/* Starts a struct whose other members are each a pf_metric, so that a misspelt one does not
 * compile. */
typedef struct pf_metric_group {
    size_t count;
    size_t place; /* among the groups of a summary, lowest first */
} pf_metric_group;

#define PF_METRIC_GROUP(tag, at)                                                                   \
    .group = {(sizeof(struct tag) - sizeof(pf_metric_group)) / sizeof(pf_metric), (at)}

/* Every table and metric that a run can have. */
typedef struct pf_schema {
    GPtrArray *tables;  /* const pf_record_type * */
    GPtrArray *metrics; /* const pf_metric *, in the order of a summary */
    GArray *places;     /* of their groups */
} pf_schema;

/* It starts with the tables of run_tables.h. */
pf_schema *pf_schema_new(void);
void pf_schema_free(pf_schema *schema);
void pf_schema_add_metrics(pf_schema *schema, const pf_metric_group *group);
/* By a name as a run gives it. NULL if no run can have it. */
const pf_metric *pf_schema_metric(const pf_schema *schema, const char *name);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_schema, pf_schema_free)

static inline const void *pf_column_in(const pf_column *column, const void *record)
{
    return (const char *)record + column->offset;
}

#endif
