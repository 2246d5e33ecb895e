#include "workload/jobs/job_policies.h"
#include "workload/reads/coverage.h"
#include "workload/reads/file_pool.h"

#include "catalog/rse.h"

typedef struct options {
    pf_pool_terms pool;
    pf_setting rse;
    pf_distribution count;
} options;

typedef struct chooser {
    const options *options;
    pf_file_pool *pool;
    pf_random counts;
    const pf_catalog *catalog;
    pf_coverage coverage;
} chooser;

static const char *const weighings[] = {"files", "classes", NULL};

static const pf_option option_rows[] = {
    {PF_KEY(options, rse, PF_OPT_TEXT), .names = PF_NAMES_RSE, .required = true,
     .help = "The element whose files they are."},
    {PF_KEY(options, count, PF_OPT_DISTRIBUTION), .max = PF_MOST_INPUTS, .fallback = "1",
     .occasion = PF_ON_JOB_READS,
     .help = "For each job, rounded down. Each is drawn anew, so some files may be read twice and "
             "others never."},
    {PF_KEY(pf_pool_terms, popularity, PF_OPT_DISTRIBUTION), .max = UINT16_MAX, .fallback = "1",
     .help = "Drawn once for each file, and rounded down. A file of 0 is never read."},
    {.key = "weigh",
     .offset = offsetof(pf_pool_terms, weighing),
     .type = PF_OPT_CHOICE,
     .choices = weighings,
     .fallback = "files",
     .help = "What is drawn in proportion to popularity: a file, or the class of all "
             "files that have it, however few."},
    {PF_QUANTITY("half_life", pf_pool_terms, half_life_s, PF_UNIT_SECONDS), .positive = true,
     .unlimited = true, .fallback = "unlimited", .help = "In which a file's popularity halves."},
    {0}};

static void *open_choice(const pf_grid *grid, const void *settings, pf_random random)
{
    const options *given = settings;
    chooser *self = g_new(chooser, 1);
    *self =
        (chooser){.options = given, .catalog = grid->catalog, .counts = {pf_random_bits(&random)}};
    self->pool =
        pf_file_pool_new(grid->catalog, pf_catalog_find_rse(grid->catalog, given->rse.text)->id,
                         &given->pool, random);
    return self;
}

static void close_choice(void *state)
{
    pf_file_pool_free(((chooser *)state)->pool);
    pf_coverage_clear(&((chooser *)state)->coverage);
    g_free(state);
}

static bool is_leaving(const void *context, pf_id file)
{
    const pf_site *site = context;
    return site && site->staging->is_leaving &&
           site->staging->is_leaving(site->staging_state, file);
}

static bool choose(void *state, const pf_site *site, GArray *inputs)
{
    chooser *self = state;
    for (int64_t left = (int64_t)pf_distribution_draw(&self->options->count, &self->counts); left;
         left--) {
        pf_id replica = pf_file_pool_draw(self->pool, is_leaving, site, &(bool){false});
        if (!replica)
            return false;
        pf_ids_add(inputs, replica);
        pf_coverage_add(&self->coverage, self->catalog,
                        pf_replica_at(self->catalog, replica)->file);
    }
    return true;
}

static void report(const void *state, const char *where, pf_error *err)
{
    const chooser *self = state;
    pf_coverage_report(&self->coverage, pf_file_pool_offered(self->pool), where, err);
}

const pf_input_choice pf_file_inputs = {{.name = "files",
                                         .help = "Random files of one storage element.",
                                         .options = option_rows,
                                         .size = sizeof(options)},
                                        open_choice,
                                        close_choice,
                                        choose,
                                        report};
