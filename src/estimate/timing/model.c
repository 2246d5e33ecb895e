#include "estimate/timing/model.h"

#include "formats/platforms/derive.h"

#include <math.h>

pf_model *pf_model_new(void)
{
    pf_model *model = g_new0(pf_model, 1);
    model->version = PF_MODEL_VERSION;
    model->endpoints = g_array_new(FALSE, FALSE, sizeof(pf_endpoint_rates));
    model->texts = g_string_chunk_new(1024);
    return model;
}

static void free_group(void *memory)
{
    pf_group *group = memory;
    pf_fit_clear(&group->timing.fit);
    g_array_unref(group->residuals);
    g_free(group->name);
    g_free(group);
}

void pf_phase_model_free(pf_phase_model *part)
{
    if (!part)
        return;
    pf_phase_model_free(part->with_demand);
    pf_names_free(part->categories);
    g_array_unref(part->effects);
    g_hash_table_unref(part->groups_by_name);
    g_ptr_array_unref(part->groups);
    g_free(part);
}

void pf_model_free(pf_model *model)
{
    if (!model)
        return;
    for (int phase = 0; phase < PF_PHASES; phase++)
        pf_phase_model_free(model->phases[phase]);
    g_array_unref(model->endpoints);
    g_string_chunk_free(model->texts);
    g_free(model);
}

pf_phase_model *pf_phase_model_new(void)
{
    pf_phase_model *part = g_new(pf_phase_model, 1);
    *part = (pf_phase_model){.categories = pf_names_new(),
                             .effects = g_array_new(FALSE, TRUE, sizeof(float)),
                             .groups = g_ptr_array_new_with_free_func(free_group),
                             .groups_by_name = g_hash_table_new(g_str_hash, g_str_equal)};
    return part;
}

pf_group *pf_model_add_group(pf_phase_model *part, const char *name, pf_group *parent)
{
    pf_group *group = g_new(pf_group, 1);
    *group = (pf_group){.name = g_strdup(name),
                        .parent = parent,
                        .validation_error = NAN,
                        .least_bytes = INFINITY,
                        .residuals = g_array_new(FALSE, FALSE, sizeof(float))};
    g_ptr_array_add(part->groups, group);
    g_hash_table_insert(part->groups_by_name, group->name, group);
    return group;
}

pf_subject pf_model_view(const pf_model *model, const pf_subject *subject)
{
    pf_subject view = *subject;
    if (model->is_globem)
        view.ends[0] = view.ends[1] = view.places[0] = view.places[1] = "grid";
    return view;
}

const pf_group *pf_group_speaker(const pf_group *group)
{
    while (!group->timing.fit.estimator)
        group = group->parent;
    return group;
}

double pf_group_load(pf_phase phase, const pf_in_flight *load, int end)
{
    return load->counts[phase == PF_STORAGE ? end : PF_PLACES - 1];
}

static bool sees_load(const pf_fit *fit)
{
    for (size_t column = PF_FLIGHT_FEATURES; fit->estimator && column < PF_LABEL_FEATURES; column++)
        if (pf_fit_sees(fit, column))
            return true;
    return false;
}

bool pf_model_is_unbounded(const pf_model *model)
{
    for (int phase = 0; phase < PF_PHASES; phase++) {
        const pf_phase_model *part = model->phases[phase];
        for (guint i = 0; part && i < part->groups->len; i++)
            if (sees_load(&((const pf_group *)part->groups->pdata[i])->timing.fit))
                return true;
    }
    return false;
}

char *pf_model_platform(const pf_model *model, const pf_trace *trace)
{
    g_autoptr(GArray) all = g_array_copy(model->endpoints);
    g_autoptr(GHashTable) known = g_hash_table_new(g_str_hash, g_str_equal);
    double widest = pf_platform_widest(all);
    for (guint i = 0; i < all->len; i++)
        g_hash_table_add(known, (void *)g_array_index(all, pf_endpoint_rates, i).name);
    for (pf_id id = 1; id <= pf_names_count(trace->endpoints); id++) {
        const pf_endpoint_rates added = {pf_names_text(trace->endpoints, id), widest, widest};
        if (!g_hash_table_contains(known, added.name))
            g_array_append_val(all, added);
    }
    return pf_platform_star(all);
}
