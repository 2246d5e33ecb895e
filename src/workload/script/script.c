/* Steps at given times. One that is refused changes nothing, and the script goes on. */
#include "base/note.h"
#include "workload/script/steps.h"
#include "workload/workload.h"

#include <math.h>

typedef struct step_config {
    double at_s;
} step_config;

typedef struct options {
    pf_sections steps;
} options;

typedef struct script {
    const pf_workload *workload;
    GPtrArray *steps; /* pf_section *, by time */
    guint next;
    pf_error notes;
} script;

static const pf_option step_options[] = {
    {PF_QUANTITY("at", step_config, at_s, PF_UNIT_SECONDS), .fallback = "0s",
     .help = "After the workload's start. Steps at one time keep their order."},
    {0}};

const pf_table pf_step_table = {
    .options = step_options,
    .size = sizeof(step_config),
    .selector = "op",
};

static const pf_option option_rows[] = {{PF_KEY(options, steps, PF_OPT_LIST),
                                         .table = &pf_step_table, .required = true,
                                         .help = "What to do, and when."},
                                        {0}};

static double offset_of(const pf_section *step)
{
    return ((const step_config *)step->values)->at_s;
}

static int by_time(const void *a, const void *b)
{
    double first = offset_of(*(pf_section *const *)a);
    double second = offset_of(*(pf_section *const *)b);
    return (first > second) - (first < second);
}

static double step(void *context, double now_s)
{
    script *self = context;
    const pf_services *services = self->workload->services;
    for (; self->next < self->steps->len; self->next++) {
        const pf_section *next = self->steps->pdata[self->next];
        double due_s = self->workload->config->start_s + offset_of(next);
        pf_judge_expect(services->rucio->judge, due_s);
        if (due_s > now_s)
            return due_s;
        pf_refusal refusal = PF_VARIANT(next, pf_step)
                                 ->apply(services->grid->catalog, services, next->variant_values);
        if (refusal >= PF_NOTHING_TO_CHANGE)
            pf_note(&self->notes, PF_NOTE_UNUSED_KEY, "%s: %s %s", next->where, next->variant->name,
                    pf_refusal_text(refusal));
        else if (refusal)
            pf_note(&self->notes, PF_NOTE_WORK_REFUSED, "%s: %s was refused: %s", next->where,
                    next->variant->name, pf_refusal_text(refusal));
    }
    return INFINITY;
}

static int open_workload(pf_workload *workload, pf_error *err)
{
    (void)err;
    const pf_sections *given = &((const options *)workload->options)->steps;
    script *self = workload->state = g_new(script, 1);
    *self = (script){.workload = workload, .steps = g_ptr_array_new()};
    for (size_t i = 0; i < given->count; i++)
        g_ptr_array_add(self->steps, (void *)&given->items[i]);
    g_ptr_array_sort(self->steps, by_time);
    pf_actor_spawn(workload->grid->engine, workload->identity, PF_ACTOR_WORKS, step, self);
    return 0;
}

static void close_workload(pf_workload *workload)
{
    script *self = workload->state;
    g_ptr_array_unref(self->steps);
    pf_error_clear(&self->notes);
    g_free(self);
}

static void report(const pf_workload *workload, pf_metrics *metrics, pf_error *err)
{
    (void)metrics;
    const script *self = workload->state;
    pf_notes_copy(err, &self->notes);
    if (self->next < self->steps->len)
        pf_note(err, PF_NOTE_WORK_SKIPPED,
                "%s: the run ended before this step, so %u of the script's %u were not taken",
                ((const pf_section *)self->steps->pdata[self->next])->where,
                self->steps->len - self->next, self->steps->len);
}

const pf_workload_type pf_script_workload = {
    .table = {.name = "script",
              .help = "An operator's or a user's steps, at given times.",
              .options = option_rows,
              .size = sizeof(options)},
    .open = open_workload,
    .close = close_workload,
    .report = report};
