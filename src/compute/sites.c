#include "compute/staging.h"

#include <math.h>
#include <string.h>

const pf_table pf_staging_table = {
    .selector = "policy", .default_variant = "direct", .shorthand = "policy"};

static const pf_option site_options[] = {
    {PF_KEY(pf_site_config, name, PF_OPT_TEXT), .required = true, .help = "The site's name."},
    {PF_KEY(pf_site_config, rse, PF_OPT_TEXT), .names = PF_NAMES_RSE,
     .help = "Its own storage element."},
    {PF_KEY(pf_site_config, host, PF_OPT_TEXT), .names = PF_NAMES_HOST,
     .help = "Where its workers are. If left out, on that element's host."},
    {PF_KEY(pf_site_config, slots, PF_OPT_COUNT), .positive = true, .unlimited = true,
     .fallback = "unlimited",
     .help = "Jobs that run at once. A job holds its slot while it reads and writes too."},
    {PF_KEY(pf_site_config, speed, PF_OPT_QUANTITY), .positive = true, .fallback = "1",
     .help = "Divides the time that its jobs compute."},
    {PF_KEY(pf_site_config, max_queue, PF_OPT_COUNT), .positive = true, .unlimited = true,
     .fallback = "unlimited",
     .help = "With this many jobs that have no slot yet, it gets no more."},
    {PF_KEY(pf_site_config, staging, PF_OPT_SECTION), .table = &pf_staging_table, .fallback = "{}",
     .occasion = PF_ON_JOB_READS,
     .help = "How jobs get their inputs: a policy's name, or an object."},
    {PF_SOURCE_KEY(pf_site_config, source_selection),
     .help =
         "Which replica a job reads if the site has none: a policy's name, or an object. If left "
         "out, cheapest under the staging on_access, and otherwise rucio.source_selection."},
    {PF_QUANTITY("lookup_time", pf_site_config, lookup_s, PF_UNIT_SECONDS), .fallback = "0s",
     .occasion = PF_ON_JOB_READS, .help = "That a job waits before each read, to find a replica."},
    {PF_KEY(pf_site_config, output, PF_OPT_TEXT), .names = PF_NAMES_RSE, .occasion = PF_ON_OUTPUTS,
     .help = "Gets its jobs' outputs. If left out, its own element does."},
    {PF_KEY(pf_site_config, region, PF_OPT_TEXT),
     .help = "The cloud region that its workers are in. Their time is then billed at the price "
             "compute/REGION."},
    {0}};

static void check_site(const pf_section *section, pf_error *err)
{
    const pf_site_config *config = section->values;
    if (!config->rse.text &&
        (!config->host.text || PF_VARIANT(&config->staging, pf_staging)->needs_storage))
        pf_fail(err,
                "%s: \"rse\" is missing; only a site that has a \"host\" and reads directly can do "
                "without",
                section->where);
}

const pf_table pf_site_table = {
    .options = site_options, .size = sizeof(pf_site_config), .check = check_site};

static void free_site(void *memory)
{
    pf_site *site = memory;
    if (site->staging_state)
        site->staging->close(site->staging_state);
    GQueue *const lists[] = {&site->waiting, &site->queued, &site->running};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        while (lists[i]->head)
            pf_job_free(g_queue_pop_head_link(lists[i])->data);
    g_free(site);
}

static void on_outage(void *context)
{
    pf_site *site = context;
    pf_compute *compute = site->compute;
    site->has_crashed = site->has_crashed || (site->running.head && pf_site_is_down(site));
    if (!site->has_news)
        g_queue_push_tail(&compute->troubled, site);
    site->has_news = true;
    pf_actor_wake(compute->actor);
}

static void open_site(pf_site *site, const char *where, pf_error *err)
{
    const pf_grid *grid = site->grid;
    const pf_site_config *config = site->config;
    site->storage = config->rse.text ? pf_storages_find(grid->storages, config->rse.text) : NULL;
    const pf_host *host = site->storage && !config->host.text
                              ? site->storage->host
                              : pf_platform_find_host(grid->platform, config->host.text);
    g_autofree char *name = g_strconcat("workers@", config->name.text, NULL);
    site->workers = pf_storages_add_sink(grid->storages, &(pf_setting){name, where}, host, err);
    if (!site->workers)
        return;
    pf_resource_watch(host->resource, on_outage, site);
    site->chooser = pf_chooser_new(grid, &config->source_selection, site->staging->source_policy,
                                   pf_random_stream(grid->seed, config->name.text, "sources"), err);
    site->workers->region = config->region;
    site->workers->payer = config->name.text;
    if (config->region.text)
        site->meter = pf_billing_meter(grid->billing, config->name.text, PF_CHARGE_COMPUTE,
                                       "compute", &config->region, NULL, err);
    if (site->storage) {
        /* For the price of what they read from the cloud. */
        site->workers->rse->attributes = site->storage->rse->attributes;
        pf_manager_require_pair(grid->manager, site->storage, site->workers, where, err);
    }
    if (config->output.text)
        site->to_output = pf_manager_require_pair(
            grid->manager, site->workers, pf_storages_find(grid->storages, config->output.text),
            where, err);
    else if (site->storage)
        site->to_output = pf_manager_pair(grid->manager, site->workers, site->storage);
    if (site->staging->open)
        site->staging_state = site->staging->open(site, config->staging.variant_values, err);
}

pf_site *pf_compute_add(pf_compute *compute, const pf_site_config *config, const char *where,
                        pf_error *err)
{
    const pf_staging *staging = PF_VARIANT(&config->staging, pf_staging);
    if (!compute->actor)
        compute->actor =
            pf_actor_spawn(compute->grid->engine, "jobs", PF_ACTOR_WORKS, pf_jobs_step, compute);
    pf_site *site = g_new(pf_site, 1);
    *site = (pf_site){.grid = compute->grid,
                      .compute = compute,
                      .config = config,
                      .staging = staging ? staging : &pf_direct_staging,
                      .is_node = !staging,
                      .missed = PF_OCCASION(PF_ON_OUTPUTS)};
    g_ptr_array_add(compute->sites, site);
    if (config->host.text || config->rse.text)
        open_site(site, where, err);
    return site;
}

pf_compute *pf_compute_new(const pf_grid *grid)
{
    pf_compute *compute = g_new(pf_compute, 1);
    *compute = (pf_compute){.grid = grid,
                            .sites = g_ptr_array_new_with_free_func(free_site),
                            .watchers = pf_watchers_new(),
                            .copies = g_hash_table_new(g_int64_hash, g_int64_equal),
                            .file_indices = g_hash_table_new(NULL, NULL),
                            .failures = g_array_new(FALSE, FALSE, sizeof(pf_job_failure))};
    return compute;
}

void pf_compute_free(pf_compute *compute)
{
    g_ptr_array_unref(compute->sites);
    g_hash_table_unref(compute->file_indices);
    g_hash_table_unref(compute->copies);
    g_array_unref(compute->failures);
    g_array_unref(compute->watchers);
    g_queue_clear(&compute->troubled);
    pf_heap_clear(&compute->alarms);
    g_free(compute);
}

pf_site *pf_compute_find(const pf_compute *compute, const char *name)
{
    for (guint i = 0; i < compute->sites->len; i++)
        if (strcmp(((pf_site *)compute->sites->pdata[i])->config->name.text, name) == 0)
            return compute->sites->pdata[i];
    return NULL;
}

void pf_site_account(pf_site *site)
{
    double span_s = pf_engine_now(site->grid->engine) - site->accounted_s;
    site->accounted_s = pf_engine_now(site->grid->engine);
    site->tally.busy_slot_s += span_s * (double)site->busy_slots;
    site->computing_s += site->computing ? span_s : 0;
    site->tally.slot_s +=
        site->config->slots == INT64_MAX ? NAN : span_s * (double)site->config->slots;
}

static void *serial_of(const pf_compute *compute, pf_id file)
{
    return GUINT_TO_POINTER(pf_file_at(compute->grid->catalog, file)->serial);
}

void pf_compute_set_file_index(pf_compute *compute, pf_id file, uint32_t index)
{
    g_hash_table_insert(compute->file_indices, serial_of(compute, file), GUINT_TO_POINTER(index));
}

uint32_t pf_compute_file_index(const pf_compute *compute, pf_id file)
{
    void *index = NULL;
    if (!g_hash_table_lookup_extended(compute->file_indices, serial_of(compute, file), NULL,
                                      &index))
        index = serial_of(compute, file);
    return GPOINTER_TO_UINT(index);
}
