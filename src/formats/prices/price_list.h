/* Cloud prices by name, from petaflow's own table or from Google's catalogue. */
#ifndef PF_FORMATS_PRICES_PRICE_LIST_H
#define PF_FORMATS_PRICES_PRICE_LIST_H

#include "formats/io/json_cursor.h"

#define PF_PRICES_VERSION 1

/* From a monthly quantity on, each further unit costs this much. */
typedef struct pf_tier {
    double from;
    double usd;
} pf_tier;

typedef struct pf_price {
    char *name;
    GArray *tiers; /* rising; what lies below the first is free */
} pf_price;

/* Names to pf_price. */
GHashTable *pf_price_list_new(void);
/* It has no tiers yet, and replaces any of that name. */
pf_price *pf_price_add(GHashTable *prices, const char *name);
void pf_price_add_tier(pf_price *price, double from, double usd);
double pf_price_cost(const pf_price *price, double quantity);

/* A price as a scenario or a table writes it. */
extern const pf_table pf_price_table;
/* `items` is a sound map of that. */
void pf_price_list_add(GHashTable *prices, const pf_sections *items);
/* Tells the two kinds of file by their content. */
int pf_price_list_read(GHashTable *prices, const char *path, pf_error *err);

/* google_catalogue.c */

/* Adds those of its entries that petaflow has names for, and notes the rest. */
void pf_catalogue_read(GHashTable *prices, pf_json_cursor root);
/* Adds one entry's price under `name`, with days turned into months. */
const pf_price *pf_catalogue_add(GHashTable *prices, const char *name, pf_json_cursor sku);
/* The storage class that an entry's group is of, or NULL. */
const char *pf_catalogue_class(pf_json_cursor sku);

#endif
