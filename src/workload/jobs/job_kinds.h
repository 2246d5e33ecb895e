/* The kinds of job in one stream: where each may run, what it reads and how long it computes. */
#ifndef PF_WORKLOAD_JOBS_JOB_KINDS_H
#define PF_WORKLOAD_JOBS_JOB_KINDS_H

#include "workload/jobs/job_policies.h"

typedef struct pf_job_kind_config {
    pf_setting name;
    double weight;
    pf_settings sites;
    pf_section inputs;
    double per_file_s;
    double rate;
} pf_job_kind_config;

extern const pf_table pf_job_kind_table, pf_job_input_table;

typedef struct pf_job_kind {
    double weight;
    const pf_input_choice *choice; /* or NULL */
    void *chooser;
    pf_job_terms terms;
    bool was_drawn;
} pf_job_kind;

typedef struct pf_job_kinds pf_job_kinds;

/* `common` fills in what a kind leaves out, and is the only kind if there are no `configs`. The
 * caller frees the result, after a failure too. */
pf_job_kinds *pf_job_kinds_open(pf_workload *workload, const pf_job_kind_config *common,
                                const pf_sections *configs, const pf_job_terms *terms,
                                pf_error *err);
void pf_job_kinds_report(const pf_job_kinds *kinds, const char *where, pf_error *err);
void pf_job_kinds_free(pf_job_kinds *kinds);
pf_job_kind *pf_job_kinds_draw(pf_job_kinds *kinds);

#endif
