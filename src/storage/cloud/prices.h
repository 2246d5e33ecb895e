/* The prices that a scenario goes by, and where its regions lie. */
#ifndef PF_STORAGE_CLOUD_PRICES_H
#define PF_STORAGE_CLOUD_PRICES_H

#include "formats/prices/price_list.h"
#include "storage/storage.h"

typedef struct pf_cloud_config {
    pf_setting price_file;
    pf_sections prices;
    int link;
    pf_attributes regions;
} pf_cloud_config;

/* The scenario's "cloud". */
extern const pf_table pf_cloud_table;

/* The caller frees the list, after a failure too. */
GHashTable *pf_prices_load(const pf_cloud_config *config, pf_error *err);
/* The price "KIND/REGION/CLASS", or else "KIND/CLASS"; `class` may be NULL. NULL, with an error at
 * the region, if there is neither. */
const pf_price *pf_prices_require(const pf_cloud_config *config, GHashTable *prices,
                                  const char *kind, const pf_setting *region, const char *class,
                                  pf_error *err);
/* For what goes from an element in a region to one elsewhere. Fails likewise. */
const pf_price *pf_prices_egress(const pf_cloud_config *config, GHashTable *prices,
                                 const pf_storage *source, const pf_storage *destination,
                                 pf_error *err);

/* prices_2020.c */
#define PF_BUILT_IN_DATE "2020-09-10"
void pf_prices_add_built_in(GHashTable *prices);

#endif
