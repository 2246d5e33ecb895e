#include "estimate/timing/steps.h"

#include "estimate/contest.h"

/* A richer view wins by this many standard errors. */
#define MARGIN 1.0

enum { WAY = 1, FLIGHT = 2, ARRIVALS = 4 };

/* Simplest first. Each has the file's own features. */
static const unsigned views[] = {0, WAY, WAY | FLIGHT, WAY | ARRIVALS, WAY | FLIGHT | ARRIVALS};

typedef struct attempt {
    const pf_dataset *data;
    pf_phase phase;
    const GArray *observations;
    unsigned view;
    pf_fit fit;
    float *x;
    float *errors; /* of held-out rows */
} attempt;

static void clear_attempt(attempt *own)
{
    pf_fit_clear(&own->fit);
    g_free(own->x);
    g_free(own->errors);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(attempt, clear_attempt)

static void blank(float *x, size_t rows, unsigned view)
{
    static const struct {
        unsigned set;
        size_t first, end;
    } ranges[] = {{WAY, PF_WAY_FEATURES, PF_FLIGHT_FEATURES},
                  {FLIGHT, PF_FLIGHT_FEATURES, PF_ARRIVAL_FEATURES},
                  {ARRIVALS, PF_ARRIVAL_FEATURES, PF_LABEL_FEATURES},
                  {WAY, PF_LABEL_FEATURES, PF_FEATURES}};
    for (float *row = x; row < x + rows * PF_FEATURES; row += PF_FEATURES)
        for (size_t i = 0; i < G_N_ELEMENTS(ranges); i++)
            for (size_t feature = ranges[i].first;
                 !(view & ranges[i].set) && feature < ranges[i].end; feature++)
                row[feature] = 0;
}

static double blind_duration(void *context, uint32_t row, const pf_load *load)
{
    attempt *own = context;
    if (!own->data->is_held_out[row])
        return g_array_index(own->observations, pf_observation, row).duration_s;
    float *x = own->x + (size_t)row * PF_FEATURES;
    if (load)
        pf_features_set_flight(x, load);
    double target = pf_fit_predict(&own->fit, PF_FEATURE_SHAPE, x);
    own->errors[row] = (float)target - own->data->trial.y[row];
    return pf_duration_of(own->phase, target);
}

static bool make(attempt *own, const pf_estimator *estimator)
{
    size_t rows = own->observations->len;
    own->errors = g_new0(float, rows);
    own->x = g_memdup2(own->data->trial.x, rows * PF_FEATURES * sizeof(float));
    blank(own->x, rows, own->view);
    pf_samples samples = own->data->trial;
    samples.x = own->x;
    g_autoptr(GArray) early = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    for (uint32_t row = 0; row < rows; row++)
        if (!own->data->is_held_out[row])
            g_array_append_val(early, row);
    if (!pf_fit_train(&own->fit, estimator, &samples, early))
        return false;
    if (own->view & FLIGHT)
        pf_observations_play(own->observations, own->phase, blind_duration, own);
    for (uint32_t row = 0; !(own->view & FLIGHT) && row < rows; row++)
        blind_duration(own, row, NULL);
    return true;
}

static bool beats(const attempt *challenger, const attempt *holder)
{
    pf_contest contest = {0};
    for (size_t row = 0; row < holder->observations->len; row++)
        if (holder->data->is_held_out[row])
            pf_contest_add(&contest, holder->errors[row], challenger->errors[row]);
    return pf_contest_lead(&contest, challenger->view == holder->view ? 0 : MARGIN) > 0;
}

static bool narrow(pf_fit *fit, pf_dataset *data, pf_phase phase, const GArray *observations,
                   const pf_estimator *estimator, bool is_correction)
{
    /* The stiffest method and the most supple. */
    const pf_estimator *const judges[] = {estimator ? estimator : &pf_linear_estimator,
                                          &pf_boost_estimator};
    g_auto(attempt) best = {0};
    for (size_t view = 0; view < (is_correction ? 2 : G_N_ELEMENTS(views)); view++) {
        for (size_t judge = 0; judge < (estimator ? 1 : G_N_ELEMENTS(judges)); judge++) {
            g_auto(attempt) next = {
                .data = data, .phase = phase, .observations = observations, .view = views[view]};
            if (!make(&next, judges[judge]))
                return false;
            if (!best.x || beats(&next, &best)) {
                attempt beaten = best;
                best = next;
                next = beaten;
            }
        }
    }
    g_free((void *)data->trial.x);
    data->trial.x = g_steal_pointer(&best.x);
    blank((float *)data->whole.x, observations->len, best.view);
    pf_contest contest = {0};
    for (size_t row = 0; is_correction && row < observations->len; row++)
        if (data->is_held_out[row])
            pf_contest_add(&contest, data->trial.y[row], best.errors[row]);
    if (!is_correction || pf_contest_lead(&contest, 2 * MARGIN) > 0)
        pf_fit_move(fit, &best.fit);
    return true;
}

bool pf_narrow(pf_fit *fit, pf_dataset *data, pf_phase phase, const GArray *observations,
               const pf_estimator *estimator)
{
    return narrow(fit, data, phase, observations, estimator, false);
}

bool pf_narrow_correction(pf_fit *fit, pf_dataset *data, const GArray *observations)
{
    return narrow(fit, data, PF_STORAGE, observations, NULL, true);
}
