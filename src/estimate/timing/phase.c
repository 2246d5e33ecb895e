#include "estimate/timing/phase.h"

#include <math.h>
#include <string.h>

#define WAIT_OFFSET_S 0.05

const char *const pf_phase_names[PF_PHASES] = {"services", "queue", "setup", "storage", "checksum"};

pf_usage pf_usage_of(const pf_trace *trace, const pf_trace_row *row, const uint32_t *files)
{
    return (pf_usage){pf_names_text(trace->labels, row->protocol), files[row->operation],
                      row->type == PF_TRACE_UNTYPED ? PF_TRACE_TRANSFER : row->type, NULL};
}

pf_trace_type pf_subject_type(const pf_subject *subject)
{
    return subject->usage.type == PF_TRACE_UNTYPED ? PF_TRACE_TRANSFER : subject->usage.type;
}

bool pf_phase_concerns(pf_phase phase, pf_trace_type type)
{
    return phase > PF_QUEUE || (phase == PF_QUEUE) == (type == PF_TRACE_TRANSFER);
}

bool pf_phase_is_by_link(pf_phase phase)
{
    return phase == PF_QUEUE || phase == PF_SETUP;
}

bool pf_phase_moves_bytes(pf_phase phase)
{
    return phase >= PF_STORAGE;
}

char *pf_site_of(const char *endpoint)
{
    const char *cut = strrchr(endpoint, '_');
    if (cut && cut != endpoint)
        return g_strndup(endpoint, (size_t)(cut - endpoint));
    cut = strchr(endpoint, '.');
    return g_strdup(cut && strchr(cut + 1, '.') ? cut + 1 : endpoint);
}

static char *place_name(const char *endpoint, pf_level level, const char *role)
{
    g_autofree char *site = level == PF_SITE ? pf_site_of(endpoint) : NULL;
    return g_strconcat(site ? site : endpoint, site ? " (site, " : " (", role, ")", NULL);
}

char *pf_group_name(pf_phase phase, const pf_subject *subject, int end, pf_level level)
{
    pf_trace_type type = pf_subject_type(subject);
    if (phase == PF_STORAGE) {
        bool is_client = type == (end ? PF_TRACE_DOWNLOAD : PF_TRACE_UPLOAD);
        return is_client ? NULL : place_name(subject->ends[end], level, end ? "write" : "read");
    }
    if (end)
        return NULL;
    if (phase == PF_CHECKSUM)
        return place_name(subject->ends[type != PF_TRACE_UPLOAD], level, "checksum");
    if (level == PF_SITE)
        return NULL;
    return phase == PF_SERVICES ? g_strdup(pf_trace_types[type])
                                : g_strconcat(subject->ends[0], " to ", subject->ends[1], NULL);
}

double pf_target_of(pf_phase phase, double duration_s)
{
    return log(duration_s + (phase == PF_STORAGE ? 0 : WAIT_OFFSET_S));
}

double pf_duration_of(pf_phase phase, double target)
{
    return fmax(exp(target) - (phase == PF_STORAGE ? 0 : WAIT_OFFSET_S), 0);
}
