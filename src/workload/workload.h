/* What users of the grid do. A workload type is one file, and one registry row. */
#ifndef PF_WORKLOAD_WORKLOAD_H
#define PF_WORKLOAD_WORKLOAD_H

#include "formats/logs/trace.h"
#include "workload/services.h"

/* The keys that every item of the scenario's "workloads" has. Its variants are the types. */
typedef struct pf_workload_config {
    pf_setting name;
    double start_s;
} pf_workload_config;

extern const pf_table pf_workload_table;

typedef struct pf_workload_type pf_workload_type;

typedef struct pf_workload {
    const pf_workload_type *type;
    const pf_services *services;
    const pf_grid *grid; /* theirs */
    const pf_workload_config *config;
    const void *options; /* the type's own */
    const char *where;
    const char *path;
    pf_occasions missed;   /* so far */
    char *identity;        /* names its random streams */
    const pf_trace *trace; /* read beforehand, if the type names one */
    void *state;

    double expected_transfers;  /* for the progress bar; infinite if unknown */
    const int64_t *yet_to_come; /* of its count; NULL if it has none */
    int64_t arrived;
    double duration_sum_s;
    double last_end_s;
} pf_workload;

/* The files of a replay. All but the first may be absent. */
typedef struct pf_trace_inputs {
    pf_setting file;
    pf_setting replicas;
    pf_setting model;
    pf_section log; /* pf_log_config */
} pf_trace_inputs;

struct pf_workload_type {
    pf_table table;
    bool needs_no_platform;
    /* What it replays. May be NULL. */
    pf_trace_inputs (*trace_inputs)(const void *options);
    /* Checks what only the grid can tell, and spawns its actors. */
    int (*open)(pf_workload *workload, pf_error *err);
    /* Also after a failed `open`. If NULL, the state is one block for g_free. */
    void (*close)(pf_workload *workload);
    /* May be NULL. */
    void (*report)(const pf_workload *workload, pf_metrics *metrics, pf_error *err);
};

/* `index` is its place in the scenario. The caller frees *out, after a failure too. */
int pf_workload_open(pf_workload **out, const pf_services *services, const pf_section *config,
                     size_t index, const pf_trace *trace, pf_error *err);
void pf_workload_free(void *workload);
void pf_workload_report(const pf_workload *workload, pf_metrics *metrics, pf_error *err);

/* For types: the workload's own stream for one purpose, and its count of arrivals. */
pf_random pf_workload_random(const pf_workload *workload, const char *purpose);
void pf_workload_count(pf_workload *workload, const pf_transfer *transfer, pf_outcome outcome);
/* Counts something else that has just ended. */
void pf_workload_count_since(pf_workload *workload, double started_s);

/* The file that a new copy on `rse` is of. A name that another element has already stands for a
 * second copy; PF_NONE if it cannot. `name` may be NULL. */
pf_id pf_workload_file_for(const pf_workload *workload, const char *name, int64_t bytes,
                           const pf_rse *rse);
/* Adds an available replica, unless the element is closed or full, or has one. */
bool pf_workload_put(pf_catalog *catalog, pf_id file, const pf_rse *rse, pf_origin origin);
/* Reports it if the files that it brings at its start cannot fit. */
void pf_workload_check_room(const pf_workload *workload, const pf_rse *rse, double bytes,
                            pf_error *err);

/* Between two elements that the scenario names. NULL on failure. */
pf_pair *pf_workload_pair(const pf_workload *workload, const pf_setting *source,
                          const pf_setting *destination, pf_error *err);
/* The users' machines on a host, as storage that no rule sees. NULL on failure. */
pf_storage *pf_workload_client(const pf_workload *workload, const pf_host *host, pf_error *err);

#endif
