#include "formats/io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A file without a name, so that not even a killed process leaves half of one behind. Some file
 * systems have none, and get a named draft. */
static int open_draft(pf_output *output, int mode)
{
    g_autofree char *folder = g_path_get_dirname(output->path);
    int descriptor = access("/proc/self/fd", X_OK) == 0
                         ? open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, mode)
                         : -1;
    output->is_unnamed = descriptor >= 0;
    if (output->is_unnamed)
        return descriptor;
    g_autofree char *draft = g_strconcat(output->path, ".XXXXXX", NULL);
    descriptor = g_mkstemp_full(draft, O_WRONLY | O_CLOEXEC, mode);
    output->draft = descriptor >= 0 ? g_steal_pointer(&draft) : NULL;
    return descriptor;
}

/* A link cannot replace a file, so it goes by way of another name. */
static bool name_draft(pf_output *output, int descriptor)
{
    g_autofree char *own = g_strdup_printf("/proc/self/fd/%d", descriptor);
    g_autofree char *folder = g_path_get_dirname(output->path);
    g_autofree char *draft =
        g_strdup_printf("%s/.petaflow-%08x%08x", folder, g_random_int(), g_random_int());
    if (linkat(AT_FDCWD, own, AT_FDCWD, draft, AT_SYMLINK_FOLLOW) < 0)
        return false;
    output->draft = g_steal_pointer(&draft);
    return true;
}

int pf_output_open(pf_output *output, const char *path, pf_error *err)
{
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) {
        output->path = g_strdup(path);
        output->stream = fopen(path, "we");
    } else {
        /* A link's target is replaced, not the link. */
        g_autofree char *target = exists ? realpath(path, NULL) : NULL;
        output->path = g_strdup(target ? target : path);
        int mode = exists ? (int)(status.st_mode & 0777) : 0666;
        int descriptor = *path && (exists || errno == ENOENT) ? open_draft(output, mode) : -1;
        output->stream = descriptor >= 0 ? fdopen(descriptor, "w") : NULL;
    }
    if (!output->stream)
        return pf_fail_as(err, PF_ERROR_FILE,
                          "%s: cannot be written: %s; name a file in a writable folder", path,
                          g_strerror(errno));
    return 0;
}

int pf_output_commit(pf_output *output, pf_error *err)
{
    FILE *stream = g_steal_pointer(&output->stream);
    bool written = fflush(stream) == 0 && !ferror(stream) &&
                   ((!output->draft && !output->is_unnamed) || fsync(fileno(stream)) == 0) &&
                   (!output->is_unnamed || name_draft(output, fileno(stream)));
    written = fclose(stream) == 0 && written;
    if (!written || (output->draft && rename(output->draft, output->path) < 0))
        return pf_fail_as(err, PF_ERROR_SYSTEM, "%s: writing failed: %s", output->path,
                          g_strerror(errno));
    g_free(g_steal_pointer(&output->draft));
    return 0;
}

void pf_output_clear(pf_output *output)
{
    if (output->stream)
        fclose(output->stream);
    if (output->draft)
        unlink(output->draft);
    g_free(output->draft);
    g_free(output->path);
    *output = (pf_output){0};
}

int pf_write_file(const char *path, const void *data, size_t length, pf_error *err)
{
    g_auto(pf_output) output = {0};
    if (pf_output_open(&output, path, err) < 0)
        return -1;
    if (length)
        fwrite(data, 1, length, output.stream);
    return pf_output_commit(&output, err);
}

int pf_make_folder(const char *path, int mode, pf_error *err)
{
    g_autofree char *parent = g_path_get_dirname(path);
    if (g_file_test(path, G_FILE_TEST_IS_DIR))
        return 0;
    if (!g_file_test(parent, G_FILE_TEST_EXISTS) && strcmp(parent, path) != 0 &&
        pf_make_folder(parent, mode, err) < 0)
        return -1;
    int fault = mkdir(path, (mode_t)mode) < 0 ? errno : 0;
    return g_file_test(path, G_FILE_TEST_IS_DIR)
               ? 0
               : pf_fail_as(
                     err, PF_ERROR_FILE,
                     "%s: the folder cannot be made: %s; choose a place that you can write to",
                     path, g_strerror(fault));
}

bool pf_same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    if (stat(a, &first) == 0 && stat(b, &second) == 0)
        return first.st_dev == second.st_dev && first.st_ino == second.st_ino;
    g_autofree char *first_path = g_canonicalize_filename(a, NULL);
    g_autofree char *second_path = g_canonicalize_filename(b, NULL);
    return strcmp(first_path, second_path) == 0;
}

bool pf_is_named_earlier(const char *const *paths, const char *const *path)
{
    for (const char *const *earlier = paths; earlier < path; earlier++)
        if (pf_same_file(*earlier, *path))
            return true;
    return false;
}
