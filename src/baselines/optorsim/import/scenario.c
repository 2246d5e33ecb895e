/* From OptorSim's parameters, with the files that they name, to a scenario. */
#include "baselines/optorsim/import/import.h"
#include "baselines/optorsim/import/parameters.h"
#include "formats/importer.h"

#include <math.h>
#include <string.h>

/* By OptorSim's numbers. */
static const char *const schedulers[] = {"random", "shortest_queue", "access_cost",
                                         "queue_access_cost"};
static const char *const patterns[] = {"sequential", "random", "unitary_walk", "gaussian_walk",
                                       "zipf"};
static const char *const strategies[] = {"none", "lru", "lfu", "binomial", "zipf"};

enum { FIRST_ECONOMIC_STRATEGY = 4, HOURS = 24 };
enum { STEADY_USERS = 1, RANDOM_USERS, DAYTIME_USERS };

static void add_stores(cJSON *scenario, const pf_optor_grid *grid)
{
    for (guint i = 0; i < grid->count; i++) {
        for (guint j = 0; j < grid->sites[i].stores->len; j++) {
            cJSON *rse = pf_draft_item(scenario, "rses");
            cJSON_AddStringToObject(rse, "name", pf_optor_store_name(i, j).text);
            cJSON_AddStringToObject(rse, "host", pf_optor_site_name(i).text);
            pf_draft_add(rse, "capacity", 1e6 * g_array_index(grid->sites[i].stores, double, j),
                         PF_UNIT_BYTES);
        }
    }
}

static void add_sites(cJSON *scenario, const pf_optor_parameters *given, const pf_optor_grid *grid)
{
    int strategy = pf_optor_choice(given, "optimiser", NULL, G_N_ELEMENTS(strategies));
    bool is_parallel = pf_optor_choice(given, "computing.element", "1", 2) == 2;
    double max_queue = floor(pf_optor_number(given, "max.queue.size", "200", 1, 1e9));
    double history_s = pf_optor_number(given, "dt", "1000000", 0, 1e12) / 1000;
    double auction_s = pf_optor_flag(given, "auction.flag") && strategy >= FIRST_ECONOMIC_STRATEGY
                           ? pf_optor_number(given, "timeout", "500", 0, 1e9) / 1000
                           : 0;
    for (guint i = 0; i < grid->count; i++) {
        const pf_optor_site *own = &grid->sites[i];
        if (own->workers == 0)
            continue;
        cJSON *site = pf_draft_item(scenario, "sites");
        cJSON_AddStringToObject(site, "name", pf_optor_site_name(i).text);
        if (own->stores->len)
            cJSON_AddStringToObject(site, "rse", pf_optor_store_name(i, 0).text);
        else
            cJSON_AddStringToObject(site, "host", pf_optor_site_name(i).text);
        cJSON_AddNumberToObject(site, "slots", is_parallel ? own->workers : 1);
        pf_draft_add(site, "speed", own->power * (is_parallel ? 1 : own->workers), PF_UNIT_NONE);
        cJSON_AddNumberToObject(site, "max_queue", max_queue);
        if (auction_s > 0)
            pf_draft_add(site, "lookup_time", auction_s, PF_UNIT_SECONDS);
        cJSON *staging = pf_draft_object(site, "staging");
        cJSON_AddStringToObject(staging, "policy", "on_access");
        cJSON_AddStringToObject(staging, "strategy", strategies[strategy - 1]);
        pf_draft_add(staging, "history", history_s, PF_UNIT_SECONDS);
        cJSON_AddTrueToObject(staging, "duplicate_copies");
        /* An auction finds its replica by other code, which has no leak. */
        cJSON_AddBoolToObject(staging, "leak_pins", auction_s == 0);
    }
}

static void list_stores(cJSON *list, const pf_optor_grid *grid, guint first, guint end)
{
    for (guint i = first; i < end; i++)
        for (guint j = 0; j < grid->sites[i].stores->len; j++)
            cJSON_AddItemToArray(list, cJSON_CreateString(pf_optor_store_name(i, j).text));
}

static void add_places(cJSON *files, const pf_optor_parameters *given, const pf_optor_grid *grid)
{
    pf_setting setting = pf_optor_text(given, "initial.file.distribution", NULL);
    g_autoptr(GPtrArray) rows = pf_text_rows_split(setting.text, "", ", \t");
    const pf_text_row *sites = rows->len ? rows->pdata[0] : &(pf_text_row){0};
    for (guint i = 0; i < sites->count; i++) {
        bool is_random = g_ascii_strcasecmp(sites->fields[i], "random") == 0;
        int site =
            is_random ? 0 : pf_optor_site_number(grid, sites->fields[i], setting.where, given->err);
        if (site < 0)
            continue;
        cJSON *stores = pf_draft_list(pf_draft_item(files, "places"), "one_of");
        list_stores(stores, grid, (guint)site, is_random ? grid->count : (guint)site + 1);
        if (!stores->child)
            pf_fail(given->err, "%s: \"%s\" has no store for the files; name a site that has one",
                    setting.where, sites->fields[i]);
    }
    if (*setting.text && !sites->count)
        pf_fail(given->err, "%s: names no site; give their numbers, or random", setting.where);
    if (pf_optor_flag(given, "fill.all.sites"))
        list_stores(pf_draft_list(files, "fill"), grid, 0, grid->count);
}

static void add_arrivals(cJSON *jobs, const pf_optor_parameters *given, double hour)
{
    int users = pf_optor_choice(given, "users", "1", DAYTIME_USERS);
    double gap_s = pf_optor_number(given, "job.delay", NULL, 0, 1e12) / 1000;
    cJSON_AddNumberToObject(jobs, "count",
                            floor(pf_optor_number(given, "number.jobs", NULL, 0, 1e9)));
    if (users == DAYTIME_USERS) {
        for (int i = 0; i < HOURS; i++) {
            double rate = floor(100 * exp(-pow(((int)hour + i) % HOURS - 15, 2) / 15));
            cJSON_AddItemToArray(pf_draft_list(jobs, "per_hour"), cJSON_CreateNumber(rate));
        }
        return;
    }
    pf_draft_add(jobs, "start", gap_s, PF_UNIT_SECONDS);
    if (users == STEADY_USERS || gap_s == 0) {
        pf_draft_add(jobs, "interval", gap_s, PF_UNIT_SECONDS);
        return;
    }
    cJSON *interval = pf_draft_object(jobs, "interval");
    cJSON_AddStringToObject(interval, "distribution", "uniform");
    pf_draft_add(interval, "min", 0, PF_UNIT_SECONDS);
    pf_draft_add(interval, "max", 2 * gap_s, PF_UNIT_SECONDS);
}

static void add_policies(cJSON *jobs, const pf_optor_parameters *given)
{
    int scheduler = pf_optor_choice(given, "scheduler", NULL, G_N_ELEMENTS(schedulers));
    int pattern = pf_optor_choice(given, "access.pattern.generator", NULL, G_N_ELEMENTS(patterns));
    cJSON_AddStringToObject(jobs, "read", "in_turn");
    cJSON_AddStringToObject(pf_draft_object(jobs, "scheduler"), "policy",
                            schedulers[scheduler - 1]);
    if (scheduler == G_N_ELEMENTS(schedulers))
        cJSON_AddTrueToObject(pf_draft_object(jobs, "scheduler"), "optorsim_ties");
    cJSON_AddStringToObject(pf_draft_object(jobs, "access"), "pattern", patterns[pattern - 1]);
    if (pattern == G_N_ELEMENTS(patterns))
        cJSON_AddNumberToObject(pf_draft_object(jobs, "access"), "shape",
                                pf_optor_number(given, "shape", "0.85", 0.001, 100));
}

static cJSON *add_workload(cJSON *scenario, const char *name, const char *type)
{
    cJSON *workload = pf_draft_item(scenario, "workloads");
    cJSON_AddStringToObject(workload, "name", name);
    cJSON_AddStringToObject(workload, "type", type);
    return workload;
}

static void add_background(pf_draft *draft, const pf_optor_parameters *given,
                           const pf_optor_grid *grid, double hour)
{
    const pf_optor_background files = {pf_optor_path(given, "bandwidth.configuration.file"),
                                       pf_optor_path(given, "data.directory"),
                                       pf_optor_text(given, "default.background", "-").text, hour};
    if (files.matrix && files.folder)
        pf_optor_read_background(draft, &files, grid, given->err);
}

int pf_import_optorsim(pf_draft *draft, const char *path, const cJSON *changes, pf_error *err)
{
    size_t before = err->count;
    g_auto(pf_optor_parameters) given = {0};
    if (pf_optor_parameters_read(&given, draft, path, changes, err) < 0)
        return -1;
    const char *grid_path = pf_optor_path(&given, "grid.configuration.file");
    const char *jobs_path = pf_optor_path(&given, "job.configuration.file");
    g_autoptr(pf_optor_grid) grid = grid_path ? pf_optor_grid_read(draft, grid_path, err) : NULL;
    if (!grid || !jobs_path)
        return -1;
    grid->prefers_faster_links = pf_optor_flag(&given, "prefer.faster.links");
    draft->platform = pf_optor_platform(grid);
    pf_draft_start_scenario(draft, "optorsim",
                            "Imported from OptorSim, with its network and its oddities.");
    cJSON_AddStringToObject(pf_draft_object(draft->scenario, "network"), "model", "optorsim");
    add_stores(draft->scenario, grid);
    add_sites(draft->scenario, &given, grid);
    cJSON *files = add_workload(draft->scenario, "files", "listed_files");
    cJSON *jobs = add_workload(draft->scenario, "jobs", "jobs");
    double hour = pf_optor_number(&given, "time.of.day", "0", 0, HOURS);
    add_places(files, &given, grid);
    add_arrivals(jobs, &given, hour);
    add_policies(jobs, &given);
    pf_optor_read_jobs(draft, jobs_path, grid, files, jobs, err);
    if (pf_optor_flag(&given, "background.bandwidth"))
        add_background(draft, &given, grid, hour);
    pf_optor_note_unused(&given);
    return pf_error_since(err, before);
}

static bool recognises(const char *path, const char *text)
{
    (void)path;
    g_autoptr(GPtrArray) rows = pf_text_rows_split(text ? text : "", "", "=: \t");
    for (guint i = 0; i < rows->len; i++)
        if (g_str_has_suffix(((const pf_text_row *)rows->pdata[i])->fields[0],
                             ".configuration.file"))
            return true;
    return false;
}

static int convert(pf_draft *draft, const char *path, pf_error *err)
{
    return pf_import_optorsim(draft, path, NULL, err);
}

const pf_importer pf_optorsim_importer = {
    .table.name = "optorsim", .recognises = recognises, .convert = convert};
