/* SimGrid's clock and actors. */
#ifndef PF_ENGINE_SIMGRID_SCHEDULE_H
#define PF_ENGINE_SIMGRID_SCHEDULE_H

#include <glib.h>

G_BEGIN_DECLS

/* An S4U actor that calls `turn` each time that it is let through. */
typedef struct pf_sg_actor pf_sg_actor;

pf_sg_actor *pf_sg_actor_new(const char *name, unsigned stack_kib, void (*turn)(void *context),
                             void *context);
void pf_sg_actor_let_through(pf_sg_actor *actor);
/* It takes no more turns, and ends. */
void pf_sg_actor_retire(pf_sg_actor *actor);
/* Lets the other actors that are ready at this instant run. */
void pf_sg_yield(void);

double pf_sg_clock(void);
/* Sets the one alarm, in place of any earlier one. It rings outside every actor. */
void pf_sg_alarm(double time_s, void (*ring)(void *context), void *context);
void pf_sg_cancel_alarm(void);

/* Both return NULL, or why ns-3 gave up, which the caller frees. */
char *pf_sg_run_to_end(void);
char *pf_sg_run_to_pause(void);
/* Makes pf_sg_run_to_pause return before the clock moves on. */
void pf_sg_pause(void);

G_END_DECLS

#endif
