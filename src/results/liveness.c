/* A process that dies cannot say so, but its locks go with it. A heartbeat would not do: a run that
 * is suspended or busy would miss it. */
#include "results/drivers/database.h"
#include "results/queries.h"

#define DEATH "'its process ended before the run did: it was killed, crashed, or lost the database'"

int pf_store_lock_run(pf_store *store, int64_t run, pf_error *err)
{
    /* Not GLib's shared generator, whose state the children of a sweep inherit. */
    g_autoptr(GRand) random = g_rand_new();
    pf_run_lock lock = {.key = ((int64_t)g_rand_int(random) << 20 ^ g_rand_int(random)) + 1,
                        .host = g_get_host_name()};
    if (!store->database->hold(store->connection, &lock))
        return 0;
    g_autofree char *key = g_strdup_printf("%" G_GINT64_FORMAT, lock.key);
    return pf_store_query(store, "INSERT INTO petaflow_locks VALUES ($1, $2, $3, $4)",
                          (const char *const[]){pf_number_label((double)run).text, key, lock.host,
                                                lock.is_host_only ? "1" : "0", NULL},
                          NULL, err);
}

typedef struct suspect {
    int64_t run;
    pf_run_lock lock;
} suspect;

static void keep_suspect(void *suspects, const pf_cell *row)
{
    const suspect next = {
        pf_cell_integer(&row[0]),
        {pf_cell_integer(&row[1]), g_strdup(row[2].text), pf_cell_integer(&row[3]) != 0}};
    g_array_append_val(suspects, next);
}

static void clear_suspect(void *item)
{
    g_free((char *)((suspect *)item)->lock.host);
}

static char *mended_runs(const pf_store *store, const char *is_dead)
{
    GString *sql = g_string_new("WITH runs AS (SELECT id");
    for (const pf_column *column = pf_run_columns + 1; column->name; column++) {
        const char *mended = g_str_equal(column->name, "status")    ? "'failed'"
                             : g_str_equal(column->name, "message") ? DEATH
                                                                    : NULL;
        g_string_append(sql, ", ");
        if (mended)
            g_string_append_printf(sql, "CASE WHEN %s THEN %s ELSE %s END AS ", is_dead, mended,
                                   column->name);
        g_string_append(sql, column->name);
    }
    g_string_append_printf(sql, " FROM %s) ", store->database->stored_runs);
    return g_string_free(sql, FALSE);
}

int pf_store_mend_dead_runs(pf_store *store, pf_error *err)
{
    static const char *const none[] = {NULL};
    g_autoptr(GArray) suspects = g_array_new(FALSE, FALSE, sizeof(suspect));
    g_array_set_clear_func(suspects, clear_suspect);
    bool has_locks = store->version >= PF_LOCKS_ADDED_IN;
    if (pf_store_query(store,
                       has_locks ? "SELECT id, lock_key, host, is_host_only FROM runs LEFT JOIN "
                                   "petaflow_locks ON id = run_id WHERE status = 'running'"
                                 : "SELECT id, 0, '', 0 FROM runs WHERE status = 'running'",
                       none, &(pf_row_visitor){.row = keep_suspect, .context = suspects}, err) < 0)
        return -1;
    g_autoptr(GString) dead = g_string_new("");
    for (guint i = 0; i < suspects->len; i++) {
        const suspect *next = &g_array_index(suspects, suspect, i);
        /* One without a lock still keeps the database open for as long as it lives. */
        if (next->lock.key ? store->database->is_released(store->connection, &next->lock)
                           : store->database->is_alone(store->connection))
            g_string_append_printf(dead, "%s%" G_GINT64_FORMAT, dead->len ? ", " : "", next->run);
    }
    if (!dead->len)
        return 0;
    /* One that has finished meanwhile has let go of its lock too. */
    g_autofree char *is_dead = g_strdup_printf("status = 'running' AND id IN (%s)", dead->str);
    g_autofree char *update =
        g_strconcat("UPDATE runs SET status = 'failed', message = " DEATH " WHERE ", is_dead, NULL);
    g_auto(pf_error) refusal = {0};
    /* Reading leaves an older database as it is. */
    if (!has_locks || pf_store_query(store, update, none, NULL, &refusal) < 0)
        store->mended_runs = mended_runs(store, is_dead);
    return 0;
}
