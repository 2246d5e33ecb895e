/* Runs that differ in a few keys, and the choice among them. */
#ifndef PF_STUDY_POINTS_H
#define PF_STUDY_POINTS_H

#include "base/error.h"

#define PF_MOST_POINTS 100000

/* Every combination of `axes` ("KEY=V1,V2,..."; the list ends with NULL), the last changing
 * fastest. Each is a GStrv of "KEY=V". NULL on failure. */
GPtrArray *pf_points_expand(const char *const *axes, pf_error *err);
/* The indices of the rows that no other beats or equals in every column, lower being better, by
 * rising first column. Of equal rows the first stays, and one with a NAN never does. */
GArray *pf_front(const double *rows, guint count, guint columns);

#endif
