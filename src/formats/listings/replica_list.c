#include "formats/listings/replica_list.h"

#include "base/text.h"
#include "formats/records/records.h"

#include <math.h>
#include <string.h>

enum { NAME, LOCATION, BYTES, SCOPE, DATASET, STATE, CREATED, COLUMNS };

/* Two for each column. */
static const char *const names[] = {"file",  "name",   "location", "rse",        "size",
                                    "bytes", "scope",  "scope",    "dataset",    "dataset",
                                    "state", "status", "created",  "created_at", NULL};

#define GOOD_WORDS "a active ready online nearline"
#define BAD_WORDS "missing corrupt corrupted notavailable temporarilyunavailable"

/* Rucio's letters are for unavailable, copying, being deleted, bad, source and temporarily
 * unavailable. */
static const pf_state_words plain_states = {GOOD_WORDS, BAD_WORDS},
                            rucio_states = {GOOD_WORDS, BAD_WORDS " u c b d s t"};

static bool has_own_names(const pf_records *rows)
{
    return pf_records_column(rows, "file") >= 0 && pf_records_column(rows, "location") >= 0;
}

/* D and T may be disk and tape, unless they stand among Rucio's other letters alone. */
static bool has_rucio_letters(const pf_records *rows, int column)
{
    g_auto(pf_error) ignored = {0};
    g_autoptr(pf_records) again = column < 0 ? NULL : pf_records_reopen(rows);
    bool has_telling_letter = false;
    while (again && pf_records_next(again, &ignored, &ignored) > 0) {
        const char *text = pf_records_peek(again, column);
        if (*text && (text[1] || !strchr("AUCBDST", *text)))
            return false;
        has_telling_letter = has_telling_letter || *text == 'A' || *text == 'U';
    }
    return has_telling_letter;
}

/* Where the column may be about something else, only a clear word leaves a replica out. */
static bool is_there(pf_records *row, int column, const pf_state_words *words, bool is_of_rucio)
{
    const char *text = pf_records_peek(row, column);
    pf_row_state state = pf_state_of(text, words);
    if (!is_of_rucio && (state == PF_ROW_UNSTATED || strlen(text) == 2))
        return true;
    if (!is_of_rucio && state == PF_ROW_UNKNOWN) {
        pf_records_explain(row, column, "is no known state, so its row and any like it are kept");
        return true;
    }
    return pf_records_state(row, column, words) <= PF_ROW_SUCCEEDED;
}

static int open_list(pf_records **out, int *columns, const char *path, pf_error *err)
{
    int both[2 * COLUMNS];
    if (pf_records_open_columns(out, path, names, 0, both, err) < 0)
        return -1;
    for (size_t i = 0; i < COLUMNS; i++)
        columns[i] = both[2 * i] >= 0 ? both[2 * i] : both[2 * i + 1];
    /* Under petaflow's own names, a file is named whole. */
    if (has_own_names(*out))
        columns[SCOPE] = -1;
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
    bool is_of_rucio = !has_own_names(row) && pf_records_column(row, "state") >= 0;
    const pf_state_words *words =
        is_of_rucio || has_rucio_letters(row, columns[STATE]) ? &rucio_states : &plain_states;
    g_autoptr(GString) file = g_string_new("");
    for (bool goes_on = true; goes_on && pf_records_next(row, err, err) > 0;) {
        const char *scope = pf_records_text(row, columns[SCOPE]);
        double bytes = 0;
        bool is_available = is_there(row, columns[STATE], words, is_of_rucio);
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
