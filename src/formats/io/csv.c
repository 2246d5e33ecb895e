#include "formats/io/csv.h"

#include <glib.h>
#include <string.h>

/* Spreadsheets trim a cell before they judge it, and some take the wide signs for the plain. */
bool pf_csv_looks_like_formula(const char *text)
{
    static const gunichar signs[] = {'=',  '+',    '-',    '@',    '\t',
                                     '\r', 0xff1d, 0xff0b, 0xff0d, 0xff20};
    for (; *text; text = g_utf8_next_char(text)) {
        gunichar first = g_utf8_get_char_validated(text, -1);
        for (size_t i = 0; i < G_N_ELEMENTS(signs); i++)
            if (first == signs[i])
                return true;
        if (!g_unichar_validate(first) ||
            !(first == '\'' || g_unichar_isspace(first) || g_unichar_iscntrl(first) ||
              g_unichar_iszerowidth(first)))
            break;
    }
    return false;
}

void pf_csv_write_text(FILE *stream, const char *text)
{
    bool needs_quotes = strpbrk(text, ",;\"\t\r\n") != NULL;
    if (needs_quotes)
        fputc('"', stream);
    if (pf_csv_looks_like_formula(text))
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
