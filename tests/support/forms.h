/* Seeded random text, for the tests that make up their own scenarios. */
#ifndef PF_TESTS_FORMS_H
#define PF_TESTS_FORMS_H

#include <stdint.h>

void seed_forms(uint64_t seed);
int below(int bound);
/* Replaces each <a~b~c>, which may nest, by one of its alternatives, and each #N by a number below
 * N. The result lives until the next seed_forms. */
const char *fill(const char *form);

#endif
