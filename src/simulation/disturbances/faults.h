/* What goes wrong: transfers that fail by chance, outages, and replicas that are lost. */
#ifndef PF_SIMULATION_DISTURBANCES_FAULTS_H
#define PF_SIMULATION_DISTURBANCES_FAULTS_H

#include "base/chance/distribution.h"
#include "rucio/judge/judge.h"

/* Exactly one is given. */
typedef struct pf_fault_target {
    pf_setting link;
    pf_setting host;
    pf_setting rse_expression;
} pf_fault_target;

typedef struct pf_failure_config {
    pf_fault_target target;
    pf_setting source, destination; /* in place of the target */
    double probability;
} pf_failure_config;

/* An outage, or a loss of replicas. */
typedef struct pf_incident_config {
    pf_fault_target target;
    pf_distribution start;
    pf_distribution interval;
    pf_distribution duration;
    bool announced;
    int64_t count;
    double fraction;
} pf_incident_config;

typedef struct pf_faults_config {
    pf_sections failures;
    pf_sections outages;
    pf_sections losses;
} pf_faults_config;

/* The scenario's "faults". */
extern const pf_table pf_faults_table;

typedef struct pf_faults pf_faults;

/* The caller frees *out, after a failure too. */
int pf_faults_open(pf_faults **out, const pf_grid *grid, const pf_faults_config *config,
                   pf_judge *judge, pf_error *err);
/* After the run: notes the entries that did nothing. */
void pf_faults_report(pf_faults *faults, pf_error *err);
void pf_faults_free(pf_faults *faults);

#endif
