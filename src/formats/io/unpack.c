/* Each packing is a layer that reads from the one below it, and the lowest reads the file. */
#include "formats/io/unpack.h"

#include "base/text.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { BLOCK = 1 << 16, HEAD = 512, MOST_LAYERS = 4 };
/* Logs shrink 5 to 50 times, and a bomb a thousand or more. */
enum { FREELY_INFLATED = 16 * 1000 * 1000, MOST_INFLATION = 200 };

#define WORKBOOK "is a workbook; save the sheet as CSV"

typedef struct packing {
    const char *name;
    const char *magic;
    size_t length, offset;
    int (*filter)(struct archive *archive);
    int (*format)(struct archive *archive);
    const char *refusal;
} packing;

#define MAGIC(bytes) bytes, sizeof(bytes) - 1

/* libarchive does not check gzip's checksum, and would pass damaged data. So zlib reads gzip. */
static const packing packings[] = {
    {"gzip", MAGIC("\x1f\x8b"), .offset = 0},
    {"bzip2", MAGIC("1AY&SY"), 4, .filter = archive_read_support_filter_bzip2},
    {"bzip2", MAGIC("\x17rE8P\x90"), 4, .filter = archive_read_support_filter_bzip2},
    {"xz", MAGIC("\3757zXZ\0"), .filter = archive_read_support_filter_xz},
    {"zstd", MAGIC("\x28\xb5\x2f\xfd"), .filter = archive_read_support_filter_zstd},
    {"zstd", MAGIC("P*M\x18"), .filter = archive_read_support_filter_zstd},
    {"zip", MAGIC("PK\3\4"), .format = archive_read_support_format_zip_streamable},
    {"zip", MAGIC("PK\5\6"), .format = archive_read_support_format_zip_streamable},
    {"tar", MAGIC("ustar\0"), 257, .format = archive_read_support_format_tar},
    {"tar", MAGIC("ustar  \0"), 257, .format = archive_read_support_format_tar},
    {"xls", MAGIC("\xd0\xcf\x11\xe0"), .refusal = WORKBOOK},
    {"7z", MAGIC("7z\xbc\xaf"), .refusal = "is a 7z archive; unpack it first"},
    {"rar", MAGIC("Rar!\x1a"), .refusal = "is a RAR archive; unpack it first"},
    {"lz4", MAGIC("\x04\x22\x4d\x18"), .refusal = "is packed with lz4; unpack it first"},
    {"compress", MAGIC("\x1f\x9d"), .refusal = "is packed with compress; unpack it first"}};

struct pf_unpacker {
    const char *path;
    pf_error *err;          /* of the call under way */
    pf_unpacker *below;     /* NULL for the file itself */
    const packing *packing; /* likewise */
    int descriptor;
    struct archive *archive;
    z_stream gzip;
    char *member;
    bool has_ended, has_failed;
    int64_t produced;
    int64_t
        filled; /* how much of the layer below was read, up to its last byte that is no padding */
    size_t head_start, head_end;
    char head[HEAD]; /* was produced to tell the next packing by, and is yet to be handed out */
    char block[BLOCK];
};

static int fail(pf_unpacker *self, const char *cause)
{
    if (!self->has_failed)
        pf_fail(self->err, "%s: %s", self->path, cause);
    self->has_failed = true;
    return -1;
}

static int fail_damaged(pf_unpacker *self)
{
    const char *detail = self->archive ? archive_error_string(self->archive) : NULL;
    g_autofree char *cause = g_strdup_printf(
        "its %s data is cut short or damaged%s%.80s; copy the file again%s", self->packing->name,
        detail ? ": " : "", detail ? detail : "",
        self->packing->format ? ", or unpack it, or save the sheet as CSV if it is a workbook"
                              : "");
    return fail(self, cause);
}

static la_ssize_t feed(struct archive *archive, void *context, const void **block)
{
    (void)archive;
    pf_unpacker *self = context;
    ssize_t length = pf_unpacker_read(self->below, self->block, BLOCK, self->err), end = length;
    while (end > 0 && (!self->block[end - 1] || g_ascii_isspace(self->block[end - 1])))
        end--;
    if (end > 0)
        self->filled = self->below->produced - (length - end);
    self->has_failed |= length < 0;
    *block = self->block;
    return length;
}

static int count(pf_unpacker *self, size_t length)
{
    const pf_unpacker *file = self;
    while (file->below)
        file = file->below;
    self->produced += (int64_t)length;
    if (self->produced <= FREELY_INFLATED || self->produced / MOST_INFLATION <= file->produced)
        return 0;
    g_autofree char *cause = g_strdup_printf("it unpacks to over %d times its size, which is the "
                                             "limit; if it is genuine, unpack it first",
                                             MOST_INFLATION);
    return fail(self, cause);
}

/* Reads the layer below to its end, where its checksum is. Only padding may follow `used`. */
static int finish(pf_unpacker *self, int64_t used)
{
    const void *block = NULL;
    while (self->filled <= used && feed(NULL, self, &block) > 0)
        continue;
    return self->has_failed || self->filled > used ? fail_damaged(self) : 0;
}

static ssize_t read_gzip(pf_unpacker *self, char *buffer, size_t size)
{
    z_stream *stream = &self->gzip;
    stream->next_out = (Bytef *)buffer;
    stream->avail_out = (uInt)size;
    while (stream->avail_out == size) {
        if (!stream->avail_in) {
            const void *block = NULL;
            la_ssize_t length = feed(NULL, self, &block);
            stream->avail_in = (uInt)MAX(length, 0);
            stream->next_in = (Bytef *)self->block;
        }
        /* Files that were joined have several streams. */
        if (!stream->total_in && (!stream->avail_in || *stream->next_in != 0x1f))
            return finish(self, self->below->produced - stream->avail_in);
        int status = inflate(stream, Z_NO_FLUSH);
        if (status == Z_STREAM_END)
            inflateReset(stream);
        else if (status != Z_OK)
            return fail_damaged(self);
    }
    return (ssize_t)(size - stream->avail_out);
}

static int skip_member(pf_unpacker *self)
{
    char scratch[4096];
    la_ssize_t length = 0;
    while ((length = archive_read_data(self->archive, scratch, sizeof scratch)) > 0)
        if (count(self, (size_t)length) < 0)
            return -1;
    return length < 0 ? fail_damaged(self) : 0;
}

/* 1 at the first file, 0 at the end, or -1. Folders and what macOS adds to them do not count. */
static int next_member(pf_unpacker *self)
{
    struct archive_entry *entry = NULL;
    int status = 0;
    /* It warns of a name that the locale cannot spell. */
    while ((status = archive_read_next_header(self->archive, &entry)) == ARCHIVE_OK ||
           status == ARCHIVE_WARN) {
        const char *name = archive_entry_pathname(entry) ? archive_entry_pathname(entry) : "?";
        if (pf_text_matches("^(\\[Content_Types\\]\\.xml$|mimetype$|_rels/|docProps/|xl/)", name))
            return fail(self, WORKBOOK);
        if (archive_entry_is_encrypted(entry))
            return fail(self, "is encrypted; unpack it first");
        if (archive_entry_filetype(entry) != AE_IFREG ||
            pf_text_matches("(^|/)(\\._[^/]*|\\.DS_Store)$", name)) {
            if (skip_member(self) < 0)
                return -1;
        } else if (self->member) {
            g_autofree char *cause = g_strdup_printf(
                "holds several files, such as \"%.80s\" and \"%.80s\"; unpack it, and name those "
                "that you mean",
                self->member, name);
            return fail(self, cause);
        } else {
            self->member = g_strdup(name);
            return 1;
        }
    }
    return status == ARCHIVE_EOF ? 0 : fail_damaged(self);
}

static ssize_t read_archive(pf_unpacker *self, char *buffer, size_t size)
{
    la_ssize_t length = self->member ? archive_read_data(self->archive, buffer, size) : 0;
    if (length)
        return length < 0 ? fail_damaged(self) : length;
    if (self->packing->filter)
        return finish(self, archive_filter_bytes(self->archive, -1));
    return self->member && next_member(self) < 0 ? -1 : finish(self, INT64_MAX);
}

static ssize_t read_file(pf_unpacker *self, char *buffer, size_t size)
{
    ssize_t length = read(self->descriptor, buffer, size);
    if (length >= 0)
        return length;
    g_autofree char *cause =
        g_strdup_printf("cannot be read: %s; name a readable file", g_strerror(errno));
    return fail(self, cause);
}

ssize_t pf_unpacker_read(pf_unpacker *self, char *buffer, size_t size, pf_error *err)
{
    size_t length = MIN(size, self->head_end - self->head_start);
    memmove(buffer, self->head + self->head_start, length);
    self->head_start += length;
    self->err = err;
    while (length < size && !self->has_ended && !self->has_failed) {
        ssize_t more = (self->archive ? read_archive
                        : self->below ? read_gzip
                                      : read_file)(self, buffer + length, size - length);
        if (more >= 0 && count(self, (size_t)more) == 0)
            length += (size_t)more;
        self->has_ended = !more;
    }
    return self->has_failed ? -1 : (ssize_t)length;
}

static int start_layer(pf_unpacker *self)
{
    const packing *kind = self->packing;
    if (kind->refusal)
        return fail(self, kind->refusal);
    if (!kind->filter && !kind->format)
        return inflateInit2(&self->gzip, MAX_WBITS + 16) == Z_OK ? 0 : fail_damaged(self);
    self->archive = archive_read_new();
    /* A warning means that libarchive would start another program to do it. */
    if ((kind->filter ? kind->filter : kind->format)(self->archive) != ARCHIVE_OK)
        return fail(self, "is packed in a way that this libarchive cannot read; unpack it first");
    if (kind->filter) {
        archive_read_support_format_raw(self->archive);
        archive_read_support_format_empty(self->archive);
    }
    return archive_read_open(self->archive, self, NULL, feed, NULL) == ARCHIVE_OK
               ? next_member(self)
               : fail_damaged(self);
}

static const packing *packing_of(const char *head, size_t length)
{
    for (const packing *kind = packings; kind < packings + G_N_ELEMENTS(packings); kind++)
        if (length >= kind->offset + kind->length &&
            memcmp(head + kind->offset, kind->magic, kind->length) == 0)
            return kind;
    return NULL;
}

static pf_unpacker *add_layer(pf_unpacker *below, const packing *kind, const char *path,
                              pf_error *err)
{
    pf_unpacker *layer = g_new0(pf_unpacker, 1);
    layer->path = path;
    layer->err = err;
    layer->below = below;
    layer->packing = kind;
    return layer;
}

pf_unpacker *pf_unpacker_open(int descriptor, const char *path, pf_error *err)
{
    pf_unpacker *top = add_layer(NULL, NULL, path, err);
    top->descriptor = descriptor;
    ssize_t length = 0;
    for (int layers = 0; (length = pf_unpacker_read(top, top->head, HEAD, err)) >= 0; layers++) {
        top->head_end = (size_t)length;
        const packing *kind = packing_of(top->head, top->head_end);
        if (!kind)
            return top;
        top = add_layer(top, kind, path, err);
        if (layers == MOST_LAYERS)
            fail(top, "is packed over 4 times, one within another; unpack it first");
        else
            start_layer(top);
    }
    pf_unpacker_close(top);
    return NULL;
}

void pf_unpacker_close(pf_unpacker *self)
{
    if (!self)
        return;
    if (!self->below)
        close(self->descriptor);
    archive_read_free(self->archive);
    inflateEnd(&self->gzip);
    pf_unpacker_close(self->below);
    g_free(self->member);
    g_free(self);
}
