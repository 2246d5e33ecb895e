/* The cloud's meters, and the actor that closes a bill every 30 days. */
#ifndef PF_STORAGE_CLOUD_BILLING_H
#define PF_STORAGE_CLOUD_BILLING_H

#include "engine/component.h"
#include "storage/storages.h"

#define PF_GIB 0x1p30
#define PF_MONTH_S (30 * 86400.0)

typedef enum pf_charge {
    PF_CHARGE_STORAGE,
    PF_CHARGE_EGRESS,
    PF_CHARGE_OPERATIONS,
    PF_CHARGE_RETRIEVAL,
    PF_CHARGE_EARLY_DELETION,
    PF_CHARGE_COMPUTE,
    PF_CHARGES
} pf_charge;

typedef struct pf_meter pf_meter;

/* The hooks of the component. `config` is a sound section of pf_cloud_table. */
void *pf_billing_open(const pf_assembly *assembly, const void *config, pf_error *err);
/* Closes the last month, and notes the prices and other keys that no line of a bill went by. */
void pf_billing_report(void *state, pf_ending *ending, pf_error *err);
void pf_billing_free(pf_billing *billing);
/* Fails unless every way out of a region has its price. Call it when the elements are there. */
void pf_billing_check_routes(pf_billing *billing, const pf_storages *storages, pf_error *err);

/* For the price "KIND/REGION/CLASS". NULL, with an error, if there is no such price. */
pf_meter *pf_billing_meter(pf_billing *billing, const char *payer, pf_charge charge,
                           const char *kind, const pf_setting *region, const char *class,
                           pf_error *err);
/* In bytes, byte-seconds, operations or slot-seconds. */
void pf_meter_add(pf_meter *meter, double quantity);
/* Changes what it counts each second: bytes stored, or slots held. */
void pf_meter_shift(pf_meter *meter, int64_t change);

/* An attempt to read an element in a region is over, and has moved `bytes`. */
void pf_billing_note_egress(pf_billing *billing, const pf_storage *source,
                            const pf_storage *destination, double bytes);

#endif
