/* Runs that differ in a few keys, and the choice among them. */
#ifndef PF_STUDY_SWEEP_POINTS_H
#define PF_STUDY_SWEEP_POINTS_H

#include "base/error.h"
#include "base/values/units.h"

#define PF_MOST_RUNS 100000

/* Every combination of `axes` ("KEY=V1,V2,..."; the list ends with NULL), the last changing
 * fastest. Each is a GStrv of "KEY=V". NULL on failure. */
GPtrArray *pf_points_expand(const char *const *axes, double seeds, pf_error *err);
/* What follows its "=", cut at each comma outside quotes and brackets. The caller frees the list.
 */
GStrv pf_axis_values(const char *axis);
/* The unit that all of `values` (which end with NULL) can be read in, if any, and their `numbers`.
 */
pf_unit pf_unit_of_values(const char *const *values, double *numbers, bool *are_numbers);
/* The indices of the rows that no other beats or equals in every column, lower being better, by
 * rising first column. Of equal rows the first stays, and one with a NAN never does. */
GArray *pf_front(const double *rows, guint count, guint columns);

#endif
