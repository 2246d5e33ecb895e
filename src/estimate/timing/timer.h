/* A model at work in a run: it counts the run's own operations, and predicts their times. */
#ifndef PF_ESTIMATE_TIMING_TIMER_H
#define PF_ESTIMATE_TIMING_TIMER_H

#include "estimate/timing/model.h"

typedef struct pf_timer {
    char *path;
    pf_model *model;
    pf_loads *loads[PF_COMPONENTS];
    GHashTable *kinds; /* what has been looked up by name, for each kind of subject */
    int64_t predictions;
    int64_t outside; /* of the elements, sizes or loads of training */
} pf_timer;

/* The timer of that file, which joins `timers` at its first use. NULL on failure. */
pf_timer *pf_timer_open(GPtrArray *timers, const char *path, pf_error *err);
void pf_timer_free(void *timer);

bool pf_timer_has(const pf_timer *timer, pf_component component, const pf_subject *subject);
/* Whether its training had the element, in either direction. */
bool pf_timer_knows(const pf_timer *timer, const char *element);

/* For a component that the timer has. */
void pf_timer_enter(pf_timer *timer, pf_component component, const pf_subject *subject,
                    double now_s);
/* The subject's texts must outlive the timer's use.
 * The seconds that a subject which has just entered will spend there, or 0 if no end has
 * a say. `speedups` are by end, with 0 for one that this timer does not speak for. With `noise`, a
 * residual is drawn from it. */
double pf_timer_predict(pf_timer *timer, pf_component component, const pf_subject *subject,
                        const double *speedups, pf_random *noise);
/* The time in storage of one that is only imagined. It adds no load, and counts as no prediction.
 */
double pf_timer_foresee(pf_timer *timer, const pf_subject *subject, const double *speedups,
                        double now_s);
void pf_timer_leave(pf_timer *timer, pf_component component, const pf_subject *subject);

#endif
