#include "estimate/timing/training.h"

#include "base/note.h"
#include "base/text.h"
#include "estimate/timing/steps.h"
#include "formats/platforms/derive.h"

#include <math.h>
#include <string.h>

int pf_train_check_method(const char *method, pf_error *err)
{
    pf_suggestion suggestion = {.wanted = method};
    pf_suggestion_offer(&suggestion, "auto");
    for (const pf_estimator *const *estimator = pf_estimators; *estimator; estimator++)
        pf_suggestion_offer(&suggestion, (*estimator)->name);
    pf_suggestion_offer(&suggestion, "globem");
    if (pf_estimator_find(method) || strcmp(method, "auto") == 0 || strcmp(method, "globem") == 0)
        return 0;
    return pf_fail(err, "there is no estimator \"%s\"; %s", method,
                   pf_suggestion_advice(&suggestion));
}

static void derive_endpoints(pf_model *model, const GPtrArray *traces)
{
    pf_names *names = pf_names_new();
    for (guint i = 0; i < traces->len; i++) {
        g_autoptr(GArray) peaks = pf_platform_peaks(traces->pdata[i]);
        pf_platform_widen(peaks);
        for (guint j = 0; j < peaks->len; j++) {
            const pf_endpoint_rates *peak = &g_array_index(peaks, pf_endpoint_rates, j);
            pf_id id = pf_names_add(names, peak->name);
            if (id > model->endpoints->len) {
                const pf_endpoint_rates added = {g_string_chunk_insert(model->texts, peak->name), 0,
                                                 0};
                g_array_append_val(model->endpoints, added);
            }
            pf_endpoint_rates *own = &g_array_index(model->endpoints, pf_endpoint_rates, id - 1);
            own->outbound = fmax(own->outbound, peak->outbound);
            own->inbound = fmax(own->inbound, peak->inbound);
        }
    }
    pf_names_free(names);
}

/* NULL if none were. The caller frees the text. */
static char *describe(const pf_left_out *left_out)
{
    const struct {
        size_t count;
        const char *why;
    } causes[] = {{left_out->out_of_order, "with times out of order"},
                  {left_out->without_source, "without a source"},
                  {left_out->without_end, "without an end time"},
                  {left_out->instant, "with a zero duration"},
                  {left_out->batches, "of several files, which give no single file's time"}};
    GString *text = g_string_new("");
    for (size_t i = 0; i < G_N_ELEMENTS(causes); i++)
        if (causes[i].count)
            g_string_append_printf(text, "%s%zu %s",
                                   text->len ? ", " : "rows left out: ", causes[i].count,
                                   causes[i].why);
    return g_string_free(text, !text->len);
}

static int check_rows(const GPtrArray *traces, guint usable, const pf_left_out *left_out,
                      pf_error *err)
{
    const char *first = ((const pf_trace *)traces->pdata[0])->path;
    const char *more = traces->len > 1 ? " and the other traces" : "";
    g_autofree char *causes = describe(left_out);
    if (usable < PF_LEAST_TRAINING_ROWS)
        return pf_fail(err, "%s%s: too few usable rows: %u, where training needs %d (%s); %s",
                       first, more, usable, PF_LEAST_TRAINING_ROWS,
                       causes ? causes : "none was left out",
                       left_out->batches ? "`petaflow calibrate` can fit a scenario to batches"
                                         : "give a longer log, with t_start and t_end");
    if (causes)
        pf_note(err, PF_NOTE_ROWS_LEFT_OUT, "%s%s: %s", first, more, causes);
    return 0;
}

static bool is_mostly_submitted(const GArray *observations)
{
    size_t count = 0;
    for (guint i = 0; i < observations->len; i++)
        count += g_array_index(observations, pf_observation, i).subject.usage.demand->is_submitted;
    return 2 * count > observations->len;
}

/* `plain` has the guesses to beat. */
static bool add_demand(pf_phase_model *part, const pf_dataset *data, const pf_choice *plain,
                       bool may_see_load, const pf_estimator *estimator)
{
    static const unsigned views[] = {PF_SEES_WAY | PF_SEES_DEMAND,
                                     PF_SEES_WAY | PF_SEES_DEMAND | PF_SEES_LOAD};
    g_auto(pf_choice) choice = {0};
    if (!pf_narrow(&choice, data, views, may_see_load ? G_N_ELEMENTS(views) : 1, estimator))
        return false;
    if (!pf_guesses_beat(choice.guesses, plain->guesses, data, 0))
        return true;
    part->with_demand = pf_phase_model_new();
    part->is_submitted = is_mostly_submitted(data->observations);
    return pf_select(part->with_demand, data, &choice, estimator ? PF_EVERY_GROUP : PF_WINNERS);
}

/* False if a library fails. */
static bool learn_times(pf_model *model, pf_phase phase, const GArray *observations,
                        const pf_estimator *estimator)
{
    static const unsigned views[] = {0, PF_SEES_WAY, PF_SEES_WAY | PF_SEES_LOAD};
    pf_phase_model *part = model->phases[phase];
    g_auto(pf_dataset) data = {0};
    g_auto(pf_choice) choice = {0};
    pf_dataset_build(&data, part, phase, observations);
    if (!pf_narrow(&choice, &data, views, G_N_ELEMENTS(views), estimator))
        return false;
    if (model->is_globem)
        return pf_select(part, &data, &choice, PF_GRID_ALONE);
    return pf_select(part, &data, &choice, estimator ? PF_EVERY_GROUP : PF_WINNERS) &&
           add_demand(part, &data, &choice, true, estimator);
}

/* Load is the physical model's business. False if a library fails. */
static bool learn_factors(pf_model *model, const GArray *observations, bool is_expected)
{
    static const unsigned views[] = {0, PF_SEES_WAY};
    g_auto(pf_dataset) data = {0};
    g_auto(pf_choice) choice = {0};
    g_auto(pf_choice) none = {.guesses = g_new0(pf_guess, observations->len),
                              .loads = g_new0(pf_in_flight, observations->len)};
    pf_dataset_build(&data, model->phases[PF_STORAGE], PF_STORAGE, observations);
    if (!pf_narrow(&choice, &data, views, G_N_ELEMENTS(views), NULL))
        return false;
    model->is_only_noise =
        is_expected ? pf_guesses_beat(none.guesses, choice.guesses, &data, PF_CLEAR_MARGIN)
                    : !pf_guesses_beat(choice.guesses, none.guesses, &data, PF_CLEAR_MARGIN);
    pf_phase_model *part = model->phases[PF_STORAGE];
    if (model->is_only_noise)
        return pf_select(part, &data, &none, PF_GRID_ALONE);
    return pf_select(part, &data, &choice, PF_WINNERS) &&
           add_demand(part, &data, &choice, false, NULL);
}

static int train_component(pf_model *model, pf_phase phase, const GPtrArray *traces,
                           const pf_demand *demand, const pf_estimator *estimator,
                           pf_left_out *left_out, pf_error *err)
{
    unsigned types = 0;
    g_autoptr(GArray) observations = pf_observe(traces, demand, model, phase, &types, left_out);
    if (phase == PF_STORAGE && check_rows(traces, observations->len, left_out, err) < 0)
        return -1;
    if (observations->len < PF_LEAST_TRAINING_ROWS) {
        if (observations->len)
            pf_note(err, PF_NOTE_MODEL_LIMIT,
                    "the component %s is not learned: only %u rows have its times, and it needs %d",
                    pf_phase_names[phase], observations->len, PF_LEAST_TRAINING_ROWS);
        return 0;
    }
    model->phases[phase] = pf_phase_model_new();
    model->phases[phase]->types = types;
    return learn_times(model, phase, observations, estimator)
               ? 0
               : pf_fail_run(err, "the fit for the component %s failed; try another `estimator`",
                             pf_phase_names[phase]);
}

int pf_train(pf_model **out, const GPtrArray *traces, const char *method, pf_left_out *left_out,
             pf_error *err)
{
    *out = NULL;
    *left_out = (pf_left_out){0};
    if (pf_train_check_method(method, err) < 0)
        return -1;
    g_autoptr(pf_model) model = pf_model_new();
    model->is_globem = strcmp(method, "globem") == 0;
    const pf_estimator *estimator =
        model->is_globem ? &pf_ann_estimator : pf_estimator_find(method);
    for (guint i = 0; i < traces->len; i++)
        left_out->out_of_order += ((const pf_trace *)traces->pdata[i])->out_of_order;
    g_autofree pf_demand *demand =
        pf_demand_of((const pf_trace *const *)traces->pdata, traces->len);
    if (train_component(model, PF_STORAGE, traces, demand, estimator, left_out, err) < 0)
        return -1;
    for (pf_phase phase = 0; !model->is_globem && phase < PF_PHASES; phase++)
        if (phase != PF_STORAGE &&
            train_component(model, phase, traces, demand, estimator, left_out, err) < 0)
            return -1;
    derive_endpoints(model, traces);
    *out = g_steal_pointer(&model);
    return 0;
}

int pf_train_correction(pf_model **out, const pf_trace *trace, const double *physical_s,
                        bool is_expected, pf_error *err)
{
    *out = NULL;
    g_autofree pf_demand *demand = pf_demand_of(&trace, 1);
    g_autoptr(GArray) observations = pf_observe_factors(trace, demand, physical_s);
    if (observations->len < PF_LEAST_TRAINING_ROWS)
        return pf_fail(err,
                       "%s: too few usable rows: %u, where a correction needs %d; give a longer "
                       "log, with t_start and t_end",
                       trace->path, observations->len, PF_LEAST_TRAINING_ROWS);
    g_autoptr(pf_model) model = pf_model_new();
    model->is_correction = true;
    model->phases[PF_STORAGE] = pf_phase_model_new();
    model->phases[PF_STORAGE]->types =
        1U << PF_TRACE_DOWNLOAD | 1U << PF_TRACE_UPLOAD | 1U << PF_TRACE_TRANSFER;
    if (!learn_factors(model, observations, is_expected))
        return pf_fail_run(err, "%s: the fit of the correction failed", trace->path);
    *out = g_steal_pointer(&model);
    return 0;
}
