/* Rucio's RSE expressions, such as tier=1&country=DE\type=TAPE. docs/rucio.md has the grammar. */
#ifndef PF_CATALOG_EXPRESSION_H
#define PF_CATALOG_EXPRESSION_H

#include "catalog/catalog.h"

/* The catalogue keeps the set. It is empty, with a fault, if the expression is malformed. NULL
 * gives NULL. */
const pf_rse_set *pf_expression_resolve(pf_catalog *catalog, const char *expression);
/* The same, but NULL with an error if it is malformed (naming the column) or matches nothing
 * (naming what each term matches). */
const pf_rse_set *pf_expression_require(pf_catalog *catalog, const pf_setting *expression,
                                        pf_error *err);

/* In byte order. The caller frees the array. */
GPtrArray *pf_rse_set_names(const pf_catalog *catalog, const pf_rse_set *set);

#endif
