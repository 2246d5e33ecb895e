/* GridFTP's transfer log: KEY=value, with no quotes around a path that holds spaces. */
#include "formats/records/syntax.h"

#include <string.h>

static bool recognises(const char *head)
{
    return g_regex_match_simple("^\\s*DATE=\\d{14}.* NBYTES=", head,
                                G_REGEX_MULTILINE | G_REGEX_RAW, 0);
}

static size_t key_length(const char *at)
{
    size_t length = strspn(at, "ABCDEFGHIJKLMNOPQRSTUVWXYZ.");
    return at[length] == '=' ? length : 0;
}

static const char *value_end(const char *key, const char *value)
{
    /* A path may hold anything, but the same key always follows it. */
    const char *end = g_str_equal(key, "FILE") ? g_strrstr(value, " BUFFER=") : NULL;
    if (end)
        return end;
    end = value;
    while (*end && !(g_ascii_isspace(*end) && key_length(end + 1)))
        end++;
    return end;
}

static int next_row(pf_records *records, pf_error *faults, pf_error *err)
{
    while (!pf_records_gave_up(err)) {
        int status = pf_lines_next(&records->lines, records->record, err);
        if (status <= 0)
            return status;
        records->line = records->lines.count;
        const char *at = records->record->str;
        if (!key_length(at) || !strstr(at, "CODE=")) {
            pf_fail(faults,
                    "%s:%u: \"%.40s\" is no whole line of a GridFTP log; complete or remove it",
                    pf_records_path(records), records->line, at);
            continue;
        }
        for (size_t length = 0; (length = key_length(at));) {
            g_autofree char *key = g_strndup(at, length);
            const char *end = value_end(key, at + length + 1);
            pf_records_put(records, key, at + length + 1, end - at - (gssize)length - 1);
            at = end + (*end != '\0');
        }
        return 1;
    }
    return -1;
}

const pf_syntax pf_gridftp_syntax = {recognises, NULL, next_row, NULL};
