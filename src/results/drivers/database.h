/* What differs between SQLite and PostgreSQL. Private to results/. */
#ifndef PF_RESULTS_DRIVERS_DATABASE_H
#define PF_RESULTS_DRIVERS_DATABASE_H

#include "results/store.h"

/* A lock that a run's process holds until it ends, however it ends. */
typedef struct pf_run_lock {
    int64_t key; /* positive */
    const char *host;
    bool is_host_only; /* other machines cannot see it */
} pf_run_lock;

/* A function that fails returns the database's own words, which the caller frees; else NULL. */
typedef struct pf_database {
    const char *column_types[3]; /* by pf_column_type */
    const char *run_id_column;
    const char *byte_order;        /* follows a text column in ORDER BY */
    const char *begin_creating[3]; /* starts a transaction that keeps other creators out */
    const char *count_tables;      /* those named $1 */
    const char *stored_runs;       /* names the table runs inside a WITH of that name */
    const char *remedy;            /* for a failure to open it */

    char *(*open)(void **connection, const char *target, pf_store_mode mode);
    /* If the connection was lost, waits a little for the server. Whether it is back. May be NULL.
     */
    bool (*reconnect)(void *connection);
    /* Before a writer stores anything, once the database is known to be ours. May be NULL. */
    char *(*prepare_writing)(void *connection);
    /* Whether the target alone holds all that was stored, after an attempt at that. May be NULL. */
    bool (*gather)(void *connection);
    /* Takes the lock with that key until closing, and sets is_host_only. Whether it could. */
    bool (*hold)(void *connection, pf_run_lock *lock);
    /* False if it is held, or if that cannot be known from here. */
    bool (*is_released)(void *connection, const pf_run_lock *lock);
    /* Whether no other connection has the database open. False if that cannot be known. */
    bool (*is_alone)(void *connection);
    void (*close)(void *connection);
    /* One statement. `parameters` are texts or NULLs for $1 onwards. `visitor` may be NULL. */
    char *(*query)(void *connection, const char *sql, const char *const *parameters,
                   int parameter_count, const pf_row_visitor *visitor);
    char *(*append)(void *connection, int64_t run, const pf_record_type *type, const void *records,
                    size_t count);
} pf_database;

extern const pf_database pf_sqlite;
extern const pf_database pf_postgres;

struct pf_store {
    const pf_database *database;
    void *connection;
    char *name;
    pf_schema *schema;
    int64_t version;   /* of its schema; 0 if it holds no results */
    char *mended_runs; /* a WITH that shows dead runs as failed, if that could not be stored */
};

/* The first version with the tables petaflow_locks and input_contents. */
enum { PF_LOCKS_ADDED_IN = 4 };

/* Takes a lock for the run, by which others can tell that its process lives. */
int pf_store_lock_run(pf_store *store, int64_t run, pf_error *err);
/* From here on, a run whose process has died shows as failed. */
int pf_store_mend_dead_runs(pf_store *store, pf_error *err);

/* For a statement that both databases take. `parameters` ends with NULL. */
int pf_store_query(pf_store *store, const char *sql, const char *const *parameters,
                   const pf_row_visitor *visitor, pf_error *err);
/* An older database that is only read may lack it. */
bool pf_store_has_table(const pf_store *store, const pf_record_type *type);

/* "run_id", then the type's columns, quoted. The caller frees the text. */
char *pf_column_list(const pf_record_type *type);
/* The URL with *** for any password. The caller frees it. */
char *pf_url_without_password(const char *url);

#endif
