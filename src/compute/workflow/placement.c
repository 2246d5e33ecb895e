#include "compute/workflow/placement.h"

#include "base/options/conditions.h"

enum { BROADCAST_REPLICAS = 4, LEAST_TO_GATHER = 3 };

static const pf_file_rule *rule_for(const pf_cluster_storage *storage, const char *name)
{
    for (size_t i = 0; i < storage->files.count; i++) {
        const pf_file_rule *rule = storage->files.items[i].values;
        if (g_pattern_match_simple(rule->match.text, name))
            return rule;
    }
    return &storage->common;
}

void pf_file_placer_note_doubts(const pf_file_placer *placer, const char *path, pf_error *err)
{
    const pf_cluster_storage *storage = &placer->setup->storage;
    const pf_graph *graph = placer->setup->graph;
    g_autoptr(GHashTable) used = g_hash_table_new(NULL, NULL);
    bool is_striped = false;
    for (pf_id id = 1; id <= graph->files->len; id++) {
        const pf_file_rule *rule = rule_for(storage, pf_task_file_at(graph, id)->name);
        g_hash_table_add(used, (void *)rule);
        is_striped = is_striped ||
                     (rule->placement != PF_PLACE_LOCAL && rule->placement != PF_PLACE_COLLOCATE);
    }
    pf_unused unused = {0};
    for (size_t i = 0; i < storage->files.count; i++)
        if (!g_hash_table_contains(used, storage->files.items[i].values))
            pf_unused_add(&unused, "it matches no file that an earlier entry has left", "%s",
                          storage->files.items[i].path);
    if (storage->common.placement != PF_PLACE_ROUND_ROBIN &&
        !g_hash_table_contains(used, &storage->common))
        pf_unused_add(&unused, "every file matches an entry of \"files\"", "%s.placement", path);
    if (storage->common.stripe_width && !is_striped)
        pf_unused_add(&unused, "no file is striped", "%s.stripe_width", path);
    pf_unused_note(&unused, err);
}

/* A file that several read stays striped: replicas cost its writer what they save its readers. */
static int placement_by_pattern(const pf_graph *graph, const pf_task_file *file)
{
    if (file->readers > 1)
        return PF_PLACE_ROUND_ROBIN;
    return file->reader && pf_task_at(graph, file->reader)->parents->len >= LEAST_TO_GATHER
               ? PF_PLACE_COLLOCATE
               : PF_PLACE_LOCAL;
}

const char *pf_file_placer_name_of(void *placer, size_t file)
{
    return pf_task_file_at(((const pf_file_placer *)placer)->setup->graph, (pf_id)file)->name;
}

GArray *pf_file_placer_lay_out(void *placer, const pf_striped_access *access)
{
    pf_file_placer *self = placer;
    pf_dealer *dealer = &self->dealer;
    const pf_cluster_storage *storage = &self->setup->storage;
    const pf_task_file *file = pf_task_file_at(self->setup->graph, (pf_id)access->file);
    const pf_file_rule *rule = rule_for(storage, file->name);
    int placement = rule->placement == PF_PLACE_BY_PATTERN
                        ? placement_by_pattern(self->setup->graph, file)
                        : rule->placement;
    int64_t wanted = rule->replicas                    ? rule->replicas
                     : placement == PF_PLACE_BROADCAST ? BROADCAST_REPLICAS
                                                       : storage->common.replicas;
    guint replicas = (guint)CLAMP(wanted, 1, dealer->members->len);
    if (placement == PF_PLACE_COLLOCATE) {
        uint32_t *home = &self->homes[file->reader];
        *home = *home ? *home : pf_dealer_take_turns(dealer, 1) + 1;
        return pf_dealer_deal(dealer, file->bytes, *home - 1, 1, replicas);
    }
    if (placement == PF_PLACE_LOCAL) {
        bool has_writer = access->direction == PF_WRITE && !storage->nodes;
        guint first = has_writer ? access->client_number : pf_dealer_take_turns(dealer, 1);
        return pf_dealer_deal(dealer, file->bytes, first, 1, replicas);
    }
    int64_t width = rule->stripe_width ? rule->stripe_width : storage->common.stripe_width;
    return pf_dealer_stripe(dealer, file->bytes, (guint)width, replicas);
}
