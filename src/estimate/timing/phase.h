/* The phases of an operation, and what each is learned for. Barisits (2017) and the manual call
 * them a model's components. */
#ifndef PF_ESTIMATE_TIMING_PHASE_H
#define PF_ESTIMATE_TIMING_PHASE_H

#include "formats/logs/trace.h"

/* In the order in which a file meets them. */
typedef enum pf_phase {
    PF_SERVICES,
    PF_QUEUE,
    PF_SETUP,
    PF_STORAGE,
    PF_CHECKSUM,
    PF_PHASES
} pf_phase;

extern const char *const pf_phase_names[PF_PHASES];

typedef struct pf_demand pf_demand;

/* How a file is moved. All zero stands for a lone transfer. */
typedef struct pf_usage {
    const char *protocol; /* may be NULL */
    uint32_t files;       /* in its operation */
    pf_trace_type type;
    const pf_demand *demand; /* NULL unless it is a row of a log */
} pf_usage;

/* `files` is from pf_trace_operation_sizes. An untyped row is a transfer. */
pf_usage pf_usage_of(const pf_trace *trace, const pf_trace_row *row, const uint32_t *files);

/* One file's movement, as far as it is known when it is issued. */
typedef struct pf_subject {
    const char *ends[2]; /* source and destination */
    int64_t bytes;
    pf_usage usage;
    /* Where it counts as load, if an end only borrows the name of another element. */
    const char *places[2];
} pf_subject;

/* An untyped one is a transfer. */
pf_trace_type pf_subject_type(const pf_subject *subject);
/* Whether that type of operation can have the component at all. */
bool pf_phase_concerns(pf_phase phase, pf_trace_type type);
bool pf_phase_is_by_link(pf_phase phase);
/* Whether its time grows with the file. */
bool pf_phase_moves_bytes(pf_phase phase);

/* CERN for CERN_DISK, and example.org for se.example.org. The caller frees it. */
char *pf_site_of(const char *endpoint);

typedef enum pf_level { PF_SITE, PF_ELEMENT, PF_LEVELS } pf_level;

/* Names the group, such as "CERN_DISK (read)", whose model speaks for one end of the subject; NULL
 * if that end has no say. The caller frees it. */
char *pf_group_name(pf_phase phase, const pf_subject *subject, int end, pf_level level);

/* What is learned is a logarithm, which needs an offset where a time can be 0. */
double pf_target_of(pf_phase phase, double duration_s);
double pf_duration_of(pf_phase phase, double target);

#endif
