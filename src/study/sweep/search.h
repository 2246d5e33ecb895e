/* The least value of a key at which a figure meets a goal. */
#ifndef PF_STUDY_SWEEP_SEARCH_H
#define PF_STUDY_SWEEP_SEARCH_H

#include "study/sweep/sweep.h"

typedef struct pf_goal {
    char *figure;
    bool is_floor; /* the figure must reach the value, and not stay under it */
    bool is_strict;
    double value;
} pf_goal;

/* "jobs.done_share>=99%" or "transfers.last_end_s<2d". The caller clears *out, after a failure too.
 */
int pf_goal_parse(pf_goal *out, const char *text, pf_error *err);
void pf_goal_clear(pf_goal *goal);
/* By the mean of its seeds. A point with a failed run does not. */
bool pf_point_meets(const pf_point *point, const pf_goal *goal);

typedef struct pf_finding {
    GArray *order; /* guint: the sweep's points, by rising value */
    int least;     /* the place in that order of the first to meet the goal; -1 if none does */
} pf_finding;

/* `axis` is "KEY=V1,V2,...", all of which are tried, or "KEY=LOW..HIGH", which is narrowed until
 * the answer is known to within the share `precision`. The caller clears *out, after a failure too.
 */
int pf_search_least(pf_finding *out, pf_sweep *sweep, const char *axis, const pf_goal *goal,
                    double precision, pf_error *err);
void pf_finding_clear(pf_finding *finding);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_goal, pf_goal_clear)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_finding, pf_finding_clear)

#endif
