/* Chooses the limits that the scenario has. A limit that is not reached has no slope to follow,
 * and one that is taken on weak grounds would cap every what-if at what the log happened to show.
 * So each is tried by itself, and stays only if the rows clearly ask for it. */
#include "study/calibrate/grid/fitting.h"

#include <string.h>

/* The log-likelihood that a limit must gain: odds of 400 to 1, since dozens are tried. */
#define PROOF 6.0
/* Between the positions at which a limit is tried. */
#define STRIDE 0.4

enum { MOST_STRIDES = 4 };

typedef struct candidate {
    uint32_t knob;
    double promise;
    double position;
} candidate;

/* The user has vouched for a link's bandwidth, so where storage explains the same rows it wins. */
static double proof_of(const pf_knob *knob)
{
    return knob->kind == PF_LINK_LOAD ? 2 * PROOF : PROOF;
}

static int by_promise(const void *left, const void *right)
{
    const candidate *a = left, *b = right;
    if (a->promise != b->promise)
        return a->promise < b->promise ? 1 : -1;
    return (a->knob > b->knob) - (a->knob < b->knob);
}

/* A limit can only slow rows down. Its promise is how clearly its own are too fast. */
static GArray *list_candidates(const pf_fitting *fitting)
{
    const pf_evidence *evidence = fitting->evidence;
    struct tally {
        double pull, rows, haste;
    };
    g_autofree struct tally *ways = g_new0(struct tally, evidence->ways->len);
    for (size_t i = 0; i < fitting->sample->view.count; i++) {
        struct tally *own = &ways[fitting->sample->rows[i].way];
        double slope = 0, cost = pf_row_cost(fitting, i, fitting->residuals[i], &slope);
        *own = (struct tally){own->pull - slope, own->rows + fitting->sample->rows[i].weight,
                              own->haste + (slope < 0 ? cost : 0)};
    }
    GArray *list = g_array_new(FALSE, FALSE, sizeof(candidate));
    for (uint32_t i = 1; i < fitting->knobs->all->len; i++) {
        const pf_knob *knob = pf_knob_at(fitting->knobs, i);
        if (knob->is_on || knob->is_barred || !pf_knobs_need_proof(fitting->knobs, knob->kind) ||
            (!knob->id && pf_knob_kinds[knob->kind].scope != PF_OF_GRID))
            continue;
        struct tally sum = {0};
        for (guint way = 0; way < evidence->ways->len; way++)
            if (pf_knob_touches(knob, pf_way_at(evidence, way)))
                sum = (struct tally){sum.pull + ways[way].pull, sum.rows + ways[way].rows,
                                     sum.haste + ways[way].haste};
        if (sum.haste > PROOF)
            g_array_append_val(list, ((candidate){i, sum.pull / sqrt(sum.rows), 0}));
    }
    g_array_sort(list, by_promise);
    return list;
}

static void turn(pf_fitting *fitting, pf_knob *knob, bool is_on)
{
    knob->is_on = is_on;
    pf_knobs_match_scalings(fitting->knobs);
}

/* With the knob on at that position, or at the nearest that is possible. NAN on failure. */
static double cost_at(pf_fitting *fitting, pf_knob *knob, double position, double *residuals)
{
    knob->position = position;
    turn(fitting, knob, true);
    pf_keep_possible(fitting, knob);
    int status = pf_fitting_try(fitting, residuals);
    turn(fitting, knob, false);
    return status < 0 ? NAN : pf_fitting_cost(fitting, residuals);
}

/* Walks from its first guess for as long as the cost falls. Its promise is then what it gains
 * beyond its proof. */
static int explore(pf_fitting *fitting, candidate *own, double *residuals)
{
    pf_knob *knob = pf_knob_at(fitting->knobs, own->knob);
    double guess = pf_guess_value(fitting, knob),
           without = pf_fitting_cost(fitting, fitting->residuals);
    own->promise = 0;
    if (guess <= 0)
        return 0;
    double best = cost_at(fitting, knob, pf_position_of(knob->kind, guess), residuals);
    own->position = knob->position;
    /* One that does harm is too tight, and one that does none may be too loose. */
    double stride =
        copysign(STRIDE, pf_knob_kinds[knob->kind].step) * (best > without + 1 ? -1 : 1);
    for (int strides = 0, turns = 0; strides < MOST_STRIDES && !isnan(best); strides++) {
        double cost = cost_at(fitting, knob, own->position + stride, residuals);
        if (isnan(cost) || cost < best - 0.1) {
            best = cost;
            own->position = knob->position;
        } else if (without - best > PROOF / 2 && turns++ < 2) {
            stride /= -2;
        } else {
            break;
        }
    }
    own->promise = without - best - proof_of(knob);
    return isnan(best) ? -1 : 0;
}

int pf_add_limits(pf_fitting *fitting, double reserve)
{
    g_autoptr(GArray) list = list_candidates(fitting);
    size_t size = fitting->sample->view.count * sizeof(double);
    g_autofree double *residuals = g_malloc(size);
    guint explored = 0;
    while (explored < list->len && fitting->work_left > reserve)
        if (explore(fitting, &g_array_index(list, candidate, explored++), residuals) < 0)
            return -1;
    g_array_sort(g_array_set_size(list, explored), by_promise);
    /* The best first, since several may stand for one cause. */
    int added = 0;
    for (guint i = 0; i < list->len && g_array_index(list, candidate, i).promise > 0; i++) {
        const candidate *own = &g_array_index(list, candidate, i);
        pf_knob *knob = pf_knob_at(fitting->knobs, own->knob);
        double cost = cost_at(fitting, knob, own->position, residuals);
        if (isnan(cost))
            return -1;
        if (pf_fitting_cost(fitting, fitting->residuals) - cost <= proof_of(knob))
            continue;
        knob->centre = knob->position;
        turn(fitting, knob, true);
        memcpy(fitting->residuals, residuals, size);
        added++;
    }
    return added;
}

int pf_drop_limits(pf_fitting *fitting)
{
    size_t size = fitting->sample->view.count * sizeof(double);
    g_autofree double *residuals = g_malloc(size);
    int dropped = 0;
    for (uint32_t i = fitting->knobs->all->len - 1; i > 0; i--) {
        pf_knob *knob = pf_knob_at(fitting->knobs, i);
        if (!knob->is_on || !pf_knobs_need_proof(fitting->knobs, knob->kind))
            continue;
        turn(fitting, knob, false);
        if (pf_fitting_try(fitting, residuals) < 0)
            return -1;
        double loss =
            pf_fitting_cost(fitting, residuals) - pf_fitting_cost(fitting, fitting->residuals);
        if (loss > proof_of(knob)) {
            turn(fitting, knob, true);
        } else {
            memcpy(fitting->residuals, residuals, size);
            dropped++;
        }
    }
    return dropped;
}
