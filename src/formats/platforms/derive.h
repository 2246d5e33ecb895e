/* A platform for a trace that comes without one. */
#ifndef PF_FORMATS_PLATFORMS_DERIVE_H
#define PF_FORMATS_PLATFORMS_DERIVE_H

#include "formats/logs/trace.h"

/* 10 Gb/s */
#define PF_COMMON_BANDWIDTH 1.25e9

typedef struct pf_endpoint_rates {
    const char *name;
    double outbound;
    double inbound;
} pf_endpoint_rates;

/* For each endpoint, the highest total rates that the trace shows, taking every transfer as steady.
 * The caller frees the array. */
GArray *pf_platform_peaks(const pf_trace *trace);
/* A log proves only that a link can carry its peak, and rates that are fitted to it already hold
 * the contention that it saw. So each becomes twice that, and the common bandwidth at least. */
void pf_platform_widen(GArray *peaks);
/* The highest of their rates, which an endpoint that no log had is given. */
double pf_platform_widest(const GArray *endpoints);
/* SimGrid XML for a star: each of the pf_endpoint_rates is a host with links NAME_out and NAME_in.
 * A rate of 0 becomes the common bandwidth. The caller frees the text. */
char *pf_platform_star(const GArray *endpoints);

#endif
