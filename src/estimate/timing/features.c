#include "estimate/timing/features.h"

#include "estimate/timing/demand.h"

#include <math.h>
#include <string.h>

#define SMALL_FILE_BYTES 1e7
#define LARGE_FILE_BYTES 5e8

enum {
    SIZE,
    TYPE,
    PROTOCOL,
    SOURCE_SITE,
    DESTINATION_SITE,
    SOURCE,
    DESTINATION,
    SOURCE_BY_SIZE,
    DESTINATION_BY_SIZE,
    LINK,
    LINK_BY_SIZE
};

G_STATIC_ASSERT(LINK_BY_SIZE + 1 == PF_TERMS && (int)LINK == PF_LINK_TERM);

static int size_class(double bytes)
{
    return bytes < SMALL_FILE_BYTES ? 0 : bytes < LARGE_FILE_BYTES ? 1 : 2;
}

static int size_band(double bytes)
{
    return (int)(2 * log10(1 + bytes / SMALL_FILE_BYTES));
}

int pf_size_kind(int64_t bytes)
{
    return 3 * size_band((double)bytes) + size_class((double)bytes);
}

void pf_categories_of(uint32_t *ids, pf_names *categories, const pf_subject *subject, bool adds)
{
    double bytes = (double)subject->bytes;
    static const char *const classes[] = {"small", "medium", "large"};
    const char *size = classes[size_class(bytes)];
    const char band[] = {(char)('A' + size_band(bytes)), '\0'};
    const char *source = subject->ends[0];
    const char *destination = subject->ends[1];
    g_autofree char *source_site = pf_site_of(source);
    g_autofree char *destination_site = pf_site_of(destination);
    const char *const words[PF_TERMS][4] = {
        [SIZE] = {"size", band},
        [TYPE] = {"type", pf_trace_types[pf_subject_type(subject)]},
        [PROTOCOL] = {"protocol", subject->usage.protocol ? subject->usage.protocol : ""},
        [SOURCE_SITE] = {"from site", source_site},
        [DESTINATION_SITE] = {"to site", destination_site},
        [SOURCE] = {"from", source},
        [DESTINATION] = {"to", destination},
        [SOURCE_BY_SIZE] = {"sized from", size, source},
        [DESTINATION_BY_SIZE] = {"sized to", size, destination},
        [LINK] = {"link", source, destination},
        [LINK_BY_SIZE] = {"sized link", size, source, destination}};
    g_autoptr(GString) name = g_string_sized_new(128);
    for (int term = 0; term < PF_TERMS; term++) {
        g_string_assign(name, words[term][0]);
        for (int i = 1; i < 4 && words[term][i]; i++)
            g_string_append(g_string_append_c(name, '|'), words[term][i]);
        ids[term] =
            adds ? pf_names_add(categories, name->str) : pf_names_find(categories, name->str);
    }
}

float pf_size_feature(double bytes)
{
    return (float)log1p(bytes / SMALL_FILE_BYTES);
}

void pf_arrival_features(float *arrivals, const pf_load *load)
{
    const pf_gauge *from = &load->ends[0], *to = &load->ends[1];
    const float all[PF_LABEL_FEATURES - PF_ARRIVAL_FEATURES] = {logf(from->burst),
                                                                logf(to->burst),
                                                                logf(from->starts[0]),
                                                                logf(to->starts[0]),
                                                                logf(from->starts[1]),
                                                                logf(to->starts[1]),
                                                                logf(load->link.starts[1]),
                                                                logf(load->link.starts[2]),
                                                                pf_size_feature(from->bytes[1]),
                                                                pf_size_feature(to->bytes[1]),
                                                                pf_size_feature(from->bytes[2]),
                                                                pf_size_feature(to->bytes[2]),
                                                                log1pf(load->link.pause_s)};
    memcpy(arrivals, all, sizeof all);
}

void pf_features_set_load(float *x, const pf_load *load)
{
    x[PF_FLIGHT_FEATURES] = logf(load->ends[0].in_flight);
    x[PF_FLIGHT_FEATURES + 1] = logf(load->ends[1].in_flight);
    x[PF_FLIGHT_FEATURES + 2] = logf(load->link.in_flight);
    pf_arrival_features(x + PF_ARRIVAL_FEATURES, load);
}

void pf_features_of(float *x, const pf_subject *subject, const uint32_t *ids, const float *effects)
{
    float own[PF_TERMS];
    for (int term = 0; term < PF_TERMS; term++)
        own[term] = effects[ids[term]];
    float source = own[SOURCE_SITE] + own[SOURCE] + own[SOURCE_BY_SIZE];
    float destination = own[DESTINATION_SITE] + own[DESTINATION] + own[DESTINATION_BY_SIZE];
    float link = own[LINK] + own[LINK_BY_SIZE];
    float usage = own[TYPE] + own[PROTOCOL];
    double bytes = (double)subject->bytes;
    const float all[PF_FEATURES] = {pf_size_feature(bytes),
                                    (float)log1p(bytes),
                                    (float)log1p(bytes / LARGE_FILE_BYTES),
                                    usage,
                                    logf((float)MAX(subject->usage.files, 1)),
                                    [PF_WAY_FEATURES] = source + destination + link + usage,
                                    source,
                                    destination,
                                    link,
                                    [PF_LABEL_FEATURES] = (float)ids[SOURCE_SITE],
                                    (float)ids[DESTINATION_SITE]};
    memcpy(x, all, sizeof all);
    const pf_demand *demand = subject->usage.demand;
    if (demand)
        memcpy(x + PF_ARRIVAL_FEATURES, demand->features, sizeof demand->features);
}

float pf_slowness_of(pf_phase phase, const float *x, double target)
{
    return (float)target - (pf_phase_moves_bytes(phase) ? x[PF_SIZE_FEATURE] : 0);
}
