/* Lines of fields, which all of OptorSim's files are. */
#include "baselines/optorsim/import/setup.h"

#include "formats/io/input.h"

#include <math.h>
#include <string.h>

static void free_row(void *memory)
{
    pf_text_row *row = memory;
    g_free(row->where);
    g_strfreev(row->fields);
    g_free(row);
}

static char **split(const char *line, const char *separators)
{
    g_autoptr(GStrvBuilder) fields = g_strv_builder_new();
    for (line += strspn(line, separators); *line; line += strspn(line, separators)) {
        size_t length = strcspn(line, separators);
        g_autofree char *field = g_strndup(line, length);
        g_strv_builder_add(fields, g_strstrip(field));
        line += length;
    }
    return g_strv_builder_end(fields);
}

GPtrArray *pf_text_rows_split(const char *text, const char *name, const char *separators)
{
    GPtrArray *rows = g_ptr_array_new_with_free_func(free_row);
    for (unsigned number = 1; *text; number++) {
        size_t length = strcspn(text, "\r\n");
        g_autofree char *raw = g_strndup(text, length);
        g_autofree char *line = g_utf8_validate(raw, -1, NULL)
                                    ? g_steal_pointer(&raw)
                                    : g_convert(raw, -1, "UTF-8", "ISO-8859-1", NULL, NULL, NULL);
        text += length;
        text += strncmp(text, "\r\n", 2) == 0 ? 2 : *text != '\0';
        if (!line || *g_strstrip(line) == '#' || !line[strspn(line, separators)])
            continue;
        pf_text_row *row = g_new(pf_text_row, 1);
        *row = (pf_text_row){g_strdup_printf("%s:%u", name, number), split(line, separators), 0};
        row->count = g_strv_length(row->fields);
        g_ptr_array_add(rows, row);
    }
    return rows;
}

GPtrArray *pf_text_rows_read(pf_draft *draft, const char *path, const char *separators,
                             pf_error *err)
{
    g_autoptr(GString) text = pf_input_read_all(path, err);
    g_ptr_array_add(draft->read, g_strdup(path));
    return text ? pf_text_rows_split(text->str, path, separators) : NULL;
}

int pf_text_row_require(const pf_text_row *row, guint count, const char *what, pf_error *err)
{
    if (row->count == count)
        return 0;
    return pf_fail(err, "%s: this row has %u fields, and needs %u; give %s", row->where, row->count,
                   count, what);
}

bool pf_java_number(double *out, const char *text)
{
    char *end = NULL;
    *out = g_ascii_strtod(text, &end);
    return end != text && !*end && isfinite(*out) && !strpbrk(text, "xX");
}

double pf_text_row_number(const pf_text_row *row, guint field, double most, pf_error *err)
{
    double value = 0;
    if (pf_java_number(&value, row->fields[field]) && value >= 0 && value <= most)
        return value;
    pf_fail(err, "%s: field %u is \"%.40s\"; give a number from 0 to %g", row->where, field + 1,
            row->fields[field], most);
    return NAN;
}
