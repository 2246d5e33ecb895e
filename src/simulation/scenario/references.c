#include "simulation/scenario/references.h"

#include "base/text.h"
#include "catalog/expression.h"
#include "catalog/rse.h"
#include "storage/storages.h"
#include "storage/tape/tape.h"

/* The struct of each item starts with its name, which may be absent. */
static const pf_setting *name_of(const pf_section *item)
{
    const pf_setting *name = item->values;
    return name && name->text ? name : NULL;
}

static pf_names *list_names(const pf_sections *items, pf_error *err)
{
    pf_names *names = pf_names_new();
    for (size_t i = 0; i < items->count; i++) {
        const pf_setting *name = name_of(&items->items[i]);
        if (name && pf_names_find(names, name->text))
            pf_fail(err, "%s: the name \"%s\" is used twice; rename one", name->where, name->text);
        else if (name)
            pf_names_add(names, name->text);
    }
    return names;
}

static void require(const pf_names *names, const char *what, const pf_setting *name, pf_error *err)
{
    if (pf_names_find(names, name->text))
        return;
    pf_suggestion suggestion = {.wanted = name->text};
    for (pf_id id = 1; id <= pf_names_count(names) && err->count < PF_ERROR_MAX_KEPT; id++)
        pf_suggestion_offer(&suggestion, pf_names_text(names, id));
    pf_fail(err, "%s: %s \"%s\"; %s", name->where, what, name->text,
            pf_suggestion_advice(&suggestion));
}

/* Names and attributes only: enough for expressions, and there even if an element has faults. */
static pf_catalog *sketch_rses(const pf_sections *rses)
{
    static const double start_s = 0;
    pf_catalog *catalog = pf_catalog_new(&start_s, 0);
    for (size_t i = 0; i < rses->count; i++) {
        const pf_section *item = &rses->items[i];
        pf_rse *rse = name_of(item)
                          ? pf_catalog_add_rse(catalog, name_of(item)->text,
                                               &((const pf_rse_config *)item->values)->attributes)
                          : NULL;
        if (rse && item->variant == &pf_tape_storage.table)
            rse->is_tape = true;
    }
    pf_catalog_list_rses(catalog);
    return catalog;
}

static pf_names *list_tapes(const pf_sections *rses)
{
    pf_names *names = pf_names_new();
    for (size_t i = 0; i < rses->count; i++)
        if (name_of(&rses->items[i]) && rses->items[i].variant == &pf_tape_storage.table)
            pf_names_add(names, name_of(&rses->items[i])->text);
    return names;
}

void pf_references_check(const pf_document *document, const pf_scenario *scenario,
                         const pf_platform *platform, pf_error *err)
{
    pf_names *rses = list_names(pf_scenario_list(scenario, "rses"), err);
    pf_names *sites = list_names(pf_scenario_list(scenario, "sites"), err);
    pf_names *tapes = list_tapes(pf_scenario_list(scenario, "rses"));
    pf_names *accounts = list_names(pf_scenario_list(scenario, "accounts"), err);
    pf_names_add(accounts, "root");
    pf_names_free(list_names(pf_scenario_list(scenario, "workloads"), err));
    pf_names_free(list_names(pf_scenario_list(scenario, "subscriptions"), err));
    g_autoptr(pf_catalog) sketch = sketch_rses(pf_scenario_list(scenario, "rses"));
    g_autoptr(GPtrArray) links = g_ptr_array_new();
    for (size_t i = 0; i < document->references->len; i++) {
        const pf_reference *reference = &g_array_index(document->references, pf_reference, i);
        if (reference->referent == PF_NAMES_RSE)
            require(rses, "\"rses\" has no storage element", &reference->name, err);
        else if (reference->referent == PF_NAMES_TAPE)
            require(tapes, "\"rses\" has no element of the type \"tape\" named", &reference->name,
                    err);
        else if (reference->referent == PF_NAMES_SITE)
            require(sites, "\"sites\" has no site", &reference->name, err);
        else if (reference->referent == PF_NAMES_ACCOUNT)
            require(accounts, "\"accounts\" has no account", &reference->name, err);
        else if (reference->referent == PF_NAMES_RSES)
            pf_expression_require(sketch, &reference->name, err);
        else if (reference->referent == PF_NAMES_HOST && platform)
            pf_platform_require_host(platform, &reference->name, err);
        else if (reference->referent == PF_NAMES_LINK && platform)
            pf_platform_require_link(platform, &reference->name, links, err);
    }
    pf_names_free(rses);
    pf_names_free(tapes);
    pf_names_free(sites);
    pf_names_free(accounts);
}
