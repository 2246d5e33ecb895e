/* Named files that a grid starts with. */
#include "catalog/did.h"
#include "catalog/removal.h"
#include "catalog/rse.h"
#include "compute/site.h"
#include "workload/workload.h"

#include <math.h>

typedef struct file_config {
    pf_setting name;
    double bytes;
    double index;
} file_config;

typedef struct options {
    pf_sections files;
    pf_sections places;
    pf_settings fill;
} options;

static const pf_option file_options[] = {
    {PF_KEY(file_config, name, PF_OPT_TEXT), .required = true, .help = "Its name."},
    {PF_QUANTITY("size", file_config, bytes, PF_UNIT_BYTES), .required = true, .help = "Its size."},
    {PF_KEY(file_config, index, PF_OPT_QUANTITY), .max = UINT32_MAX,
     .help = "For the economic strategies: files of near indices have like contents. If left out, "
             "its place among all files made."},
    {0}};
static const pf_table file_table = {.options = file_options, .size = sizeof(file_config)};

static const pf_option place_options[] = {
    {.key = "one_of",
     .type = PF_OPT_TEXTS,
     .names = PF_NAMES_RSE,
     .required = true,
     .help = "A random one of these elements that has room gets the copy."},
    {0}};
static const pf_table place_table = {.options = place_options, .size = sizeof(pf_settings)};

static const pf_option option_rows[] = {
    {PF_KEY(options, files, PF_OPT_LIST), .table = &file_table, .required = true,
     .help = "The files."},
    {PF_KEY(options, places, PF_OPT_LIST), .table = &place_table, .required = true,
     .help = "Each gets a copy of every file that fits."},
    {PF_KEY(options, fill, PF_OPT_TEXTS), .names = PF_NAMES_RSE,
     .help = "Elements that then fill up with cached copies of random files."},
    {0}};

static void check(const pf_section *section, pf_error *err)
{
    const pf_sections *files = &((const options *)section->variant_values)->files;
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < files->count; i++) {
        const pf_setting *name = files->items[i].values;
        if (!g_hash_table_add(names, (char *)name->text))
            pf_fail(err, "%s: \"%s\" is listed twice; list it once", name->where, name->text);
    }
}

/* PF_NONE if it fits nowhere, or the name is taken. */
static pf_id add_file(const pf_workload *workload, const file_config *config, pf_random *random)
{
    const pf_sections *places = &((const options *)workload->options)->places;
    pf_catalog *catalog = workload->grid->catalog;
    if (pf_did_find(catalog, config->name.text))
        return PF_NONE;
    pf_id file = pf_file_add(catalog, config->name.text, llround(config->bytes));
    for (size_t i = 0; i < places->count; i++) {
        const pf_settings *rses = places->items[i].values;
        size_t first = rses->count ? pf_random_below(random, rses->count) : 0;
        for (size_t j = 0; j < rses->count; j++)
            if (pf_workload_put(
                    catalog, file,
                    pf_catalog_find_rse(catalog, rses->items[(first + j) % rses->count].text),
                    PF_FROM_UPLOAD))
                break;
    }
    if (!pf_file_at(catalog, file)->first_replica) {
        pf_file_remove(catalog, file);
        return PF_NONE;
    }
    if (!isnan(config->index))
        pf_compute_set_file_index(workload->services->compute, file, (uint32_t)config->index);
    return file;
}

static void fill(pf_catalog *catalog, const char *element, GArray *files, pf_random *random)
{
    for (guint left = files->len; left; left--) {
        pf_id *drawn = &PF_ID_AT(files, pf_random_below(random, left));
        pf_id file = *drawn;
        *drawn = PF_ID_AT(files, left - 1);
        PF_ID_AT(files, left - 1) = file;
        pf_workload_put(catalog, file, pf_catalog_find_rse(catalog, element), PF_FROM_CACHING);
    }
}

static double step(void *context, double now_s)
{
    const pf_workload *workload = context;
    const options *given = workload->options;
    if (now_s < workload->config->start_s)
        return workload->config->start_s;
    pf_random random = pf_workload_random(workload, "place");
    g_autoptr(GArray) files = pf_ids_new();
    for (size_t i = 0; i < given->files.count; i++) {
        pf_id file = add_file(workload, given->files.items[i].values, &random);
        if (file)
            pf_ids_add(files, file);
        else
            pf_ledger_note_rejected_file(workload->services->rucio->ledger);
    }
    for (size_t i = 0; i < given->fill.count; i++)
        fill(workload->grid->catalog, given->fill.items[i].text, files, &random);
    return INFINITY;
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    (void)err;
    pf_actor_spawn(workload->grid->engine, workload->identity, PF_ACTOR_WORKS, step, workload);
    return 0;
}

const pf_workload_type pf_listed_files_workload = {
    .table = {.name = "listed_files",
              .help = "Named files that appear on storage elements, all at its start.",
              .options = option_rows,
              .size = sizeof(options),
              .check = check},
    .open = open_workload};
