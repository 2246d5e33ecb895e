/* Nettle uses the processor's instructions for it, and GLib does not. */
#include "formats/io/digest.h"

#include <nettle/base16.h>
#include <nettle/sha2.h>
#include <stdbool.h>

static char *finish(struct sha256_ctx *sum)
{
    uint8_t digest[SHA256_DIGEST_SIZE];
    char *text = g_malloc0(2 * sizeof digest + 1);
    sha256_digest(sum, sizeof digest, digest);
    base16_encode_update(text, sizeof digest, digest);
    return text;
}

char *pf_digest_of_bytes(GBytes *bytes)
{
    struct sha256_ctx sum;
    sha256_init(&sum);
    if (g_bytes_get_size(bytes))
        sha256_update(&sum, g_bytes_get_size(bytes), g_bytes_get_data(bytes, NULL));
    return finish(&sum);
}

char *pf_digest_of_file(const char *path, FILE *copy)
{
    FILE *file = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? fopen(path, "rbe") : NULL;
    if (!file)
        return NULL;
    struct sha256_ctx sum;
    sha256_init(&sum);
    uint8_t block[1 << 16];
    for (size_t length; (length = fread(block, 1, sizeof block, file));) {
        sha256_update(&sum, length, block);
        if (copy)
            fwrite(block, 1, length, copy);
    }
    bool is_whole = !ferror(file);
    fclose(file);
    return is_whole ? finish(&sum) : NULL;
}
