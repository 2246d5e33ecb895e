#include "study/figures.h"

#include "base/text.h"
#include "base/values/c_locale.h"
#include "simulation/components.h"
#include "simulation/figures.h"

#include <math.h>
#include <string.h>

const pf_headline pf_headlines[] = {{"replay.median_error", "Median error of the replay"},
                                    {"replay.bias", "Simulated over recorded time"},
                                    {"workflow.makespan_s", "Makespan of the workflow"},
                                    {"workflow.cost_usd", "Price of its nodes"},
                                    {"cloud.total_usd", "Cloud bill"},
                                    {"jobs.done", "Jobs done"},
                                    {"jobs.mean_time_s", "Mean time of a job"},
                                    {"tape.recalled_bytes", "Recalled from tape"},
                                    {"tape.last_recall_s", "End of the last recall"},
                                    {"tape.mounts", "Tape mounts"},
                                    {"blocks.mean_read_s", "Mean time of a read"},
                                    {"downloads.hit_rate", "Share of reads served locally"},
                                    {"rules.mean_completion_s", "Mean time to complete a rule"},
                                    {"transfers.last_end_s", "End of the last transfer"},
                                    {"transfers.bytes", "Data moved"},
                                    {"transfers.mean_duration_s", "Mean time of a transfer"},
                                    {"transfers.done", "Transfers done"},
                                    {"transfers.failed", "Failed attempts"},
                                    {"transfers.unfinished", "Transfers left unfinished"},
                                    {0}};

/* Returns the metric above the line. `below` is what follows a slash outside brackets, or NULL. */
static char *split(const char *figure, const char **below)
{
    const char *slash = figure + strcspn(figure, "[/");
    if (*slash == '[')
        slash = strstr(slash, "]/") ? strstr(slash, "]/") + 1 : "";
    *below = *slash ? slash + 1 : NULL;
    return *slash ? g_strndup(figure, (size_t)(slash - figure)) : g_strdup(figure);
}

static int check_metric(const char *name, const char *where, pf_error *err)
{
    g_autoptr(pf_schema) schema = pf_whole_schema();
    if (pf_schema_metric(schema, name))
        return 0;
    pf_suggestion suggestion = {.wanted = name};
    for (guint i = 0; i < schema->metrics->len; i++)
        pf_suggestion_offer(&suggestion, ((const pf_metric *)schema->metrics->pdata[i])->name);
    return pf_fail(err, "%s: there is no metric \"%s\"; %s", where, name,
                   pf_suggestion_advice(&suggestion));
}

int pf_figure_check(const char *figure, const char *where, pf_error *err)
{
    const char *below = NULL;
    g_autofree char *above = split(figure, &below);
    return check_metric(above, where, err) < 0 || (below && check_metric(below, where, err) < 0)
               ? -1
               : 0;
}

double pf_figure_value(const char *figure, const pf_metrics *metrics)
{
    const char *below = NULL;
    g_autofree char *above = split(figure, &below);
    double value = pf_metrics_get(metrics, above) / (below ? pf_metrics_get(metrics, below) : 1);
    return isfinite(value) ? value : NAN;
}

pf_unit pf_figure_unit(const char *figure)
{
    const char *below = NULL;
    g_autofree char *above = split(figure, &below);
    pf_unit upper = pf_metric_unit(above), lower = below ? pf_metric_unit(below) : PF_UNIT_NONE;
    return upper == PF_UNIT_BYTES && lower == PF_UNIT_SECONDS ? PF_UNIT_RATE
           : lower == PF_UNIT_NONE                            ? upper
                                                              : PF_UNIT_NONE;
}

bool pf_figure_is_share(const char *figure)
{
    return g_regex_match_simple("^[\\w.]+(_share|_error|_use|hit_rate)(\\[[^/]*)?$", figure, 0, 0);
}

pf_interval pf_figure_interval(const char *figure, const GPtrArray *runs)
{
    g_autofree double *values = g_new(double, runs->len + 1);
    size_t count = 0;
    for (guint i = 0; i < runs->len; i++) {
        values[count] = runs->pdata[i] ? pf_figure_value(figure, runs->pdata[i]) : NAN;
        count += isnan(values[count]) ? 0 : 1;
    }
    return pf_interval_of(values, count);
}

static pf_label label_of(double value, pf_unit unit)
{
    return pf_quantity_label(unit == PF_UNIT_NONE && fabs(value) >= 1000 ? round(value) : value,
                             unit);
}

bool pf_figure_is_dollars(const char *figure)
{
    return g_str_has_suffix(figure, "_usd") && !strchr(figure, '/');
}

static char *text_of(const char *figure, const pf_interval *interval)
{
    PF_IN_C_LOCALE;
    pf_unit unit = pf_figure_unit(figure);
    if (!interval->count)
        return g_strdup("-");
    if (pf_figure_is_share(figure))
        return isnan(interval->reach) ? g_strdup_printf("%.4g%%", 100 * interval->mean)
                                      : g_strdup_printf("%.4g%% ± %.2g%%", 100 * interval->mean,
                                                        100 * interval->reach);
    pf_label mean = label_of(interval->mean, unit);
    const char *currency = pf_figure_is_dollars(figure) ? "$" : "";
    return isnan(interval->reach) ? g_strconcat(currency, mean.text, NULL)
                                  : g_strconcat(currency, mean.text, " ± ", currency,
                                                label_of(interval->reach, unit).text, NULL);
}

char *pf_figure_cell(const char *figure, const GPtrArray *runs, guint seeds)
{
    const pf_interval interval = pf_figure_interval(figure, runs);
    g_autofree char *text = text_of(figure, &interval);
    return interval.count && interval.count < seeds
               ? g_strdup_printf("%s (%zu of %u runs)", text, interval.count, seeds)
               : g_steal_pointer(&text);
}

bool pf_figure_is_of_process(const char *figure)
{
    return strcmp(figure, pf_run_metrics.cpu_s.name) == 0 ||
           strcmp(figure, pf_run_metrics.peak_bytes.name) == 0;
}

GPtrArray *pf_headlines_of(const GPtrArray *groups, guint most)
{
    GPtrArray *names = g_ptr_array_new_null_terminated(most + 1, NULL, TRUE);
    for (int wants_change = 1; wants_change >= 0; wants_change--) {
        for (const pf_headline *next = pf_headlines; next->metric && names->len < most; next++) {
            double least = NAN, greatest = NAN;
            for (guint i = 0; i < groups->len; i++) {
                double mean = pf_figure_interval(next->metric, groups->pdata[i]).mean;
                least = fmin(least, mean);
                greatest = fmax(greatest, mean);
            }
            if (greatest > 0 && (greatest - least > 1e-4 * greatest) == wants_change)
                g_ptr_array_add(names, (char *)next->metric);
        }
    }
    return names;
}

GPtrArray *pf_metric_names_of(const GPtrArray *runs, bool with_elements)
{
    g_autoptr(pf_metrics) ordered = pf_metrics_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < runs->len; i++) {
        for (size_t j = 0; runs->pdata[i] && j < pf_metrics_count(runs->pdata[i]); j++) {
            const char *name = pf_metrics_at(runs->pdata[i], j)->name;
            if ((with_elements || !strchr(name, '[')) && g_hash_table_add(seen, (char *)name))
                pf_metrics_put(ordered, name, 0);
        }
    }
    g_autoptr(pf_schema) schema = pf_whole_schema();
    pf_metrics_sort(ordered, schema);
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < pf_metrics_count(ordered); i++)
        g_ptr_array_add(names, g_strdup(pf_metrics_at(ordered, i)->name));
    return names;
}
