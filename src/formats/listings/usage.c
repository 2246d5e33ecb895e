/* An element's capacity and use, from the figures that Rucio keeps for several sources. */
#include "formats/listings/inventory.h"

#include <math.h>

/* These count a part of the data, or hold a limit. */
static const char *const partial_sources[] = {"expired", "obsolete", "unavailable",
                                              "min_free_space", NULL};

/* As the reaper chooses: the source that an attribute names, or else the storage's own. Failing
 * those, the largest that can tell. */
static const pf_listed_usage *choose(const pf_listed_rse *rse, const char *attribute, bool is_total)
{
    const char *named = cJSON_GetStringValue(cJSON_GetObjectItem(rse->attributes, attribute));
    const pf_listed_usage *best = NULL;
    int best_rank = 0;
    for (guint i = 0; i < rse->usages->len; i++) {
        const pf_listed_usage *own = &g_array_index(rse->usages, pf_listed_usage, i);
        int rank = g_str_equal(own->source, "storage") ? 2 : 1;
        if (g_strcmp0(own->source, named) == 0)
            rank = 3;
        else if (g_strv_contains(partial_sources, own->source) || (is_total && !own->has_free))
            continue;
        if (!best || rank > best_rank ||
            (rank == best_rank && (is_total ? own->total_bytes > best->total_bytes
                                            : own->used_bytes > best->used_bytes))) {
            best = own;
            best_rank = rank;
        }
    }
    return best;
}

void pf_inventory_settle_usage(const pf_inventory *inventory, pf_id id)
{
    pf_listed_rse *rse = pf_inventory_rse(inventory, id);
    const pf_listed_usage *total = choose(rse, "source_for_total_space", true);
    const pf_listed_usage *used = choose(rse, "source_for_used_space", false);
    if (total)
        rse->capacity_bytes =
            fmax(rse->capacity_bytes, fmax(total->total_bytes, total->used_bytes));
    if (used)
        rse->used_bytes = fmax(rse->used_bytes, used->used_bytes);
    if (rse->usages->len > 1)
        pf_draft_assume(inventory->draft,
                        "Of an element's usage by source, that which Rucio's reaper would read "
                        "holds, or else the largest.",
                        pf_names_text(inventory->rse_names, id));
}
