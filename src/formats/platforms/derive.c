#include "formats/platforms/derive.h"

#include <math.h>
#include <stdlib.h>

typedef struct change {
    pf_timestamp time;
    uint32_t row;
    bool starts;
} change;

typedef struct load {
    double now;
    double peak;
} load;

/* Ends come before starts, so that back-to-back transfers do not count as overlapping. */
static int by_time(const void *left, const void *right)
{
    const change *a = left;
    const change *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    if (a->starts != b->starts)
        return a->starts ? 1 : -1;
    return (a->row > b->row) - (a->row < b->row);
}

static void add_load(load *link, double rate)
{
    link->now += rate;
    link->peak = fmax(link->peak, link->now);
}

static void find_peaks(const pf_trace *trace, load *outbound, load *inbound)
{
    g_autofree change *changes = g_new(change, 2 * trace->count);
    size_t count = 0;
    for (uint32_t i = 0; i < trace->count; i++) {
        const pf_trace_row *row = &trace->rows[i];
        if (pf_trace_row_duration_s(row) > 0) {
            changes[count++] = (change){pf_trace_row_started(row), i, true};
            changes[count++] = (change){row->times[PF_T_END], i, false};
        }
    }
    qsort(changes, count, sizeof *changes, by_time);
    for (size_t i = 0; i < count; i++) {
        const pf_trace_row *row = &trace->rows[changes[i].row];
        double rate = pf_trace_row_bytes(row) / pf_trace_row_duration_s(row);
        add_load(&outbound[row->source], changes[i].starts ? rate : -rate);
        add_load(&inbound[row->destination], changes[i].starts ? rate : -rate);
    }
}

static void write_link(GString *xml, const char *host, const char *side, double rate)
{
    double bandwidth = rate > 0 ? fmax(round(rate), 1) : PF_COMMON_BANDWIDTH;
    g_string_append_printf(xml, "    <link id=\"%s_%s\" bandwidth=\"%sBps\" latency=\"0s\"/>\n",
                           host, side, pf_number_label(bandwidth).text);
}

GArray *pf_platform_peaks(const pf_trace *trace)
{
    uint32_t hosts = pf_names_count(trace->endpoints);
    g_autofree load *outbound = g_new0(load, hosts + 1);
    g_autofree load *inbound = g_new0(load, hosts + 1);
    find_peaks(trace, outbound, inbound);
    GArray *peaks = g_array_new(FALSE, FALSE, sizeof(pf_endpoint_rates));
    for (pf_id id = 1; id <= hosts; id++) {
        const pf_endpoint_rates own = {pf_names_text(trace->endpoints, id), outbound[id].peak,
                                       inbound[id].peak};
        g_array_append_val(peaks, own);
    }
    return peaks;
}

void pf_platform_widen(GArray *peaks)
{
    for (guint i = 0; i < peaks->len; i++) {
        pf_endpoint_rates *own = &g_array_index(peaks, pf_endpoint_rates, i);
        own->outbound = fmax(round(2 * own->outbound), PF_COMMON_BANDWIDTH);
        own->inbound = fmax(round(2 * own->inbound), PF_COMMON_BANDWIDTH);
    }
}

double pf_platform_widest(const GArray *endpoints)
{
    double widest = 0;
    for (guint i = 0; i < endpoints->len; i++) {
        const pf_endpoint_rates *own = &g_array_index(endpoints, pf_endpoint_rates, i);
        widest = fmax(widest, fmax(own->outbound, own->inbound));
    }
    return widest;
}

char *pf_platform_star(const GArray *endpoints)
{

    GString *xml = g_string_new(
        "<?xml version=\"1.0\"?>\n"
        "<!DOCTYPE platform SYSTEM \"https://simgrid.org/simgrid.dtd\">\n"
        "<platform version=\"4.1\">\n"
        "  <!-- Derived by petaflow. Each bandwidth is fitted to the peak that a trace shows. -->\n"
        "  <zone id=\"(derived grid)\" routing=\"Cluster\">\n");
    for (guint i = 0; i < endpoints->len; i++) {
        const pf_endpoint_rates *own = &g_array_index(endpoints, pf_endpoint_rates, i);
        g_autofree char *host = g_markup_escape_text(own->name, -1);
        g_string_append_printf(xml, "    <host id=\"%s\" speed=\"1Gf\"/>\n", host);
        write_link(xml, host, "out", own->outbound);
        write_link(xml, host, "in", own->inbound);
        g_string_append_printf(xml, "    <host_link id=\"%s\" up=\"%s_out\" down=\"%s_in\"/>\n",
                               host, host, host);
    }
    g_string_append(xml, "  </zone>\n</platform>\n");
    return g_string_free(xml, FALSE);
}
