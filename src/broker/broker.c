/* Monitoring and forecasting. */
#include "broker/broker.h"

#include "base/note.h"
#include "broker/figures.h"
#include "catalog/rse.h"
#include "storage/availability.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* Stands for no limit, so that samples can be averaged. */
#define BOUNDLESS 1e18
/* Of a forecast, for the sampling to count as too coarse. */
#define TOLERATED_MOVE 0.05

static const char *const parameter_names[] = {"read_rate", "write_rate", "free_bytes",
                                              "load",      "requests",   "latency"};

static double share_of(const pf_resource *resource)
{
    return resource ? pf_resource_equal_share(resource) : INFINITY;
}

/* What one more transfer would get. */
static double rate_of(const pf_broker *self, pf_storage *node, pf_direction direction,
                      double *latency_s)
{
    if (pf_storage_is_down(node) ||
        !pf_rse_may(node->rse, direction == PF_READ ? PF_MAY_READ : PF_MAY_WRITE))
        return 0;
    if (!self->probe)
        return fmin(pf_learned_rate(&node->learned, direction == PF_WRITE,
                                    pf_engine_now(self->grid->engine)),
                    fmin(share_of(node->ports[direction]), share_of(node->devices[direction])));
    const pf_pair *pair =
        pf_manager_pair(self->grid->manager, direction == PF_READ ? node : self->probe,
                        direction == PF_READ ? self->probe : node);
    *latency_s = pair ? pf_pair_latency(pair) : 0;
    return pair ? pf_pair_equal_share(pair) : 0;
}

static void measure(const pf_broker *self, pf_storage *node, double *values)
{
    const pf_rse *rse = node->rse;
    values[PF_LAT] = 0;
    values[PF_TRW] = fmin(rate_of(self, node, PF_WRITE, &values[PF_LAT]), BOUNDLESS);
    values[PF_TRR] = fmin(rate_of(self, node, PF_READ, &values[PF_LAT]), BOUNDLESS);
    values[PF_LAT] += pf_distribution_draw(
        &node->access_latency,
        &(pf_random){pf_random_mix((uint64_t)pf_engine_now(self->grid->engine))});
    values[PF_CP] = rse->capacity_bytes == INT64_MAX
                        ? BOUNDLESS
                        : (double)(rse->capacity_bytes - rse->used_bytes);
    values[PF_WL] = node->ports[PF_READ]->background;
    values[PF_R] = node->ports[PF_READ]->flows + node->ports[PF_WRITE]->flows;
}

static void sample(const pf_broker *self, pf_element *element)
{
    for (guint i = 0; i < element->nodes->len; i++) {
        double values[PF_PARAMETERS];
        measure(self, element->nodes->pdata[i], values);
        for (int p = 0; p < PF_PARAMETERS; p++) {
            double *own = &element->current[p];
            bool takes_highest = (element->aggregate == PF_BEST_NODE) == (p < PF_WL);
            if (!i)
                *own = values[p];
            else if (element->aggregate == PF_MEAN_NODE)
                *own += (values[p] - *own) / (i + 1);
            else
                *own = takes_highest ? fmax(*own, values[p]) : fmin(*own, values[p]);
        }
    }
    element->is_up = element->current[PF_TRW] > 0;
    for (int p = 0; p < PF_PARAMETERS; p++)
        g_array_append_val(element->samples[p], element->current[p]);
}

/* Whether every other sample alone would give another forecast. */
static bool needs_all_samples(const double *samples, size_t count)
{
    g_autofree double *thinned = g_new(double, count / 2 + 1);
    for (size_t i = 0; i < count; i += 2)
        thinned[i / 2] = samples[i];
    pf_forecast fine = {0}, coarse = {0};
    pf_forecast_update(&fine, samples, count);
    pf_forecast_update(&coarse, thinned, (count + 1) / 2);
    return fabs(coarse.value - fine.value) > TOLERATED_MOVE * fabs(fine.value);
}

static void analyse(const pf_broker *self, pf_element *element)
{
    const pf_broker_config *config = self->config;
    size_t count = element->samples[PF_TRR]->len;
    if (!count)
        return;
    bool needs_more = needs_all_samples(&g_array_index(element->samples[PF_TRR], double, 0), count);
    for (int p = 0; p < PF_PARAMETERS; p++) {
        const double *samples = &g_array_index(element->samples[p], double, 0);
        pf_forecast *forecast = &element->forecasts[p];
        double predicted = forecast->states ? forecast->value : NAN;
        double observed = gsl_stats_mean(samples, 1, count);
        pf_forecast_update(forecast, samples, count);
        if (p == PF_TRR && !isnan(predicted)) {
            element->error_sum += fabs(predicted - observed);
            element->observed_sum += observed;
            element->drastic_changes += forecast->is_drastic;
        }
        if (observed < BOUNDLESS / 2)
            pf_recorder_add(self->grid->recorder, &pf_forecast_records,
                            &(pf_forecast_record){element->name, parameter_names[p],
                                                  self->period_end_s - config->period_s,
                                                  self->period_end_s, predicted, observed,
                                                  (int64_t)count, (int64_t)forecast->states,
                                                  forecast->is_drastic});
        g_array_set_size(element->samples[p], 0);
    }
    element->sampling_s = CLAMP(element->sampling_s * (needs_more ? 0.5 : 2),
                                fmin(config->least_sampling_s, config->sampling_s),
                                fmax(config->most_sampling_s, config->sampling_s));
}

static double step(void *context, double now_s)
{
    pf_broker *self = context;
    bool ends_period = now_s >= self->period_end_s;
    double next_s = INFINITY;
    for (guint i = 0; i < self->elements->len; i++) {
        pf_element *element = self->elements->pdata[i];
        if (ends_period)
            analyse(self, element);
        if (now_s >= element->next_sample_s) {
            sample(self, element);
            element->next_sample_s = now_s + element->sampling_s;
        }
        next_s = fmin(next_s, element->next_sample_s);
    }
    self->has_news = true;
    self->period_end_s += ends_period ? self->config->period_s : 0;
    return fmin(next_s, self->period_end_s);
}

static void free_element(void *memory)
{
    pf_element *element = memory;
    for (int p = 0; p < PF_PARAMETERS; p++)
        g_array_unref(element->samples[p]);
    g_ptr_array_unref(element->nodes);
    g_free(element);
}

static void add_element(pf_broker *self, const pf_element_config *config, pf_error *err)
{
    if (!config->nodes.count)
        return;
    pf_element *element = g_new(pf_element, 1);
    *element = (pf_element){.name = config->nodes.items[0].text,
                            .nodes = g_ptr_array_new(),
                            .aggregate = (pf_aggregate)config->aggregate,
                            .sampling_s = self->config->sampling_s};
    for (int p = 0; p < PF_PARAMETERS; p++)
        element->samples[p] = g_array_new(FALSE, FALSE, sizeof(double));
    g_ptr_array_add(self->elements, element);
    for (size_t i = 0; i < config->nodes.count; i++) {
        const pf_setting *name = &config->nodes.items[i];
        pf_storage *node = pf_storages_find(self->grid->storages, name->text);
        if (self->by_rse[node->rse->id] || node->rse->is_tape)
            pf_fail(err, "%s: \"%s\" is tape, or is listed twice; take it out", name->where,
                    name->text);
        self->by_rse[node->rse->id] = element;
        g_ptr_array_add(element->nodes, node);
    }
}

bool pf_broker_watches(const pf_broker *broker, pf_id rse)
{
    return broker && rse <= broker->grid->catalog->listed_rses && broker->by_rse[rse];
}

static double expected_rate(const void *context, pf_id rse)
{
    const pf_broker *broker = context;
    return pf_broker_watches(broker, rse)
               ? pf_element_value(broker->by_rse[rse], PF_TRR, PF_BY_FORECAST)
               : NAN;
}

void *pf_broker_open(const pf_assembly *assembly, const void *section, pf_error *err)
{
    extern const pf_component pf_transfer_component;
    const pf_grid *grid = pf_opened(assembly, &pf_transfer_component);
    const pf_section *config = section;
    const pf_broker_config *given = config->values;
    if (!given)
        return NULL;
    uint32_t listed = grid->catalog->listed_rses;
    pf_broker *self = g_new(pf_broker, 1);
    grid->sources->forecast = expected_rate;
    grid->sources->broker = self;
    *self = (pf_broker){.grid = grid,
                        .config = given,
                        .elements = g_ptr_array_new_with_free_func(free_element),
                        .by_rse = g_new0(pf_element *, listed + 1),
                        .period_end_s = given->period_s,
                        .rule_weights = g_new0(double, listed + 1)};
    for (size_t i = 0; i < given->elements.count; i++)
        add_element(self, given->elements.items[i].values, err);
    for (pf_id id = 1; !given->elements.count && id <= listed; id++) {
        const pf_rse *rse = pf_rse_at(grid->catalog, id);
        if (!rse->is_tape)
            add_element(self,
                        &(pf_element_config){.nodes = {&(pf_setting){rse->name, config->where}, 1}},
                        err);
    }
    if (!self->elements->len)
        pf_fail(err, "%s: it has nothing to watch; add storage elements", config->where);
    if (given->host.text)
        self->probe =
            pf_storages_add_sink(grid->storages, &(pf_setting){"(broker)", config->where},
                                 pf_platform_find_host(grid->platform, given->host.text), err);
    if (given->rule_placement != PF_BY_WEIGHT) {
        grid->catalog->weigh_rse = pf_broker_rule_weight;
        grid->catalog->weigher = self;
    }
    pf_actor_spawn(grid->engine, "broker", PF_ACTOR_FOLLOWS, step, self);
    return self;
}

void pf_broker_free(void *state)
{
    pf_broker *broker = state;
    g_ptr_array_unref(broker->elements);
    g_free(broker->by_rse);
    g_free(broker->rule_weights);
    g_free(broker);
}

double pf_element_value(const pf_element *element, pf_parameter parameter, pf_outlook outlook)
{
    const pf_forecast *forecast = &element->forecasts[parameter];
    return outlook == PF_BY_FORECAST && forecast->states ? forecast->value
                                                         : element->current[parameter];
}

static void note_doubts(const pf_broker *broker, pf_misses *misses, pf_error *err)
{
    const pf_broker_config *config = broker->config;
    misses->has_come[PF_ON_FORECASTS] = broker->period_end_s > config->period_s;
    misses->has_come[PF_ON_RATINGS] = broker->decisions > 0;
    if (broker->has_guessed)
        pf_note(err, PF_NOTE_MODEL_LIMIT, "%s",
                "broker.rule_placement is forecast, but every rule was placed before the first "
                "forecast, "
                "and so by the latest samples; shorten broker.period, or start the work later");
    pf_unused unused = {0};
    for (size_t i = 0; i < config->elements.count; i++) {
        const pf_element_config *element = config->elements.items[i].values;
        if (element->nodes.count == 1 && element->aggregate != PF_MEAN_NODE)
            pf_unused_add(&unused, "there is only one node", "%s.aggregate",
                          config->elements.items[i].path);
    }
    pf_unused_note(&unused, err);
}

void pf_broker_report(void *state, pf_ending *ending, pf_error *err)
{
    const pf_broker *broker = state;
    if (!broker)
        return;
    double errors = 0, observed = 0, changes = 0;
    for (guint i = 0; i < broker->elements->len; i++) {
        const pf_element *element = broker->elements->pdata[i];
        errors += element->error_sum;
        observed += element->observed_sum;
        changes += element->drastic_changes;
    }
    pf_metrics_set(ending->metrics, &pf_broker_metrics.decisions, (double)broker->decisions);
    pf_metrics_set(ending->metrics, &pf_broker_metrics.forecast_error, errors / observed);
    pf_metrics_set(ending->metrics, &pf_broker_metrics.drastic_changes, changes);
    for (guint i = 0; i < broker->elements->len; i++) {
        const pf_element *element = broker->elements->pdata[i];
        pf_metrics_set_for(ending->metrics, &pf_broker_metrics.forecast_error, element->name,
                           element->error_sum / element->observed_sum);
        pf_metrics_set_for(ending->metrics, &pf_broker_metrics.drastic_changes, element->name,
                           element->drastic_changes);
    }
    note_doubts(broker, &ending->misses, err);
}
