/* With a write-ahead log, no reader holds a writer up. That needs memory which all of them share,
 * so on a network file system the file keeps a rollback journal. */
#include "results/drivers/database.h"

#include "base/values/units.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

/* Runs take turns at writing. */
enum { PATIENCE_MS = 60000, PAUSE_MS = 20, GATHERING_ATTEMPTS = 5 };
enum { MOST_DESCRIPTORS = 1024 };

typedef struct database_file {
    sqlite3 *db;
    char *path; /* with no links in it, if it exists */
    /* Runs lock a byte of the folder, which leaves no file behind. Closing a descriptor of the
     * database itself would drop SQLite's locks. */
    int folder;
    bool is_on_network;
    bool is_frozen; /* read without locks, so it must stay as it is in `opened` */
    struct stat opened;
} database_file;

static char *fault_of(sqlite3 *db)
{
    int system = sqlite3_system_errno(db);
    if (system && sqlite3_errcode(db) == SQLITE_CANTOPEN)
        return g_strdup(g_strerror(system));
    return g_strdup(sqlite3_errmsg(db));
}

static bool is_on_network(const char *folder)
{
    /* NFS, SMB (3), Lustre, GPFS, Ceph, AFS (2), BeeGFS, PanFS, GFS2, OCFS2, 9P, and FUSE, which
     * may be anything. */
    static const uint32_t types[] = {0x6969,     0x517b,     0xff534d42, 0xfe534d42, 0x0bd00bd0,
                                     0x47504653, 0x00c36400, 0x5346414f, 0x6b414653, 0x19830326,
                                     0xaad7aaea, 0x01161970, 0x7461636f, 0x01021997, 0x65735546};
    struct statfs system;
    bool is_known = statfs(folder, &system) == 0;
    for (size_t i = 0; is_known && i < G_N_ELEMENTS(types); i++)
        if ((uint32_t)system.f_type == types[i])
            return true;
    return false;
}

static bool has_companion(const database_file *file, const char *suffix)
{
    g_autofree char *path = g_strconcat(file->path, suffix, NULL);
    return access(path, F_OK) == 0;
}

/* The errno that a writer would get, or 0. It needs the folder for its journal. */
static int writing_fault(const char *path, const char *folder)
{
    return (eaccess(path, W_OK) < 0 && errno != ENOENT) || eaccess(folder, W_OK) < 0 ? errno : 0;
}

static char *open_file(void **connection, const char *target, pf_store_mode mode)
{
    database_file *file = *connection = g_new0(database_file, 1);
    g_autofree char *real = realpath(target, NULL);
    /* The prefix keeps SQLite from reading a name such as ":memory:" as anything but a file. */
    file->path =
        real ? g_strdup(real) : g_strconcat(g_path_is_absolute(target) ? "" : "./", target, NULL);
    g_autofree char *folder = g_path_get_dirname(file->path);
    file->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    file->is_on_network = is_on_network(folder);
    int refusal = writing_fault(file->path, folder);
    if (refusal && mode == PF_STORE_WRITE)
        return g_strdup_printf("it or its folder cannot be written (%s)", g_strerror(refusal));
    /* A reader would otherwise have to make the log's files. */
    file->is_frozen = refusal && stat(file->path, &file->opened) == 0 &&
                      !has_companion(file, "-wal") && !has_companion(file, "-journal");
    g_autofree char *escaped = g_uri_escape_string(file->path, "/", FALSE);
    g_autofree char *uri = g_strconcat("file:", escaped, "?immutable=1", NULL);
    /* A reader too may have to roll back what a killed run left. */
    int flags = file->is_frozen
                    ? SQLITE_OPEN_READONLY | SQLITE_OPEN_URI
                    : SQLITE_OPEN_READWRITE | (mode == PF_STORE_WRITE ? SQLITE_OPEN_CREATE : 0);
    if (sqlite3_open_v2(file->is_frozen ? uri : file->path, &file->db, flags | SQLITE_OPEN_NOMUTEX,
                        NULL) != SQLITE_OK)
        return fault_of(file->db);
    sqlite3_busy_timeout(file->db, PATIENCE_MS);
    return NULL;
}

static char *prepare_writing(void *connection)
{
    const database_file *file = connection;
    /* The log stays sound without a flush for each batch, and gathering flushes it. */
    const char *sql = file->is_on_network
                          ? "PRAGMA journal_mode = DELETE"
                          : "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL";
    /* When two make this change at once, SQLite refuses one without waiting. */
    gint64 deadline = g_get_monotonic_time() + (gint64)PATIENCE_MS * 1000;
    int status = SQLITE_OK;
    while ((status = sqlite3_exec(file->db, sql, NULL, NULL, NULL)) == SQLITE_BUSY &&
           g_get_monotonic_time() < deadline)
        sqlite3_sleep(PAUSE_MS);
    return status == SQLITE_OK ? NULL : fault_of(file->db);
}

static bool gather(void *connection)
{
    sqlite3 *db = ((database_file *)connection)->db;
    for (int attempt = 0; attempt < GATHERING_ATTEMPTS; attempt++) {
        int logged = 0, moved = 0;
        int status =
            sqlite3_wal_checkpoint_v2(db, NULL, SQLITE_CHECKPOINT_PASSIVE, &logged, &moved);
        if (status == SQLITE_OK ? moved == logged : status != SQLITE_BUSY)
            return true;
        sqlite3_sleep(PAUSE_MS);
    }
    return false;
}

static bool hold(void *connection, pf_run_lock *lock)
{
    const database_file *file = connection;
    struct flock byte = {.l_type = F_RDLCK, .l_start = lock->key, .l_len = 1};
    lock->is_host_only = file->is_on_network;
    return fcntl(file->folder, F_OFD_SETLK, &byte) == 0;
}

static bool is_released(void *connection, const pf_run_lock *lock)
{
    const database_file *file = connection;
    struct flock byte = {.l_type = F_WRLCK, .l_start = lock->key, .l_len = 1};
    bool is_visible = (!lock->is_host_only && !file->is_on_network) ||
                      g_strcmp0(lock->host, g_get_host_name()) == 0;
    return is_visible && fcntl(file->folder, F_OFD_GETLK, &byte) == 0 && byte.l_type == F_UNLCK;
}

/* The kernel grants a lease for writing only on a file's sole descriptor. That is SQLite's own,
 * which it does not hand out. */
static bool is_alone(void *connection)
{
    const database_file *file = connection;
    struct stat wanted, found;
    if (file->is_on_network || stat(file->path, &wanted) < 0)
        return false;
    for (int descriptor = 0; descriptor < MOST_DESCRIPTORS; descriptor++)
        if (fstat(descriptor, &found) == 0 && found.st_dev == wanted.st_dev &&
            found.st_ino == wanted.st_ino)
            /* Whoever opens the file meanwhile sends a signal, and SIGURG ends no process. */
            return fcntl(descriptor, F_SETSIG, SIGURG) == 0 &&
                   fcntl(descriptor, F_SETLEASE, F_WRLCK) == 0 &&
                   fcntl(descriptor, F_SETLEASE, F_UNLCK) == 0;
    return false;
}

static void close_file(void *connection)
{
    database_file *file = connection;
    sqlite3_close(file->db);
    if (file->folder >= 0)
        close(file->folder);
    g_free(file->path);
    g_free(file);
}

static bool has_thawed(const database_file *file)
{
    struct stat now;
    return file->is_frozen && stat(file->path, &now) == 0 &&
           (now.st_mtim.tv_sec != file->opened.st_mtim.tv_sec ||
            now.st_mtim.tv_nsec != file->opened.st_mtim.tv_nsec);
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
        visitor->header(visitor->context, cells);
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
            visitor->row(visitor->context, cells);
    }
    return status;
}

static char *query(void *connection, const char *sql, const char *const *parameters,
                   int parameter_count, const pf_row_visitor *visitor)
{
    sqlite3 *db = ((database_file *)connection)->db;
    sqlite3_stmt *statement = NULL;
    if (sqlite3_prepare_v2(db, sql, -1, &statement, NULL) != SQLITE_OK)
        return fault_of(db);
    /* To SQLite $2 is a name, whose place is that of its first use. */
    for (int i = 0; i < parameter_count; i++) {
        g_autofree char *name = g_strdup_printf("$%d", i + 1);
        sqlite3_bind_text(statement, sqlite3_bind_parameter_index(statement, name), parameters[i],
                          -1, SQLITE_STATIC);
    }
    char *fault = visit_rows(statement, visitor) == SQLITE_DONE ? NULL : fault_of(db);
    sqlite3_finalize(statement);
    if (!has_thawed(connection))
        return fault;
    g_free(fault);
    return g_strdup("it changed while it was being read, so try again");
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
    sqlite3 *db = ((database_file *)connection)->db;
    char *fault = query(connection, "BEGIN IMMEDIATE", NULL, 0, NULL);
    if (!fault)
        fault = insert_all(db, run, type, records, count);
    if (!fault)
        fault = query(connection, "COMMIT", NULL, 0, NULL);
    if (fault)
        sqlite3_exec(db, "ROLLBACK", NULL, NULL, NULL);
    return fault;
}

const pf_database pf_sqlite = {
    .column_types = {"INTEGER", "REAL", "TEXT"},
    .run_id_column = "id INTEGER PRIMARY KEY AUTOINCREMENT",
    .byte_order = "",
    .begin_creating = {"BEGIN IMMEDIATE"},
    .count_tables = "SELECT count(*) FROM sqlite_master WHERE type = 'table' AND name = $1",
    .stored_runs = "main.runs",
    .remedy = "check that file, or name another with `database`",
    .open = open_file,
    .prepare_writing = prepare_writing,
    .gather = gather,
    .hold = hold,
    .is_released = is_released,
    .is_alone = is_alone,
    .close = close_file,
    .query = query,
    .append = append};
