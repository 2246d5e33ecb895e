/* Copies of new files from one storage element to another. */
#include "base/distribution.h"
#include "base/heap.h"
#include "workload/workload.h"

#include <math.h>
#include <string.h>

#define MOST_TRANSFERS 1e9

typedef struct options {
    pf_setting source;
    pf_setting destination;
    int64_t count;
    pf_distribution size;
    pf_distribution interval;
    int64_t batch;
    pf_distribution max_rate;
    bool keep;
} options;

typedef struct generator {
    pf_client client;
    pf_workload *workload;
    const options *options;
    pf_pair *pair;
    int64_t left;
    double next_s;
    pf_random sizes;
    pf_random intervals;
    pf_random rates;
} generator;

static const pf_option option_rows[] = {
    {.key = "source",
     .type = PF_OPT_TEXT,
     .offset = offsetof(options, source),
     .names = PF_NAMES_RSE,
     .required = true,
     .help = "The storage element that holds the files."},
    {.key = "destination",
     .type = PF_OPT_TEXT,
     .offset = offsetof(options, destination),
     .names = PF_NAMES_RSE,
     .required = true,
     .help = "The one that gets them."},
    {.key = "count",
     .type = PF_OPT_COUNT,
     .offset = offsetof(options, count),
     .max = MOST_TRANSFERS,
     .unlimited = true,
     .required = true,
     .help = "How many files. \"unlimited\" needs an interval and a duration."},
    {.key = "size",
     .type = PF_OPT_DISTRIBUTION,
     .unit = PF_UNIT_BYTES,
     .offset = offsetof(options, size),
     .required = true,
     .help = "Of each file."},
    {.key = "interval",
     .type = PF_OPT_DISTRIBUTION,
     .unit = PF_UNIT_SECONDS,
     .offset = offsetof(options, interval),
     .fallback = "0s",
     .help = "Between submissions. At 0, all files are submitted at the start."},
    {.key = "batch",
     .type = PF_OPT_COUNT,
     .offset = offsetof(options, batch),
     .positive = true,
     .max = MOST_TRANSFERS,
     .fallback = "1",
     .help = "Files in each submission."},
    {.key = "max_rate",
     .type = PF_OPT_DISTRIBUTION,
     .unit = PF_UNIT_RATE,
     .offset = offsetof(options, max_rate),
     .positive = true,
     .unlimited = true,
     .fallback = "unlimited",
     .help = "A cap on each transfer."},
    {.key = "keep",
     .type = PF_OPT_FLAG,
     .offset = offsetof(options, keep),
     .fallback = "true",
     .help = "If false, each copy is deleted when it has arrived."},
    {0}};

static bool is_all_at_once(const options *given)
{
    return !given->interval.law && given->interval.constant == 0;
}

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
    if (self->left && self->next_s <= now_s) {
        int64_t count =
            is_all_at_once(self->options) ? self->left : MIN(self->left, self->options->batch);
        pf_manager_submit(self->workload->grid->manager,
                          &(pf_transfer){.client = &self->client,
                                         .pair = self->pair,
                                         .count = count,
                                         .is_scratch = !self->options->keep});
        self->left -= count;
        self->next_s += pf_distribution_draw(&self->options->interval, &self->intervals);
    }
    return self->left ? self->next_s : INFINITY;
}

static double expected_count(const generator *self)
{
    enum { DRAWS = 1000 };
    pf_random trial = self->intervals;
    double span_s = 0;
    for (int i = 0; i < DRAWS; i++)
        span_s += pf_distribution_draw(&self->options->interval, &trial);
    double in_time =
        self->workload->grid->duration_s / (span_s / DRAWS) * (double)self->options->batch;
    return self->left == INT64_MAX ? in_time : (double)self->left;
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    const options *given = workload->options;
    const pf_grid *grid = workload->grid;
    generator *self = workload->state = g_new(generator, 1);
    *self = (generator){.client = {describe, ended},
                        .workload = workload,
                        .options = given,
                        .left = given->count,
                        .next_s = workload->config->start_s,
                        .sizes = pf_workload_random(workload, "size"),
                        .intervals = pf_workload_random(workload, "interval"),
                        .rates = pf_workload_random(workload, "rate")};
    workload->expected_transfers = expected_count(self);
    if (!(workload->expected_transfers <= MOST_TRANSFERS))
        return pf_fail(err,
                       "%s: the count \"unlimited\" gives over a billion transfers here; give a "
                       "count, or a duration and a longer interval",
                       workload->where);
    self->pair = pf_manager_require_pair(
        grid->manager, pf_storages_find(grid->storages, given->source.text),
        pf_storages_find(grid->storages, given->destination.text), workload->where, err);
    pf_actor_spawn(grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    return self->pair ? 0 : -1;
}

static void close_workload(pf_workload *workload)
{
    g_free(workload->state);
}

const pf_workload_type pf_transfers_workload = {
    .table = {.name = "transfers",
              .help = "Copies files from one storage element to another.",
              .options = option_rows,
              .size = sizeof(options),
              .check = check},
    .open = open_workload,
    .close = close_workload};
