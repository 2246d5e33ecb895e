#include "formats/io/input.h"

#include "base/note.h"
#include "base/text.h"
#include "base/unicode.h"
#include "base/values/units.h"
#include "formats/io/unpack.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHUNK = 1 << 16, LARGEST_WHOLE_FILE = 256 * 1000 * 1000, MOST_HELD = 1024 };

struct pf_input {
    pf_unpacker *file;
    char *path;
    GIConv converter; /* NULL for UTF-8 and Latin-1 */
    char *declared;   /* by XML, if not UTF-8 */
    bool was_repaired;
    bool is_verbatim; /* not to be composed */
    bool has_ended;
    bool is_peeked; /* `text` is yet to be handed out */
    GString *text;
    size_t held;  /* what opens `converted`, kept back in case an accent follows it */
    size_t start; /* raw[start, end) is read and not yet handed out */
    size_t end;
    char raw[CHUNK];
    char converted[MOST_HELD + 3 * CHUNK];
};

static ssize_t refill(pf_input *input, pf_error *err)
{
    input->end -= input->start;
    memmove(input->raw, input->raw + input->start, input->end);
    input->start = 0;
    ssize_t length =
        pf_unpacker_read(input->file, input->raw + input->end, CHUNK - input->end, err);
    if (length < 0)
        return -1;
    input->has_ended = input->end + (size_t)length < CHUNK;
    input->end += (size_t)length;
    return length;
}

static char *declared_encoding(const pf_input *input)
{
    g_autofree char *head = g_strndup(input->raw, input->end);
    g_autoptr(GRegex) declaration = g_regex_new("\\A(?>\\s+|<!--.*?-->|<![^>]*>)*<\\?xml[^>]*"
                                                "encoding\\s*=\\s*.(?!(?i)utf|us-)\\b([\\w.:-]+)",
                                                G_REGEX_RAW | G_REGEX_DOTALL, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    return g_regex_match(declaration, head, 0, &match) ? g_match_info_fetch(match, 1) : NULL;
}

static void detect_encoding(pf_input *input)
{
    const char *raw = input->raw;
    const char *utf16 = NULL;
    if (input->end >= 3 && memcmp(raw, "\xef\xbb\xbf", 3) == 0) {
        input->start = 3;
    } else if (input->end >= 2 &&
               (memcmp(raw, "\xff\xfe", 2) == 0 || memcmp(raw, "\xfe\xff", 2) == 0)) {
        utf16 = raw[0] == '\xff' ? "UTF-16LE" : "UTF-16BE";
        input->start = 2;
    } else if (input->end >= 4 && !raw[0] != !raw[1] && !raw[0] == !raw[2] && !raw[1] == !raw[3]) {
        /* Without a mark, two ASCII characters in UTF-16 still show as alternating zeros. */
        utf16 = raw[0] ? "UTF-16LE" : "UTF-16BE";
    }
    input->converter = utf16 ? g_iconv_open("UTF-8", utf16) : NULL;
    input->declared = utf16 || input->start ? NULL : declared_encoding(input);
}

int pf_input_open(pf_input **out, const char *path, pf_error *err)
{
    *out = NULL;
    g_autofree char *stored = pf_path_as_stored(path);
    int descriptor = open(stored, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return pf_fail_as(err, PF_ERROR_FILE, "%s: cannot be opened: %s; check the path", path,
                          g_strerror(errno));
    pf_error_add_path(err, stored);
    pf_input *input = g_new0(pf_input, 1);
    input->path = g_strdup(path);
    input->text = g_string_new("");
    input->file = pf_unpacker_open(descriptor, input->path, err);
    if (!input->file || refill(input, err) < 0) {
        pf_input_close(input);
        return -1;
    }
    detect_encoding(input);
    *out = input;
    return 0;
}

void pf_input_close(pf_input *input)
{
    if (!input)
        return;
    if (input->converter)
        g_iconv_close(input->converter);
    pf_unpacker_close(input->file);
    g_string_free(input->text, TRUE);
    g_free(input->declared);
    g_free(input->path);
    g_free(input);
}

static ssize_t next_converted(pf_input *input, pf_error *err)
{
    if (refill(input, err) < 0)
        return -1;
    char *from = input->raw;
    char *to = input->converted + input->held;
    gsize unread = input->end;
    gsize room = sizeof input->converted - input->held;
    g_iconv(input->converter, &from, &unread, &to, &room);
    if (unread && unread == input->end)
        return pf_fail(err, "%s: its text is cut short or damaged; save it as UTF-8", input->path);
    input->start = input->end - unread;
    if (memchr(input->converted, '\0', (size_t)(to - input->converted)))
        return pf_fail(err, "%s: holds binary data; name a text file", input->path);
    return to - input->converted;
}

/* As Windows reads it, which differs from Latin-1 only where that has no letters. */
static size_t convert_byte(char *to, char byte)
{
    g_autofree char *text = (unsigned char)byte < 0xa0
                                ? g_convert(&byte, 1, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL)
                                : NULL;
    return (size_t)g_unichar_to_utf8(text ? g_utf8_get_char(text) : (unsigned char)byte, to);
}

/* Text that was saved again in UTF-8 often keeps an older declaration, so that counts only from the
 * first piece that is not UTF-8. */
static int heed_declaration(pf_input *input, pf_error *err)
{
    const char *stop = NULL;
    if (!input->declared || g_utf8_validate_len(input->raw, input->end, &stop) ||
        (!input->has_ended && input->raw + input->end - stop < 4))
        return 0;
    GIConv converter = g_iconv_open("UTF-8", input->declared);
    if ((intptr_t)converter == -1)
        return pf_fail(err, "%s: its encoding \"%s\" is unknown; save it as UTF-8", input->path,
                       input->declared);
    input->converter = converter;
    return 0;
}

/* Byte by byte, since a file that was pieced together can hold both encodings. */
static ssize_t next_repaired(pf_input *input, pf_error *err)
{
    if (refill(input, err) < 0 || heed_declaration(input, err) < 0)
        return -1;
    if (input->converter)
        return next_converted(input, err);
    size_t length = input->held;
    while (input->start < input->end) {
        const char *from = input->raw + input->start, *stop = NULL;
        size_t plain = pf_ascii_span(from, input->end - input->start);
        g_utf8_validate_len(from + plain, input->end - input->start - plain, &stop);
        memcpy(input->converted + length, from, (size_t)(stop - from));
        length += (size_t)(stop - from);
        input->start += (size_t)(stop - from);
        /* A character may lie across two chunks. */
        if (input->end - input->start < (input->has_ended ? 1 : 4))
            break;
        if (!*stop)
            return pf_fail(err, "%s: holds binary data; name a text file", input->path);
        length += convert_byte(input->converted + length, *stop);
        input->start++;
        if (!input->was_repaired)
            pf_note(err, PF_NOTE_INPUT_READING,
                    "%s: is not UTF-8, and so is read as Latin-1 (Windows-1252)", input->path);
        input->was_repaired = true;
    }
    return (ssize_t)length;
}

static int next_composed(pf_input *input, pf_error *err)
{
    ssize_t length = (input->converter ? next_converted : next_repaired)(input, err);
    if (length < 0)
        return -1;
    ssize_t cut = length;
    for (ssize_t i = length - 1; !input->has_ended && cut == length && i > 0; i--)
        cut = length - i <= MOST_HELD && (signed char)input->converted[i] > 0 ? i : cut;
    g_string_truncate(input->text, 0);
    if (input->is_verbatim)
        g_string_append_len(input->text, input->converted, cut);
    else
        pf_append_composed(input->text, input->converted, (size_t)cut);
    input->held = (size_t)(length - cut);
    memmove(input->converted, input->converted + cut, input->held);
    return 0;
}

ssize_t pf_input_next(pf_input *input, const char **data, pf_error *err)
{
    if (!input->is_peeked && next_composed(input, err) < 0)
        return -1;
    input->is_peeked = false;
    *data = input->text->str;
    return (ssize_t)input->text->len;
}

const char *pf_input_head(pf_input *input, pf_error *err)
{
    const char *data = NULL;
    input->is_peeked = pf_input_next(input, &data, err) >= 0;
    return data;
}

const char *pf_input_path(const pf_input *input)
{
    return input->path;
}

GString *pf_input_read_all(const char *path, pf_error *err)
{
    g_autoptr(pf_input) input = NULL;
    if (pf_input_open(&input, path, err) < 0)
        return NULL;
    /* JSON is composed once its escapes are read, and a model's checksum is of its own spelling. */
    input->is_verbatim = input->raw[0] == '{';
    g_autoptr(GString) text = g_string_new("");
    const char *data = NULL;
    ssize_t length = 0;
    while ((length = pf_input_next(input, &data, err)) > 0) {
        if (text->len > LARGEST_WHOLE_FILE) {
            pf_fail(err, "%s: is larger than the limit of %s; check that it is the right file",
                    path, pf_quantity_label(LARGEST_WHOLE_FILE, PF_UNIT_BYTES).text);
            return NULL;
        }
        g_string_append_len(text, data, length);
    }
    return length < 0 ? NULL : g_steal_pointer(&text);
}

/* The descriptor of this process that the path stands for, or -1. */
static int descriptor_at(const char *path)
{
    if (g_str_equal(path, "/dev/stdin"))
        return STDIN_FILENO;
    return pf_text_matches("^/(dev|proc/self)/fd/\\d{1,9}$", path)
               ? (int)g_ascii_strtoll(strrchr(path, '/') + 1, NULL, 10)
               : -1;
}

int pf_input_keep(const char *path, pf_error *err)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISFIFO(status.st_mode))
        return 0;
    int descriptor = descriptor_at(path);
    if (descriptor < 0)
        return pf_fail(err, "%s: is a named pipe, and must be read twice; save it to a file", path);
    FILE *copy = tmpfile();
    g_autofree char *block = g_malloc(CHUNK);
    ssize_t length = 1;
    while (copy && !ferror(copy) && ftell(copy) <= LARGEST_WHOLE_FILE &&
           (length = read(descriptor, block, CHUNK)) > 0)
        fwrite(block, 1, (size_t)length, copy);
    bool is_kept = copy && !length && fflush(copy) == 0 && dup2(fileno(copy), descriptor) >= 0;
    if (copy)
        fclose(copy);
    return is_kept ? 0
                   : pf_fail(err,
                             "%s: this pipe must be read twice, and holds over %s or more than the "
                             "temporary folder takes; save it to a file",
                             path, pf_quantity_label(LARGEST_WHOLE_FILE, PF_UNIT_BYTES).text);
}

int pf_input_recognise(pf_content *out, const char *path, pf_error *err)
{
    g_autoptr(pf_input) input = NULL;
    const char *data = NULL;
    if (pf_input_keep(path, err) < 0 || pf_input_open(&input, path, err) < 0)
        return -1;
    ssize_t length = pf_input_next(input, &data, err);
    for (ssize_t i = 0; i < length; i++) {
        if (g_ascii_isspace(data[i]))
            continue;
        bool is_json = data[i] == '{' || data[i] == '[' || data[i] == '/';
        *out = is_json ? PF_CONTENT_JSON : data[i] == '<' ? PF_CONTENT_XML : PF_CONTENT_TABLE;
        return 0;
    }
    return length < 0 ? -1 : pf_fail(err, "%s: is empty; check that it is the right file", path);
}

GPtrArray *pf_list_files(const char *folder, const char *suffix)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    for (const char *name; entries && (name = g_dir_read_name(entries));)
        if (g_str_has_suffix(name, suffix))
            g_ptr_array_add(names, g_strdup(name));
    g_ptr_array_sort(names, pf_text_order);
    return names;
}
