/* Copies from one storage element to another, of files outside the catalogue. */
#include "workload/arrivals.h"

#include <math.h>
#include <string.h>

typedef struct options {
    pf_arrivals_config arrivals;
    pf_setting source;
    pf_setting destination;
    pf_distribution size;
    pf_distribution batch;
    pf_distribution max_rate;
    bool keep;
    pf_setting activity;
    pf_setting vo;
    int64_t priority;
} options;

typedef struct generator {
    pf_client client;
    pf_workload *workload;
    const options *options;
    pf_pair *pair;
    pf_arrivals arrivals;
    pf_random sizes;
    pf_random rates;
} generator;

static const pf_option option_rows[] = {
    {PF_KEY(options, source, PF_OPT_TEXT), .names = PF_NAMES_RSE, .required = true,
     .help = "The storage element that holds the files."},
    {PF_KEY(options, destination, PF_OPT_TEXT), .names = PF_NAMES_RSE, .required = true,
     .help = "The one that gets them."},
    PF_ARRIVAL_KEYS("files"),
    PF_BATCH_KEY(options, "Files"),
    {PF_KEY(options, size, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_BYTES, .required = true,
     .help = "Of each file."},
    {PF_KEY(options, max_rate, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_RATE, .shapes_flows = true,
     .positive = true, .unlimited = true, .fallback = "unlimited",
     .help = "A cap on each transfer."},
    {PF_KEY(options, keep, PF_OPT_FLAG), .fallback = "true",
     .help = "If false, each copy is deleted when it has arrived."},
    {PF_KEY(options, activity, PF_OPT_TEXT),
     .help = "Labels its rows, and decides their share under FTS."},
    {PF_KEY(options, vo, PF_OPT_TEXT), .needs = "/fts",
     .help = "The virtual organisation, for FTS's shares."},
    {PF_KEY(options, priority, PF_OPT_COUNT), .positive = true, .max = 5, .fallback = "3",
     .needs = "/fts", .help = "FTS serves the highest first."},
    {0}};

static void check(const pf_section *section, pf_error *err)
{
    const options *given = section->variant_values;
    if (strcmp(given->source.text, given->destination.text) == 0)
        pf_fail(err, "%s: \"%s\" is the source too; name another storage element",
                given->destination.where, given->source.text);
}

static void describe(pf_client *client, pf_transfer *transfer)
{
    generator *self = PF_CONTAINER(client, generator, client);
    transfer->bytes = llround(pf_distribution_draw(&self->options->size, &self->sizes));
    transfer->rate_cap = pf_distribution_draw(&self->options->max_rate, &self->rates);
}

static void ended(pf_client *client, const pf_transfer *transfer, pf_outcome outcome)
{
    pf_workload_count(PF_CONTAINER(client, generator, client)->workload, transfer, outcome);
}

static double step(void *context, double now_s)
{
    generator *self = context;
    const options *given = self->options;
    int64_t count = pf_arrivals_take(&self->arrivals, now_s, INT64_MAX);
    if (count)
        pf_manager_submit(
            self->workload->grid->manager,
            &(pf_transfer){.client = &self->client,
                           .pair = self->pair,
                           .count = count,
                           .traffic = {given->vo.text, given->activity.text, (int)given->priority},
                           .is_scratch = !given->keep});
    return self->arrivals.next_s;
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const options *given = workload->options;
    const pf_grid *grid = workload->grid;
    generator *self = workload->state = g_new(generator, 1);
    *self = (generator){.client = {describe, ended},
                        .workload = workload,
                        .options = given,
                        .pair = pf_manager_require_pair(
                            grid->manager, pf_storages_find(grid->storages, given->source.text),
                            pf_storages_find(grid->storages, given->destination.text),
                            workload->where, err),
                        .sizes = pf_workload_random(workload, "size"),
                        .rates = pf_workload_random(workload, "rate")};
    workload->expected_transfers = pf_arrivals_open(&self->arrivals, workload, &given->batch, err);
    pf_actor_spawn(grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    return self->pair && workload->expected_transfers >= 0 ? 0 : -1;
}

const pf_workload_type pf_transfers_workload = {
    .table = {.name = "transfers",
              .help = "Copies files from one storage element to another, without rules.",
              .options = option_rows,
              .size = sizeof(options),
              .check = check},
    .open = open_workload};
