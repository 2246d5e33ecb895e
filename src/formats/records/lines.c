#include "formats/records/lines.h"

#include <string.h>

static void skip(pf_lines *lines, size_t length)
{
    lines->unread += length;
    lines->unread_length -= length;
}

int pf_lines_append(pf_lines *lines, GString *record, unsigned first_line, pf_error *err)
{
    size_t start = record->len;
    for (;;) {
        ssize_t available = (ssize_t)lines->unread_length;
        if (!available && (available = pf_input_next(lines->input, &lines->unread, err)) <= 0) {
            lines->count += record->len > start;
            return available < 0 ? -1 : record->len > start;
        }
        lines->unread_length = (size_t)available;
        skip(lines, lines->after_return && *lines->unread == '\n');
        lines->after_return = false;
        size_t length = 0;
        while (length < lines->unread_length && lines->unread[length] != '\n' &&
               lines->unread[length] != '\r')
            length++;
        if (record->len + length > PF_LONGEST_RECORD)
            return pf_fail(err, "%s:%u: this row is longer than 1 MB; look for an unclosed quote",
                           pf_input_path(lines->input), first_line);
        g_string_append_len(record, lines->unread, (gssize)length);
        skip(lines, length);
        if (lines->unread_length) {
            lines->after_return = *lines->unread == '\r';
            skip(lines, 1);
            lines->count++;
            return 1;
        }
    }
}

int pf_lines_next(pf_lines *lines, GString *record, pf_error *err)
{
    for (;;) {
        int status = pf_lines_append(lines, g_string_truncate(record, 0), lines->count + 1, err);
        g_string_truncate(record, strlen(g_strstrip(record->str)));
        if (status <= 0 || (record->len && *record->str != '#'))
            return status;
    }
}
