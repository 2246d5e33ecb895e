/* Unicode can spell one letter in several ways, such as é whole or as e and an accent. Text is
 * composed (NFC) where it enters, so that such names are one name. */
#ifndef PF_BASE_UNICODE_H
#define PF_BASE_UNICODE_H

#include <glib.h>
#include <stddef.h>

/* How many bytes at the start are ASCII other than NUL. */
size_t pf_ascii_span(const char *text, size_t length);
/* Appends the text composed. What is not UTF-8 stays as it is. */
void pf_append_composed(GString *to, const char *text, size_t length);
/* A composed copy, which the caller frees; or NULL if the text is composed already. */
char *pf_composed(const char *text);
/* A file system tells the spellings apart. This is the path as it has it, or else a plain copy. The
 * caller frees it. */
char *pf_path_as_stored(const char *path);

#endif
