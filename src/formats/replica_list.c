#include "formats/replica_list.h"

#include "base/text.h"
#include "formats/records/records.h"

#include <math.h>

enum { NAME, LOCATION, BYTES, SCOPE, DATASET, STATE, CREATED, COLUMNS };

/* Two for each column. */
static const char *const names[] = {"file",  "name",  "location", "rse",        "size",
                                    "bytes", "scope", "scope",    "dataset",    "dataset",
                                    "state", "state", "created",  "created_at", NULL};

static int open_list(pf_records **out, int *columns, const char *path, pf_error *err)
{
    int both[2 * COLUMNS];
    if (pf_records_open_columns(out, path, names, 0, both, err) < 0)
        return -1;
    for (size_t i = 0; i < COLUMNS; i++)
        columns[i] = both[2 * i] >= 0 ? both[2 * i] : both[2 * i + 1];
    /* Under petaflow's own names, a file is named whole and every row counts. */
    if (pf_records_column(*out, "file") >= 0 && pf_records_column(*out, "location") >= 0)
        columns[SCOPE] = columns[STATE] = -1;
    return 0;
}

bool pf_replica_list_is_at(const char *path)
{
    g_auto(pf_error) ignored = {0};
    g_autoptr(pf_records) rows = NULL;
    int columns[COLUMNS];
    return open_list(&rows, columns, path, &ignored) == 0 && columns[NAME] >= 0 &&
           columns[LOCATION] >= 0 && columns[BYTES] >= 0 &&
           pf_records_column(rows, "destination") < 0 && pf_records_column(rows, "dst_rse") < 0;
}

static int check_row(pf_records *row, const int *columns, bool needs_sizes, double *bytes,
                     pf_error *err)
{
    const char *location = pf_records_text(row, columns[LOCATION]);
    const char *fault =
        needs_sizes ? pf_records_quantity(row, columns[BYTES], PF_UNIT_BYTES, NAN, bytes) : NULL;
    if (!*pf_records_text(row, columns[NAME]) || !*location || pf_has_control_character(location))
        return pf_fail(err,
                       "%s:%u: a replica needs a file and the name of its location; fill in both",
                       pf_records_path(row), pf_records_line(row));
    if (fault)
        return pf_fail(err, "%s:%u: the size \"%.40s\" %s", pf_records_path(row),
                       pf_records_line(row), pf_records_text(row, columns[BYTES]), fault);
    return 0;
}

static void count_row(pf_log_account *account, pf_records *row, int created_column,
                      bool is_available, double bytes)
{
    pf_timestamp created = 0;
    account->read++;
    if (!is_available) {
        pf_account_omit(account, "not available", 1);
        return;
    }
    account->kept++;
    account->bytes += bytes;
    if (*pf_records_text(row, created_column) &&
        !pf_records_time(row, created_column, NAN, &created))
        pf_account_add_time(account, created);
}

int pf_replica_list_read(const char *path, bool needs_sizes, pf_replica_visit *visit, void *context,
                         pf_log_account *account, pf_error *err)
{
    size_t before = err->count;
    g_autoptr(pf_records) row = NULL;
    int columns[COLUMNS];
    if (account)
        *account = (pf_log_account){.format = "rucio-replicas", .first = INT64_MAX};
    if (open_list(&row, columns, path, err) < 0)
        return -1;
    for (size_t i = NAME; i <= (needs_sizes ? BYTES : LOCATION); i++)
        if (columns[i] < 0)
            return pf_fail(err, "%s:%u: there is no column \"%s\"; add it, or rename yours", path,
                           pf_records_line(row), names[2 * i]);
    g_autoptr(GString) file = g_string_new("");
    for (bool goes_on = true; goes_on && pf_records_next(row, err, err) > 0;) {
        const char *scope = pf_records_text(row, columns[SCOPE]);
        double bytes = 0;
        bool is_available = pf_records_state(row, columns[STATE],
                                             "a active replicastate.available") <= PF_ROW_SUCCEEDED;
        if (is_available && check_row(row, columns, needs_sizes, &bytes, err) < 0)
            continue;
        if (account)
            count_row(account, row, columns[CREATED], is_available, bytes);
        if (is_available) {
            g_string_printf(file, "%s%s%s", scope, *scope ? ":" : "",
                            pf_records_text(row, columns[NAME]));
            goes_on = visit(context, &(pf_listed_replica){file->str, scope,
                                                          pf_records_text(row, columns[DATASET]),
                                                          pf_records_text(row, columns[LOCATION]),
                                                          llround(bytes), pf_records_line(row)});
        }
    }
    return pf_error_since(err, before);
}
