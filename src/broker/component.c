#include "broker/broker.h"
#include "broker/figures.h"

static const char *const aggregates[] = {"mean", "worst", "best", NULL};
static const char *const outlooks[] = {"weight", "current", "forecast", NULL};

static const pf_option element_options[] = {
    {PF_KEY(pf_element_config, nodes, PF_OPT_TEXTS), .names = PF_NAMES_RSE, .required = true,
     .help = "A storage element, or those that make up a cluster."},
    {PF_KEY(pf_element_config, aggregate, PF_OPT_CHOICE), .choices = aggregates, .fallback = "mean",
     .help = "Which of its nodes' values stands for it."},
    {0}};
static const pf_table element_table = {
    .options = element_options, .size = sizeof(pf_element_config), .shorthand = "nodes"};

#define TIME(key, field, usual)                                                                    \
    PF_QUANTITY(key, pf_broker_config, field, PF_UNIT_SECONDS), .positive = true,                  \
                                                                .fallback = (usual)

static const pf_option broker_options[] = {
    {PF_KEY(pf_broker_config, host, PF_OPT_TEXT), .names = PF_NAMES_HOST,
     .help = "Where it measures rates and latencies from. If left out, at each element, without "
             "links."},
    {PF_KEY(pf_broker_config, elements, PF_OPT_LIST), .table = &element_table,
     .help = "What it watches. If left out, every storage element but tape."},
    {TIME("sampling", sampling_s, "5min"),
     .help = "The time between two samples of an element, until it adapts."},
    {TIME("least_sampling", least_sampling_s, "1min"), .occasion = PF_ON_FORECASTS,
     .help = "The shortest time between two samples of an element."},
    {TIME("most_sampling", most_sampling_s, "20min"), .occasion = PF_ON_FORECASTS,
     .help = "The longest time between two samples of an element."},
    {TIME("period", period_s, "1d"), .help = "The time between two forecasts."},
    {PF_KEY(pf_broker_config, policy, PF_OPT_TEXTS),
     .fallback = "[\"WL <= TRW\", \"TRW <= TRR\", \"WL <= Lat\", \"TRW <= CP\", \"R <= CP\"]",
     .occasion = PF_ON_RATINGS,
     .help = "Constraints on the weights of read rate (TRR), write rate (TRW), free capacity (CP), "
             "load (WL), requests (R) and latency (Lat)."},
    {PF_KEY(pf_broker_config, rule_placement, PF_OPT_CHOICE), .choices = outlooks,
     .fallback = "weight", .occasion = PF_ON_RULES,
     .help =
         "Rules choose by Rucio's weights alone, or also by goodness now, or by that forecast."},
    {0}};

static void check(const pf_section *section, pf_error *err)
{
    const pf_broker_config *config = section->values;
    if (MIN(config->sampling_s, config->least_sampling_s) < MAX(1, config->period_s / 1e6) ||
        config->period_s < 1)
        pf_fail(
            err,
            "%s: it would sample more than once a second, or a million times a period; lengthen "
            "\"sampling\" and \"least_sampling\"",
            section->where);
    pf_weights_check(&config->policy, err);
}

static const pf_table broker_table = {
    .options = broker_options, .size = sizeof(pf_broker_config), .check = check};

static const pf_option keys[] = {
    {.key = "broker",
     .type = PF_OPT_SECTION,
     .table = &broker_table,
     .help =
         "If present, storage is monitored and forecast, for placement and the choice of sources."},
    {0}};

const pf_component pf_broker_component = {PF_KEYS(pf_section, keys),
                                          PF_METRICS(&pf_broker_metrics.group),
                                          PF_TABLES(&pf_forecast_records, &pf_placement_records),
                                          .opens_after_faults = true,
                                          .open = pf_broker_open,
                                          .report = pf_broker_report,
                                          .close = pf_broker_free};
