#include "network/network_model.h"

#include "base/note.h"

const pf_table pf_network_table = {
    .selector = "model", .default_variant = "flow", .shorthand = "model"};

const char *const *pf_network_settings(const pf_section *config)
{
    static const char *const none[] = {NULL};
    const pf_network_model *model = config->is_sound ? PF_VARIANT(config, pf_network_model) : NULL;

    return model && model->simgrid_settings ? model->simgrid_settings : none;
}

/* What the platform gives for other models than this one. */
static void note_unread(const pf_network_model *model, const pf_platform_file *platform,
                        pf_error *err)
{
    for (guint i = 0; model != &pf_model_lv08 && i < platform->settings->len; i++) {
        const char *key = g_array_index(platform->settings, pf_platform_setting, i).key;
        if (model == &pf_model_ns3 || !g_str_has_prefix(key, "network/loopback-"))
            pf_note(err, PF_NOTE_UNUSED_FIELD,
                    "%s: the SimGrid setting \"%s\" has no effect under the network model %s; "
                    "lv08 uses it",
                    platform->name, key, model->table.name);
    }
    if (platform->mtus->len && !model->reads_mtu)
        pf_note(err, PF_NOTE_UNUSED_FIELD,
                "%s: the property \"mtu\" has no effect under the network model %s; "
                "tcp and gridsim-packet use it",
                platform->name, model->table.name);
}

void pf_network_check_fit(const pf_section *config, const GPtrArray *flow_shapers,
                          const pf_platform_file *platform, pf_error *err)
{
    if (config->is_sound && platform)
        note_unread(PF_VARIANT(config, pf_network_model), platform, err);
    if (!config->is_sound || !PF_VARIANT(config, pf_network_model)->has_only_fixed_links)
        return;
    g_autofree char *cause = g_strdup_printf("the network model %s knows only links of fixed "
                                             "bandwidth that stay up, and cannot honour this",
                                             config->variant->name);
    for (guint i = 0; i < flow_shapers->len; i++)
        pf_fail(err, "%s: %s; take it out, or choose another model",
                (const char *)flow_shapers->pdata[i], cause);
    for (guint i = 0; platform && i < platform->profiles->len; i++) {
        const pf_platform_profile *profile =
            &g_array_index(platform->profiles, pf_platform_profile, i);
        pf_fail(err, "%s: %s profile of \"%s\"; take it out, or choose another model",
                profile->where, cause, profile->element);
    }
}
