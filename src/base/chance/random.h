/* Random streams. Each entity owns one, so that more draws in one place change no other. */
#ifndef PF_BASE_CHANCE_RANDOM_H
#define PF_BASE_CHANCE_RANDOM_H

#include <gsl/gsl_rng.h>
#include <stdint.h>

/* SplitMix64 (Steele, Lea and Flood 2014): eight bytes, where GSL's default takes five thousand. */
typedef struct pf_random {
    uint64_t state;
} pf_random;

/* The stream for one `purpose` of one named `entity`, under a run's seed. */
pf_random pf_random_stream(uint64_t seed, const char *entity, const char *purpose);
uint64_t pf_random_bits(pf_random *random);
/* In [0, 1). */
double pf_random_uniform(pf_random *random);
/* In [0, bound), for a positive bound. */
uint64_t pf_random_below(pf_random *random, uint64_t bound);
/* A view through which GSL's samplers draw from this stream. It needs no freeing. */
gsl_rng pf_random_as_gsl(pf_random *random);
/* Scatters the bits of a counter. */
uint64_t pf_random_mix(uint64_t value);

#endif
