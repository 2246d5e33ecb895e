#include "workload/jobs/job_kinds.h"

#include "base/options/conditions.h"

#include <math.h>

struct pf_job_kinds {
    pf_random random;
    double total_weight;
    size_t count;
    pf_job_kind items[];
};

const pf_table pf_job_input_table = {.selector = "from", .default_variant = "files"};

static const pf_option kind_options[] = {
    {PF_KEY(pf_job_kind_config, name, PF_OPT_TEXT), .required = true,
     .help = "Its jobs' rows have it as their workload."},
    {PF_KEY(pf_job_kind_config, weight, PF_OPT_QUANTITY), .positive = true, .fallback = "1",
     .help = "How often it is drawn, against the others."},
    {PF_KEY(pf_job_kind_config, sites, PF_OPT_TEXTS), .names = PF_NAMES_SITE,
     .help = "If this or one of the next is left out, it is the workload's."},
    {PF_KEY(pf_job_kind_config, inputs, PF_OPT_SECTION), .table = &pf_job_input_table,
     .help = "What each reads."},
    {PF_QUANTITY("time_per_file", pf_job_kind_config, per_file_s, PF_UNIT_SECONDS),
     .help = "That it computes for each input."},
    {PF_QUANTITY("rate", pf_job_kind_config, rate, PF_UNIT_RATE), .positive = true,
     .unlimited = true, .help = "At which it works through its inputs."},
    {0}};

const pf_table pf_job_kind_table = {.options = kind_options, .size = sizeof(pf_job_kind_config)};

static GPtrArray *list_sites(const pf_workload *workload, const pf_settings *names,
                             const pf_distribution *outputs, pf_error *err)
{
    const pf_compute *compute = workload->services->compute;
    GPtrArray *sites = g_ptr_array_new();
    for (size_t i = 0; i < (names->count ? names->count : compute->sites->len); i++) {
        pf_site *site = names->count ? pf_compute_find(compute, names->items[i].text)
                                     : compute->sites->pdata[i];
        if (site->is_node)
            continue;
        g_ptr_array_add(sites, site);
        if (!site->to_output && (outputs->law || outputs->constant >= 1))
            pf_fail(err,
                    "%s: the site %s has nowhere to write outputs; give it an \"output\" that its "
                    "workers can reach",
                    workload->where, site->config->name.text);
    }
    if (!sites->len)
        pf_fail(err, "%s: jobs need somewhere to run; add \"sites\" to the scenario",
                workload->where);
    return sites;
}

static pf_job_kind open_kind(const pf_workload *workload, const pf_job_kind_config *own,
                             const pf_job_kind_config *common, const pf_job_terms *terms,
                             pf_error *err)
{
    const pf_section *inputs = own->inputs.variant ? &own->inputs : &common->inputs;
    pf_job_kind kind = {.weight = own == common ? 1 : own->weight,
                        .choice = PF_VARIANT(inputs, pf_input_choice),
                        .terms = *terms};
    kind.terms.sites =
        list_sites(workload, own->sites.count ? &own->sites : &common->sites, terms->outputs, err);
    kind.terms.workload = own->name.text ? own->name.text : terms->workload;
    kind.terms.per_file_s = isnan(own->per_file_s) ? common->per_file_s : own->per_file_s;
    kind.terms.rate = isnan(own->rate) ? common->rate : own->rate;
    kind.terms.is_one_kind = kind.choice == &pf_listed_inputs;
    g_autofree char *purpose = g_strconcat("inputs", own->name.text, NULL);
    if (kind.choice)
        kind.chooser = kind.choice->open(workload->grid, inputs->variant_values,
                                         pf_workload_random(workload, purpose));
    return kind;
}

static void note_overridden(const pf_workload *workload, const pf_job_kind_config *common,
                            const pf_job_kinds *kinds, const pf_sections *configs, pf_error *err)
{
    static const char *const keys[] = {"sites", "inputs", "time_per_file", "rate"};
    bool is_idle[] = {common->sites.count > 0, common->inputs.variant != NULL,
                      common->per_file_s > 0, isfinite(common->rate)};
    pf_unused unused = {0};
    for (size_t i = 0; i < configs->count; i++) {
        const pf_job_kind_config *own = configs->items[i].values;
        const bool has_own[] = {own->sites.count > 0, own->inputs.variant != NULL,
                                !isnan(own->per_file_s), !isnan(own->rate)};
        for (size_t key = 0; key < G_N_ELEMENTS(keys); key++) {
            is_idle[key] = is_idle[key] && has_own[key];
            if (key >= 2 && has_own[key] && !kinds->items[i].choice)
                pf_unused_add(&unused, "that kind has no inputs", "%s.%s", configs->items[i].path,
                              keys[key]);
        }
    }
    for (size_t key = 0; configs->count && key < G_N_ELEMENTS(keys); key++)
        if (is_idle[key])
            pf_unused_add(&unused, "every kind has its own", "%s.%s", workload->path, keys[key]);
    pf_unused_note(&unused, err);
}

pf_job_kinds *pf_job_kinds_open(pf_workload *workload, const pf_job_kind_config *common,
                                const pf_sections *configs, const pf_job_terms *terms,
                                pf_error *err)
{
    size_t count = MAX(configs->count, 1);
    pf_job_kinds *kinds = g_malloc(sizeof *kinds + count * sizeof(pf_job_kind));
    *kinds = (pf_job_kinds){.random = pf_workload_random(workload, "kind"), .count = count};
    workload->missed = PF_OCCASION(PF_ON_SITE_CHOICE) | PF_OCCASION(PF_ON_JOB_READS);
    for (size_t i = 0; i < count; i++) {
        const pf_job_kind kind = open_kind(
            workload, configs->count ? configs->items[i].values : common, common, terms, err);
        kinds->items[i] = kind;
        kinds->total_weight += kind.weight;
        if (kind.terms.sites->len > 1)
            workload->missed &= ~PF_OCCASION(PF_ON_SITE_CHOICE);
        if (kind.choice)
            workload->missed &= ~PF_OCCASION(PF_ON_JOB_READS);
    }
    note_overridden(workload, common, kinds, configs, err);
    return kinds;
}

void pf_job_kinds_report(const pf_job_kinds *kinds, const char *where, pf_error *err)
{
    pf_unused unused = {0};
    for (size_t i = 0; kinds->count > 1 && i < kinds->count; i++)
        if (!kinds->items[i].was_drawn)
            pf_unused_add(&unused, "no job was drawn to be of it", "the kind %s",
                          kinds->items[i].terms.workload);
    pf_unused_note(&unused, err);
    for (size_t i = 0; i < kinds->count; i++)
        if (kinds->items[i].choice && kinds->items[i].choice->report)
            kinds->items[i].choice->report(kinds->items[i].chooser, where, err);
}

void pf_job_kinds_free(pf_job_kinds *kinds)
{
    for (size_t i = 0; i < kinds->count; i++) {
        if (kinds->items[i].choice)
            kinds->items[i].choice->close(kinds->items[i].chooser);
        g_ptr_array_unref(kinds->items[i].terms.sites);
    }
    g_free(kinds);
}

pf_job_kind *pf_job_kinds_draw(pf_job_kinds *kinds)
{
    double point = pf_random_uniform(&kinds->random) * kinds->total_weight;
    pf_job_kind *kind = kinds->items;
    for (; kind + 1 < kinds->items + kinds->count && point >= kind->weight; kind++)
        point -= kind->weight;
    kind->was_drawn = true;
    return kind;
}
