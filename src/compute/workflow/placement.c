#include "compute/workflow/placement.h"

#include "base/options/conditions.h"

#include <math.h>

enum { BROADCAST_REPLICAS = 4, LEAST_TO_GATHER = 3 };

struct pf_file_placer {
    const pf_workflow_setup *setup;
    uint32_t services;
    uint32_t turn;
    pf_file_layout *layouts; /* by file */
    uint32_t *homes;         /* by task: the service that gathers its inputs, from 1 */
};

pf_file_placer *pf_file_placer_new(const pf_workflow_setup *setup)
{
    pf_file_placer *placer = g_new(pf_file_placer, 1);
    *placer = (pf_file_placer){
        setup, setup->store.nodes ? (uint32_t)setup->store.nodes : setup->cores->len, 0,
        g_new0(pf_file_layout, setup->graph->files->len + 1),
        g_new0(uint32_t, setup->graph->tasks->len + 1)};
    return placer;
}

void pf_file_placer_free(pf_file_placer *placer)
{
    if (!placer)
        return;
    g_free(placer->layouts);
    g_free(placer->homes);
    g_free(placer);
}

static const pf_file_rule *rule_for(const pf_store_config *store, const char *name)
{
    for (size_t i = 0; i < store->files.count; i++) {
        const pf_file_rule *rule = store->files.items[i].values;
        if (g_pattern_match_simple(rule->match.text, name))
            return rule;
    }
    return &store->common;
}

void pf_file_placer_note_doubts(const pf_file_placer *placer, const char *path, pf_error *err)
{
    const pf_store_config *store = &placer->setup->store;
    const pf_graph *graph = placer->setup->graph;
    g_autoptr(GHashTable) used = g_hash_table_new(NULL, NULL);
    bool is_striped = false;
    for (pf_id id = 1; id <= graph->files->len; id++) {
        const pf_file_rule *rule = rule_for(store, pf_task_file_at(graph, id)->name);
        g_hash_table_add(used, (void *)rule);
        is_striped = is_striped ||
                     (rule->placement != PF_PLACE_LOCAL && rule->placement != PF_PLACE_COLLOCATE);
    }
    pf_unused unused = {0};
    for (size_t i = 0; i < store->files.count; i++)
        if (!g_hash_table_contains(used, store->files.items[i].values))
            pf_unused_add(&unused, "it matches no file that an earlier entry has left", "%s",
                          store->files.items[i].path);
    if (store->common.placement != PF_PLACE_ROUND_ROBIN &&
        !g_hash_table_contains(used, &store->common))
        pf_unused_add(&unused, "every file matches an entry of \"files\"", "%s.placement", path);
    if (store->common.stripe_width && !is_striped)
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

static uint32_t take_turns(pf_file_placer *placer, uint32_t count)
{
    uint32_t first = placer->turn;
    placer->turn = (first + count) % placer->services;
    return first;
}

pf_file_layout pf_file_placer_find(pf_file_placer *placer, pf_id id, guint writer)
{
    pf_file_layout *layout = &placer->layouts[id];
    if (layout->width)
        return *layout;
    const pf_store_config *store = &placer->setup->store;
    const pf_task_file *file = pf_task_file_at(placer->setup->graph, id);
    const pf_file_rule *rule = rule_for(store, file->name);
    int placement = rule->placement == PF_PLACE_BY_PATTERN
                        ? placement_by_pattern(placer->setup->graph, file)
                        : rule->placement;
    int64_t replicas = rule->replicas                    ? rule->replicas
                       : placement == PF_PLACE_BROADCAST ? BROADCAST_REPLICAS
                                                         : store->common.replicas;
    int64_t width = rule->stripe_width ? rule->stripe_width : store->common.stripe_width;
    *layout =
        (pf_file_layout){.width = 1, .replicas = (uint32_t)CLAMP(replicas, 1, placer->services)};
    if (placement == PF_PLACE_COLLOCATE) {
        uint32_t *home = &placer->homes[file->reader];
        *home = *home ? *home : take_turns(placer, 1) + 1;
        layout->first = *home - 1;
    } else if (placement == PF_PLACE_LOCAL) {
        layout->first = writer != PF_NO_WRITER && !store->nodes ? writer : take_turns(placer, 1);
    } else {
        double chunks = fmax(ceil(file->bytes / store->chunk_bytes), 1);
        layout->width = (uint32_t)fmin(chunks, width ? (double)width : placer->services);
        /* A file on all services would otherwise leave every next one to start at the same. */
        layout->first = take_turns(placer, layout->width == placer->services ? 1 : layout->width);
    }
    return *layout;
}
