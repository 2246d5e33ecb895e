#include "estimate/timing/steps.h"

#include "estimate/contest.h"

typedef struct attempt {
    const pf_dataset *data;
    pf_tryout tryout;
    pf_choice *result;
} attempt;

void pf_choice_clear(pf_choice *choice)
{
    g_clear_pointer(&choice->guesses, g_free);
    g_clear_pointer(&choice->loads, g_free);
}

static double blind_duration(void *context, uint32_t row, const pf_in_flight *load)
{
    const attempt *own = context;
    if (!own->data->periods[row])
        return g_array_index(own->data->observations, pf_observation, row).duration_s;
    own->result->loads[row] = *load;
    own->result->guesses[row] = pf_tryout_guess(&own->tryout, own->data, row, load);
    return pf_duration_of(own->data->phase, pf_guess_target(own->result->guesses[row]));
}

static bool try_out(pf_choice *result, const pf_dataset *data, pf_method method)
{
    *result = (pf_choice){method, g_new0(pf_guess, data->rows), g_new0(pf_in_flight, data->rows)};
    attempt own = {data, {.method = method}, result};
    bool works = true;
    for (int cut = 0; works && cut < PF_CUTS; cut++)
        works = pf_tryout_fit(&own.tryout, data, cut, data->all, 1);
    if (works && method.view & PF_SEES_LOAD)
        pf_observations_play(data->observations, data->phase, blind_duration, &own);
    for (uint32_t row = 0; works && !(method.view & PF_SEES_LOAD) && row < data->rows; row++)
        blind_duration(&own, row, &data->loads[row]);
    pf_tryout_clear(&own.tryout);
    return works;
}

/* On the periods from `first` on. */
static double lead_of(const pf_guess *challenger, const pf_guess *holder, const pf_dataset *data,
                      int first, double standard_errors)
{
    pf_contest contest = {0};
    for (size_t row = 0; row < data->rows; row++)
        contest.rows += data->periods[row] >= first;
    for (size_t row = 0; row < data->rows; row++)
        if (data->periods[row] >= first)
            pf_contest_add(&contest, pf_guess_target(holder[row]) - data->y[row],
                           pf_guess_target(challenger[row]) - data->y[row]);
    return pf_contest_lead(&contest, standard_errors);
}

bool pf_guesses_beat(const pf_guess *challenger, const pf_guess *holder, const pf_dataset *data,
                     double standard_errors)
{
    return lead_of(challenger, holder, data, 1, standard_errors) > 0 &&
           lead_of(challenger, holder, data, PF_CUTS, 0) > 0;
}

static bool replaces(const pf_choice *next, const pf_choice *best, const pf_dataset *data)
{
    if (next->method.view == best->method.view)
        return lead_of(next->guesses, best->guesses, data, 1, 0) > 0;
    /* Load is expected to slow things, and what-ifs need its law, so that has the benefit of the
     * doubt. */
    if (best->method.view == PF_SEES_WAY && next->method.view & PF_SEES_LOAD)
        return lead_of(next->guesses, best->guesses, data, 1, -1) > 0;
    return pf_guesses_beat(next->guesses, best->guesses, data, 0);
}

/* Leaves the better of the two in `best`, which may be empty, and clears the other. */
static void keep_better(pf_choice *best, pf_choice *next, const pf_dataset *data)
{
    if (!best->guesses || replaces(next, best, data)) {
        pf_choice beaten = *best;
        *best = *next;
        *next = beaten;
    }
    pf_choice_clear(next);
}

static bool challenge(pf_choice *best, const pf_dataset *data, pf_method method)
{
    g_auto(pf_choice) next = {0};
    if (!try_out(&next, data, method))
        return false;
    keep_better(best, &next, data);
    return true;
}

bool pf_narrow(pf_choice *best, const pf_dataset *data, const unsigned *views, size_t count,
               const pf_estimator *estimator)
{
    /* Without an estimator, the stiffest method judges, and then the most supple. */
    const pf_estimator *first = estimator ? estimator : &pf_linear_estimator;
    for (const unsigned *view = views; view < views + count; view++) {
        g_auto(pf_choice) own = {0};
        if (!challenge(&own, data, (pf_method){first, *view, false}) ||
            (*view & PF_SEES_LOAD && !challenge(&own, data, (pf_method){first, *view, true})) ||
            (!estimator &&
             !challenge(&own, data,
                        (pf_method){&pf_boost_estimator, *view, own.method.halves_law})))
            return false;
        keep_better(best, &own, data);
    }
    return true;
}
