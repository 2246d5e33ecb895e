#include "formats/platform_derive.h"

#include <math.h>
#include <stdlib.h>

#define UNSEEN_BANDWIDTH 1.25e9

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
        double rate = (double)row->bytes / pf_trace_row_duration_s(row);
        add_load(&outbound[row->source], changes[i].starts ? rate : -rate);
        add_load(&inbound[row->destination], changes[i].starts ? rate : -rate);
    }
}

static void write_link(GString *xml, const char *host, const char *side, const load *link)
{
    double bandwidth = link->peak > 0 ? fmax(round(link->peak), 1) : UNSEEN_BANDWIDTH;
    g_string_append_printf(xml, "    <link id=\"%s_%s\" bandwidth=\"%sBps\" latency=\"0s\"/>\n",
                           host, side, pf_number_label(bandwidth).text);
}

char *pf_platform_derive(const pf_trace *trace)
{
    uint32_t hosts = pf_names_count(trace->endpoints);
    g_autofree load *outbound = g_new0(load, hosts + 1);
    g_autofree load *inbound = g_new0(load, hosts + 1);
    find_peaks(trace, outbound, inbound);

    GString *xml = g_string_new(
        "<?xml version=\"1.0\"?>\n"
        "<!DOCTYPE platform SYSTEM \"https://simgrid.org/simgrid.dtd\">\n"
        "<platform version=\"4.1\">\n"
        "  <!-- Derived by petaflow. Each bandwidth is fitted: the peak that a trace shows. -->\n"
        "  <zone id=\"(derived grid)\" routing=\"Cluster\">\n");
    for (pf_id id = 1; id <= hosts; id++) {
        g_autofree char *host = g_markup_escape_text(pf_names_text(trace->endpoints, id), -1);
        g_string_append_printf(xml, "    <host id=\"%s\" speed=\"1Gf\"/>\n", host);
        write_link(xml, host, "out", &outbound[id]);
        write_link(xml, host, "in", &inbound[id]);
        g_string_append_printf(xml, "    <host_link id=\"%s\" up=\"%s_out\" down=\"%s_in\"/>\n",
                               host, host, host);
    }
    g_string_append(xml, "  </zone>\n</platform>\n");
    return g_string_free(xml, FALSE);
}
