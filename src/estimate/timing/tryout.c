#include "estimate/timing/steps.h"

#include <math.h>

static uint32_t columns_from(int first, int end)
{
    return (1U << end) - (1U << first);
}

static uint32_t hidden_by(unsigned view)
{
    uint32_t way = columns_from(PF_WAY_FEATURES, PF_FLIGHT_FEATURES) |
                   columns_from(PF_LABEL_FEATURES, PF_FEATURES);
    return columns_from(PF_FLIGHT_FEATURES, PF_ARRIVAL_FEATURES) | (view & PF_SEES_WAY ? 0 : way) |
           (view & PF_SEES_DEMAND ? 0 : columns_from(PF_ARRIVAL_FEATURES, PF_LABEL_FEATURES));
}

bool pf_timing_fit(pf_timing *timing, pf_method method, const pf_dataset *data, int cut,
                   const GArray *rows)
{
    pf_samples samples = {.shape = PF_FEATURE_SHAPE,
                          .x = data->x[cut],
                          .y = data->y,
                          .strata = data->strata,
                          .hidden = hidden_by(method.view & ~(unsigned)PF_SEES_DEMAND),
                          .is_tryout = cut < PF_CUTS};
    timing->law = (pf_load_law){0};
    g_autofree float *unloaded = NULL;
    if (method.view & PF_SEES_LOAD) {
        /* Demand stays hidden here. Beside it, load would simply tell the time, by Little's law. */
        timing->law = pf_load_law_fit(&samples, data->loads, rows);
        for (int term = 0; method.halves_law && term < PF_LAW_TERMS; term++)
            timing->law.exponents[term] /= 2;
        samples.y = unloaded = g_new(float, data->rows);
        for (guint i = 0; i < rows->len; i++) {
            uint32_t row = PF_ROW_AT(rows, i);
            unloaded[row] = data->y[row] - (float)pf_load_law_at(&timing->law, &data->loads[row]);
        }
    }
    samples.hidden = hidden_by(method.view);
    return pf_fit_train(&timing->fit, method.estimator, &samples, rows);
}

bool pf_tryout_fit(pf_tryout *tryout, const pf_dataset *data, int cut, const GArray *rows,
                   guint least_rows)
{
    g_autoptr(GArray) earlier = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    bool has_next = false;
    for (guint i = 0; i < rows->len; i++) {
        if (data->periods[PF_ROW_AT(rows, i)] <= cut)
            g_array_append_val(earlier, PF_ROW_AT(rows, i));
        has_next = has_next || data->periods[PF_ROW_AT(rows, i)] == cut + 1;
    }
    return !has_next || earlier->len < least_rows ||
           pf_timing_fit(&tryout->cuts[cut], tryout->method, data, cut, earlier);
}

pf_guess pf_tryout_guess(const pf_tryout *tryout, const pf_dataset *data, uint32_t row,
                         const pf_in_flight *load)
{
    int cut = data->periods[row] - 1;
    const pf_timing *timing = &tryout->cuts[cut];
    if (!timing->fit.estimator)
        return (pf_guess){NAN, NAN};
    return (pf_guess){
        pf_fit_predict(&timing->fit, PF_FEATURE_SHAPE, pf_dataset_row(data, cut, row)),
        pf_load_law_at(&timing->law, load)};
}

void pf_tryout_clear(pf_tryout *tryout)
{
    for (int cut = 0; cut < PF_CUTS; cut++)
        pf_fit_clear(&tryout->cuts[cut].fit);
}
