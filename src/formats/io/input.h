/* Every file is read through here, so that compression, archives, byte-order marks, UTF-16 and
 * Latin-1 work everywhere. What comes out is UTF-8, composed as base/unicode.h says. */
#ifndef PF_FORMATS_IO_INPUT_H
#define PF_FORMATS_IO_INPUT_H

#include "base/error.h"

#include <sys/types.h>

typedef struct pf_input pf_input;

/* Leaves the path in `err`, for pf_error_take_paths. */
int pf_input_open(pf_input **out, const char *path, pf_error *err);
void pf_input_close(pf_input *input);
/* Points *data at the next piece of text, valid until the next call.
 * Returns its length, 0 at the end, or -1. */
ssize_t pf_input_next(pf_input *input, const char **data, pf_error *err);
/* The first 60 kB or so, to tell the format by, without using them up. Before any other read. */
const char *pf_input_head(pf_input *input, pf_error *err);
const char *pf_input_path(const pf_input *input);

/* The whole text, or NULL if it cannot be read, holds a NUL or passes a limit far above real use.
 */
GString *pf_input_read_all(const char *path, pf_error *err);

/* The names in the folder that end so, sorted. The caller frees the list. */
GPtrArray *pf_list_files(const char *folder, const char *suffix);

typedef enum pf_content { PF_CONTENT_JSON, PF_CONTENT_XML, PF_CONTENT_TABLE } pf_content;

/* For a reader that opens its input twice. If the path stands for a pipe that this process holds,
 * such as /dev/stdin, a temporary copy takes the pipe's place. */
int pf_input_keep(const char *path, pf_error *err);
/* Tells the format from the first characters. A pipe is kept for the reader that follows. */
int pf_input_recognise(pf_content *out, const char *path, pf_error *err);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_input, pf_input_close)

#endif
