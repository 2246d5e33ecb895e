/* An output file that appears whole or not at all. */
#ifndef PF_FORMATS_IO_OUTPUT_H
#define PF_FORMATS_IO_OUTPUT_H

#include "base/error.h"

#include <stdio.h>

/* Start from {0}. */
typedef struct pf_output {
    FILE *stream;
    char *path;
    char *draft;     /* renamed to `path` at the end; NULL when writing to a device or pipe */
    bool is_unnamed; /* the draft gets its name only then */
} pf_output;

int pf_output_open(pf_output *output, const char *path, pf_error *err);
int pf_output_commit(pf_output *output, pf_error *err);
/* Discards whatever was not committed. */
void pf_output_clear(pf_output *output);

/* All three at once. */
int pf_write_file(const char *path, const void *data, size_t length, pf_error *err);

/* With any parents that it lacks. GLib's own blames a missing file when a parent is read-only. */
int pf_make_folder(const char *path, int mode, pf_error *err);

/* Whether both paths lead to one file, or will once it exists. */
bool pf_same_file(const char *a, const char *b);

/* Whether an item of the list before `path` leads to its file. */
bool pf_is_named_earlier(const char *const *paths, const char *const *path);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_output, pf_output_clear)

#endif
