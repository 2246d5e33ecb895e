#include "formats/input.h"

#include "base/text.h"

#include "base/units.h"

#include <errno.h>
#include <string.h>
#include <zlib.h>

enum { CHUNK = 1 << 16, LARGEST_WHOLE_FILE = 256 * 1000 * 1000 };

struct pf_input {
    gzFile file;
    char *path;
    GIConv from_utf16; /* NULL for other encodings */
    bool is_unicode;
    size_t start; /* raw[start, end) is read and not yet handed out */
    size_t end;
    char raw[CHUNK];
    char converted[2 * CHUNK];
};

static ssize_t refill(pf_input *input, pf_error *err)
{
    input->end -= input->start;
    memmove(input->raw, input->raw + input->start, input->end);
    input->start = 0;
    int length = gzread(input->file, input->raw + input->end, (unsigned)(CHUNK - input->end));
    int code = Z_OK;
    gzerror(input->file, &code);
    if (code == Z_ERRNO)
        return pf_fail(err, "%s: cannot be read: %s; name a readable file", input->path,
                       g_strerror(errno));
    if (length < 0 || code != Z_OK)
        return pf_fail(err, "%s: its gzip data is cut short or damaged; copy the file again",
                       input->path);
    input->end += (size_t)length;
    return length;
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
    if (utf16)
        input->from_utf16 = g_iconv_open("UTF-8", utf16);
    input->is_unicode = utf16 || input->start;
}

static GPtrArray *opened_paths;

void pf_input_list_paths(GPtrArray *paths)
{
    opened_paths = paths;
}

int pf_input_open(pf_input **out, const char *path, pf_error *err)
{
    *out = NULL;
    gzFile file = gzopen(path, "rbe");
    if (!file)
        return pf_fail(err, "%s: cannot be opened: %s; check the path", path, g_strerror(errno));
    if (opened_paths)
        g_ptr_array_add(opened_paths, g_strdup(path));
    pf_input *input = g_new0(pf_input, 1);
    input->file = file;
    input->path = g_strdup(path);
    if (refill(input, err) < 0) {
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
    if (input->from_utf16)
        g_iconv_close(input->from_utf16);
    gzclose(input->file);
    g_free(input->path);
    g_free(input);
}

static ssize_t next_converted(pf_input *input, const char **data, pf_error *err)
{
    if (refill(input, err) < 0)
        return -1;
    char *from = input->raw;
    char *to = input->converted;
    gsize unread = input->end;
    gsize room = sizeof input->converted;
    g_iconv(input->from_utf16, &from, &unread, &to, &room);
    if (unread && unread == input->end)
        return pf_fail(err, "%s: its UTF-16 text is cut short or damaged; save it as UTF-8",
                       input->path);
    input->start = input->end - unread;
    *data = input->converted;
    return to - input->converted;
}

ssize_t pf_input_next(pf_input *input, const char **data, pf_error *err)
{
    if (input->from_utf16)
        return next_converted(input, data, err);
    if (input->start == input->end && refill(input, err) < 0)
        return -1;
    *data = input->raw + input->start;
    size_t length = input->end - input->start;
    input->start = input->end;
    return (ssize_t)length;
}

bool pf_input_is_unicode(const pf_input *input)
{
    return input->is_unicode;
}

GString *pf_input_read_all(const char *path, bool *is_unicode, pf_error *err)
{
    g_autoptr(pf_input) input = NULL;
    if (pf_input_open(&input, path, err) < 0)
        return NULL;
    if (is_unicode)
        *is_unicode = pf_input_is_unicode(input);
    g_autoptr(GString) text = g_string_new("");
    const char *data = NULL;
    ssize_t length = 0;
    while ((length = pf_input_next(input, &data, err)) > 0) {
        if (memchr(data, '\0', (size_t)length)) {
            pf_fail(err, "%s: holds binary data; name a text file", path);
            return NULL;
        }
        if (text->len > LARGEST_WHOLE_FILE) {
            pf_fail(err, "%s: is larger than the limit of %s; check that it is the right file",
                    path, pf_quantity_label(LARGEST_WHOLE_FILE, PF_UNIT_BYTES).text);
            return NULL;
        }
        g_string_append_len(text, data, length);
    }
    return length < 0 ? NULL : g_steal_pointer(&text);
}

int pf_input_recognise(pf_content *out, const char *path, pf_error *err)
{
    g_autoptr(pf_input) input = NULL;
    const char *data = NULL;
    if (pf_input_open(&input, path, err) < 0)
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
