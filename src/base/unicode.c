#include "base/unicode.h"

#include <stdint.h>
#include <string.h>

/* Ordering accents takes time in the square of their number. */
enum { LONGEST_RUN = 1024 };

size_t pf_ascii_span(const char *text, size_t length)
{
    const uint64_t ones = 0x0101010101010101;
    size_t span = 0;
    for (uint64_t word; span + sizeof word <= length; span += sizeof word) {
        memcpy(&word, text + span, sizeof word);
        if ((word | (word - ones)) & (ones << 7))
            break;
    }
    while (span < length && (signed char)text[span] > 0)
        span++;
    return span;
}

void pf_append_composed(GString *to, const char *text, size_t length)
{
    for (const char *end = text + length; text < end;) {
        size_t plain = pf_ascii_span(text, (size_t)(end - text));
        /* An accent may belong to the ASCII letter before it. */
        const char *run = text + plain - (plain > 0), *stop = run + 1;
        unsigned char highest = (unsigned char)*run;
        for (; stop < end && (signed char)*stop < 0; stop++)
            highest = MAX(highest, (unsigned char)*stop);
        /* Nothing below U+0300, whose first byte this is, ever changes. */
        g_autofree char *composed =
            highest >= 0xcc && stop - run <= LONGEST_RUN && g_utf8_validate(run, stop - run, NULL)
                ? g_utf8_normalize(run, stop - run, G_NORMALIZE_NFC)
                : NULL;
        g_string_append_len(to, text, (composed ? run : stop) - text);
        if (composed)
            g_string_append(to, composed);
        text = stop;
    }
}

char *pf_composed(const char *text)
{
    size_t length = strlen(text);
    if (pf_ascii_span(text, length) == length)
        return NULL;
    GString *composed = g_string_sized_new(length);
    pf_append_composed(composed, text, length);
    return g_string_free(composed, g_str_equal(composed->str, text));
}

char *pf_path_as_stored(const char *path)
{
    if (g_str_is_ascii(path) || g_file_test(path, G_FILE_TEST_EXISTS))
        return g_strdup(path);
    g_autofree char *parent = g_path_get_dirname(path);
    g_autofree char *folder = pf_path_as_stored(parent);
    g_autofree char *name = g_path_get_basename(path);
    g_autofree char *wanted = pf_composed(name);
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    for (const char *entry; entries && (entry = g_dir_read_name(entries));) {
        g_autofree char *own = pf_composed(entry);
        if (g_str_equal(own ? own : entry, wanted ? wanted : name))
            return g_build_filename(folder, entry, NULL);
    }
    return g_strdup(path);
}
