#include "estimate/timing/training.h"

#include "base/note.h"
#include "base/text.h"
#include "estimate/timing/steps.h"
#include "formats/platforms/derive.h"

#include <math.h>
#include <string.h>

/* A log proves only that a link can carry its peak. The learned rates already hold the contention
 * that it saw, so the derived links must not slow transfers a second time. */
#define HEADROOM 2.0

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
        for (guint j = 0; j < peaks->len; j++) {
            const pf_endpoint_rates *peak = &g_array_index(peaks, pf_endpoint_rates, j);
            pf_id id = pf_names_add(names, peak->name);
            if (id > model->endpoints->len) {
                const pf_endpoint_rates added = {g_string_chunk_insert(model->texts, peak->name),
                                                 PF_COMMON_BANDWIDTH, PF_COMMON_BANDWIDTH};
                g_array_append_val(model->endpoints, added);
            }
            pf_endpoint_rates *own = &g_array_index(model->endpoints, pf_endpoint_rates, id - 1);
            own->outbound = fmax(own->outbound, round(HEADROOM * peak->outbound));
            own->inbound = fmax(own->inbound, round(HEADROOM * peak->inbound));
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
                  {left_out->instant, "with a zero duration"}};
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
        return pf_fail(err,
                       "%s%s: too few usable rows: %u, where training needs %d (%s); give a longer "
                       "log, with t_start and t_end",
                       first, more, usable, PF_LEAST_TRAINING_ROWS,
                       causes ? causes : "none was left out");
    if (causes)
        pf_note(err, PF_NOTE_ROWS_LEFT_OUT, "%s%s: %s", first, more, causes);
    return 0;
}

static int train_component(pf_model *model, pf_phase phase, const GPtrArray *traces,
                           const pf_estimator *estimator, pf_left_out *left_out, pf_error *err)
{
    unsigned types = 0;
    g_autoptr(GArray) observations = pf_observe(traces, model, phase, &types, left_out);
    if (phase == PF_STORAGE && check_rows(traces, observations->len, left_out, err) < 0)
        return -1;
    if (observations->len < PF_LEAST_TRAINING_ROWS) {
        if (observations->len)
            pf_note(err, PF_NOTE_MODEL_LIMIT,
                    "the component %s is not learned: only %u rows have its times, and it needs %d",
                    pf_phase_names[phase], observations->len, PF_LEAST_TRAINING_ROWS);
        return 0;
    }
    pf_model_add_component(model, phase)->types = types;
    return pf_select(model, phase, observations, estimator)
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
    if (train_component(model, PF_STORAGE, traces, estimator, left_out, err) < 0)
        return -1;
    for (pf_phase phase = 0; !model->is_globem && phase < PF_PHASES; phase++)
        if (phase != PF_STORAGE &&
            train_component(model, phase, traces, estimator, left_out, err) < 0)
            return -1;
    derive_endpoints(model, traces);
    *out = g_steal_pointer(&model);
    return 0;
}

int pf_train_correction(pf_model **out, const pf_trace *trace, const double *physical_s,
                        pf_error *err)
{
    *out = NULL;
    g_autoptr(GArray) observations = pf_observe_factors(trace, physical_s);
    if (observations->len < PF_LEAST_TRAINING_ROWS)
        return pf_fail(err,
                       "%s: too few usable rows: %u, where a correction needs %d; give a longer "
                       "log, with t_start and t_end",
                       trace->path, observations->len, PF_LEAST_TRAINING_ROWS);
    g_autoptr(pf_model) model = pf_model_new();
    model->is_correction = true;
    pf_model_add_component(model, PF_STORAGE)->types =
        1U << PF_TRACE_DOWNLOAD | 1U << PF_TRACE_UPLOAD | 1U << PF_TRACE_TRANSFER;
    if (!pf_select(model, PF_STORAGE, observations, NULL))
        return pf_fail_run(err, "%s: the fit of the correction failed", trace->path);
    *out = g_steal_pointer(&model);
    return 0;
}
