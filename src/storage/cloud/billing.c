#include "storage/cloud/billing.h"

#include "base/options/conditions.h"
#include "storage/cloud/figures.h"
#include "storage/cloud/prices.h"

#include <math.h>
#include <string.h>

extern const pf_component pf_catalog_component, pf_storage_component;

/* Later months are in the table bills only. */
enum { MOST_MONTHS_AS_METRICS = 120 };

static const struct {
    const char *name;
    const char *unit;
    double unit_size;
    const pf_metric *metric;
} charges[PF_CHARGES] = {
    {"storage", "GiB-month", PF_GIB *PF_MONTH_S, &pf_cloud_metrics.storage_usd},
    {"egress", "GiB", PF_GIB, &pf_cloud_metrics.egress_usd},
    {"operations", "operation", 1, &pf_cloud_metrics.operations_usd},
    {"retrieval", "GiB", PF_GIB, &pf_cloud_metrics.retrieval_usd},
    {"early_deletion", "GiB-month", PF_GIB *PF_MONTH_S, &pf_cloud_metrics.early_deletion_usd},
    {"compute", "slot-hour", 3600, &pf_cloud_metrics.compute_usd}};

struct pf_meter {
    const pf_billing *billing;
    const char *payer;
    pf_charge charge;
    const pf_price *price;
    double quantity; /* this month, up to read_s */
    int64_t level;
    double read_s;
    bool has_billed;
};

typedef struct sums {
    char *name;
    double usd[PF_CHARGES];
    double egress_bytes;
} sums;

struct pf_billing {
    const pf_cloud_config *config;
    pf_engine *engine;
    const pf_catalog *catalog;
    pf_recorder *recorder;
    GHashTable *prices;
    GPtrArray *meters;
    GHashTable *routes; /* both ends' ids, to the meter of their egress or NULL */
    int64_t month;      /* the one that is open */
    sums total;
    GPtrArray *payers; /* sums */
    GPtrArray *months;
};

static void free_sums(void *memory)
{
    g_free(((sums *)memory)->name);
    g_free(memory);
}

static sums *sums_named(GPtrArray *list, const char *name)
{
    for (guint i = 0; i < list->len; i++)
        if (strcmp(((sums *)list->pdata[i])->name, name) == 0)
            return list->pdata[i];
    g_ptr_array_add(list, g_memdup2(&(sums){.name = g_strdup(name)}, sizeof(sums)));
    return list->pdata[list->len - 1];
}

static pf_meter *meter_for(pf_billing *billing, const char *payer, pf_charge charge,
                           const pf_price *price)
{
    for (guint i = 0; i < billing->meters->len; i++) {
        pf_meter *meter = billing->meters->pdata[i];
        if (meter->price == price && meter->charge == charge && strcmp(meter->payer, payer) == 0)
            return meter;
    }
    pf_meter *meter = g_new(pf_meter, 1);
    *meter = (pf_meter){.billing = billing,
                        .payer = sums_named(billing->payers, payer)->name,
                        .charge = charge,
                        .price = price};
    g_ptr_array_add(billing->meters, meter);
    return meter;
}

pf_meter *pf_billing_meter(pf_billing *billing, const char *payer, pf_charge charge,
                           const char *kind, const pf_setting *region, const char *class,
                           pf_error *err)
{
    const pf_price *price =
        pf_prices_require(billing->config, billing->prices, kind, region, class, err);
    return price ? meter_for(billing, payer, charge, price) : NULL;
}

void pf_meter_add(pf_meter *meter, double quantity)
{
    meter->quantity += quantity;
}

void pf_meter_shift(pf_meter *meter, int64_t change)
{
    double now_s = pf_engine_now(meter->billing->engine);
    meter->quantity += (double)meter->level * (now_s - meter->read_s);
    meter->read_s = now_s;
    meter->level += change;
}

/* NULL if that costs nothing, or has no price. */
static pf_meter *route_meter(pf_billing *billing, const pf_storage *source,
                             const pf_storage *destination, pf_error *err)
{
    if (g_strcmp0(source->region.text, destination->region.text) == 0)
        return NULL;
    const pf_price *price =
        pf_prices_egress(billing->config, billing->prices, source, destination, err);
    return price ? meter_for(billing, source->payer ? source->payer : source->rse->name,
                             PF_CHARGE_EGRESS, price)
                 : NULL;
}

void pf_billing_check_routes(pf_billing *billing, const pf_storages *storages, pf_error *err)
{
    /* Stands for the users' machines, which join later. */
    const pf_storage outside = {.rse = &(pf_rse){.name = ""}};
    for (pf_id from = 1; from <= pf_rse_count(billing->catalog); from++) {
        const pf_storage *source = pf_storages_at(storages, from);
        size_t before = err->count;
        for (pf_id to = 0;
             source->region.text && err->count == before && to <= pf_rse_count(billing->catalog);
             to++)
            route_meter(billing, source, to ? pf_storages_at(storages, to) : &outside, err);
    }
}

void pf_billing_note_egress(pf_billing *billing, const pf_storage *source,
                            const pf_storage *destination, double bytes)
{
    void *key = GUINT_TO_POINTER(source->rse->id << 16 | destination->rse->id);
    void *meter = NULL;
    if (!g_hash_table_lookup_extended(billing->routes, key, NULL, &meter)) {
        g_auto(pf_error) checked_before = {0};
        meter = route_meter(billing, source, destination, &checked_before);
        g_hash_table_insert(billing->routes, key, meter);
    }
    if (meter)
        pf_meter_add(meter, bytes);
}

/* Tiers count over the whole account. */
static double mean_rate(const pf_billing *billing, const pf_price *price)
{
    double quantity = 0;
    for (guint i = 0; i < billing->meters->len; i++) {
        const pf_meter *meter = billing->meters->pdata[i];
        quantity += meter->price == price ? meter->quantity / charges[meter->charge].unit_size : 0;
    }
    return pf_price_cost(price, quantity) / quantity;
}

static void add_line(pf_billing *billing, pf_meter *meter, sums *month)
{
    meter->has_billed = true;
    pf_bill_record line = {.month = billing->month,
                           .charge = charges[meter->charge].name,
                           .payer = meter->payer,
                           .price = meter->price->name,
                           .quantity = meter->quantity / charges[meter->charge].unit_size,
                           .unit = charges[meter->charge].unit};
    line.usd = line.quantity * mean_rate(billing, meter->price);
    pf_recorder_add(billing->recorder, &pf_bill_records, &line);
    sums *const shares[] = {&billing->total, sums_named(billing->payers, meter->payer), month};
    for (size_t i = 0; i < G_N_ELEMENTS(shares); i++) {
        shares[i]->usd[meter->charge] += line.usd;
        shares[i]->egress_bytes += meter->charge == PF_CHARGE_EGRESS ? meter->quantity : 0;
    }
}

/* One that has not yet begun is left out, unless something was counted at its first instant. */
static void close_month(pf_billing *billing)
{
    bool counts = pf_engine_now(billing->engine) > (double)(billing->month - 1) * PF_MONTH_S;
    for (guint i = 0; i < billing->meters->len; i++) {
        pf_meter_shift(billing->meters->pdata[i], 0);
        counts = counts || ((pf_meter *)billing->meters->pdata[i])->quantity > 0;
    }
    g_autofree char *name = g_strdup_printf("month_%" G_GINT64_FORMAT, billing->month);
    sums unlisted = {0};
    sums *month = counts && billing->month <= MOST_MONTHS_AS_METRICS
                      ? sums_named(billing->months, name)
                      : &unlisted;
    for (guint i = 0; i < billing->meters->len; i++)
        if (((pf_meter *)billing->meters->pdata[i])->quantity > 0)
            add_line(billing, billing->meters->pdata[i], month);
    for (guint i = 0; i < billing->meters->len; i++)
        ((pf_meter *)billing->meters->pdata[i])->quantity = 0;
    billing->month++;
}

static double step(void *context, double now_s)
{
    pf_billing *billing = context;
    if (!billing->meters->len)
        return INFINITY;
    if (now_s > 0)
        close_month(billing);
    return (double)billing->month * PF_MONTH_S;
}

void *pf_billing_open(const pf_assembly *assembly, const void *config, pf_error *err)
{
    const pf_cloud_config *given = ((const pf_section *)config)->values;
    pf_billing *billing = g_new(pf_billing, 1);
    *billing = (pf_billing){.config = given,
                            .engine = assembly->engine,
                            .catalog = pf_opened(assembly, &pf_catalog_component),
                            .recorder = assembly->recorder,
                            .prices = pf_prices_load(given, err),
                            .meters = g_ptr_array_new_with_free_func(g_free),
                            .routes = g_hash_table_new(NULL, NULL),
                            .month = 1,
                            .payers = g_ptr_array_new_with_free_func(free_sums),
                            .months = g_ptr_array_new_with_free_func(free_sums)};
    pf_actor_go_late(pf_actor_spawn(billing->engine, "billing", PF_ACTOR_FOLLOWS, step, billing));
    return billing;
}

void pf_billing_free(pf_billing *billing)
{
    g_hash_table_unref(billing->prices);
    g_hash_table_unref(billing->routes);
    g_ptr_array_unref(billing->meters);
    g_ptr_array_unref(billing->payers);
    g_ptr_array_unref(billing->months);
    g_free(billing);
}

static void set_metrics(pf_metrics *metrics, const sums *of)
{
    double total = 0;
    for (int charge = 0; charge < PF_CHARGES; charge++) {
        pf_metrics_set_for(metrics, charges[charge].metric, of->name, of->usd[charge]);
        total += of->usd[charge];
    }
    pf_metrics_set_for(metrics, &pf_cloud_metrics.total_usd, of->name, total);
    pf_metrics_set_for(metrics, &pf_cloud_metrics.egress_bytes, of->name, round(of->egress_bytes));
}

static void note_doubts(const pf_billing *billing, const pf_storages *storages, pf_error *err)
{
    const pf_cloud_config *config = billing->config;
    g_autoptr(GHashTable) used = g_hash_table_new(g_str_hash, g_str_equal);
    bool has_left_cloud = false;
    for (guint i = 0; i < billing->meters->len; i++) {
        const pf_meter *meter = billing->meters->pdata[i];
        if (meter->has_billed)
            g_hash_table_add(used, (void *)meter->price->name);
        has_left_cloud |= meter->has_billed && meter->charge == PF_CHARGE_EGRESS &&
                          !g_str_has_prefix(meter->price->name, "egress/regions/");
    }
    for (pf_id id = 1; id <= pf_rse_count(billing->catalog); id++)
        if (pf_storages_at(storages, id)->region.text)
            g_hash_table_add(used, (void *)pf_storages_at(storages, id)->region.text);
    pf_unused unused = {0};
    for (size_t i = 0; i < config->prices.count; i++)
        if (!g_hash_table_contains(used, config->prices.items[i].name))
            pf_unused_add(&unused,
                          "nothing was billed at that price; the table bills names those in use",
                          "%s", config->prices.items[i].path);
    for (size_t i = 0; i < config->regions.count; i++)
        if (!g_hash_table_contains(used, config->regions.items[i].key))
            pf_unused_add(&unused, "nothing is in that region", "cloud.regions.%s",
                          config->regions.items[i].key);
    if (config->link && !has_left_cloud)
        pf_unused_add(&unused, "no data left the cloud", "%s", "cloud.link");
    pf_unused_note(&unused, err);
}

void pf_billing_report(void *state, pf_ending *ending, pf_error *err)
{
    pf_billing *billing = state;
    ending->misses.has_come[PF_ON_BILLS] = billing->meters->len > 0;
    if (!billing->meters->len)
        return;
    close_month(billing);
    set_metrics(ending->metrics, &billing->total);
    for (guint i = 0; i < billing->payers->len; i++)
        set_metrics(ending->metrics, billing->payers->pdata[i]);
    for (guint i = 0; i < billing->months->len; i++)
        set_metrics(ending->metrics, billing->months->pdata[i]);
    note_doubts(billing, pf_opened(ending->assembly, &pf_storage_component), err);
}
