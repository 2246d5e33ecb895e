/* The log of an invented grid whose behaviour is known, with all four operations of Barisits
 * (2017). docs/validation.md describes it. It shares no code with the models that learn from it. */
#ifndef PF_JUDGES_SYNTHETIC_LOG_H
#define PF_JUDGES_SYNTHETIC_LOG_H

#include <stdint.h>
#include <stdio.h>

/* Writes a trace CSV. */
void pf_synthetic_log_write(FILE *stream, size_t rows, uint64_t seed);

#endif
