/* Accounts for another program's JSON. A reader marks each value that it uses, and the fields that
 * are left over are named in one note. */
#ifndef PF_FORMATS_IO_JSON_USE_H
#define PF_FORMATS_IO_JSON_USE_H

#include "base/containers/names.h"
#include "base/error.h"

#include <cJSON.h>

/* Kept in bits of a value's type that cJSON leaves alone. */
typedef enum pf_json_use {
    PF_JSON_UNUSED = 0,
    PF_JSON_FIELD = 1 << 12, /* what lies in it has marks of its own */
    PF_JSON_ENTRY = 1 << 13, /* likewise, and its key is a name from the data */
    PF_JSON_WHOLE = 1 << 14  /* with all that lies in it, or was counted as left out */
} pf_json_use;

/* Replaces any earlier mark. Returns `node`, which may be NULL. */
const cJSON *pf_json_mark(const cJSON *node, pf_json_use use);
/* Adds the dotted names of the unmarked fields in `node` that hold anything. */
void pf_json_list_unused(pf_names *unused, const cJSON *node);
void pf_note_unused_fields(const pf_names *unused, const char *path, pf_error *err);
/* Both at once, for a whole file. */
void pf_json_note_unused(const cJSON *root, const char *path, pf_error *err);

#endif
