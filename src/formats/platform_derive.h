/* A platform for a trace that comes without one. */
#ifndef PF_FORMATS_PLATFORM_DERIVE_H
#define PF_FORMATS_PLATFORM_DERIVE_H

#include "formats/trace.h"

/* SimGrid XML for a star: each endpoint is a host with links NAME_out and NAME_in. Their
 * bandwidths are fitted: each is the highest total rate that the trace shows on it, taking every
 * transfer as steady. A link that no timed row crosses gets 10 Gb/s. The caller frees the text. */
char *pf_platform_derive(const pf_trace *trace);

#endif
