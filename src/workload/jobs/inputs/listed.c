#include "catalog/did.h"
#include "catalog/replica.h"
#include "workload/jobs/job_policies.h"

typedef struct options {
    pf_settings files;
    double fraction;
} options;

typedef struct chooser {
    const options *options;
    const pf_catalog *catalog;
    pf_random random;
} chooser;

static const pf_option option_rows[] = {
    {PF_KEY(options, files, PF_OPT_TEXTS), .required = true, .help = "Their names, in order."},
    {PF_KEY(options, fraction, PF_OPT_QUANTITY), .positive = true, .max = 1, .fallback = "1",
     .help = "Below 1, each job takes that share, from a random file on and round the end."},
    {0}};

static void *open_choice(const pf_grid *grid, const void *given, pf_random random)
{
    return g_memdup2(&(chooser){given, grid->catalog, random}, sizeof(chooser));
}

/* The job pins it, so a cached copy would never be evicted. */
static pf_id original_of(const pf_catalog *catalog, pf_id file)
{
    PF_EACH_REPLICA (id, catalog, file) {
        const pf_replica *replica = pf_replica_at(catalog, id);
        if (replica->state == PF_REPLICA_AVAILABLE && replica->origin != PF_FROM_CACHING)
            return id;
    }
    return pf_file_any_copy(catalog, file);
}

static bool choose(void *state, const pf_site *site, GArray *inputs)
{
    (void)site;
    chooser *self = state;
    const pf_settings *names = &self->options->files;
    size_t count = MAX((size_t)((double)names->count * self->options->fraction + 1e-9), 1);
    size_t first = count < names->count ? pf_random_below(&self->random, names->count) : 0;
    for (size_t i = 0; names->count && i < count; i++) {
        pf_did file = pf_did_find(self->catalog, names->items[(first + i) % names->count].text);
        pf_id replica = file && pf_did_is_file(file) ? original_of(self->catalog, file) : PF_NONE;
        if (!replica)
            return false;
        pf_ids_add(inputs, replica);
    }
    return true;
}

const pf_input_choice pf_listed_inputs = {
    {.name = "listed", .help = "Named files.", .options = option_rows, .size = sizeof(options)},
    open_choice,
    g_free,
    choose,
    NULL};
