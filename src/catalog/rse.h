/* Storage elements: their attributes, rights and limits. */
#ifndef PF_CATALOG_RSE_H
#define PF_CATALOG_RSE_H

#include "catalog/catalog.h"

/* Rucio's names for the rights, by pf_right. */
extern const char *const pf_right_names[PF_RIGHTS];

/* It starts empty and unlimited. NULL if the name is taken or there are too many. */
pf_rse *pf_catalog_add_rse(pf_catalog *catalog, const char *name, const pf_attributes *attributes);
/* Opens the elements added so far to rules, and adds the account "root". Call it once. */
void pf_catalog_list_rses(pf_catalog *catalog);
/* NULL if there is none. */
pf_rse *pf_catalog_find_rse(const pf_catalog *catalog, const char *name);

/* The listed elements that have this attribute or name, as rising pf_id; NULL if none has. */
const GArray *pf_catalog_holders(const pf_catalog *catalog, const char *key);

/* NULL if it has none. Its own name is an attribute that is true. */
const char *pf_rse_attribute(const pf_rse *rse, const char *key);
bool pf_rse_is(const pf_rse *rse, const char *key);
/* `fallback` if the attribute is missing or no number. */
double pf_rse_number(const pf_rse *rse, const char *key, double fallback);
/* Reads a number as Python does, which is what Rucio goes by. */
bool pf_python_number(double *out, const char *text);

/* Rucio then ranks it as tape among sources, and passes no transfer through it. */
static inline bool pf_rse_needs_staging(const pf_rse *rse)
{
    return rse->is_tape || rse->requires_staging;
}

static inline bool pf_rse_may(const pf_rse *rse, pf_right right)
{
    return !rse->denials[right];
}

/* Denials nest, so that overlapping downtimes do not cut each other short. */
void pf_rse_deny(pf_catalog *catalog, pf_rse *rse, pf_right right);
void pf_rse_allow(pf_catalog *catalog, pf_rse *rse, pf_right right);
/* The operator's own switch, which is one denial however often it is thrown. */
void pf_rse_switch(pf_catalog *catalog, pf_rse *rse, pf_right right, bool is_on);
/* How far it is below its free-space watermark; 0 if it is not. */
int64_t pf_rse_shortage(const pf_rse *rse);

/* Whether that much more fits. If not, the element remembers why nothing is making room. */
bool pf_rse_admits(pf_rse *rse, int64_t bytes);

/* Space for data outside the catalogue. False, with nothing changed, if it does not fit. */
bool pf_rse_expect(pf_catalog *catalog, pf_rse *rse, int64_t bytes);
/* It has arrived, or never will. If it `stays`, it is untracked data from now on. */
void pf_rse_stop_expecting(pf_rse *rse, int64_t bytes, bool stays);

#endif
