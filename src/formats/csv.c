#include "formats/csv.h"

#include "formats/input.h"

#include <string.h>

enum { LONGEST_ROW = 1 << 20, LINES_BEFORE_HEADER = 20, END = -1, FAILED = -2 };

struct pf_csv {
    pf_input *input;
    char *path;
    const char *unread;
    size_t unread_length;
    bool after_return; /* so that CR LF counts as one line break */
    unsigned line;
    char separator;
    GString *record;
    GPtrArray *cells; /* point into `record` */
    GPtrArray *names;
    pf_csv_row header;
};

/* The next byte, with every kind of line break as '\n'. */
static int next_byte(pf_csv *csv, pf_error *err)
{
    for (;;) {
        if (!csv->unread_length) {
            ssize_t length = pf_input_next(csv->input, &csv->unread, err);
            if (length <= 0)
                return length < 0 ? FAILED : END;
            csv->unread_length = (size_t)length;
        }
        csv->unread_length--;
        int byte = (unsigned char)*csv->unread++;
        bool is_second_half = byte == '\n' && csv->after_return;
        csv->after_return = byte == '\r';
        if (!is_second_half)
            return byte == '\r' ? '\n' : byte;
    }
}

/* Appends one line to the record. Returns 1, 0 if the file had ended, or -1. */
static int append_line(pf_csv *csv, unsigned first_line, pf_error *err)
{
    size_t start = csv->record->len;
    int byte = 0;
    while ((byte = next_byte(csv, err)) >= 0 && byte != '\n') {
        if (csv->record->len >= LONGEST_ROW)
            return pf_fail(err, "%s:%u: this row is longer than 1 MB; look for an unclosed quote",
                           csv->path, first_line);
        g_string_append_c(csv->record, (char)byte);
    }
    if (byte == FAILED)
        return -1;
    if (byte == END && csv->record->len == start)
        return 0;
    csv->line++;
    const char *invalid = NULL;
    if (!g_utf8_validate_len(csv->record->str + start, csv->record->len - start, &invalid))
        return pf_fail(err, "%s:%u: \"%.20s\" is not UTF-8 text; save the file as CSV in UTF-8",
                       csv->path, csv->line, *invalid ? invalid : "\\x00");
    return 1;
}

static bool looks_like_formula(const char *text)
{
    text += strspn(text, "'");
    return *text && strchr("=+-@\t\r", *text);
}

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
    return cell[0] == '\'' && looks_like_formula(cell) ? cell + 1 : cell;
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

/* Cuts `text` into cells, in place. */
static void split(GPtrArray *cells, char *text, char separator)
{
    g_ptr_array_set_size(cells, 0);
    for (bool more = true; more;) {
        text += strspn(text, " ");
        char *cell = text;
        char *write = text;
        bool quoted = *text == '"';
        for (text += quoted; *text && (quoted || *text != separator); text++) {
            if (!quoted || *text != '"')
                *write++ = *text;
            else if (text[1] == '"')
                *write++ = *text++;
            else
                quoted = false;
        }
        more = *text++ != '\0';
        *write = '\0';
        g_ptr_array_add(cells, trim(cell));
    }
}

static bool same_name(const char *cell, const char *name)
{
    for (; *cell && *name; cell++, name++)
        if (g_ascii_tolower(*cell) != *name && !(*name == '_' && strchr(" -", *cell)))
            return false;
    return *cell == *name;
}

static bool take_as_header(pf_csv *csv, char separator, const char *const *known)
{
    g_autofree char *copy = g_strdup(csv->record->str);
    split(csv->cells, copy, separator);
    bool names_one = false;
    for (size_t i = 0; i < csv->cells->len; i++)
        for (const char *const *name = known; *name; name++)
            names_one = names_one || same_name(csv->cells->pdata[i], *name);
    if (!names_one || csv->cells->len < 2)
        return false;
    for (size_t i = 0; i < csv->cells->len; i++)
        g_ptr_array_add(csv->names, g_strdup(csv->cells->pdata[i]));
    while (!*(char *)csv->names->pdata[csv->names->len - 1])
        g_ptr_array_remove_index(csv->names, csv->names->len - 1);
    csv->separator = separator;
    csv->header = (pf_csv_row){(const char *const *)csv->names->pdata, csv->names->len, csv->line};
    return true;
}

static int refuse_repeated_columns(const pf_csv *csv, const char *const *known, pf_error *err)
{
    for (; *known; known++) {
        size_t uses = 0;
        for (size_t i = 0; i < csv->header.count; i++)
            uses += same_name(csv->header.cells[i], *known);
        if (uses > 1)
            return pf_fail(err, "%s:%u: the column \"%s\" is there twice; keep one", csv->path,
                           csv->line, *known);
    }
    return 0;
}

static int find_header(pf_csv *csv, const char *const *known, pf_error *err)
{
    g_autofree char *first = NULL;
    int status = 0;
    while (csv->line < LINES_BEFORE_HEADER && (status = append_line(csv, csv->line + 1, err)) > 0) {
        for (const char *separator = ",;\t|"; *separator; separator++)
            if (take_as_header(csv, *separator, known))
                return refuse_repeated_columns(csv, known, err);
        if (!first)
            first = g_strndup(csv->record->str, 60);
        g_string_truncate(csv->record, 0);
    }
    if (status < 0)
        return -1;
    g_autofree char *names = g_strjoinv(",", (char **)known);
    return pf_fail(err, "%s:1: \"%s\" is not a header; start the file with columns from %s",
                   csv->path, first ? first : "", names);
}

int pf_csv_open(pf_csv **out, const char *path, const char *const *known, pf_error *err)
{
    *out = NULL;
    pf_csv *csv = g_new(pf_csv, 1);
    *csv = (pf_csv){.path = g_strdup(path),
                    .record = g_string_new(""),
                    .cells = g_ptr_array_new(),
                    .names = g_ptr_array_new_with_free_func(g_free)};
    if (pf_input_open(&csv->input, path, err) < 0 || find_header(csv, known, err) < 0) {
        pf_csv_close(csv);
        return -1;
    }
    *out = csv;
    return 0;
}

void pf_csv_close(pf_csv *csv)
{
    if (!csv)
        return;
    pf_input_close(csv->input);
    g_free(csv->path);
    g_string_free(csv->record, TRUE);
    g_ptr_array_unref(csv->cells);
    g_ptr_array_unref(csv->names);
    g_free(csv);
}

const pf_csv_row *pf_csv_header(const pf_csv *csv)
{
    return &csv->header;
}

int pf_csv_column(const pf_csv *csv, const char *name)
{
    for (size_t i = 0; i < csv->header.count; i++)
        if (same_name(csv->header.cells[i], name))
            return (int)i;
    return -1;
}

/* Reads one record, which quotes may spread over several lines. */
static int read_record(pf_csv *csv, unsigned line, pf_error *err)
{
    g_string_truncate(csv->record, 0);
    for (bool quoted = false;;) {
        size_t start = csv->record->len;
        int status = append_line(csv, line, err);
        if (status == 0 && quoted)
            return pf_fail(err, "%s:%u: a quote in \"%.40s\" never closes; close or remove it",
                           csv->path, line, csv->record->str);
        if (status <= 0)
            return status;
        quoted = ends_inside_quotes(csv->record->str + start, quoted, csv->separator);
        if (!quoted)
            return 1;
        g_string_append_c(csv->record, '\n');
    }
}

int pf_csv_find_columns(const pf_csv *csv, const char *const *names, size_t required, int *columns,
                        pf_error *err)
{
    size_t before = err->count;
    for (size_t i = 0; names[i]; i++) {
        columns[i] = pf_csv_column(csv, names[i]);
        if (columns[i] < 0 && i < required)
            pf_fail(err, "%s:%u: there is no column \"%s\"; add it, or rename yours", csv->path,
                    pf_csv_header(csv)->line, names[i]);
    }
    return pf_error_since(err, before);
}

int pf_csv_next(pf_csv *csv, pf_csv_row *row, pf_error *err)
{
    for (;;) {
        unsigned line = csv->line + 1;
        int status = read_record(csv, line, err);
        if (status <= 0)
            return status;
        split(csv->cells, csv->record->str, csv->separator);
        const char *const *cells = (const char *const *)csv->cells->pdata;
        size_t filled = csv->cells->len;
        while (filled && !*cells[filled - 1])
            filled--;
        if (!filled)
            continue;
        if (filled <= csv->header.count && csv->cells->len >= csv->header.count) {
            *row = (pf_csv_row){cells, csv->header.count, line};
            return 1;
        }
        pf_fail(err,
                "%s:%u: the row that ends in \"%.60s\" has %u cells and the header has %zu; %s",
                csv->path, line, cells[filled - 1], csv->cells->len, csv->header.count,
                filled > csv->header.count ? "put quotes around a cell that holds the separator"
                                           : "complete it, or remove it if the file was cut there");
    }
}

void pf_csv_write_text(FILE *stream, const char *text)
{
    bool needs_quotes = strpbrk(text, ",;\"\t\r\n") != NULL;
    if (needs_quotes)
        fputc('"', stream);
    if (looks_like_formula(text))
        fputc('\'', stream);
    if (!needs_quotes) {
        fputs(text, stream);
        return;
    }
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text, stream);
    }
    fputc('"', stream);
}
