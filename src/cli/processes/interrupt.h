/* Ctrl-C, as a request to wind up. A process that is stuck and cannot is ended all the same. */
#ifndef PF_CLI_PROCESSES_INTERRUPT_H
#define PF_CLI_PROCESSES_INTERRUPT_H

#include <stdbool.h>

/* From here on, SIGINT, SIGTERM and SIGHUP set a flag, and the process exits with status 1 if it is
 * still there a few seconds later. With `second_kills`, a second Ctrl-C ends it at once. */
void pf_interrupt_catch(bool second_kills);
/* Allows a minute and a half in place of those seconds, for work that is sure to end. The next
 * pf_interrupt_catch takes that back. */
void pf_interrupt_be_patient(void);
/* For a child: the signals end it at once again. */
void pf_interrupt_release(void);
bool pf_is_interrupted(void);

#endif
