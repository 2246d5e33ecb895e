#include "storage/learned.h"

#include <math.h>

const char *const pf_combination_names[] = {"slower", "sum", NULL};

void pf_learned_check(const pf_learned_config *config, const char *where, pf_error *err)
{
    if (!config->model.text && (config->noise || config->combine != PF_SLOWER_DECIDES))
        pf_fail(err, "%s: \"%s\" needs a model; name one, or leave it out", where,
                config->noise ? "noise" : "combine");
}

/* Ends that share a model get one prediction, as the slower of two draws would be biased. */
static pf_predictor *distinct_predictor(pf_learned *const *ends, int end)
{
    return end && ends[1]->predictor == ends[0]->predictor ? NULL : ends[end]->predictor;
}

static double speedup_of(const pf_learned *learned)
{
    return learned->speedup * (learned->background ? 1 - *learned->background : 1);
}

pf_subject pf_learned_subject(pf_learned *const *ends, int64_t bytes, pf_usage usage)
{
    return (pf_subject){
        {ends[0]->element, ends[1]->element}, bytes, usage, {ends[0]->place, ends[1]->place}};
}

void pf_learned_enter(pf_learned *const *ends, int64_t bytes, double now_s)
{
    const pf_subject subject = pf_learned_subject(ends, bytes, (pf_usage){0});
    for (int end = 0; end < 2; end++)
        if (distinct_predictor(ends, end))
            pf_predictor_enter(ends[end]->predictor, PF_STORAGE, &subject, now_s);
}

pf_learned_time pf_learned_predict(pf_learned *const *ends, int64_t bytes, const pf_usage *usage)
{
    const pf_subject subject = pf_learned_subject(ends, bytes, *usage);
    pf_learned_time learned = {0};
    for (int end = 0; end < 2; end++) {
        pf_predictor *predictor = distinct_predictor(ends, end);
        if (!predictor)
            continue;
        double speedups[2] = {0};
        bool has_noise = false, adds_up = false;
        for (int other = 0; other < 2; other++) {
            if (ends[other]->predictor != predictor)
                continue;
            speedups[other] = speedup_of(ends[other]);
            has_noise = has_noise || ends[other]->config->noise;
            adds_up = adds_up || ends[other]->config->combine == PF_TIMES_ADD_UP;
        }
        double *time_s = adds_up ? &learned.added_s : &learned.least_s;
        *time_s = fmax(*time_s, pf_predictor_predict(predictor, PF_STORAGE, &subject, speedups,
                                                     has_noise ? &ends[end]->random : NULL));
    }
    return learned;
}

void pf_learned_leave(pf_learned *const *ends)
{
    const pf_subject subject = pf_learned_subject(ends, 0, (pf_usage){0});
    for (int end = 0; end < 2; end++)
        if (distinct_predictor(ends, end))
            pf_predictor_leave(ends[end]->predictor, PF_STORAGE, &subject);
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

bool pf_learned_has_waits(const pf_learned *learned)
{
    for (int component = 0; learned->predictor && component < PF_COMPONENTS; component++)
        if (component != PF_STORAGE && learned->predictor->model->components[component])
            return true;
    return false;
}
