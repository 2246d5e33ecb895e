#include "estimate/timing/predictor.h"

#include "estimate/residuals.h"
#include "estimate/timing/demand.h"
#include "formats/io/output.h"

#include <math.h>

/* A group's own fit is not stretched to files further than this factor from those that it saw. */
#define FURTHEST_SIZE 4.0
/* No prediction may reach the end of the clock. */
#define LONGEST_S 1e9

/* A log with more kinds than this starts again, so that they do not fill the memory. */
enum { MOST_KINDS = 200000 };

/* Subjects that the model has the same names for. Texts are told apart by their addresses. */
typedef struct kind {
    const char *ends[2];
    const char *protocol;
    uint32_t code; /* the component, the type, the size, and whether its demand counts */
    uint32_t ids[PF_TERMS];
    const pf_group *own[2];    /* by end; NULL if training did not have it */
    const pf_group *groups[2]; /* likewise, or what stands in; NULL if the end has no say */
} kind;

static guint hash_kind(const void *key)
{
    const kind *of = key;
    return (guint)pf_random_mix(
        (uintptr_t)of->ends[0] +
        31 * ((uintptr_t)of->ends[1] + 31 * ((uintptr_t)of->protocol + 31 * (uintptr_t)of->code)));
}

static gboolean same_kind(const void *first, const void *second)
{
    const kind *a = first, *b = second;
    return a->ends[0] == b->ends[0] && a->ends[1] == b->ends[1] && a->protocol == b->protocol &&
           a->code == b->code;
}

static pf_predictor *find_or_read(GPtrArray *predictors, const char *path, pf_error *err)
{
    for (guint i = 0; i < predictors->len; i++)
        if (pf_same_file(((pf_predictor *)predictors->pdata[i])->path, path))
            return predictors->pdata[i];
    pf_model *model = NULL;
    if (pf_model_read(&model, path, err) < 0)
        return NULL;
    pf_predictor *predictor = g_new(pf_predictor, 1);
    *predictor = (pf_predictor){.path = g_strdup(path),
                                .model = model,
                                .is_unbounded = pf_model_is_unbounded(model),
                                .kinds = g_hash_table_new_full(hash_kind, same_kind, g_free, NULL)};
    for (int phase = 0; phase < PF_PHASES; phase++)
        predictor->loads[phase] = pf_loads_new();
    g_ptr_array_add(predictors, predictor);
    return predictor;
}

pf_predictor *pf_predictor_open(GPtrArray *predictors, const char *path, pf_error *err)
{
    pf_predictor *predictor = find_or_read(predictors, path, err);
    if (!predictor || !predictor->model->is_correction)
        return predictor;
    pf_fail(err,
            "%s: this is a correction, which gives no times by itself; name it as "
            "transfers.correction, or name a file that `petaflow train` wrote",
            path);
    return NULL;
}

pf_predictor *pf_predictor_open_correction(GPtrArray *predictors, const char *path, pf_error *err)
{
    pf_predictor *predictor = find_or_read(predictors, path, err);
    if (!predictor || predictor->model->is_correction)
        return predictor;
    pf_fail(
        err,
        "%s: this model gives whole times, and is not a correction; name it as the \"model\" of "
        "a disk or a trace, or name a correction that `petaflow calibrate` wrote",
        path);
    return NULL;
}

void pf_predictor_free(void *predictor)
{
    pf_predictor *self = predictor;
    for (int phase = 0; phase < PF_PHASES; phase++)
        pf_loads_free(self->loads[phase]);
    g_hash_table_unref(self->kinds);
    pf_model_free(self->model);
    g_free(self->path);
    g_free(self);
}

bool pf_predictors_use_demand(const GPtrArray *predictors)
{
    for (guint i = 0; i < predictors->len; i++) {
        const pf_model *model = ((const pf_predictor *)predictors->pdata[i])->model;
        for (int phase = 0; phase < PF_PHASES; phase++)
            if (model->phases[phase] && model->phases[phase]->with_demand)
                return true;
    }
    return false;
}

bool pf_predictor_has(const pf_predictor *predictor, pf_phase phase, const pf_subject *subject)
{
    const pf_phase_model *part = predictor->model->phases[phase];
    return part && part->types >> pf_subject_type(subject) & 1;
}

static const pf_group *find_group(const pf_phase_model *part, pf_phase phase,
                                  const pf_subject *subject, int end, pf_level level)
{
    g_autofree char *name = pf_group_name(phase, subject, end, level);
    return name ? g_hash_table_lookup(part->groups_by_name, name) : NULL;
}

/* For an element that training did not have. */
static const pf_group *stand_in(const pf_phase_model *part, pf_phase phase,
                                const pf_subject *subject, int end)
{
    const pf_group *site = find_group(part, phase, subject, end, PF_SITE);
    return site ? site : part->groups->pdata[0];
}

bool pf_predictor_knows(const pf_predictor *predictor, const char *element)
{
    const pf_subject subject =
        pf_model_view(predictor->model, &(pf_subject){.ends = {element, element}});
    const pf_phase_model *part = predictor->model->phases[PF_STORAGE];
    return find_group(part, PF_STORAGE, &subject, 0, PF_ELEMENT) ||
           find_group(part, PF_STORAGE, &subject, 1, PF_ELEMENT);
}

/* Loads beyond those of training count as the highest seen, so they cannot feed on themselves.
 * Sizes beyond them keep the rate of the nearest. */
static pf_guess predict(const pf_group *group, bool grows_with_size, const float *x,
                        const pf_in_flight *load)
{
    for (;; group = group->parent) {
        group = pf_group_speaker(group);
        const pf_fit *fit = &group->timing.fit;
        double beyond = x[PF_SIZE_FEATURE] - pf_fit_clamp(fit, PF_SIZE_FEATURE, x[PF_SIZE_FEATURE]);
        beyond = grows_with_size ? beyond : 0;
        if (fabs(beyond) < log(FURTHEST_SIZE) || !group->parent)
            return (pf_guess){pf_fit_predict(fit, PF_FEATURE_SHAPE, x) + beyond,
                              pf_load_law_at(&group->timing.law, load)};
    }
}

/* Those of the smaller group, whose rows are more like this one. */
static const GArray *residuals_of(const pf_group *one, const pf_group *other)
{
    while (!one->residuals->len)
        one = one->parent;
    while (!other->residuals->len)
        other = other->parent;
    return (one->rows < other->rows ? one : other)->residuals;
}

static bool covers(const pf_group *group, pf_phase phase, const pf_subject *subject, double load)
{
    double bytes = (double)subject->bytes;
    return group && load <= group->most_load &&
           (!pf_phase_moves_bytes(phase) ||
            (bytes >= group->least_bytes && bytes <= group->most_bytes));
}

void pf_predictor_enter(pf_predictor *predictor, pf_phase phase, const pf_subject *subject,
                        double now_s)
{
    const pf_subject view = pf_model_view(predictor->model, subject);
    pf_loads_enter(predictor->loads[phase], &view, now_s);
}

static const kind *kind_of(pf_predictor *predictor, pf_phase phase, const pf_subject *view)
{
    const pf_phase_model *part = predictor->model->phases[phase];
    const pf_demand *demand = view->usage.demand;
    bool has_demand = part->with_demand && demand && demand->is_submitted == part->is_submitted;
    const pf_phase_model *speaking = has_demand ? part->with_demand : part;
    kind wanted = {.ends = {view->ends[0], view->ends[1]},
                   .protocol = view->usage.protocol,
                   .code = (uint32_t)pf_size_kind(view->bytes) << 16 | view->usage.type << 8 |
                           (uint32_t)has_demand << 7 | phase};
    kind *known = g_hash_table_lookup(predictor->kinds, &wanted);
    if (known)
        return known;
    pf_categories_of(wanted.ids, part->categories, view, false);
    for (int end = 0; end < 2; end++) {
        g_autofree char *name = pf_group_name(phase, view, end, PF_ELEMENT);
        if (!name)
            continue;
        const pf_group *own = g_hash_table_lookup(speaking->groups_by_name, name);
        wanted.own[end] = !own && pf_phase_is_by_link(phase) ? speaking->groups->pdata[0] : own;
        wanted.groups[end] =
            wanted.own[end] ? wanted.own[end] : stand_in(speaking, phase, view, end);
    }
    if (g_hash_table_size(predictor->kinds) >= MOST_KINDS)
        g_hash_table_remove_all(predictor->kinds);
    known = g_memdup2(&wanted, sizeof wanted);
    g_hash_table_add(predictor->kinds, known);
    return known;
}

typedef struct estimate {
    double time_s; /* 0 if no end has a say */
    bool has_voice, is_outside;
} estimate;

static estimate estimate_time(pf_predictor *predictor, pf_phase phase, const pf_subject *view,
                              const pf_load *load, const double *speedups, pf_random *noise)
{
    const pf_phase_model *part = predictor->model->phases[phase];
    const kind *named = kind_of(predictor, phase, view);
    float x[PF_FEATURES];
    pf_features_of(x, view, named->ids, &g_array_index(part->effects, float, 0));
    if (predictor->is_unbounded)
        pf_features_set_load(x, load);
    const pf_in_flight in_flight = pf_in_flight_of(load, view);

    /* A log cannot tell which end was slow, so each has an equal say. */
    const pf_group *groups[2];
    int voices = 0;
    pf_guess said[2];
    double log_speedup = 0;
    bool is_outside = false;
    bool grows_with_size = pf_phase_moves_bytes(phase) && !predictor->model->is_correction;
    for (int end = 0; end < 2; end++) {
        if (!named->groups[end] || speedups[end] <= 0)
            continue;
        is_outside = is_outside ||
                     !covers(named->own[end], phase, view, pf_group_load(phase, &in_flight, end));
        groups[voices] = named->groups[end];
        bool repeats = voices && pf_group_speaker(groups[0]) == pf_group_speaker(groups[1]);
        said[voices] = repeats ? said[0] : predict(groups[voices], grows_with_size, x, &in_flight);
        log_speedup += log(speedups[end]);
        voices++;
    }
    if (!voices)
        return (estimate){0};
    double target = (said[0].alone + said[voices - 1].alone) / 2;
    /* The load has no say in the band of residuals, or it could get round its law. */
    if (noise)
        target += pf_residuals_draw(residuals_of(groups[0], groups[voices - 1]),
                                    pf_slowness_of(phase, x, target), noise);
    target += (said[0].by_load + said[voices - 1].by_load) / 2;
    return (estimate){fmin(pf_duration_of(phase, target - log_speedup / voices), LONGEST_S), true,
                      is_outside};
}

double pf_predictor_predict(pf_predictor *predictor, pf_phase phase, const pf_subject *subject,
                            const double *speedups, pf_random *noise)
{
    const pf_subject view = pf_model_view(predictor->model, subject);
    const pf_load load = pf_loads_read(predictor->loads[phase], &view);
    const estimate found = estimate_time(predictor, phase, &view, &load, speedups, noise);
    predictor->predictions += found.has_voice;
    predictor->outside += found.is_outside;
    return found.time_s;
}

double pf_predictor_foresee(pf_predictor *predictor, const pf_subject *subject,
                            const double *speedups, double now_s)
{
    const pf_subject view = pf_model_view(predictor->model, subject);
    const pf_load load = pf_loads_foresee(predictor->loads[PF_STORAGE], &view, now_s);
    return estimate_time(predictor, PF_STORAGE, &view, &load, speedups, NULL).time_s;
}

double pf_predictor_correct(pf_predictor *predictor, const pf_subject *subject, pf_random *noise)
{
    const estimate found =
        estimate_time(predictor, PF_STORAGE, subject, &(pf_load){0}, (const double[]){1, 1}, noise);
    predictor->predictions++;
    predictor->outside += found.is_outside;
    return fmax(found.time_s, 1 / LONGEST_S);
}

void pf_predictor_leave(pf_predictor *predictor, pf_phase phase, const pf_subject *subject)
{
    const pf_subject view = pf_model_view(predictor->model, subject);
    pf_loads_leave(predictor->loads[phase], &view);
}
