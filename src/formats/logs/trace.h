/* A log of file movements, with a row for each file or batch of files. docs/replay.md describes the
 * columns. */
#ifndef PF_FORMATS_LOGS_TRACE_H
#define PF_FORMATS_LOGS_TRACE_H

#include "base/containers/names.h"
#include "base/error.h"
#include "formats/logs/log.h"

#include <stdio.h>

typedef struct pf_trace_row {
    pf_timestamp times[PF_MILESTONES]; /* PF_NO_TIMESTAMP where the cell is empty */
    int64_t bytes;                     /* of each file */
    double max_rate;                   /* infinity if there is none */
    const char *file;
    const char *other_cells; /* those of `other_columns`, each ending with NUL */
    pf_id source;            /* in `endpoints`; PF_NONE leaves it to replica selection */
    pf_id destination;
    pf_id dataset; /* in `labels` */
    pf_id protocol;
    pf_id operation; /* in `operations`; PF_NONE if the row stands alone */
    uint32_t line;
    pf_trace_type type;
    uint32_t files;               /* 1 unless it is a batch */
    uint32_t concurrency;         /* the most of them that move at once; 0 for no limit */
    uint16_t streams, pipelining; /* 0 if not recorded, which stands for 1 */
} pf_trace_row;

/* The rows of one pair that were left out as failed attempts. */
typedef struct pf_trace_failure {
    const char *source, *destination; /* which need not be among the trace's endpoints */
    size_t count;
} pf_trace_failure;

typedef struct pf_trace_replica {
    const char *file;
    pf_id location; /* in `endpoints` */
    uint32_t line;
} pf_trace_replica;

typedef struct pf_trace {
    char *path;
    pf_trace_row *rows; /* in the file's order, unless it was sorted */
    size_t count;
    size_t out_of_order; /* rows left out of those */
    GArray *replicas;    /* pf_trace_replica: where files are at the start */
    const char *replicas_path;
    pf_timestamp first_issue;
    pf_timestamp last_issue;
    double bytes;
    int64_t files;
    size_t batches;   /* rows of more than one file */
    GArray *failures; /* pf_trace_failure, in the order of their first rows */
    pf_names *endpoints;
    pf_names *labels;
    pf_names *operations;
    pf_extras extras;
    GPtrArray *other_columns; /* names that petaflow does not read, kept for writing back */
    GStringChunk *texts;
} pf_trace;

/* Reads a log of any format, and reports every bad cell. `config` may be NULL. The caller frees
 * *out. On failure it is NULL. */
int pf_trace_read(pf_trace **out, const char *path, const pf_log_config *config, pf_error *err);
/* The same, but rows whose times are out of order are left out and counted, and the rest sorted. */
int pf_trace_read_orderly(pf_trace **out, const char *path, const pf_log_config *config,
                          pf_error *err);
/* Adds a list of replicas. */
int pf_trace_read_replicas(pf_trace *trace, const char *path, pf_error *err);
/* Orders rows and names by time of start, before any replicas are added. Rows of one instant keep
 * the file's order, as in a replay. */
void pf_trace_sort(pf_trace *trace);
/* Works out its first and last issue, bytes, files and batches, after its rows have changed. */
void pf_trace_recount(pf_trace *trace);
void pf_trace_free(pf_trace *trace);

/* The number of files in each operation, by its id, and 1 for PF_NONE. The caller frees them. */
uint32_t *pf_trace_operation_sizes(const pf_trace *trace);

/* Of all its files. */
static inline double pf_trace_row_bytes(const pf_trace_row *row)
{
    return (double)row->bytes * row->files;
}

/* The files that it moves at once. */
static inline uint32_t pf_trace_row_width(const pf_trace_row *row)
{
    return row->concurrency ? MIN(row->concurrency, row->files) : row->files;
}

/* The row's first recorded time. */
pf_timestamp pf_trace_row_issued(const pf_trace_row *row);
/* t_start, or the first recorded time without it. */
pf_timestamp pf_trace_row_started(const pf_trace_row *row);
/* From its start to t_end; 0 without t_end. */
double pf_trace_row_duration_s(const pf_trace_row *row);

/* Seconds after the trace's first issue; NAN for what did not happen, or is not modelled. */
typedef struct pf_simulated_row {
    double started_s;
    double transfer_s;
    double validation_s;
    double ended_s;
    pf_id source;
} pf_simulated_row;

/* Writes the trace's rows again, with the `simulated` times in place of the recorded ones. */
void pf_trace_write(FILE *stream, const pf_trace *trace, const pf_simulated_row *simulated);

/* The same without holding them: the header, and then each row with its recorded times. */
void pf_trace_write_header(FILE *stream, pf_extras extras);
void pf_trace_write_row(FILE *stream, const pf_log_row *row, pf_extras extras);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_trace, pf_trace_free)

#endif
