#include "storage/learned.h"

#include <math.h>

const char *const pf_combination_names[] = {"slower", "sum", NULL};

void pf_learned_check(const pf_learned_config *config, const char *where, pf_error *err)
{
    if (!config->model.text && (config->noise || config->combine != PF_SLOWER_DECIDES))
        pf_fail(err, "%s: \"%s\" needs a model; name one, or leave it out", where,
                config->noise ? "noise" : "combine");
}

/* NULL if the end has no model with that component. Ends that share one get one prediction, as the
 * slower of two draws would be biased. */
static pf_predictor *speaker(const pf_learned_step *step, int end)
{
    pf_predictor *predictor = step->models[end]->predictor;
    if (!predictor || (end && predictor == step->models[0]->predictor))
        return NULL;
    return step->phase == PF_STORAGE || pf_predictor_has(predictor, step->phase, &step->subject)
               ? predictor
               : NULL;
}

static double speedup_of(const pf_learned *learned)
{
    return learned->speedup * (learned->background ? 1 - *learned->background : 1);
}

bool pf_learned_applies(const pf_learned_step *step)
{
    return speaker(step, 0) || speaker(step, 1);
}

void pf_learned_enter(const pf_learned_step *step, double now_s)
{
    for (int end = 0; end < 2; end++)
        if (speaker(step, end))
            pf_predictor_enter(step->models[end]->predictor, step->phase, &step->subject, now_s);
}

/* What the model of one end says, also for the other end if that shares it. */
static void ask(const pf_learned_step *step, int end, pf_learned_time *learned)
{
    pf_predictor *predictor = step->models[end]->predictor;
    bool is_wait = step->phase != PF_STORAGE;
    /* A wait is not one end's, and no faster disk shortens it. */
    double speedups[2] = {is_wait, is_wait};
    bool has_noise = false, adds_up = false;
    for (int other = 0; other < 2; other++) {
        const pf_learned *model = step->models[other];
        if (model->predictor != predictor)
            continue;
        speedups[other] = is_wait ? 1 : speedup_of(model);
        has_noise = has_noise || model->config->noise;
        adds_up = adds_up || model->config->combine == PF_TIMES_ADD_UP;
    }
    double *time_s = adds_up && !is_wait ? &learned->added_s : &learned->least_s;
    *time_s = fmax(*time_s, pf_predictor_predict(predictor, step->phase, &step->subject, speedups,
                                                 has_noise ? &step->models[end]->random : NULL));
}

pf_learned_time pf_learned_predict(const pf_learned_step *step)
{
    pf_learned_time learned = {0};
    for (int end = 0; end < 2; end++)
        if (speaker(step, end))
            ask(step, end, &learned);
    return learned;
}

void pf_learned_leave(const pf_learned_step *step)
{
    for (int end = 0; end < 2; end++)
        if (speaker(step, end))
            pf_predictor_leave(step->models[end]->predictor, step->phase, &step->subject);
}

double pf_learned_rate(const pf_learned *learned, bool is_written, double now_s)
{
    enum { PROBE_BYTES = 1000 * 1000 * 1000 };
    if (!learned->predictor)
        return INFINITY;
    pf_subject probe = {.ends = {"(probe)", "(probe)"}, .bytes = PROBE_BYTES};
    double speedups[2] = {0};
    probe.ends[is_written] = learned->element;
    probe.places[is_written] = learned->place;
    speedups[is_written] = speedup_of(learned);
    return PROBE_BYTES / pf_predictor_foresee(learned->predictor, &probe, speedups, now_s);
}
