/* Tables as text: RFC 4180, and what spreadsheets make of it. */
#include "base/text.h"
#include "formats/io/csv.h"
#include "formats/records/syntax.h"

#include <string.h>

enum { LINES_BEFORE_HEADER = 20, DUMP_WIDTH = 5 };

static const char separators[] = ",;\t|";

static char *trim(char *cell)
{
    static const char no_break_space[] = "\xc2\xa0";
    char *end = cell + strlen(cell);
    while (end > cell && (g_ascii_isspace(end[-1]) ||
                          (end - cell > 1 && memcmp(end - 2, no_break_space, 2) == 0)))
        end -= g_ascii_isspace(end[-1]) ? 1 : 2;
    *end = '\0';
    while (g_ascii_isspace(*cell) || strncmp(cell, no_break_space, 2) == 0)
        cell += g_ascii_isspace(*cell) ? 1 : 2;
    return cell[0] == '\'' && pf_csv_looks_like_formula(cell) ? cell + 1 : cell;
}

/* Follows `text` from a point that is inside quotes or not, and says which holds at its end. */
static bool ends_inside_quotes(const char *text, bool quoted, char separator)
{
    bool can_open = !quoted;
    for (; *text; text++) {
        if (*text == '"' && (quoted || can_open)) {
            quoted = !quoted;
            can_open = true; /* a doubled quote closes and opens again */
        } else if (!quoted) {
            can_open = *text == separator || (can_open && *text == ' ');
        }
    }
    return quoted;
}

/* Cuts the next cell off *text, in place. After the last, *text is NULL. */
static char *cut_cell(char **text, char separator)
{
    char *at = *text + strspn(*text, " ");
    char *cell = at;
    char *write = at;
    bool quoted = *at == '"';
    for (at += quoted; *at && (quoted || *at != separator); at++) {
        if (!quoted || *at != '"')
            *write++ = *at;
        else if (at[1] == '"')
            *write++ = *at++;
        else
            quoted = false;
    }
    *text = *at ? at + 1 : NULL;
    *write = '\0';
    return trim(cell);
}

/* Without empty cells at its end. The caller frees the list. */
static GPtrArray *split_copy(const char *line, size_t length, char separator)
{
    g_autofree char *copy = g_strndup(line, length);
    GPtrArray *cells = g_ptr_array_new_with_free_func(g_free);
    for (char *rest = copy; rest;)
        g_ptr_array_add(cells, g_strdup(cut_cell(&rest, separator)));
    while (cells->len && !*(char *)cells->pdata[cells->len - 1])
        g_ptr_array_remove_index(cells, cells->len - 1);
    return cells;
}

/* A name may go on with a unit. */
static bool is_among(const char *cell, const char *const *known)
{
    char whole[PF_LONGEST_NAME], bare[PF_LONGEST_NAME], other[PF_LONGEST_NAME];
    g_autofree char *name = g_strndup(cell, pf_split_name(cell, other));
    pf_fold_name(whole, cell);
    pf_fold_name(bare, name);
    for (; *whole && *known; known++) {
        pf_fold_name(other, *known);
        if (g_str_equal(whole, other) || g_str_equal(bare, other))
            return true;
    }
    return false;
}

typedef struct candidate {
    unsigned line;
    char separator;
    guint known;
    guint cells;
} candidate;

static const char *next_line(const char *text)
{
    text += strcspn(text, "\r\n");
    return text + (strncmp(text, "\r\n", 2) == 0 ? 2 : *text != '\0');
}

/* A title may hold a known word too, so the best line wins, and not the first. Where none is known,
 * the widest is the header, for a message to list its names. */
static candidate choose_header(const char *head, const char *const *known)
{
    candidate best = {.cells = 1};
    for (unsigned line = 1; *head && line <= LINES_BEFORE_HEADER; line++) {
        size_t length = strcspn(head, "\r\n");
        for (const char *separator = separators; *separator; separator++) {
            g_autoptr(GPtrArray) cells = split_copy(head, length, *separator);
            candidate own = {line, *separator, 0, cells->len};
            for (guint i = 0; cells->len > 1 && i < MIN(cells->len, 1000); i++)
                own.known += is_among(cells->pdata[i], known);
            if (own.known > best.known || (!best.known && own.cells > best.cells))
                best = own;
        }
        head = next_line(head);
    }
    return best;
}

static int take_header(pf_records *records, pf_error *err)
{
    g_autoptr(GPtrArray) cells =
        split_copy(records->record->str, records->record->len, records->separator);
    if (cells->len > PF_MOST_COLUMNS)
        return pf_fail(err, "%s:%u: has over %d columns, which is the limit; leave some out",
                       pf_records_path(records), records->line, PF_MOST_COLUMNS);
    for (guint i = 0; i < cells->len; i++) {
        const char *name = cells->pdata[i];
        int earlier = pf_records_exact_column(records, name);
        /* Exports repeat a field under several wrappers. */
        if (earlier >= 0 && is_among(name, records->terms.known) &&
            g_ascii_strcasecmp(pf_records_name(records, earlier), name) == 0)
            return pf_fail(err, "%s:%u: the column \"%s\" is there twice; keep one",
                           pf_records_path(records), records->line, name);
        pf_records_add_column(records, name);
    }
    records->state = g_strdup(records->record->str);
    for (char *rest = records->record->str; rest; records->header_cells++)
        cut_cell(&rest, records->separator);
    return 0;
}

static int read_up_to(pf_records *records, unsigned line, pf_error *err)
{
    for (records->line = 0; records->line < line; records->line++)
        if (pf_lines_append(&records->lines, g_string_truncate(records->record, 0),
                            records->line + 1, err) < 0)
            return -1;
    return 0;
}

static int open_table(pf_records *records, const char *head, pf_error *err)
{
    const candidate header = choose_header(head, records->terms.known);
    if (!head[strspn(head, " \t\r\n")])
        return pf_fail(err, "%s: is empty; check that it is the right file",
                       pf_records_path(records));
    if (!header.line || (!header.known && !records->terms.has_settings)) {
        g_autofree char *names = g_strjoinv(",", (char **)records->terms.known);
        return pf_fail(err,
                       "%s:1: \"%.*s\" is not a header; start the file with columns from %.120s",
                       pf_records_path(records), (int)MIN(strcspn(head, "\r\n"), 60), head, names);
    }
    records->separator = header.separator;
    return read_up_to(records, header.line, err) < 0 ? -1 : take_header(records, err);
}

/* Reads one record, which quotes may spread over several lines. */
static int read_record(pf_records *records, pf_error *err)
{
    GString *record = g_string_truncate(records->record, 0);
    records->line = records->lines.count + 1;
    for (bool quoted = false;;) {
        size_t start = record->len;
        int status = pf_lines_append(&records->lines, record, records->line, err);
        if (status == 0 && quoted)
            return pf_fail(err, "%s:%u: a quote in \"%.40s\" never closes; close or remove it",
                           pf_records_path(records), records->line, record->str);
        if (status <= 0)
            return status;
        quoted = ends_inside_quotes(record->str + start, quoted, records->separator);
        if (!quoted)
            return 1;
        g_string_append_c(record, '\n');
    }
}

/* Whether the row holds anything but totals, and has the header's width. */
static bool fill_cells(pf_records *records, pf_error *faults)
{
    bool is_comment = *records->record->str == '#' || *records->record->str == '`';
    int width = pf_records_column_count(records), count = 0, filled = 0;
    const char *last = NULL;
    for (char *rest = records->record->str; rest; count++) {
        const char *cell = cut_cell(&rest, records->separator);
        if (count < width)
            pf_heading_at(records, count)->text = cell;
        filled = *cell ? count + 1 : filled;
        last = *cell ? cell : last;
    }
    /* A dump's later columns come and go. */
    int least = records->syntax == &pf_dump_syntax ? DUMP_WIDTH : width;
    for (int i = count; i < width; i++)
        pf_heading_at(records, i)->text = NULL;
    if (filled &&
        ((!records->rows && pf_records_take_units(records)) || pf_records_skip_total(records)))
        return false;
    if (filled && ((filled <= width && count >= least) || count == records->header_cells))
        return true;
    if (filled && !is_comment)
        pf_fail(faults, "%s:%u: the row that ends in \"%.60s\" has %d cells and %s %d; %s",
                pf_records_path(records), records->line, last, count,
                least < width ? "a dump has 5 to" : "the header has", width,
                filled > width ? "put quotes around a cell that holds the separator"
                               : "complete it, or remove it if the file was cut there");
    return false;
}

/* The rules and the count that psql, MySQL, Markdown and Rucio's client put around a table. */
static bool is_frame(const char *line)
{
    return (!line[strspn(line, "-=+|: ")] && (strstr(line, "---") || strstr(line, "==="))) ||
           (*line == '(' && pf_text_matches("^\\(\\d+ rows?\\)$", line));
}

static int next_row(pf_records *records, pf_error *faults, pf_error *err)
{
    while (!pf_records_gave_up(err)) {
        int status = read_record(records, err);
        if (status <= 0)
            return status;
        /* Files that were joined repeat their header, and perhaps their byte-order mark. */
        const char *text = records->record->str;
        bool is_header =
            g_strcmp0(text + (g_str_has_prefix(text, "\ufeff") ? 3 : 0), records->state) == 0;
        if (!is_header && !is_frame(text) && fill_cells(records, faults))
            return 1;
    }
    return -1;
}

const pf_syntax pf_table_syntax = {NULL, open_table, next_row, NULL};

/* Rucio's replica dumps are tables without a header. */

static const char *const dump_columns[] = {"rse",   "scope",    "name",     "checksum",
                                           "bytes", "created",  "path",     "updated",
                                           "state", "accessed", "tombstone"};

static bool is_dump_row(const GPtrArray *cells)
{
    return cells->len <= G_N_ELEMENTS(dump_columns) && g_ascii_isdigit(*(char *)cells->pdata[4]) &&
           g_regex_match_simple("^([[:xdigit:]]{8}|[[:xdigit:]]{32}|None|)$", cells->pdata[3], 0,
                                0);
}

/* A damaged row shares its element or its scope with the next, which no header or title does. */
static bool is_damaged_row(const GPtrArray *cells, const char *next, char separator)
{
    g_autoptr(GPtrArray) sound = split_copy(next, strcspn(next, "\r\n"), separator);
    for (guint i = 0; cells->len > 1 && sound->len >= DUMP_WIDTH && i < 2; i++)
        if (*(char *)cells->pdata[i] && g_str_equal(cells->pdata[i], sound->pdata[i]))
            return is_dump_row(sound);
    return false;
}

/* The first line that is wide enough decides, since those above it can only be a title. Its
 * separator is 0 if it is no dump's. */
static candidate find_dump(const char *head)
{
    for (unsigned line = 1; *head && line <= LINES_BEFORE_HEADER; line++, head = next_line(head)) {
        for (const char *separator = separators; *separator; separator++) {
            g_autoptr(GPtrArray) cells = split_copy(head, strcspn(head, "\r\n"), *separator);
            if ((cells->len >= DUMP_WIDTH && is_dump_row(cells)) ||
                is_damaged_row(cells, next_line(head), *separator))
                return (candidate){.line = line, .separator = *separator};
            if (cells->len >= DUMP_WIDTH)
                return (candidate){0};
        }
    }
    return (candidate){0};
}

static bool is_dump(const char *head)
{
    return find_dump(head).separator != 0;
}

static int open_dump(pf_records *records, const char *head, pf_error *err)
{
    const candidate first = find_dump(head);
    records->separator = first.separator;
    for (size_t i = 0; i < G_N_ELEMENTS(dump_columns); i++)
        pf_records_add_column(records, dump_columns[i]);
    return read_up_to(records, first.line - 1, err);
}

const pf_syntax pf_dump_syntax = {is_dump, open_dump, next_row, NULL};
