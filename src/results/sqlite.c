#include "results/database.h"

#include "base/units.h"

#include <sqlite3.h>

/* Runs take turns at writing, and an open reader can hold all of them up. */
enum { PATIENCE_MS = 60000 };

static char *fault_of(sqlite3 *db)
{
    int system = sqlite3_system_errno(db);
    if (system && sqlite3_errcode(db) == SQLITE_CANTOPEN)
        return g_strdup(g_strerror(system));
    return g_strdup(sqlite3_errmsg(db));
}

static char *open_file(void **connection, const char *target, pf_store_mode mode)
{
    /* The prefix keeps SQLite from reading a name such as ":memory:" as anything but a file. */
    g_autofree char *path = g_strconcat(g_path_is_absolute(target) ? "" : "./", target, NULL);
    /* A reader too may have to roll back what a killed run left. */
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX |
                (mode == PF_STORE_WRITE ? SQLITE_OPEN_CREATE : 0);
    sqlite3 *db = NULL;
    int status = sqlite3_open_v2(path, &db, flags, NULL);
    *connection = db;
    if (status != SQLITE_OK)
        return fault_of(db);
    sqlite3_busy_timeout(db, PATIENCE_MS);
    return NULL;
}

static void close_file(void *connection)
{
    sqlite3_close(connection);
}

static int visit_rows(sqlite3_stmt *statement, const pf_row_visitor *visitor)
{
    int count = sqlite3_column_count(statement);
    g_autofree pf_cell *cells = g_new0(pf_cell, (size_t)count + 1);
    g_autofree pf_label *numbers = g_new(pf_label, (size_t)count + 1);
    int status = sqlite3_step(statement);
    for (int i = 0; i < count; i++)
        cells[i].column = sqlite3_column_name(statement, i);
    if (visitor && visitor->header && (status == SQLITE_ROW || status == SQLITE_DONE))
        visitor->header(visitor->context, cells, (size_t)count);
    for (; status == SQLITE_ROW; status = sqlite3_step(statement)) {
        for (int i = 0; i < count; i++) {
            int type = sqlite3_column_type(statement, i);
            cells[i].is_number = type == SQLITE_INTEGER || type == SQLITE_FLOAT;
            if (type == SQLITE_FLOAT)
                numbers[i] = pf_number_label(sqlite3_column_double(statement, i));
            cells[i].text = type == SQLITE_FLOAT ? numbers[i].text
                                                 : (const char *)sqlite3_column_text(statement, i);
        }
        if (visitor)
            visitor->row(visitor->context, cells, (size_t)count);
    }
    return status;
}

static char *query(void *connection, const char *sql, const char *const *parameters,
                   int parameter_count, const pf_row_visitor *visitor)
{
    sqlite3_stmt *statement = NULL;
    if (sqlite3_prepare_v2(connection, sql, -1, &statement, NULL) != SQLITE_OK)
        return fault_of(connection);
    /* To SQLite $2 is a name, whose place is that of its first use. */
    for (int i = 0; i < parameter_count; i++) {
        g_autofree char *name = g_strdup_printf("$%d", i + 1);
        sqlite3_bind_text(statement, sqlite3_bind_parameter_index(statement, name), parameters[i],
                          -1, SQLITE_STATIC);
    }
    char *fault = visit_rows(statement, visitor) == SQLITE_DONE ? NULL : fault_of(connection);
    sqlite3_finalize(statement);
    return fault;
}

static void bind_record(sqlite3_stmt *insert, const pf_record_type *type, const void *record)
{
    int position = 2;
    for (const pf_column *column = type->columns; column->name; column++, position++) {
        const void *field = pf_column_in(column, record);
        if (column->type == PF_COLUMN_INTEGER)
            sqlite3_bind_int64(insert, position, *(const int64_t *)field);
        else if (column->type == PF_COLUMN_REAL)
            sqlite3_bind_double(insert, position, *(const double *)field); /* NAN becomes NULL */
        else
            sqlite3_bind_text(insert, position, *(const char *const *)field, -1, SQLITE_STATIC);
    }
}

static char *insert_all(sqlite3 *db, int64_t run, const pf_record_type *type, const char *records,
                        size_t count)
{
    g_autofree char *columns = pf_column_list(type);
    g_autoptr(GString) sql = g_string_new("");
    g_string_printf(sql, "INSERT INTO %s (%s) VALUES (?", type->name, columns);
    for (const pf_column *column = type->columns; column->name; column++)
        g_string_append(sql, ", ?");
    g_string_append_c(sql, ')');

    sqlite3_stmt *insert = NULL;
    if (sqlite3_prepare_v2(db, sql->str, -1, &insert, NULL) != SQLITE_OK)
        return fault_of(db);
    sqlite3_bind_int64(insert, 1, run);
    char *fault = NULL;
    for (size_t i = 0; i < count && !fault; i++) {
        bind_record(insert, type, records + i * type->size);
        if (sqlite3_step(insert) != SQLITE_DONE)
            fault = fault_of(db);
        sqlite3_reset(insert);
    }
    sqlite3_finalize(insert);
    return fault;
}

static char *append(void *connection, int64_t run, const pf_record_type *type, const void *records,
                    size_t count)
{
    char *fault = query(connection, "BEGIN IMMEDIATE", NULL, 0, NULL);
    if (!fault)
        fault = insert_all(connection, run, type, records, count);
    if (!fault)
        fault = query(connection, "COMMIT", NULL, 0, NULL);
    if (fault)
        sqlite3_exec(connection, "ROLLBACK", NULL, NULL, NULL);
    return fault;
}

const pf_database pf_sqlite = {
    .column_types = {"INTEGER", "REAL", "TEXT"},
    .run_id_column = "id INTEGER PRIMARY KEY AUTOINCREMENT",
    .byte_order = "",
    .begin_creating = {"BEGIN IMMEDIATE"},
    .count_tables = "SELECT count(*) FROM sqlite_master WHERE type = 'table' AND name = $1",
    .remedy = "check that file, or name another with --db",
    .open = open_file,
    .close = close_file,
    .query = query,
    .append = append};
