#include "cli/print.h"

#include "base/note.h"
#include "base/text.h"
#include "formats/io/csv.h"
#include "formats/io/json.h"
#include "results/notes.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LINE_WIDTH = 80 };

static const pf_flag *const *spoken_flags;

void pf_speak_of_flags(const pf_flag *const *flags)
{
    spoken_flags = flags;
}

char *pf_with_flags(const char *text)
{
    char *own = g_strdup(text);
    for (const pf_flag *const *flag = spoken_flags; flag && *flag; flag++) {
        if (!(*flag)->setting || !strstr(own, (*flag)->setting))
            continue;
        g_autofree char *pattern = g_strdup_printf("`\\Q%s\\E(?::( [^`]*))?`", (*flag)->setting);
        g_autofree char *spelling = g_strconcat((*flag)->name, "\\1", NULL);
        g_autoptr(GRegex) setting = g_regex_new(pattern, G_REGEX_RAW, 0, NULL);
        g_autofree char *before = own;
        own = g_regex_replace(setting, before, -1, 0, spelling, 0, NULL);
    }
    return own;
}

static cJSON *notes_with_flags(const pf_error *err)
{
    cJSON *notes = pf_notes_as_json(err);
    for (cJSON *note = notes->child; note; note = note->next) {
        g_autofree char *text = pf_with_flags(cJSON_GetObjectItem(note, "text")->valuestring);
        cJSON_ReplaceItemInObject(note, "text", cJSON_CreateString(text));
    }
    return notes;
}

GPtrArray *pf_cells_new(void)
{
    return g_ptr_array_new_with_free_func(g_free);
}

void pf_cells_add(GPtrArray *cells, ...)
{
    va_list texts;
    va_start(texts, cells);
    for (const char *text; (text = va_arg(texts, const char *));)
        g_ptr_array_add(cells, g_strdup(text));
    va_end(texts);
}

void pf_print_cells(const GPtrArray *cells, size_t columns)
{
    g_autofree long *widths = g_new0(long, columns);
    g_auto(GStrv) texts = g_new0(char *, cells->len + 1);
    for (size_t i = 0; i < cells->len; i++) {
        texts[i] = pf_text_printable(cells->pdata[i]);
        widths[i % columns] = MAX(widths[i % columns], g_utf8_strlen(texts[i], -1));
    }
    for (size_t i = 0; i < cells->len; i++) {
        if ((i + 1) % columns == 0)
            puts(texts[i]);
        else
            printf("%s%*s", texts[i], (int)(widths[i % columns] - g_utf8_strlen(texts[i], -1) + 2),
                   "");
    }
}

void pf_json_add_texts(cJSON *object, const char *key, const GPtrArray *texts)
{
    cJSON *list = cJSON_AddArrayToObject(object, key);
    for (guint i = 0; texts && i < texts->len; i++)
        cJSON_AddItemToArray(list, cJSON_CreateString(texts->pdata[i]));
}

void pf_print_json(cJSON *tree, const pf_error *err)
{
    if (err)
        cJSON_AddItemToObject(tree, "notes", notes_with_flags(err));
    g_autofree char *text = pf_json_text(tree, false);
    puts(text);
    cJSON_Delete(tree);
}

void pf_rows_begin(pf_rows *rows, const char *key)
{
    struct stat output;
    bool can_pause = fstat(STDOUT_FILENO, &output) == 0 && !S_ISREG(output.st_mode);
    g_autofree char *path = NULL;
    int descriptor = can_pause ? g_file_open_tmp("petaflow-XXXXXX", &path, NULL) : -1;
    if (path)
        unlink(path);
    FILE *spool = descriptor >= 0 ? fdopen(descriptor, "w+") : NULL;
    *rows = (pf_rows){spool ? spool : stdout, key, 0};
}

static void print_csv_header(void *context, const pf_cell *cells)
{
    for (size_t i = 0; cells[i].column; i++)
        fprintf(((pf_rows *)context)->out, "%s%c", cells[i].column,
                cells[i + 1].column ? ',' : '\n');
}

static void print_csv_row(void *context, const pf_cell *cells)
{
    FILE *out = ((pf_rows *)context)->out;
    for (size_t i = 0; cells[i].column; i++) {
        if (cells[i].is_number)
            fputs(cells[i].text, out);
        else if (cells[i].text)
            pf_csv_write_text(out, cells[i].text);
        fputc(cells[i + 1].column ? ',' : '\n', out);
    }
}

static void open_json_rows(void *context, const pf_cell *cells)
{
    (void)cells;
    fprintf(((pf_rows *)context)->out, "{\"%s\":[", ((pf_rows *)context)->key);
}

static void print_json_row(void *context, const pf_cell *cells)
{
    g_autoptr(cJSON) row = cJSON_CreateObject();
    for (size_t i = 0; cells[i].column; i++) {
        if (cells[i].text && !cells[i].is_number)
            cJSON_AddStringToObject(row, cells[i].column, cells[i].text);
        else
            cJSON_AddRawToObject(row, cells[i].column, cells[i].text ? cells[i].text : "null");
    }
    char *text = cJSON_PrintUnformatted(row);
    pf_rows *rows = context;
    fprintf(rows->out, "%s\n%s", rows->count++ ? "," : "", text);
    cJSON_free(text);
}

pf_row_visitor pf_rows_visitor(pf_rows *rows)
{
    return rows->key ? (pf_row_visitor){open_json_rows, print_json_row, rows}
                     : (pf_row_visitor){print_csv_header, print_csv_row, rows};
}

void pf_rows_end(const pf_rows *rows, pf_error *err)
{
    if (rows->key && !err->count) {
        g_autoptr(cJSON) notes = notes_with_flags(err);
        g_autofree char *text = pf_json_text(notes, false);
        fprintf(rows->out, "%s],\"notes\":%s}\n", rows->count ? "\n" : "", text);
    }
    if (rows->out == stdout)
        return;
    if (fflush(rows->out) != 0 || ferror(rows->out) || fseek(rows->out, 0, SEEK_SET) != 0)
        pf_fail_as(
            err, PF_ERROR_SYSTEM,
            "%s: the rows cannot be kept there: %s; set TMPDIR, or send the output to a file",
            g_get_tmp_dir(), g_strerror(errno));
    char block[1 << 16];
    for (size_t length; !err->count && (length = fread(block, 1, sizeof block, rows->out));)
        fwrite(block, 1, length, stdout);
    fclose(rows->out);
}

void pf_print_wrapped(int indent, const char *text)
{
    size_t room = (size_t)(LINE_WIDTH - indent);
    while (*text) {
        size_t length = strcspn(text, "\n");
        const char *space = length > room ? g_strrstr_len(text, (gssize)room + 1, " ") : NULL;
        if (space)
            length = (size_t)(space - text);
        printf("%*s%.*s\n", length ? indent : 0, "", (int)length, text);
        text += length + (text[length] != '\0');
    }
}

void pf_print_notes(pf_error *err)
{
    fflush(stdout);
    for (guint i = 0; i < pf_note_count(err); i++) {
        pf_note_entry *note = pf_note_at(err, i);
        g_autofree char *text = note->is_shown ? NULL : pf_with_flags(note->text);
        if (text)
            fprintf(stderr, "petaflow: note: %s\n", text);
        note->is_shown = true;
    }
}
