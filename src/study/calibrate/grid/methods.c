/* Chooses between the forms that the model can take. Each is fitted to the rows before a cut and
 * scored on those up to the next, for three cuts. */
#include "study/calibrate/grid/steps.h"

#include <string.h>

enum { CUTS = 3, MOST_FILES = 10000 };

#define FIRST_CUT_SHARE 0.45
/* In trials of a full sample. A fit that starts from the one before needs fewer. */
#define FRESH_WORK (150.0 * MOST_FILES)
#define LATER_WORK (60.0 * MOST_FILES)
/* A method replaces the usual one if it wins by this many standard errors. */
#define MARGIN 2.0

typedef struct contest {
    const pf_evidence *evidence;
    size_t cuts[CUTS + 1];
    pf_sample tests[CUTS];
    double progress;
    pf_error *err;
} contest;

typedef struct entrant {
    pf_knobs knobs[CUTS];
    double *residuals[CUTS];
} entrant;

static void clear_entrant(entrant *own)
{
    for (int cut = 0; cut < CUTS; cut++) {
        pf_knobs_clear(&own->knobs[cut]);
        g_clear_pointer(&own->residuals[cut], g_free);
    }
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(entrant, clear_entrant)

/* `kin`, unless it is NULL, has the same knobs. No fit starts from a later cut's. */
static int enter(contest *self, entrant *own, pf_grid_form method, const entrant *kin)
{
    for (int cut = 0; cut < CUTS; cut++) {
        const pf_knobs *start = kin ? &kin->knobs[cut] : cut ? &own->knobs[cut - 1] : NULL;
        own->knobs[cut] = start ? pf_knobs_copy(start) : pf_knobs_new(self->evidence, method);
        own->knobs[cut].method = method;
        own->residuals[cut] = g_new(double, self->tests[cut].view.count);
        const pf_fit_terms terms = {self->cuts[cut], MOST_FILES, start ? LATER_WORK : FRESH_WORK,
                                    .rounds = kin     ? 0
                                              : start ? 1
                                                      : 2};
        self->progress += 0.04;
        if (pf_fit_knobs(&own->knobs[cut], self->evidence, &terms, self->err) < 0 ||
            pf_calibration_report(self->evidence, self->progress, self->err) < 0)
            return -1;
        g_autoptr(cJSON) scenario = pf_knobs_scenario(&own->knobs[cut], self->evidence, NULL);
        if (pf_sample_replay(&self->tests[cut], self->evidence, scenario, false,
                             own->residuals[cut], self->err) < 0)
            return -1;
    }
    return 0;
}

static bool beats(const contest *self, const entrant *challenger, const entrant *holder)
{
    double lead = 0, variance = 0;
    for (int cut = 0; cut < CUTS; cut++) {
        const pf_sample *test = &self->tests[cut];
        g_autofree double *gains = g_new(double, test->view.count);
        double squares = 0;
        for (size_t i = 0; i < test->view.count; i++) {
            gains[i] = fabs(holder->residuals[cut][i]) - fabs(challenger->residuals[cut][i]);
            lead += isnan(gains[i]) ? 0 : test->rows[i].weight * gains[i];
            squares += isnan(gains[i]) ? 0 : pow(test->rows[i].weight * gains[i], 2);
        }
        variance += squares * pf_design_effect(self->evidence, test, gains);
    }
    return lead > MARGIN * sqrt(variance);
}

/* `holder` is the winner afterwards. */
static int challenge(contest *self, entrant *holder, pf_grid_form method, const entrant *kin)
{
    g_auto(entrant) challenger = {0};
    if (enter(self, &challenger, method, kin) < 0)
        return -1;
    if (beats(self, &challenger, holder)) {
        const entrant beaten = *holder;
        *holder = challenger;
        challenger = beaten;
    }
    return 0;
}

static bool has_scaling(const entrant *own)
{
    const pf_knobs *knobs = &own->knobs[CUTS - 1];
    for (uint32_t i = knobs->first[PF_READ_SCALING]; i < knobs->first[PF_WRITE_SCALING + 1]; i++)
        if (pf_knob_acts(pf_knob_at(knobs, i)))
            return true;
    return false;
}

static bool has_filled_a_link(const contest *self)
{
    const pf_evidence *evidence = self->evidence;
    g_auto(pf_peaks) peaks = pf_peaks_of(evidence, self->cuts[CUTS], PF_BRIEF_PEAK);
    for (pf_id id = 1; id <= pf_names_count(evidence->links); id++)
        if (pf_link_was_full(evidence, &peaks, id))
            return true;
    return false;
}

/* The usual method has returns that diminish and pipelines that bind, as real ones do. It takes
 * storage to set the pace, unless the log has filled a link. */
static int hold(contest *self, entrant *winner)
{
    const cJSON *transfers = cJSON_GetObjectItem(self->evidence->base, "transfers");
    const pf_grid_form usual = {.rates_everywhere = !has_filled_a_link(self),
                                .has_scaling = true,
                                .pipelines_bind =
                                    self->evidence->has_pipelines &&
                                    !cJSON_HasObjectItem(transfers, "pipelines_bind")};
    if (enter(self, winner, usual, NULL) < 0 ||
        (!usual.rates_everywhere &&
         challenge(self, winner, (pf_grid_form){true, true, usual.pipelines_bind}, NULL) < 0))
        return -1;
    pf_grid_form other = winner->knobs[0].method;
    other.has_scaling = false;
    if (has_scaling(winner) && challenge(self, winner, other, winner) < 0)
        return -1;
    other = winner->knobs[0].method;
    other.pipelines_bind = false;
    return usual.pipelines_bind ? challenge(self, winner, other, winner) : 0;
}

int pf_choose_method(pf_knobs *out, const pf_evidence *evidence, size_t known, double *residuals,
                     pf_error *err)
{
    contest self = {.evidence = evidence, .err = err};
    for (int cut = 0; cut <= CUTS; cut++)
        self.cuts[cut] =
            (size_t)round((double)known * (FIRST_CUT_SHARE + (1 - FIRST_CUT_SHARE) * cut / CUTS));
    for (int cut = 0; cut < CUTS; cut++)
        self.tests[cut] = pf_sample_take(
            evidence, &(pf_sample_terms){self.cuts[cut], self.cuts[cut + 1], (size_t)4 * MOST_FILES,
                                         .stops_at_end = cut + 1 == CUTS});
    g_auto(entrant) winner = {0};
    int status = hold(&self, &winner);
    for (int cut = 0; cut < CUTS; cut++) {
        for (size_t i = 0; status == 0 && i < self.tests[cut].view.count; i++)
            if (self.tests[cut].rows[i].weight > 0)
                residuals[self.tests[cut].rows[i].origin] = winner.residuals[cut][i];
        pf_sample_clear(&self.tests[cut]);
    }
    if (status == 0)
        *out = pf_knobs_copy(&winner.knobs[CUTS - 1]);
    return status;
}

const char *pf_method_words(pf_grid_form method)
{
    static const char *const words[2][2] = {
        {"storage has only the limits that the log proves, and transfers do not slow each other "
         "below them",
         "storage has only the limits that the log proves"},
        {"each element has its own rates, and transfers do not slow each other below its ceiling",
         "each element has its own rates, with diminishing returns"}};
    return words[method.rates_everywhere][method.has_scaling];
}
