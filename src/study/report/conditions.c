/* What a run had to cope with, and how well it foresaw it: outages, learned timings and forecasts.
 */
#include "broker/figures.h"
#include "study/report/sections.h"
#include "transfer/figures.h"

#include <math.h>

enum { MOST_OUTAGES = 5, MOST_ELEMENTS = 3, MOST_PERIODS = 300 };

/* The caller frees it. */
static char *text_of(const cJSON *outage, const char *key)
{
    const cJSON *value = cJSON_GetObjectItem(outage, key);
    if (cJSON_IsNumber(value))
        return g_strdup(pf_quantity_label(value->valuedouble, PF_UNIT_SECONDS).text);
    return cJSON_IsString(value) ? g_strdup(value->valuestring) : NULL;
}

static void write_outages(const pf_report *report, const pf_stored_run *run)
{
    static const char *const subjects[] = {"rse_expression", "link", "host"};
    const cJSON *outages =
        cJSON_GetObjectItem(cJSON_GetObjectItem(run->scenario, "faults"), "outages");
    for (int i = 0; i < MIN(cJSON_GetArraySize(outages), MOST_OUTAGES); i++) {
        const cJSON *outage = cJSON_GetArrayItem(outages, i);
        g_autofree char *subject = NULL;
        for (size_t key = 0; key < G_N_ELEMENTS(subjects) && !subject; key++)
            subject = text_of(outage, subjects[key]);
        g_autofree char *start = text_of(outage, "start");
        g_autofree char *length = text_of(outage, "duration");
        if (subject && start && length)
            pf_page_text(report->out, "p class=note", "Outage: %s, from %s, for %s.", subject,
                         start, length);
    }
    if (cJSON_GetArraySize(outages) > MOST_OUTAGES)
        pf_page_text(report->out, "p class=note", "There are %d more outages.",
                     cJSON_GetArraySize(outages) - MOST_OUTAGES);
}

void pf_report_conditions(const pf_report *report, const pf_stored_run *run)
{
    write_outages(report, run);
    double predictions = pf_metrics_get(run->metrics, pf_model_metrics.predictions.name);
    if (predictions > 0)
        pf_page_text(report->out, "p class=note",
                     "Learned timings: a model predicted %.0f times, %.0f%% of them beyond the "
                     "elements, sizes or loads of its training.",
                     predictions,
                     100 * pf_metrics_get(run->metrics, pf_model_metrics.outside_training.name) /
                         predictions);
}

typedef struct forecasts {
    cJSON *chart;
    GHashTable *elements;
} forecasts;

static void add_forecast(void *context, const pf_cell *row)
{
    const forecasts *self = context;
    const char *element = pf_text_in(row, "rse");
    if (!g_str_equal(pf_text_in(row, "parameter"), "read_rate") ||
        (g_hash_table_size(self->elements) == MOST_ELEMENTS &&
         !g_hash_table_contains(self->elements, element)))
        return;
    g_hash_table_add(self->elements, g_strdup(element));
    for (const char *const *column = (const char *const[]){"observed", "predicted", NULL}; *column;
         column++) {
        g_autofree char *name = g_strconcat(element, ", ", *column, NULL);
        double rate = pf_number_in(row, *column);
        if (!isnan(rate) && cJSON_GetArraySize(pf_chart_series(self->chart, name)) < MOST_PERIODS)
            PF_CHART_POINT(pf_chart_series(self->chart, name), pf_number_in(row, "end_s"), rate);
    }
}

void pf_report_forecasts(const pf_report *report, const pf_stored_run *run)
{
    g_autoptr(GHashTable) elements = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(cJSON) chart =
        pf_chart_new(&(pf_chart_terms){"lines",
                                       "The broker's forecasts",
                                       "Of the first three elements, for each period.",
                                       {"Simulated time", "seconds", false},
                                       {"Read rate", "rate", false}});
    pf_report_read(report, run->id, &pf_forecast_records, add_forecast,
                   &(forecasts){chart, elements});
    pf_page_chart(report->out, chart);
}
