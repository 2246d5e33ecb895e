/* Charts of single rules, transfers and tasks. */
#include "compute/figures.h"
#include "rucio/figures.h"
#include "simulation/figures.h"
#include "study/report/sections.h"
#include "workload/figures.h"

#include <math.h>

enum { STEPS = 300, MOST_TASKS = 4000, MOST_KINDS = 9 };

typedef struct rule_counts {
    double run_s;
    double counts[2][STEPS + 1];
} rule_counts;

static void count_rule(void *context, const pf_cell *row)
{
    rule_counts *self = context;
    const double times_s[] = {pf_number_in(row, "created_s"), pf_number_in(row, "completed_s")};
    for (int i = 0; i < 2 && pf_number_in(row, "id") > 0; i++)
        if (times_s[i] >= 0 && times_s[i] <= self->run_s)
            self->counts[i][(int)ceil(times_s[i] / self->run_s * STEPS)]++;
}

void pf_report_rules(const pf_report *report, const pf_stored_run *run)
{
    rule_counts self = {.run_s = pf_metrics_get(run->metrics, pf_run_metrics.simulated_s.name)};
    if (!(self.run_s > 0 && pf_metrics_get(run->metrics, pf_rucio_metrics.rules_created.name) > 0))
        return;
    pf_report_read(report, run->id, &pf_rule_records, count_rule, &self);
    for (int step = 1; step <= STEPS; step++)
        for (int i = 0; i < 2; i++)
            self.counts[i][step] += self.counts[i][step - 1];
    g_autoptr(cJSON) chart = pf_chart_new(&(pf_chart_terms){"lines",
                                                            "Rule completion",
                                                            NULL,
                                                            {"Simulated time", "seconds", false},
                                                            {.label = "Rules so far"}});
    for (int i = 0; i < 2 && self.counts[0][STEPS] > 0; i++)
        for (int step = 0; step <= STEPS; step++)
            PF_CHART_POINT(pf_chart_series(chart, i ? "Complete" : "Created"),
                           self.run_s * step / STEPS, self.counts[i][step]);
    pf_page_chart(report->out, chart);
}

static void add_duration(void *chart, const pf_cell *row)
{
    double recorded_s = pf_number_in(row, "recorded_s"),
           simulated_s = pf_number_in(row, "simulated_s");
    if (recorded_s > 0 && simulated_s > 0)
        PF_CHART_POINT(pf_chart_series(chart, "Transfers"), recorded_s, simulated_s);
}

void pf_report_durations(const pf_report *report, const pf_stored_run *run)
{
    g_autoptr(cJSON) chart =
        pf_chart_new(&(pf_chart_terms){"agreement",
                                       "Predicted against recorded durations",
                                       "Up to 2,000 transfers, evenly spaced. On the line the two "
                                       "agree; the dashes are a factor of two away.",
                                       {"Recorded", "seconds", true},
                                       {"Predicted", "seconds", true}});
    pf_report_read(report, run->id, &pf_duration_records, add_duration, chart);
    pf_page_chart(report->out, chart);
}

typedef struct task {
    double started_s, ended_s;
    guint kind;
} task;

typedef struct timeline {
    GArray *tasks;
    GPtrArray *kinds;
    guint seen, stride;
} timeline;

/* "mProject_ID0000012" and "mProject_ID0000013" are of one kind. */
static guint kind_of(GPtrArray *kinds, const char *name)
{
    size_t length = strlen(name);
    while (length && strchr(G_CSET_DIGITS "_-. ", name[length - 1]))
        length--;
    length -= length > 3 && strncmp(name + length - 3, "_ID", 3) == 0 ? 3 : 0;
    g_autofree char *stem = length ? g_strndup(name, length) : g_strdup("task");
    guint kind = kinds->len;
    if (!g_ptr_array_find_with_equal_func(kinds, stem, g_str_equal, &kind) &&
        kinds->len < MOST_KINDS)
        g_ptr_array_add(kinds, g_steal_pointer(&stem));
    return kind;
}

static void keep_task(void *context, const pf_cell *row)
{
    timeline *self = context;
    task next = {pf_number_in(row, "started_s"), pf_number_in(row, "ended_s"), 0};
    if (!*pf_text_in(row, "name") || !(next.ended_s >= next.started_s) ||
        self->seen++ % self->stride)
        return;
    next.kind = kind_of(self->kinds, pf_text_in(row, "name"));
    g_array_append_val(self->tasks, next);
}

static int earliest_first(const void *a, const void *b)
{
    const task *first = a, *second = b;
    return (first->started_s > second->started_s) - (first->started_s < second->started_s);
}

void pf_report_timeline(const pf_report *report, const pf_stored_run *run)
{
    double total = pf_metrics_get(run->metrics, pf_workflow_metrics.tasks.name);
    if (!(total >= 1 && total < G_MAXUINT))
        return;
    g_autoptr(GArray) tasks = g_array_new(FALSE, FALSE, sizeof(task));
    g_autoptr(GPtrArray) kinds = g_ptr_array_new_with_free_func(g_free);
    timeline self = {tasks, kinds, 0, (guint)ceil(total / MOST_TASKS)};
    pf_report_read(report, run->id, &pf_job_records, keep_task, &self);
    g_array_sort(tasks, earliest_first);
    g_autofree char *note =
        self.stride > 1 ? g_strdup_printf("One task in %u.", self.stride) : NULL;
    g_autoptr(cJSON) chart = pf_chart_new(&(pf_chart_terms){"spans",
                                                            "The workflow's timeline",
                                                            note,
                                                            {"Simulated time", "seconds", false},
                                                            {.label = "Tasks at once"}});
    g_autofree double *free_from_s = g_new0(double, tasks->len + 1);
    for (guint i = 0; i < tasks->len; i++) {
        const task *next = &g_array_index(tasks, task, i);
        guint lane = 0;
        while (lane < i && free_from_s[lane] > next->started_s)
            lane++;
        free_from_s[lane] = next->ended_s;
        PF_CHART_POINT(
            pf_chart_series(chart, next->kind < kinds->len ? kinds->pdata[next->kind] : "others"),
            next->started_s, lane + 1, next->ended_s);
    }
    pf_page_chart(report->out, chart);
}
