#include "formats/csv.h"

#include <string.h>

bool pf_csv_looks_like_formula(const char *text)
{
    text += strspn(text, "'");
    return *text && strchr("=+-@\t\r", *text);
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
