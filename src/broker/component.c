#include "engine/component.h"
#include "broker/broker.h"
#include "broker/figures.h"

extern const pf_subsystem pf_transfer_component;

static const pf_option keys[] = {
    {.key = "broker",
     .type = PF_OPT_SECTION,
     .table = &pf_broker_table,
     .help =
         "If present, storage is monitored and forecast, for placement and the choice of sources."},
    {0}};

static void *open_broker(const pf_assembly *assembly, const void *config, pf_error *err)
{
    pf_broker *broker = NULL;
    pf_broker_open(&broker, pf_opened(assembly, &pf_transfer_component), config, err);
    return broker;
}

static void report(void *broker, pf_ending *ending, pf_error *err)
{
    pf_broker_report(broker, ending->metrics);
    pf_broker_note_doubts(broker, &ending->misses, err);
}

const pf_subsystem pf_broker_component = {PF_KEYS(pf_section, keys),
                                          PF_METRICS(&pf_broker_metrics.group),
                                          PF_TABLES(&pf_forecast_records, &pf_placement_records),
                                          .opens_after_faults = true,
                                          .open = open_broker,
                                          .report = report,
                                          .close = (GDestroyNotify)pf_broker_free};
