#include "study/calibrate/grid/evidence.h"

/* A link whose peak is this near its bandwidth has been full. */
#define FULL_SHARE 0.75

/* The traffic of one link, or one direction of an element. Its clock stands still while it idles.
 */
typedef struct meter {
    double rate;
    unsigned rows;
    double time_s;
    double busy_s, bytes; /* of the interval that is open */
    double *peak;
} meter;

static void advance(meter *self, double time_s, double interval_s)
{
    double passed_s = self->rows ? time_s - self->time_s : 0;
    double open_s = interval_s - self->busy_s;
    self->time_s = time_s;
    if (passed_s >= open_s) {
        *self->peak = fmax(*self->peak, (self->bytes + self->rate * open_s) / interval_s);
        if (passed_s - open_s >= interval_s)
            *self->peak = fmax(*self->peak, self->rate);
        passed_s = fmod(passed_s - open_s, interval_s);
        self->busy_s = self->bytes = 0;
    }
    self->busy_s += passed_s;
    self->bytes += self->rate * passed_s;
}

static void count_row(const pf_evidence *evidence, meter *meters, double interval_s, uint32_t index,
                      bool starts)
{
    const pf_trace_row *row = &evidence->trace->rows[index];
    const pf_way *way = pf_way_at(evidence, evidence->row_ways[index]);
    double rate = pf_trace_row_bytes(row) / pf_trace_row_duration_s(row);
    double time_s = pf_timestamp_seconds_between(
        evidence->trace->first_issue, starts ? pf_trace_row_started(row) : row->times[PF_T_END]);
    size_t ends = pf_endpoint_count(evidence) + 1;
    for (guint i = 0; i < 2 + way->links->len; i++) {
        meter *own =
            &meters[i < 2 ? i * ends + way->ends[i] : 2 * ends + PF_ID_AT(way->links, i - 2)];
        advance(own, time_s, interval_s);
        own->rows = starts ? own->rows + 1 : own->rows - 1;
        own->rate = !own->rows ? 0 : own->rate + (starts ? rate : -rate);
    }
}

pf_peaks pf_peaks_of(const pf_evidence *evidence, size_t rows, int durations)
{
    double interval_s = durations * evidence->usual_s;
    size_t ends = pf_endpoint_count(evidence) + 1;
    size_t count = 2 * ends + pf_names_count(evidence->links) + 1;
    double *rates = g_new0(double, count);
    g_autofree meter *meters = g_new0(meter, count);
    for (size_t i = 0; i < count; i++)
        meters[i].peak = &rates[i];
    const pf_trace_row *all = evidence->trace->rows;
    for (uint32_t ended = 0, started = 0; ended < evidence->timed; ended++) {
        uint32_t last = evidence->by_end[ended];
        for (; started < rows && pf_trace_row_started(&all[started]) < all[last].times[PF_T_END];
             started++)
            if (pf_trace_row_duration_s(&all[started]) > 0)
                count_row(evidence, meters, interval_s, started, true);
        if (last < rows)
            count_row(evidence, meters, interval_s, last, false);
    }
    for (size_t i = 0; i < count; i++)
        if (rates[i] == 0 && meters[i].busy_s > 0)
            rates[i] = meters[i].bytes / meters[i].busy_s;
    return (pf_peaks){{rates, rates + ends}, rates + 2 * ends};
}

bool pf_link_was_full(const pf_evidence *evidence, const pf_peaks *peaks, pf_id link)
{
    return peaks->links[link] >= FULL_SHARE * pf_link_bandwidth(evidence, link);
}

void pf_peaks_clear(pf_peaks *peaks)
{
    g_clear_pointer(&peaks->ends[0], g_free);
}
