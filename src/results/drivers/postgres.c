#include "results/drivers/database.h"

#include "base/values/units.h"

#include <libpq-fe.h>
#include <math.h>
#include <string.h>

enum { INT8_OID = 20, INT4_OID = 23, FLOAT8_OID = 701, COPY_CHUNK = 1 << 16 };

static const char *after_scheme(const char *url)
{
    return strstr(url, "://") + strlen("://");
}

/* Where the parameters start, or the end. A "?" inside a password starts none. */
static const char *parameters_of(const char *url)
{
    const char *at = after_scheme(url) + strcspn(after_scheme(url), "@/");
    const char *mark = strchr(*at == '@' ? at : url, '?');
    while (mark && mark[1 + strspn(mark + 1, "abcdefghijklmnopqrstuvwxyz_")] != '=')
        mark = strchr(mark + 1, '?');
    return mark ? mark : url + strlen(url);
}

static bool is_well_formed(const char *url)
{
    /* libpq would take part of an unescaped password for the host or database, and print it. */
    const char *user = after_scheme(url);
    const char *last_at = g_strrstr_len(user, parameters_of(url) - user, "@");
    if (last_at && user + strcspn(user, "@/") != last_at)
        return false;
    PQconninfoOption *parsed = PQconninfoParse(url, NULL);
    bool is_parsed = parsed != NULL;
    PQconninfoFree(parsed);
    return is_parsed;
}

char *pf_url_without_password(const char *url)
{
    if (!is_well_formed(url))
        return g_strdup("postgresql://...");
    const char *user = after_scheme(url);
    const char *parameters = parameters_of(url);
    const char *at = g_strrstr_len(user, parameters - user, "@");
    const char *colon = strchr(user, ':');
    /* Parameters can hold a password too, and say little about which database this is. */
    if (!at || !colon || colon > at)
        return g_strndup(url, (size_t)(parameters - url));
    return g_strdup_printf("%.*s:***%.*s", (int)(colon - url), url, (int)(parameters - at), at);
}

static char *one_line(const char *message)
{
    return g_strstrip(g_strndup(message, strcspn(message, "\n")));
}

static void ignore_notice(void *context, const char *message)
{
    (void)context, (void)message;
}

static char *query(void *connection, const char *sql, const char *const *parameters,
                   int parameter_count, const pf_row_visitor *visitor);

static char *open_server(void **connection, const char *target, pf_store_mode mode)
{
    (void)mode;
    /* libpq's own words for a malformed URL quote the password. */
    if (!is_well_formed(target))
        return g_strdup(
            "the URL is malformed (in a password, write @ as %40, / as %2F and % as %25)");

    /* What the URL says overrides what comes before it. A server that vanishes without a word would
     * otherwise be waited for two hours. */
    const char *timeout = g_getenv("PGCONNECT_TIMEOUT");
    const char *const keys[] = {"connect_timeout",
                                "fallback_application_name",
                                "keepalives_idle",
                                "keepalives_interval",
                                "dbname",
                                "client_encoding",
                                NULL};
    const char *const values[] = {
        timeout ? timeout : "10", "petaflow", "60", "10", target, "UTF8", NULL};
    PGconn *server = *connection = PQconnectdbParams(keys, values, 1);
    if (PQstatus(server) != CONNECTION_OK)
        return one_line(PQerrorMessage(server));
    PQsetNoticeProcessor(server, ignore_notice, NULL);
    /* A server may be set to round the numbers that it prints. */
    return query(server, "SET extra_float_digits = 3", NULL, 0, NULL);
}

static char *prepare_writing(void *connection)
{
    /* So that the server drops the lock of a machine that has vanished, within minutes. */
    return query(connection,
                 "SELECT set_config('tcp_keepalives_idle', '60', false), "
                 "set_config('tcp_keepalives_interval', '20', false)",
                 NULL, 0, NULL);
}

static void keep_truth(void *truth, const pf_cell *row)
{
    *(bool *)truth = g_strcmp0(row[0].text, "t") == 0;
}

static bool is_true_of(void *connection, const char *sql, const pf_run_lock *lock)
{
    bool truth = false;
    g_autofree char *key = g_strdup_printf("%" G_GINT64_FORMAT, lock->key);
    g_free(query(connection, sql, (const char *const[]){key}, 1,
                 &(pf_row_visitor){.row = keep_truth, .context = &truth}));
    return truth;
}

static bool hold(void *connection, pf_run_lock *lock)
{
    return is_true_of(connection, "SELECT pg_try_advisory_lock($1::bigint)", lock);
}

static bool is_released(void *connection, const pf_run_lock *lock)
{
    /* A standby server does not see the locks of its primary. */
    return is_true_of(
        connection,
        "SELECT NOT pg_is_in_recovery() AND NOT EXISTS (SELECT FROM pg_locks WHERE locktype = "
        "'advisory' AND (classid::bigint << 32 | objid::bigint) = $1::bigint)",
        lock);
}

static bool is_alone(void *connection)
{
    bool truth = false;
    g_free(query(connection,
                 "SELECT NOT pg_is_in_recovery() AND NOT EXISTS (SELECT FROM pg_stat_activity "
                 "WHERE datname = current_database() AND usesysid IS NOT NULL AND pid <> "
                 "pg_backend_pid())",
                 NULL, 0, &(pf_row_visitor){.row = keep_truth, .context = &truth}));
    return truth;
}

static bool reconnect(void *connection)
{
    enum { PATIENCE_S = 5, PAUSE_US = 250000 };
    if (PQstatus(connection) == CONNECTION_OK)
        return false;
    gint64 deadline = g_get_monotonic_time() + (gint64)PATIENCE_S * G_USEC_PER_SEC;
    while (PQstatus(connection) != CONNECTION_OK && g_get_monotonic_time() < deadline) {
        g_usleep(PAUSE_US);
        PQreset(connection);
    }
    return PQstatus(connection) == CONNECTION_OK;
}

static void close_server(void *connection)
{
    PQfinish(connection);
}

static void visit_result(const PGresult *result, const pf_row_visitor *visitor, bool is_first)
{
    int count = PQnfields(result);
    g_autofree pf_cell *cells = g_new0(pf_cell, (size_t)count + 1);
    g_autofree pf_label *numbers = g_new(pf_label, (size_t)count + 1);
    for (int i = 0; i < count; i++)
        cells[i].column = PQfname(result, i);
    if (is_first && visitor->header)
        visitor->header(visitor->context, cells);
    for (int row = 0; row < PQntuples(result); row++) {
        for (int i = 0; i < count; i++) {
            Oid type = PQftype(result, i);
            cells[i].text = PQgetisnull(result, row, i) ? NULL : PQgetvalue(result, row, i);
            cells[i].is_number =
                cells[i].text && (type == INT8_OID || type == INT4_OID || type == FLOAT8_OID);
            if (cells[i].text && type == FLOAT8_OID) {
                numbers[i] = pf_number_label(g_ascii_strtod(cells[i].text, NULL));
                cells[i].text = numbers[i].text;
            }
        }
        visitor->row(visitor->context, cells);
    }
}

/* Reads every pending result, so that the connection is ready again. */
static char *drain(PGconn *server, const pf_row_visitor *visitor)
{
    char *fault = NULL;
    bool is_first = true;
    for (PGresult *result; (result = PQgetResult(server)); is_first = false) {
        ExecStatusType status = PQresultStatus(result);
        bool has_rows = status == PGRES_SINGLE_TUPLE || status == PGRES_TUPLES_OK;
        if (has_rows && visitor)
            visit_result(result, visitor, is_first);
        else if (!has_rows && status != PGRES_COMMAND_OK && !fault)
            fault = one_line(PQresultErrorMessage(result));
        PQclear(result);
        if (status == PGRES_COPY_IN)
            break; /* a broken COPY would be returned for ever */
    }
    return fault;
}

static char *query(void *connection, const char *sql, const char *const *parameters,
                   int parameter_count, const pf_row_visitor *visitor)
{
    if (!PQsendQueryParams(connection, sql, parameter_count, NULL, parameters, NULL, NULL, 0))
        return one_line(PQerrorMessage(connection));
    PQsetSingleRowMode(connection);
    return drain(connection, visitor);
}

static void put_32(GString *data, uint32_t value)
{
    value = GUINT32_TO_BE(value);
    g_string_append_len(data, (const char *)&value, sizeof value);
}

static void put_8_bytes(GString *data, const void *field)
{
    uint64_t bits = 0;
    memcpy(&bits, field, sizeof bits);
    put_32(data, sizeof bits);
    put_32(data, (uint32_t)(bits >> 32));
    put_32(data, (uint32_t)bits);
}

/* COPY's binary form: numbers arrive bit for bit, and no text needs escaping. */
static void put_record(GString *data, int64_t run, const pf_record_type *type, const void *record)
{
    size_t fields = 1;
    while (type->columns[fields - 1].name)
        fields++;
    const char count[] = {0, (char)fields};
    g_string_append_len(data, count, sizeof count);
    put_8_bytes(data, &run);
    for (const pf_column *column = type->columns; column->name; column++) {
        const void *field = pf_column_in(column, record);
        const char *text = column->type == PF_COLUMN_TEXT ? *(const char *const *)field : NULL;
        if (text) {
            put_32(data, (uint32_t)strlen(text));
            g_string_append(data, text);
        } else if (column->type == PF_COLUMN_TEXT ||
                   (column->type == PF_COLUMN_REAL && isnan(*(const double *)field))) {
            put_32(data, UINT32_MAX);
        } else {
            put_8_bytes(data, field);
        }
    }
}

static bool send_records(PGconn *server, int64_t run, const pf_record_type *type,
                         const char *records, size_t count)
{
    static const char header[19] = "PGCOPY\n\xff\r\n";
    g_autoptr(GString) data = g_string_new_len(header, sizeof header);
    for (size_t i = 0; i < count; i++) {
        put_record(data, run, type, records + i * type->size);
        if (data->len >= COPY_CHUNK) {
            if (PQputCopyData(server, data->str, (int)data->len) != 1)
                return false;
            g_string_truncate(data, 0);
        }
    }
    g_string_append(data, "\xff\xff");
    return PQputCopyData(server, data->str, (int)data->len) == 1 && PQputCopyEnd(server, NULL) == 1;
}

static char *append(void *connection, int64_t run, const pf_record_type *type, const void *records,
                    size_t count)
{
    g_autofree char *columns = pf_column_list(type);
    g_autofree char *sql =
        g_strdup_printf("COPY %s (%s) FROM STDIN (FORMAT binary)", type->name, columns);
    PGresult *result = PQexec(connection, sql);
    bool is_ready = PQresultStatus(result) == PGRES_COPY_IN;
    PQclear(result);
    if (!is_ready || !send_records(connection, run, type, records, count))
        return one_line(PQerrorMessage(connection));
    return drain(connection, NULL);
}

const pf_database pf_postgres = {
    .column_types = {"BIGINT", "DOUBLE PRECISION", "TEXT"},
    .run_id_column = "id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY",
    .byte_order = "COLLATE \"C\"",
    /* The lock's key is "petaflow" in ASCII. */
    .begin_creating = {"BEGIN ISOLATION LEVEL READ COMMITTED",
                       "SELECT pg_advisory_xact_lock(8099007466574737271)"},
    .count_tables = "SELECT count(*) FROM pg_tables WHERE schemaname = ANY "
                    "(current_schemas(false)) AND tablename = $1",
    .stored_runs = "runs",
    .remedy = "check the URL, the server and your rights on it",
    .open = open_server,
    .reconnect = reconnect,
    .prepare_writing = prepare_writing,
    .hold = hold,
    .is_released = is_released,
    .is_alone = is_alone,
    .close = close_server,
    .query = query,
    .append = append};
