/* Ctrl-C, as a request to wind up. */
#ifndef PF_BASE_INTERRUPT_H
#define PF_BASE_INTERRUPT_H

#include <stdbool.h>

/* From here on, SIGINT, SIGTERM and SIGHUP only set a flag. With `second_kills`, only the first
 * does. */
void pf_interrupt_catch(bool second_kills);
bool pf_is_interrupted(void);

#endif
