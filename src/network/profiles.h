/* Plays the platform's profiles. SimGrid could, but it would not say whether a dead link will
 * come back, it aborts on a bandwidth of 0, and it kills the actors of a host that goes down. */
#ifndef PF_NETWORK_PROFILES_H
#define PF_NETWORK_PROFILES_H

#include "network/network.h"

typedef struct pf_profiles pf_profiles;

/* The caller frees *out, after a failure too. */
int pf_profiles_start(pf_profiles **out, pf_engine *engine, const pf_platform *platform,
                      pf_network *network, uint64_t seed, pf_error *err);
void pf_profiles_free(pf_profiles *profiles);

#endif
