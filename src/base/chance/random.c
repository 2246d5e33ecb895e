#include "base/chance/random.h"

#define GOLDEN_GAMMA UINT64_C(0x9e3779b97f4a7c15)

uint64_t pf_random_mix(uint64_t value)
{
    value = (value ^ (value >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    value = (value ^ (value >> 27)) * UINT64_C(0x94d049bb133111eb);
    return value ^ (value >> 31);
}

static uint64_t absorb(uint64_t state, const char *text)
{
    do
        state = pf_random_mix(state + GOLDEN_GAMMA + (unsigned char)*text);
    while (*text++);
    return state;
}

pf_random pf_random_stream(uint64_t seed, const char *entity, const char *purpose)
{
    return (pf_random){absorb(absorb(pf_random_mix(seed), entity), purpose)};
}

uint64_t pf_random_bits(pf_random *random)
{
    random->state += GOLDEN_GAMMA;
    return pf_random_mix(random->state);
}

double pf_random_uniform(pf_random *random)
{
    return (double)(pf_random_bits(random) >> 11) * 0x1p-53;
}

uint64_t pf_random_below(pf_random *random, uint64_t bound)
{
    /* The remainder's bias is bound / 2^64, far below what any run can show. */
    return pf_random_bits(random) % bound;
}

static unsigned long gsl_get(void *state)
{
    return pf_random_bits(state) >> 32;
}

static double gsl_get_double(void *state)
{
    return pf_random_uniform(state);
}

gsl_rng pf_random_as_gsl(pf_random *random)
{
    static const gsl_rng_type type = {.name = "splitmix64",
                                      .max = UINT32_MAX,
                                      .size = sizeof(pf_random),
                                      .get = gsl_get,
                                      .get_double = gsl_get_double};
    return (gsl_rng){.type = &type, .state = random};
}
