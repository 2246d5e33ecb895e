/* Names as small ids, given in order of first appearance from 1. Unicode's spellings of one name
 * have one id. */
#ifndef PF_BASE_CONTAINERS_NAMES_H
#define PF_BASE_CONTAINERS_NAMES_H

#include "base/containers/pool.h"

typedef struct pf_names pf_names;

pf_names *pf_names_new(void);
void pf_names_free(pf_names *names);
/* The empty name is PF_NONE. */
pf_id pf_names_add(pf_names *names, const char *name);
/* PF_NONE if the name was never added. */
pf_id pf_names_find(const pf_names *names, const char *name);
const char *pf_names_text(const pf_names *names, pf_id id);
/* Also the highest id. */
uint32_t pf_names_count(const pf_names *names);

#endif
