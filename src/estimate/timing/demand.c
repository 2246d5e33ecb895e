#include "estimate/timing/demand.h"

#include <math.h>

typedef struct issue {
    pf_timestamp time;
    const pf_trace *trace;
    uint32_t row;
    uint32_t index; /* among the rows of all traces */
} issue;

static int by_time(const void *a, const void *b)
{
    pf_timestamp first = ((const issue *)a)->time, second = ((const issue *)b)->time;
    return (first > second) - (first < second);
}

static pf_subject subject_of(const issue *issued)
{
    const pf_trace_row *row = &issued->trace->rows[issued->row];
    const pf_names *names = issued->trace->endpoints;
    return (pf_subject){.ends = {row->source ? pf_names_text(names, row->source) : "",
                                 pf_names_text(names, row->destination)},
                        .bytes = (int64_t)fmin(pf_trace_row_bytes(row), 1e18)};
}

pf_demand *pf_demand_of(const pf_trace *const *traces, size_t count)
{
    g_autoptr(GArray) issues = g_array_new(FALSE, FALSE, sizeof(issue));
    for (size_t i = 0; i < count; i++) {
        for (uint32_t row = 0; row < traces[i]->count; row++) {
            const issue added = {pf_trace_row_issued(&traces[i]->rows[row]), traces[i], row,
                                 issues->len};
            g_array_append_val(issues, added);
        }
    }
    g_array_sort(issues, by_time);
    const issue *all = (const void *)issues->data;
    pf_demand *demand = g_new(pf_demand, issues->len);
    g_autoptr(pf_loads) loads = pf_loads_new();
    for (guint i = 0, entered = 0; i < issues->len; i++) {
        for (; entered < issues->len && all[entered].time == all[i].time; entered++) {
            const pf_subject subject = subject_of(&all[entered]);
            pf_loads_enter(loads, &subject, pf_timestamp_seconds_between(all->time, all[i].time));
        }
        const pf_subject subject = subject_of(&all[i]);
        const pf_load load = pf_loads_read(loads, &subject);
        pf_demand *own = &demand[all[i].index];
        pf_arrival_features(own->features, &load);
        own->is_submitted = all[i].trace->rows[all[i].row].times[PF_T_SUBMIT] != PF_NO_TIMESTAMP;
    }
    return demand;
}
