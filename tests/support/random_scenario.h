/* A seeded scenario that mixes every part of the simulator. A new part joins it here.
 *
 * Four hosts, a to d, hang on one router by the links la to ld. The elements R0 to R4 lie on any
 * of them, and KEPT gets only transfers that stay. */
#ifndef PF_TESTS_RANDOM_SCENARIO_H
#define PF_TESTS_RANDOM_SCENARIO_H

#include <glib.h>
#include <stdbool.h>

typedef struct random_scenario {
    const char *model;
    bool may_stick; /* something stays down or closed for ever */
    /* SQL that fills the tables of `random_scenario_tables` with what the scenario says. */
    GString *facts;
} random_scenario;

extern const char random_scenario_tables[];

/* Writes s.json and its files to the working folder. The caller frees `facts`. */
random_scenario write_random_scenario(guint32 seed);

#endif
