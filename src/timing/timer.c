#include "timing/timer.h"

#include "formats/output.h"
#include "learn/residuals.h"

#include <math.h>

/* A group's own fit is not stretched to files further than this factor from those that it saw. */
#define FURTHEST_SIZE 4.0
/* No prediction may reach the end of the clock. */
#define LONGEST_S 1e9

pf_timer *pf_timer_open(GPtrArray *timers, const char *path, pf_error *err)
{
    for (guint i = 0; i < timers->len; i++)
        if (pf_same_file(((pf_timer *)timers->pdata[i])->path, path))
            return timers->pdata[i];
    pf_model *model = NULL;
    if (pf_model_read(&model, path, err) < 0)
        return NULL;
    pf_timer *timer = g_new(pf_timer, 1);
    *timer = (pf_timer){.path = g_strdup(path), .model = model};
    for (int component = 0; component < PF_COMPONENTS; component++)
        timer->loads[component] = pf_loads_new();
    g_ptr_array_add(timers, timer);
    return timer;
}

void pf_timer_free(void *timer)
{
    pf_timer *self = timer;
    for (int component = 0; component < PF_COMPONENTS; component++)
        pf_loads_free(self->loads[component]);
    pf_model_free(self->model);
    g_free(self->path);
    g_free(self);
}

bool pf_timer_has(const pf_timer *timer, pf_component component, const pf_subject *subject)
{
    const pf_component_model *part = timer->model->components[component];
    return part && part->types >> pf_subject_type(subject) & 1;
}

static const pf_group *find_group(const pf_timer *timer, pf_component component,
                                  const pf_subject *subject, int end, pf_level level)
{
    g_autofree char *name = pf_group_name(component, subject, end, level);
    return name ? g_hash_table_lookup(timer->model->components[component]->groups_by_name, name)
                : NULL;
}

/* For an element that training did not have. */
static const pf_group *stand_in(const pf_timer *timer, pf_component component,
                                const pf_subject *subject, int end)
{
    const pf_group *site = find_group(timer, component, subject, end, PF_SITE);
    return site ? site : timer->model->components[component]->groups->pdata[0];
}

bool pf_timer_knows(const pf_timer *timer, const char *element)
{
    const pf_subject subject =
        pf_model_view(timer->model, &(pf_subject){.ends = {element, element}});
    return find_group(timer, PF_STORAGE, &subject, 0, PF_ELEMENT) ||
           find_group(timer, PF_STORAGE, &subject, 1, PF_ELEMENT);
}

/* Loads beyond those of training count as the highest seen, so they cannot feed on themselves.
 * Sizes beyond them keep the rate of the nearest. */
static double predict(const pf_group *group, pf_component component, const float *x)
{
    for (;; group = group->parent) {
        group = pf_group_speaker(group);
        double beyond =
            x[PF_SIZE_FEATURE] - pf_fit_clamp(&group->fit, PF_SIZE_FEATURE, x[PF_SIZE_FEATURE]);
        beyond = pf_component_moves_bytes(component) ? beyond : 0;
        if (fabs(beyond) < log(FURTHEST_SIZE) || !group->parent)
            return pf_fit_predict(&group->fit, PF_FEATURE_SHAPE, x) + beyond;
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

static bool covers(const pf_group *group, pf_component component, const pf_subject *subject,
                   double load)
{
    double bytes = (double)subject->bytes;
    return group && load <= group->most_load &&
           (!pf_component_moves_bytes(component) ||
            (bytes >= group->least_bytes && bytes <= group->most_bytes));
}

void pf_timer_enter(pf_timer *timer, pf_component component, const pf_subject *subject,
                    double now_s)
{
    const pf_subject view = pf_model_view(timer->model, subject);
    pf_loads_enter(timer->loads[component], &view, now_s);
}

double pf_timer_predict(pf_timer *timer, pf_component component, const pf_subject *subject,
                        const double *speedups, pf_random *noise)
{
    const pf_component_model *part = timer->model->components[component];
    const pf_subject view = pf_model_view(timer->model, subject);
    const pf_load load = pf_loads_read(timer->loads[component], &view);
    uint32_t ids[PF_TERMS];
    float x[PF_FEATURES];
    pf_categories_of(ids, part->categories, &view, false);
    pf_features_of(x, &view, &load, ids, &g_array_index(part->effects, float, 0));

    /* A log cannot tell which end was slow, so each has an equal say. */
    const pf_group *groups[2];
    int voices = 0;
    double targets[2], log_speedup = 0;
    bool is_outside = false;
    for (int end = 0; end < 2; end++) {
        g_autofree char *name = pf_group_name(component, &view, end, PF_ELEMENT);
        if (!name || speedups[end] <= 0)
            continue;
        const pf_group *group = g_hash_table_lookup(part->groups_by_name, name);
        group = !group && pf_component_is_by_link(component) ? part->groups->pdata[0] : group;
        is_outside =
            is_outside || !covers(group, component, &view, pf_group_load(component, &load, end));
        groups[voices] = group ? group : stand_in(timer, component, &view, end);
        bool repeats = voices && pf_group_speaker(groups[0]) == pf_group_speaker(groups[1]);
        targets[voices] = repeats ? targets[0] : predict(groups[voices], component, x);
        log_speedup += log(speedups[end]);
        voices++;
    }
    if (!voices)
        return 0;
    timer->predictions++;
    timer->outside += is_outside;
    double target = (targets[0] + targets[voices - 1]) / 2;
    if (noise)
        target += pf_residuals_draw(residuals_of(groups[0], groups[voices - 1]),
                                    pf_slowness_of(component, x, target), noise);
    return fmin(pf_duration_of(component, target - log_speedup / voices), LONGEST_S);
}

void pf_timer_leave(pf_timer *timer, pf_component component, const pf_subject *subject)
{
    const pf_subject view = pf_model_view(timer->model, subject);
    pf_loads_leave(timer->loads[component], &view);
}
