/* Invents a layout like the one that Morschel (2020) describes for KIT. */
#ifndef PF_WORKLOAD_TAPE_LAYOUT_GENERATOR_H
#define PF_WORKLOAD_TAPE_LAYOUT_GENERATOR_H

#include "base/chance/distribution.h"
#include "formats/tables/layout.h"

extern const pf_table pf_layout_generator_table;

/* `config` is a sound section of that table. The datasets' files follow each other. */
int pf_layout_generate(pf_layout *layout, const pf_section *config, int64_t cartridge_bytes,
                       pf_random *random, pf_error *err);

#endif
