#include "results/store.h"

#include "base/note.h"
#include "base/text.h"
#include "base/values/units.h"
#include "base/version.h"
#include "results/drivers/database.h"

#include <string.h>

typedef struct statement {
    const char *sql;
    const char *parameters[8];
    int parameter_count;
} statement;

static int execute(pf_store *store, const statement *query, const pf_row_visitor *visitor,
                   pf_error *err)
{
    bool is_mended = store->mended_runs && g_str_has_prefix(query->sql, "SELECT");
    g_autofree char *sql = g_strconcat(is_mended ? store->mended_runs : "", query->sql, NULL);
    g_autofree char *fault = store->database->query(store->connection, sql, query->parameters,
                                                    query->parameter_count, visitor);
    return fault ? pf_fail_as(err, PF_ERROR_FILE, "%s: %s; %s", store->name, fault,
                              store->database->remedy)
                 : 0;
}

int pf_store_query(pf_store *store, const char *sql, const char *const *parameters,
                   const pf_row_visitor *visitor, pf_error *err)
{
    statement query = {.sql = sql};
    for (; *parameters; parameters++)
        query.parameters[query.parameter_count++] = *parameters;
    return execute(store, &query, visitor, err);
}

static void keep_integer(void *context, const pf_cell *cells)
{
    if (cells[0].text)
        *(int64_t *)context = g_ascii_strtoll(cells[0].text, NULL, 10);
}

/* *out is 0 if there is no row. */
static int select_integer(pf_store *store, const statement *query, int64_t *out, pf_error *err)
{
    *out = 0;
    return execute(store, query, &(pf_row_visitor){.row = keep_integer, .context = out}, err);
}

char *pf_column_list(const pf_record_type *type)
{
    GString *list = g_string_new("run_id");
    for (const pf_column *column = type->columns; column->name; column++)
        g_string_append_printf(list, ", \"%s\"", column->name);
    return g_string_free(list, FALSE);
}

static int create_table(pf_store *store, const char *name, const char *first_column,
                        const pf_column *columns, pf_error *err)
{
    g_autoptr(GString) sql = g_string_new("");
    g_string_printf(sql, "CREATE TABLE %s (%s", name, first_column);
    for (const pf_column *column = columns; column->name; column++)
        g_string_append_printf(sql, ", \"%s\" %s", column->name,
                               store->database->column_types[column->type]);
    g_string_append_c(sql, ')');
    return execute(store, &(statement){.sql = sql->str}, NULL, err);
}

bool pf_store_has_table(const pf_store *store, const pf_record_type *type)
{
    return store->version >= MAX(type->added_in, 1);
}

/* Brings it from its version, which is 0 for an empty one, to the newest. So far every version has
 * only added tables. */
static int upgrade(pf_store *store, pf_error *err)
{
    static const statement create = {.sql =
                                         "CREATE TABLE petaflow_schema (version INTEGER NOT NULL)"};
    static const statement start = {.sql = "INSERT INTO petaflow_schema VALUES (0)"};
    /* Their rows are no results of one run, so they have no record type. */
    static const statement locks = {
        .sql = "CREATE TABLE IF NOT EXISTS petaflow_locks (run_id BIGINT PRIMARY KEY, lock_key "
               "BIGINT, host TEXT, is_host_only INTEGER)"};
    static const statement contents = {.sql = "CREATE TABLE IF NOT EXISTS input_contents (digest "
                                              "TEXT PRIMARY KEY, encoding TEXT, content TEXT)"};
    static const statement finish = {
        .sql = "UPDATE petaflow_schema SET version = " G_STRINGIFY(PF_SCHEMA_VERSION)};
    if (!store->version &&
        (execute(store, &create, NULL, err) < 0 || execute(store, &start, NULL, err) < 0 ||
         create_table(store, "runs", store->database->run_id_column, pf_run_columns + 1, err) < 0))
        return -1;
    for (guint i = 0; i < store->schema->tables->len; i++) {
        const pf_record_type *type = store->schema->tables->pdata[i];
        g_autofree char *index =
            g_strdup_printf("CREATE INDEX %s_by_run ON %s (run_id)", type->name, type->name);
        if (!pf_store_has_table(store, type) &&
            (create_table(store, type->name, "run_id BIGINT NOT NULL", type->columns, err) < 0 ||
             execute(store, &(statement){.sql = index}, NULL, err) < 0))
            return -1;
    }
    if (execute(store, &locks, NULL, err) < 0 || execute(store, &contents, NULL, err) < 0)
        return -1;
    store->version = PF_SCHEMA_VERSION;
    return execute(store, &finish, NULL, err);
}

static int read_version(pf_store *store, pf_error *err)
{
    int64_t *version = &store->version;
    if (select_integer(store, &(statement){store->database->count_tables, {"petaflow_schema"}, 1},
                       version, err) < 0)
        return -1;
    if (!*version)
        return 0;
    if (select_integer(store, &(statement){.sql = "SELECT max(version) FROM petaflow_schema"},
                       version, err) < 0)
        return -1;
    if (*version >= 1 && *version <= PF_SCHEMA_VERSION)
        return 0;
    return pf_fail_as(err, PF_ERROR_FILE,
                      "%s: has schema version %" G_GINT64_FORMAT
                      ", and this petaflow knows version %d; upgrade petaflow, or name another "
                      "one with `database`",
                      store->name, *version, PF_SCHEMA_VERSION);
}

static int prepare_schema(pf_store *store, pf_store_mode mode, pf_error *err)
{
    if (read_version(store, err) < 0)
        return -1;
    /* Reading leaves an older one as it is. */
    if (store->version == PF_SCHEMA_VERSION || (store->version && mode == PF_STORE_READ))
        return 0;
    if (mode == PF_STORE_READ)
        return pf_fail_as(err, PF_ERROR_FILE,
                          "%s: holds no petaflow results; run a scenario first, or name another "
                          "one with `database`",
                          store->name);
    /* Another run may be creating it too, so look again under the lock. Closing rolls back. */
    for (const char *const *sql = store->database->begin_creating; *sql; sql++)
        if (execute(store, &(statement){.sql = *sql}, NULL, err) < 0)
            return -1;
    if (read_version(store, err) < 0 ||
        (store->version < PF_SCHEMA_VERSION && upgrade(store, err) < 0))
        return -1;
    return execute(store, &(statement){.sql = "COMMIT"}, NULL, err);
}

static const pf_database *database_for(const char *target)
{
    if (g_str_has_prefix(target, "postgresql://") || g_str_has_prefix(target, "postgres://"))
        return &pf_postgres;
    bool names_server = strstr(target, "://") || strstr(target, "password=") ||
                        strstr(target, "dbname=") || g_str_has_prefix(target, "postgresql:") ||
                        g_str_has_prefix(target, "postgres:");
    return *target && !names_server ? &pf_sqlite : NULL;
}

bool pf_store_is_server(const char *target)
{
    return database_for(target) == &pf_postgres;
}

int pf_store_open(pf_store **out, pf_schema *schema, const char *target, pf_store_mode mode,
                  pf_error *err)
{
    *out = NULL;
    g_autoptr(pf_schema) taken = schema;
    const pf_database *database = database_for(target);
    if (!database)
        return pf_fail(err, "the database is neither a file nor a URL that petaflow takes; name a "
                            "SQLite file, or postgresql://USER@HOST/DATABASE");
    g_autoptr(pf_store) store = g_new0(pf_store, 1);
    store->database = database;
    store->schema = g_steal_pointer(&taken);
    store->name = database == &pf_postgres ? pf_url_without_password(target) : g_strdup(target);
    g_autofree char *fault = database->open(&store->connection, target, mode);
    if (!fault && prepare_schema(store, mode, err) < 0)
        return -1;
    if (!fault && mode == PF_STORE_WRITE && database->prepare_writing)
        fault = database->prepare_writing(store->connection);
    if (fault)
        return pf_fail_as(err, PF_ERROR_FILE, "%s: cannot open the database: %s; %s", store->name,
                          fault, database->remedy);
    if (pf_store_mend_dead_runs(store, err) < 0)
        return -1;
    *out = g_steal_pointer(&store);
    return 0;
}

void pf_store_close(pf_store *store)
{
    if (!store)
        return;
    store->database->close(store->connection);
    g_free(store->name);
    pf_schema_free(store->schema);
    g_free(store->mended_runs);
    g_free(store);
}

const char *pf_store_name(const pf_store *store)
{
    return store->name;
}

int pf_store_begin_run(pf_store *store, const pf_run_facts *facts, int64_t *id, pf_error *err)
{
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    g_autofree char *started_at = g_date_time_format(now, "%Y-%m-%dT%H:%M:%SZ");
    pf_label seed = pf_number_label((double)facts->seed);
    const statement insert = {
        "INSERT INTO runs (name, status, seed, scenario, petaflow_version, simgrid_version, "
        "started_at) "
        "VALUES ($1, 'running', $2, $3, $4, $5, $6) RETURNING id",
        {facts->name, seed.text, facts->scenario, PF_VERSION, facts->simgrid_version, started_at},
        6};
    /* Nobody sees the run before its lock. Closing rolls back. */
    return execute(store, &(statement){.sql = "BEGIN"}, NULL, err) < 0 ||
                   select_integer(store, &insert, id, err) < 0 ||
                   pf_store_lock_run(store, *id, err) < 0
               ? -1
               : execute(store, &(statement){.sql = "COMMIT"}, NULL, err);
}

static int delete_rows(pf_store *store, const char *table, const char *column, int64_t run,
                       pf_error *err)
{
    g_autofree char *sql =
        g_strdup_printf("DELETE FROM %s WHERE %s = %" G_GINT64_FORMAT, table, column, run);
    return execute(store, &(statement){.sql = sql}, NULL, err);
}

int pf_store_discard_run(pf_store *store, int64_t run, pf_error *err)
{
    if (execute(store, &(statement){.sql = "BEGIN"}, NULL, err) < 0 ||
        delete_rows(store, "runs", "id", run, err) < 0 ||
        delete_rows(store, "petaflow_locks", "run_id", run, err) < 0)
        return -1;
    for (guint i = 0; i < store->schema->tables->len; i++) {
        const pf_record_type *type = store->schema->tables->pdata[i];
        if (delete_rows(store, type->name, "run_id", run, err) < 0)
            return -1;
    }
    return execute(store, &(statement){.sql = "COMMIT"}, NULL, err);
}

void pf_store_gather(pf_store *store, pf_error *err)
{
    if (store->database->gather && !store->database->gather(store->connection))
        pf_note(err, PF_NOTE_HINT,
                "another program is using %s, so the newest results are still in %s-wal; `petaflow "
                "runs` moves them over once it is done",
                store->name, store->name);
}

int pf_store_append(pf_store *store, int64_t run, const pf_record_type *type, const void *records,
                    size_t count, pf_error *err)
{
    g_autofree char *fault = store->database->append(store->connection, run, type, records, count);
    return fault ? pf_fail_as(err, PF_ERROR_STORE, "%s: storing results failed: %s", store->name,
                              fault)
                 : 0;
}

int pf_store_end_run(pf_store *store, int64_t run, const char *status, const char *message,
                     pf_error *err)
{
    pf_label id = pf_number_label((double)run);
    const statement update = {
        "UPDATE runs SET status = $1, message = $2 WHERE id = $3", {status, message, id.text}, 3};
    g_auto(pf_error) first = {0};
    if (execute(store, &update, NULL, &first) == 0)
        return 0;
    /* A restarted server can still be told how the run ended. Every row before this is committed.
     */
    if (!store->database->reconnect || !store->database->reconnect(store->connection))
        pf_error_copy(err, &first, "");
    else if (execute(store, &update, NULL, err) == 0)
        return 0;
    pf_error_raise(err, PF_ERROR_STORE);
    return -1;
}

int pf_store_find_run(pf_store *store, const char *run, int64_t *id, pf_error *err)
{
    statement query = {.sql = "SELECT max(id) FROM runs"};
    if (strcmp(run, "last") != 0) {
        if (!g_ascii_string_to_unsigned(run, 10, 0, G_MAXINT64, NULL, NULL))
            return pf_fail(err, "\"%s\" is not a run; give an id from `petaflow runs`, or \"last\"",
                           run);
        query = (statement){"SELECT id FROM runs WHERE id = $1", {run}, 1};
    }
    if (select_integer(store, &query, id, err) < 0)
        return -1;
    return *id ? 0
               : pf_fail(err, "%s: there is no run \"%s\"; `petaflow runs` lists them", store->name,
                         run);
}

int pf_store_list_runs(pf_store *store, const pf_row_visitor *visitor, pf_error *err)
{
    return execute(
        store,
        &(statement){.sql = "SELECT id, name, status, seed, started_at FROM runs ORDER BY id"},
        visitor, err);
}

/* The header, and no rows. */
static char *select_nothing(const pf_record_type *type)
{
    GString *sql = g_string_new("SELECT id AS run_id");
    for (const pf_column *column = type->columns; column->name; column++)
        g_string_append_printf(sql, ", NULL AS \"%s\"", column->name);
    return g_string_free(g_string_append(sql, " FROM runs WHERE id = $1 AND id < 0"), FALSE);
}

static char *select_records(const pf_store *store, const pf_record_type *type)
{
    if (!pf_store_has_table(store, type))
        return select_nothing(type);
    g_autofree char *columns = pf_column_list(type);
    GString *sql = g_string_new("");
    g_string_printf(sql, "SELECT %s FROM %s WHERE run_id = $1 ORDER BY ", columns, type->name);
    for (size_t i = 0; i < type->key_columns; i++)
        g_string_append_printf(sql, "%s\"%s\" %s", i ? ", " : "", type->columns[i].name,
                               type->columns[i].type == PF_COLUMN_TEXT ? store->database->byte_order
                                                                       : "");
    return g_string_free(sql, FALSE);
}

int pf_store_export(pf_store *store, int64_t run, const char *table, const pf_row_visitor *visitor,
                    pf_error *err)
{
    pf_label id = pf_number_label((double)run);
    if (strcmp(table, "runs") == 0)
        return execute(store, &(statement){"SELECT * FROM runs WHERE id = $1", {id.text}, 1},
                       visitor, err);
    pf_suggestion suggestion = {.wanted = table};
    pf_suggestion_offer(&suggestion, "runs");
    for (guint i = 0; i < store->schema->tables->len; i++) {
        const pf_record_type *type = store->schema->tables->pdata[i];
        if (strcmp(type->name, table) == 0) {
            g_autofree char *sql = select_records(store, type);
            return execute(store, &(statement){sql, {id.text}, 1}, visitor, err);
        }
        pf_suggestion_offer(&suggestion, type->name);
    }
    return pf_fail(err, "there is no table \"%s\"; %s", table, pf_suggestion_advice(&suggestion));
}
