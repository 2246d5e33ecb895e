/* SHA-256, as sha256sum prints it. */
#ifndef PF_FORMATS_IO_DIGEST_H
#define PF_FORMATS_IO_DIGEST_H

#include <glib.h>
#include <stdio.h>

/* The caller frees each digest. */
char *pf_digest_of_bytes(GBytes *bytes);
/* NULL unless it is a regular file that can be read. Its bytes also go to `copy`, unless that is
 * NULL. */
char *pf_digest_of_file(const char *path, FILE *copy);

#endif
