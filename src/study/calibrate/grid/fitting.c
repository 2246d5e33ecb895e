#include "study/calibrate/grid/fitting.h"

/* No real system repeats itself better, and a simulated one must not make the cost infinite. */
#define LEAST_SCALE 0.02
/* The cost's corner at 0 is rounded over this share of its scale. */
#define ROUNDING 0.5

/* A simulation takes about as long to open as these many files take to simulate. */
enum { WORK_OF_OPENING = 400, WORK_OF_AN_ELEMENT = 40, WORK_OF_A_WAY = 4 };
enum { PERIODS = 20 };
/* A batch takes many files to say as much as one row, and has no correction to train. */
enum { EFFORT_FOR_BATCHES = 4 };

double pf_fitting_trial_work(const pf_fitting *fitting)
{
    return (double)fitting->sample->view.files + WORK_OF_OPENING +
           WORK_OF_AN_ELEMENT * pf_endpoint_count(fitting->evidence) +
           WORK_OF_A_WAY * fitting->evidence->ways->len;
}

int pf_fitting_try(pf_fitting *fitting, double *residuals)
{
    g_autoptr(cJSON) scenario = pf_knobs_scenario(fitting->knobs, fitting->evidence, NULL);
    fitting->work_left -= pf_fitting_trial_work(fitting);
    return pf_sample_replay(fitting->sample, fitting->evidence, scenario, false, residuals,
                            fitting->err);
}

double pf_row_cost(const pf_fitting *fitting, size_t row, double residual, double *slope)
{
    double weight = isnan(residual) ? 0 : fitting->sample->rows[row].weight * fitting->worth;
    double scaled = isnan(residual) ? 0 : residual / fitting->scale;
    double rounded = sqrt(scaled * scaled + ROUNDING * ROUNDING);
    if (slope)
        *slope = weight * scaled / rounded / fitting->scale;
    return weight * (rounded - ROUNDING);
}

double pf_fitting_cost(const pf_fitting *fitting, const double *residuals)
{
    double cost = 0;
    for (size_t i = 0; i < fitting->sample->view.count; i++)
        cost += pf_row_cost(fitting, i, residuals[i], NULL);
    return cost;
}

/* A cluster is the rows of one way in one period. Each way's mean is taken off first, since that
 * is what a knob can mend. */
double pf_design_effect(const pf_evidence *evidence, const pf_sample *sample, const double *values)
{
    struct way {
        double sum, weight, cluster;
        size_t period;
    };
    g_autofree struct way *ways = g_new0(struct way, evidence->ways->len);
    for (size_t i = 0; i < sample->view.count; i++) {
        const pf_sample_row *row = &sample->rows[i];
        ways[row->way].sum += isnan(values[i]) ? 0 : row->weight * values[i];
        ways[row->way].weight += isnan(values[i]) ? 0 : row->weight;
    }
    double single = 0, clustered = 0;
    for (size_t i = 0; i < sample->view.count; i++) {
        const pf_sample_row *row = &sample->rows[i];
        struct way *own = &ways[row->way];
        if (isnan(values[i]))
            continue;
        if (own->period != i * PERIODS / sample->view.count)
            own->cluster = 0;
        own->period = i * PERIODS / sample->view.count;
        double offset = values[i] - own->sum / own->weight;
        single += row->weight * offset * offset;
        clustered += row->weight * offset * (2 * own->cluster + row->weight * offset);
        own->cluster += row->weight * offset;
    }
    return single > 0 ? fmax(clustered / single, 1) : 1;
}

static void weigh_rows(pf_fitting *fitting)
{
    const pf_sample *sample = fitting->sample;
    double sum = 0;
    for (size_t i = 0; i < sample->view.count; i++)
        sum +=
            isnan(fitting->residuals[i]) ? 0 : sample->rows[i].weight * fabs(fitting->residuals[i]);
    fitting->scale = fmax(sum / (double)sample->scored, LEAST_SCALE);
    g_autofree double *pulls = g_new(double, sample->view.count);
    for (size_t i = 0; i < sample->view.count; i++)
        pulls[i] = tanh(fitting->residuals[i] / fitting->scale / ROUNDING);
    fitting->worth = 1 / pf_design_effect(fitting->evidence, sample, pulls);
}

static int fit(pf_fitting *fitting, const pf_fit_terms *terms)
{
    pf_guess_families(fitting);
    for (uint32_t i = 1; i < fitting->knobs->all->len; i++)
        pf_keep_possible(fitting, pf_knob_at(fitting->knobs, i));
    if (pf_fitting_try(fitting, fitting->residuals) < 0)
        return -1;
    weigh_rows(fitting);
    if (pf_descend(fitting, 0.55 * fitting->work_left, false) < 0)
        return -1;
    for (int round = 0, changed = 1; round < terms->rounds && changed; round++) {
        weigh_rows(fitting);
        changed = pf_add_limits(fitting, 0.5 * fitting->work_left);
        if (changed < 0 || (changed && pf_descend(fitting, 0.5 * fitting->work_left, false) < 0))
            return -1;
    }
    weigh_rows(fitting);
    int dropped = pf_drop_limits(fitting);
    if (dropped < 0)
        return -1;
    return dropped || terms->finds_deviations ? pf_descend(fitting, 0, terms->finds_deviations) : 0;
}

int pf_fit_knobs(pf_knobs *knobs, const pf_evidence *evidence, const pf_fit_terms *terms,
                 pf_error *err)
{
    size_t effort = evidence->trace->batches ? EFFORT_FOR_BATCHES : 1;
    g_auto(pf_sample) sample =
        pf_sample_take(evidence, &(pf_sample_terms){.end = terms->end,
                                                    .most_files = effort * terms->most_files,
                                                    .stops_at_end = true});
    g_auto(pf_peaks) peaks = pf_peaks_of(evidence, terms->end, PF_SUSTAINED_PEAK);
    g_autofree double *residuals = g_new(double, sample.view.count);
    pf_fitting fitting = {.evidence = evidence,
                          .sample = &sample,
                          .peaks = &peaks,
                          .knobs = knobs,
                          .residuals = residuals,
                          .work_left = (double)effort * terms->work,
                          .err = err};
    return sample.scored ? fit(&fitting, terms) : 0;
}
