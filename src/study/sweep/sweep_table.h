/* A sweep's results, for people and for scripts. */
#ifndef PF_STUDY_SWEEP_SWEEP_TABLE_H
#define PF_STUDY_SWEEP_SWEEP_TABLE_H

#include "study/sweep/sweep.h"

/* Cells, row after row; the first row is the header. `order` (guint) picks the points, or is NULL
 * for all. `figures` ends with NULL. The caller frees the cells. */
GPtrArray *pf_sweep_cells(const pf_sweep *sweep, const GArray *order, const char *const *figures,
                          guint *columns);
/* A sentence on how many runs the figures rest on; NULL with one seed. The caller frees it. */
char *pf_sweep_footer(const pf_sweep *sweep);
/* {"set", "runs", "failed", "metrics": {NAME: {"mean", "low", "high", "seeds"}}}, with every metric
 * and each of `figures`. The caller frees it. */
cJSON *pf_point_as_json(const pf_point *point, const char *const *figures);

#endif
