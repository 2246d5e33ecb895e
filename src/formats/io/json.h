/* JSON as people write it, comments and trailing commas included, with the line of each value. */
#ifndef PF_FORMATS_IO_JSON_H
#define PF_FORMATS_IO_JSON_H

#include "base/options/document.h"

/* The caller frees *out. On failure it is NULL. */
int pf_json_read(pf_document **out, const char *path, pf_error *err);
/* NAN if the object, which may be NULL, has no such number. */
static inline double pf_json_number_of(const cJSON *object, const char *key)
{
    return cJSON_GetNumberValue(cJSON_GetObjectItem(object, key));
}

/* The text of `tree`, on one line unless `indented`. Numbers read back exactly, which cJSON's own
 * do not always. The caller frees the text with g_free. */
char *pf_json_text(const cJSON *tree, bool indented);

/* The same for people: what fits a line stays on one. */
char *pf_json_layout(const cJSON *tree);

/* Each place where the trees differ, in words. The caller frees the array. */
GPtrArray *pf_json_differences(const cJSON *expected, const cJSON *obtained);

#endif
