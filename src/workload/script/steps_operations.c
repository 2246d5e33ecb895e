/* What an operator changes while the grid runs. */
#include "catalog/account.h"
#include "catalog/expression.h"
#include "catalog/rse.h"
#include "rucio/accounts.h"
#include "storage/tape/tape.h"
#include "workload/script/steps.h"

#include <math.h>

enum { KEEP, ON, OFF };

/* Each step reads the fields that its own options fill. */
typedef struct operation {
    pf_setting rse_expression;
    double capacity, min_free, max_space;
    int read, write, deletion;
    pf_setting to;
    int64_t slots;
} operation;

#define ELEMENTS                                                                                   \
    {                                                                                              \
        PF_KEY(operation, rse_expression, PF_OPT_TEXT), .names = PF_NAMES_RSES, .required = true,  \
                                                        .help = "The storage elements."            \
    }
#define SIZE(field) PF_KEY(operation, field, PF_OPT_QUANTITY), .unit = PF_UNIT_BYTES

static const GArray *elements(pf_catalog *catalog, const pf_setting *expression)
{
    return pf_expression_resolve(catalog, expression->text)->ids;
}

static pf_refusal set_limits(pf_catalog *catalog, const pf_services *services, const void *options)
{
    (void)services;
    const operation *config = options;
    if (isnan(config->capacity) && isnan(config->min_free) && isnan(config->max_space))
        return PF_NOTHING_TO_CHANGE;
    const GArray *ids = elements(catalog, &config->rse_expression);
    for (guint i = 0; i < ids->len; i++)
        if ((double)pf_rse_at(catalog, PF_ID_AT(ids, i))->used_bytes > config->capacity)
            return PF_RSE_FULL;
    for (guint i = 0; i < ids->len; i++) {
        pf_rse *rse = pf_rse_at(catalog, PF_ID_AT(ids, i));
        rse->capacity_bytes =
            isnan(config->capacity) ? rse->capacity_bytes : pf_whole_bytes(config->capacity);
        rse->min_free_bytes =
            isnan(config->min_free) ? rse->min_free_bytes : pf_whole_bytes(config->min_free);
        rse->max_space_bytes =
            isnan(config->max_space) ? rse->max_space_bytes : pf_whole_bytes(config->max_space);
        pf_catalog_announce(catalog, PF_RSE_NEEDS_REAPER, rse->id);
    }
    pf_catalog_note_usage(catalog);
    return PF_ACCEPTED;
}

static const pf_option limit_options[] = {
    ELEMENTS,
    {SIZE(capacity), .unlimited = true,
     .help = "The new capacity, no less than the element holds. If left out, it stays."},
    {SIZE(min_free), .help = "The new min_free. If left out, it stays."},
    {SIZE(max_space), .unlimited = true, .help = "The new max_space. If left out, it stays."},
    {0}};

PF_STEP(set_limits, "Changes the space of storage elements.", operation, limit_options, set_limits);

static pf_refusal set_availability(pf_catalog *catalog, const pf_services *services,
                                   const void *options)
{
    (void)services;
    const operation *config = options;
    const int switches[PF_RIGHTS] = {config->read, config->write, config->deletion};
    g_autoptr(GArray) ids = g_array_copy((GArray *)elements(catalog, &config->rse_expression));
    uint64_t version = catalog->rse_version;
    for (guint i = 0; i < ids->len; i++)
        for (int right = 0; right < PF_RIGHTS; right++)
            if (switches[right] != KEEP)
                pf_rse_switch(catalog, pf_rse_at(catalog, PF_ID_AT(ids, i)), (pf_right)right,
                              switches[right] == ON);
    return catalog->rse_version == version ? PF_NOTHING_TO_CHANGE : PF_ACCEPTED;
}

static const char *const switch_names[] = {"keep", "on", "off", NULL};
#define SWITCH(field, text)                                                                        \
    {                                                                                              \
        PF_KEY(operation, field, PF_OPT_CHOICE), .choices = switch_names, .fallback = "keep",      \
                                                 .help = (text)                                    \
    }

static const pf_option availability_options[] = {
    ELEMENTS,
    SWITCH(read, "Whether they serve as sources."),
    SWITCH(write, "Whether they take new data."),
    SWITCH(deletion, "Whether the reaper works there."),
    {0}};

PF_STEP(set_availability, "Opens or closes storage elements. Transfers under way go on.", operation,
        availability_options, set_availability);

static pf_refusal set_slots(pf_catalog *catalog, const pf_services *services, const void *options)
{
    const operation *config = options;
    const GArray *sources = elements(catalog, &config->rse_expression);
    const GArray *destinations = elements(catalog, &config->to);
    pf_refusal refusal = PF_NOTHING_TO_CHANGE;
    for (guint i = 0; i < sources->len; i++) {
        for (guint j = 0; j < destinations->len; j++) {
            pf_pair *pair = pf_manager_pair(
                services->grid->manager,
                pf_storages_at(services->grid->storages, PF_ID_AT(sources, i)),
                pf_storages_at(services->grid->storages, PF_ID_AT(destinations, j)));
            if (!pair)
                continue;
            pf_pair_set_slots(pair, config->slots);
            refusal = PF_ACCEPTED;
        }
    }
    return refusal;
}

static const pf_option slot_options[] = {
    {.key = "source",
     .offset = offsetof(operation, rse_expression),
     .type = PF_OPT_TEXT,
     .names = PF_NAMES_RSES,
     .fallback = "*",
     .help = "An RSE expression for the elements that are read."},
    {.key = "destination",
     .offset = offsetof(operation, to),
     .type = PF_OPT_TEXT,
     .names = PF_NAMES_RSES,
     .fallback = "*",
     .help = "An RSE expression for the elements that are written."},
    {PF_KEY(operation, slots, PF_OPT_COUNT), .positive = true, .unlimited = true, .required = true,
     .help = "Of each such pair."},
    {0}};

PF_STEP(set_slots, "Fixes the slots of pairs. Transfers under way go on.", operation, slot_options,
        set_slots);

typedef struct drive_change {
    pf_setting rse;
    int64_t drives;
} drive_change;

static pf_refusal set_drives(pf_catalog *catalog, const pf_services *services, const void *options)
{
    (void)catalog;
    const drive_change *config = options;
    pf_tape_set_drives(pf_tape_of(pf_storages_find(services->grid->storages, config->rse.text)),
                       config->drives);
    return PF_ACCEPTED;
}

static const pf_option drive_options[] = {
    {PF_KEY(drive_change, rse, PF_OPT_TEXT), .names = PF_NAMES_TAPE, .required = true,
     .help = "A tape element."},
    {PF_KEY(drive_change, drives, PF_OPT_COUNT), .max = PF_MOST_DRIVES, .required = true,
     .help = "From now on."},
    {0}};

PF_STEP(set_drives,
        "Takes tape drives out of service, or adds some. One that is busy finishes its file.",
        drive_change, drive_options, set_drives);

static pf_refusal drain(pf_catalog *catalog, const pf_services *services, const void *options)
{
    const operation *config = options;
    pf_drains_begin(services->rucio->drains,
                    pf_expression_resolve(catalog, config->rse_expression.text), config->to.text);
    return PF_ACCEPTED;
}

static const pf_option drain_options[] = {
    ELEMENTS,
    {PF_KEY(operation, to, PF_OPT_TEXT), .names = PF_NAMES_RSES,
     .help = "Where rules may move, beside what their own expression allows."},
    {0}};

PF_STEP(drain,
        "Closes storage elements to writing, moves their rules elsewhere, and deletes what nothing "
        "locks.",
        operation, drain_options, drain);

typedef struct quota_change {
    pf_quota_config quota;
    pf_setting account;
} quota_change;

static pf_refusal set_quota(pf_catalog *catalog, const pf_services *services, const void *options)
{
    (void)services;
    const quota_change *config = options;
    pf_quota_apply(catalog, pf_catalog_find_account(catalog, config->account.text), &config->quota);
    return PF_ACCEPTED;
}

static const pf_option quota_options[] = {{PF_KEY(quota_change, account, PF_OPT_TEXT),
                                           .names = PF_NAMES_ACCOUNT, .required = true,
                                           .help = "Whose."},
                                          PF_QUOTA_KEYS,
                                          {0}};

PF_STEP(set_quota, "Changes an account's quota.", quota_change, quota_options, set_quota);
