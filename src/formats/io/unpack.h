/* The bytes of a file or pipe, out of whatever compresses or wraps them. Private to input.c. */
#ifndef PF_FORMATS_IO_UNPACK_H
#define PF_FORMATS_IO_UNPACK_H

#include "base/error.h"

#include <sys/types.h>

typedef struct pf_unpacker pf_unpacker;

/* Takes the descriptor. `path` is for messages, and must outlive the result. NULL on failure. */
pf_unpacker *pf_unpacker_open(int descriptor, const char *path, pf_error *err);
void pf_unpacker_close(pf_unpacker *self);
/* Returns `size`, or less at the end, or -1. Checksums have held once the end is reached. */
ssize_t pf_unpacker_read(pf_unpacker *self, char *buffer, size_t size, pf_error *err);

#endif
