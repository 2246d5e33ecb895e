/* Google Cloud Storage's list prices of 10 September 2020, in USD, as Wegner (2022) used them. */
#include "storage/cloud/prices.h"

enum { CLASSES = 4, TIERS = 3 };

static const char *const classes[CLASSES] = {"standard", "nearline", "coldline", "archive"};

static const struct {
    const char *stem;
    double usd[CLASSES];
} by_class[] = {{"storage/europe", {0.026, 0.010, 0.007, 0.004}},
                {"storage/europe-west1", {0.020, 0.010, 0.004, 0.0012}},
                {"storage/europe-west3", {0.023, 0.013, 0.006, 0.0025}},
                {"retrieval", {0, 0.01, 0.02, 0.05}},
                {"class_a", {0.05e-4, 0.10e-4, 0.10e-4, 0.50e-4}},
                {"class_b", {0.004e-4, 0.01e-4, 0.05e-4, 0.50e-4}}};

static const struct {
    const char *name;
    double free_gib;
    double usd[TIERS]; /* up to 1 TiB, up to 10 TiB, and beyond */
} egress[] = {{"egress/internet", 1, {0.12, 0.11, 0.08}},
              {"egress/internet/australia", 0, {0.19, 0.18, 0.15}},
              {"egress/internet/china", 0, {0.23, 0.22, 0.20}},
              {"egress/regions/within", 0, {0.01, 0.01, 0.01}},
              {"egress/regions/between", 0, {0.12, 0.11, 0.08}},
              {"egress/regions/australia", 0, {0.19, 0.18, 0.15}},
              {"egress/peering/europe", 0, {0.05, 0.05, 0.05}},
              {"egress/peering/north_america", 0, {0.04, 0.04, 0.04}},
              {"egress/peering/asia", 0, {0.06, 0.06, 0.06}},
              {"egress/interconnect/europe", 0, {0.02, 0.02, 0.02}}};

void pf_prices_add_built_in(GHashTable *prices)
{
    for (size_t i = 0; i < G_N_ELEMENTS(by_class); i++) {
        for (size_t class = 0; class < CLASSES; class ++) {
            g_autofree char *name = g_strconcat(by_class[i].stem, "/", classes[class], NULL);
            pf_price_add_tier(pf_price_add(prices, name), 0, by_class[i].usd[class]);
        }
    }
    for (size_t i = 0; i < G_N_ELEMENTS(egress); i++) {
        const double from[TIERS] = {egress[i].free_gib, 1024, 10240};
        pf_price *price = pf_price_add(prices, egress[i].name);
        for (size_t tier = 0; tier < TIERS; tier++)
            pf_price_add_tier(price, from[tier], egress[i].usd[tier]);
    }
}
