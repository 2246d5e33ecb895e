/* One listing as it is read. Its items are JSON objects, whether it has them so or as rows. Private
 * to this folder. */
#ifndef PF_FORMATS_LISTINGS_LISTING_H
#define PF_FORMATS_LISTINGS_LISTING_H

#include "formats/io/json_use.h"
#include "formats/listings/inventory.h"
#include "formats/records/records.h"

typedef struct pf_listing {
    pf_inventory *inventory;
    pf_log_account *account;
    pf_records *row;   /* if the item was made of one */
    pf_names *unused;  /* fields, for the note */
    bool is_export;    /* it lists every element that its distances may join */
    const char *where; /* of the item */
    pf_error *err;
} pf_listing;

/* fields.c */

/* The first of the space-separated names that the item, or its attributes, give a value. It is
 * marked as used. `item` may be NULL. */
const cJSON *pf_field(const cJSON *item, const char *names);
/* The same without the mark, which pf_json_mark can add later. */
const cJSON *pf_field_peek(const cJSON *item, const char *names);
/* "" if there is none. */
const char *pf_field_text(const cJSON *item, const char *names);
/* 1 or 0; or -1 if there is none, or it is neither. */
int pf_field_flag(const cJSON *item, const char *names);
/* NAN if `value` is NULL. A bare number is in `scale`, or with NAN in its column's unit. */
double pf_field_quantity(const pf_listing *self, const cJSON *value, pf_unit unit, double scale);
/* The item of the listing's row. The caller frees it. */
cJSON *pf_row_item(const pf_listing *self);
/* Passes the item's marks on to the row's columns. */
void pf_row_account(const pf_listing *self, cJSON *item);

/* element.c */

/* NULL, or why it is left out. `item` may be NULL. */
const char *pf_listing_add_rse(const pf_listing *self, const char *name, const cJSON *item);
/* Keeps the larger of *size and `given`. */
void pf_listing_merge(const pf_listing *self, const char *name, double *size, double given);

/* endpoint.c */

/* The element's server, or NULL. The caller frees it. */
char *pf_listed_endpoint(const cJSON *item);

#endif
