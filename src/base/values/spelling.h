/* Numbers as people and spreadsheets write them: "1.234,5", "1 234", "2,5 gb", "00:01:30". */
#ifndef PF_BASE_VALUES_SPELLING_H
#define PF_BASE_VALUES_SPELLING_H

#include "base/values/units.h"
#include <stddef.h>

typedef enum pf_decimal_mark {
    PF_DECIMAL_AUTO,
    PF_DECIMAL_POINT,
    PF_DECIMAL_COMMA
} pf_decimal_mark;

typedef struct pf_spelling {
    char plain[64];        /* with a decimal point and no groups, and then the rest of the text */
    size_t digits;         /* the length of that number */
    pf_decimal_mark shown; /* what this number proves about its writer, if anything */
    char doubtful;         /* the mark of one such as 1,500, which was taken as decimal; or 0 */
} pf_spelling;

/* `mark` settles a doubtful number. False if the text opens with no well-formed one. */
bool pf_spelling_read(pf_spelling *out, const char *text, pf_decimal_mark mark);
/* Its value. A number without a unit is multiplied by `scale`. */
bool pf_spelling_quantity(double *out, const pf_spelling *spelling, pf_unit unit, double scale);
/* The seconds of ISO 8601's "PT1M30S". NAN for other texts, and for months and years. */
double pf_spelling_period(const char *text);
/* The value of one `name`, such as "GiB" or "seconds". NAN if it is no such unit. */
double pf_spelling_unit(const char *name, pf_unit unit);
/* Whether it is the "G" of "1.5G", which is taken for a power of 1000 bytes. */
bool pf_spelling_is_prefix(const char *name);

#endif
