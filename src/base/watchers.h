/* Who wants to hear of some change: a GArray of functions with their contexts. */
#ifndef PF_BASE_WATCHERS_H
#define PF_BASE_WATCHERS_H

#include <glib.h>

GArray *pf_watchers_new(void);
void pf_watchers_add(GArray *watchers, void (*call)(void *context), void *context);
void pf_watchers_tell(const GArray *watchers);

#endif
