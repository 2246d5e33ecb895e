/* What differs between SQLite and PostgreSQL. Private to results/. */
#ifndef PF_RESULTS_DATABASE_H
#define PF_RESULTS_DATABASE_H

#include "results/store.h"

/* A function that fails returns the database's own words, which the caller frees; else NULL. */
typedef struct pf_database {
    const char *column_types[3]; /* by pf_column_type */
    const char *run_id_column;
    const char *byte_order;        /* follows a text column in ORDER BY */
    const char *begin_creating[3]; /* starts a transaction that keeps other creators out */
    const char *count_tables;      /* those named $1 */
    const char *remedy;            /* for a failure to open it */

    char *(*open)(void **connection, const char *target, pf_store_mode mode);
    /* If the connection was lost, waits a little for the server. Whether it is back. May be NULL.
     */
    bool (*reconnect)(void *connection);
    void (*close)(void *connection);
    /* One statement. `parameters` are texts or NULLs for $1 onwards. `visitor` may be NULL. */
    char *(*query)(void *connection, const char *sql, const char *const *parameters,
                   int parameter_count, const pf_row_visitor *visitor);
    char *(*append)(void *connection, int64_t run, const pf_record_type *type, const void *records,
                    size_t count);
} pf_database;

extern const pf_database pf_sqlite;
extern const pf_database pf_postgres;

/* For a statement that both databases take. `parameters` ends with NULL. */
int pf_store_select(pf_store *store, const char *sql, const char *const *parameters,
                    const pf_row_visitor *visitor, pf_error *err);
/* An older database that is only read may lack it. */
bool pf_store_has_table(const pf_store *store, const pf_record_type *type);

/* "run_id", then the type's columns, quoted. The caller frees the text. */
char *pf_column_list(const pf_record_type *type);
/* The URL with *** for any password. The caller frees it. */
char *pf_url_without_password(const char *url);

#endif
