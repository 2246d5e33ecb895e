/* A trace's rows and names by time of start. Rows of one instant keep the file's order, as in a
 * replay. */
#include "formats/logs/trace.h"

static int by_start(const void *a, const void *b, void *unused)
{
    (void)unused;
    pf_timestamp first = pf_trace_row_started(a), second = pf_trace_row_started(b);
    return (first > second) - (first < second);
}

void pf_trace_sort(pf_trace *trace)
{
    g_qsort_with_data(trace->rows, (int)trace->count, sizeof *trace->rows, by_start, NULL);
    pf_names *renumbered = pf_names_new();
    for (size_t i = 0; i < trace->count; i++) {
        pf_trace_row *row = &trace->rows[i];
        row->source = pf_names_add(renumbered, pf_names_text(trace->endpoints, row->source));
        row->destination =
            pf_names_add(renumbered, pf_names_text(trace->endpoints, row->destination));
    }
    pf_names_free(trace->endpoints);
    trace->endpoints = renumbered;
}
