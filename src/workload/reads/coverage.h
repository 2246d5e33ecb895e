/* How much of the data a workload's random draws have reached. */
#ifndef PF_WORKLOAD_READS_COVERAGE_H
#define PF_WORKLOAD_READS_COVERAGE_H

#include "catalog/catalog.h"

/* Start from {0}. */
typedef struct pf_coverage {
    GArray *seen; /* a bit for each file, by its serial */
    int64_t draws;
    int64_t files; /* that were drawn at all */
} pf_coverage;

void pf_coverage_add(pf_coverage *coverage, const pf_catalog *catalog, pf_id file);
bool pf_coverage_has(const pf_coverage *coverage, const pf_catalog *catalog, pf_id file);
/* Notes it if some files were drawn twice while others of the `offered` never were. */
void pf_coverage_report(const pf_coverage *coverage, int64_t offered, const char *where,
                        pf_error *err);
void pf_coverage_clear(pf_coverage *coverage);

#endif
