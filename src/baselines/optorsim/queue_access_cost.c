/* OptorSim's job scheduler that goes by a site's whole queue. */
#include "compute/access_cost.h"
#include "compute/scheduler.h"

#include <math.h>

typedef struct options {
    bool optorsim_ties;
} options;

static const pf_option option_rows[] = {
    {PF_KEY(options, optorsim_ties, PF_OPT_FLAG), .fallback = "false",
     .help = "OptorSim's oddity: a site ties with the best so far if the job's own cost, without "
             "the queue's, equals that."},
    {0}};

/* As in OptorSim, the first job of a kind stands for all of that kind. */
static double queue_cost_s(const pf_site *site, const GQueue *jobs, GHashTable *by_kind)
{
    double sum_s = 0;
    for (const GList *member = jobs->head; member; member = member->next) {
        const pf_job *job = member->data;
        const double *known_s = g_hash_table_lookup(by_kind, job->terms);
        double cost_s = known_s ? *known_s : pf_inputs_cost_s(site, job->inputs, job->count);
        if (!known_s && job->terms->is_one_kind)
            g_hash_table_insert(by_kind, (void *)job->terms, g_memdup2(&cost_s, sizeof cost_s));
        sum_s += cost_s;
    }
    return sum_s;
}

static guint pick(const pf_job_choice *choice)
{
    const options *given = choice->state;
    const GArray *inputs = choice->job->inputs;
    guint best = 0;
    double least_s = INFINITY;
    uint64_t ties = 0;
    for (guint i = 0; i < choice->count; i++) {
        const pf_site *site = choice->sites[i];
        g_autoptr(GHashTable) by_kind = g_hash_table_new_full(NULL, NULL, NULL, g_free);
        double own_s = pf_inputs_cost_s(site, &PF_ID_AT(inputs, 0), inputs->len);
        double total_s = own_s + queue_cost_s(site, &site->waiting, by_kind) +
                         queue_cost_s(site, &site->queued, by_kind);
        bool is_tied = !i || (given->optorsim_ties ? own_s : total_s) == least_s;
        ties = total_s < least_s ? 0 : ties;
        if ((total_s < least_s || is_tied) && pf_random_below(choice->random, ++ties) == 0)
            best = i;
        least_s = fmin(least_s, total_s);
    }
    return best;
}

const pf_job_scheduler pf_queue_access_cost_scheduler = {
    {.name = "queue_access_cost",
     .help = "The site that would now fetch the files of the job and of its whole queue soonest.",
     .options = option_rows,
     .size = sizeof(options)},
    .pick = pick,
    .needs_replicas = true};
