/* For reading other programs' JSON, whose unknown keys are no fault. Each message names the file,
 * the line and the key. What a cursor reaches is marked as used, for json_use.h. */
#ifndef PF_FORMATS_IO_JSON_CURSOR_H
#define PF_FORMATS_IO_JSON_CURSOR_H

#include "base/options/document.h"
#include "formats/io/json_use.h"

typedef struct pf_json_cursor {
    pf_document *document;
    const cJSON *node; /* NULL if the key is absent */
    const cJSON *parent;
    const char *path;
    pf_error *err;
} pf_json_cursor;

pf_json_cursor pf_json_root(pf_document *document, pf_error *err);
pf_json_cursor pf_json_key(pf_json_cursor object, const char *key);
/* Fails if it is absent from an object that is there. */
pf_json_cursor pf_json_need(pf_json_cursor object, const char *key);
/* The first item of a list or of an object, whichever `is_list` asks for; then the next. */
pf_json_cursor pf_json_first(pf_json_cursor parent, bool is_list);
pf_json_cursor pf_json_next(pf_json_cursor parent, pf_json_cursor item);

#define PF_EACH_JSON(item, parent, is_list)                                                        \
    for (pf_json_cursor item##_parent = (parent), (item) = pf_json_first(item##_parent, is_list);  \
         (item).node; (item) = pf_json_next(item##_parent, item))

/* Each gives `fallback` for what is absent, and also after failing on another type or range. */
const char *pf_json_string(pf_json_cursor at, const char *fallback);
double pf_json_number(pf_json_cursor at, double least, double most, double fallback);
bool pf_json_flag(pf_json_cursor at, bool fallback);

/* "FILE:LINE: KEY: " and then the text. Gives -1. */
int pf_json_fail(pf_json_cursor at, const char *format, ...) G_GNUC_PRINTF(2, 3);

#endif
