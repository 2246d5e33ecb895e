/* Quantities with units, from text and back. Inside, all is bytes and seconds. */
#ifndef PF_BASE_VALUES_UNITS_H
#define PF_BASE_VALUES_UNITS_H

#include <stdbool.h>
#include <stdint.h>

typedef enum pf_unit { PF_UNIT_NONE, PF_UNIT_BYTES, PF_UNIT_RATE, PF_UNIT_SECONDS } pf_unit;

/* Sizes up to here can be added to each other in 64 bits. */
#define PF_MAX_BYTES 4e18
/* A thousand years. Here a double still resolves 4 microseconds. */
#define PF_MAX_SECONDS 3.1536e10

/* Reads a finite decimal number and an optional unit: "1.5GB", "10 Gbps", "90d". */
bool pf_quantity_parse(double *out, const char *text, pf_unit unit);
/* The same, but only in the spellings that SimGrid's platform files allow. */
bool pf_quantity_parse_simgrid(double *out, const char *text, pf_unit unit);
/* Rounded; INT64_MAX for infinity. */
int64_t pf_whole_bytes(double bytes);
/* What to write instead, for an error message: "a size, such as ...". */
const char *pf_unit_example(pf_unit unit);

/* Returned by value, so that a call can stand in a printf argument list. */
typedef struct pf_label {
    char text[40];
} pf_label;

/* Rounded for people: "618.72 TB", "2 h 05 min". */
pf_label pf_quantity_label(double value, pf_unit unit);
/* The shortest text that reads back as exactly this number. */
pf_label pf_number_label(double value);

#endif
