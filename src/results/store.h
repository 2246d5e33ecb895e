/* A results database, in SQLite or PostgreSQL. */
#ifndef PF_RESULTS_STORE_H
#define PF_RESULTS_STORE_H

#include "base/error.h"
#include "results/run_tables.h"

typedef struct pf_store pf_store;

typedef enum pf_store_mode { PF_STORE_READ, PF_STORE_WRITE } pf_store_mode;

/* `target` is a SQLite file or a postgresql:// URL. Writing creates the tables that it lacks.
 * It takes `schema`. The caller closes *out. On failure it is NULL. */
int pf_store_open(pf_store **out, pf_schema *schema, const char *target, pf_store_mode mode,
                  pf_error *err);
/* Whether other machines can write to it. */
bool pf_store_is_server(const char *target);
void pf_store_close(pf_store *store);
/* The target without its password. */
const char *pf_store_name(const pf_store *store);

typedef struct pf_run_facts {
    const char *name;
    int64_t seed;
    const char *scenario;
    const char *simgrid_version;
} pf_run_facts;

/* Adds a run with the status "running", which turns to "failed" if the store is closed, or the
 * process dies, before pf_store_end_run. */
int pf_store_begin_run(pf_store *store, const pf_run_facts *facts, int64_t *id, pf_error *err);
/* Stores all of the records or none. */
int pf_store_append(pf_store *store, int64_t run, const pf_record_type *type, const void *records,
                    size_t count, pf_error *err);
/* `message` may be NULL. */
int pf_store_end_run(pf_store *store, int64_t run, const char *status, const char *message,
                     pf_error *err);
/* Takes a run out again, with all its rows. */
int pf_store_discard_run(pf_store *store, int64_t run, pf_error *err);
/* Brings all that was stored into a SQLite database's one file, or else notes why it cannot. */
void pf_store_gather(pf_store *store, pf_error *err);

typedef struct pf_cell {
    const char *column;
    const char *text; /* NULL for NULL; a number's text is the same from either database */
    bool is_number;
} pf_cell;

/* A row has one cell at least, and ends with one that has no column. `header` is called once before
 * any row, with no texts. */
typedef struct pf_row_visitor {
    void (*header)(void *context, const pf_cell *cells);
    void (*row)(void *context, const pf_cell *cells);
    void *context;
} pf_row_visitor;

/* `run` is an id, or "last". */
int pf_store_find_run(pf_store *store, const char *run, int64_t *id, pf_error *err);
int pf_store_list_runs(pf_store *store, const pf_row_visitor *visitor, pf_error *err);
/* Streams one run's rows of `table`, in a fixed order. */
int pf_store_export(pf_store *store, int64_t run, const char *table, const pf_row_visitor *visitor,
                    pf_error *err);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_store, pf_store_close)

#endif
