#include "storage/tape/config.h"

#include <math.h>

static const char *const names[] = {"T10000C", "T10000D", "LTO-7", "LTO-8",
                                    "LTO-9",   "TS1160",  NULL};

/* Native figures from Morschel (2020) and IBM's manuals. No source gave the times of the T10000C
 * and the TS1160, which are assumed to be those of the T10000D and LTO-9. Only LTO's wraps are its
 * own. */
static const pf_drive_specs presets[] = {
    {0, 240e6, 5e12, 13, 97, 23, 112},  {1, 252e6, 8.5e12, 13, 97, 23, 112},
    {2, 300e6, 6e12, 15, 60, 20, 112},  {3, 360e6, 12e12, 15, 59, 24, 208},
    {4, 400e6, 18e12, 17, 55, 30, 280}, {5, 400e6, 20e12, 17, 55, 30, 280}};

static const pf_option options[] = {
    {PF_KEY(pf_drive_specs, preset, PF_OPT_CHOICE), .choices = names, .fallback = "LTO-9",
     .help = "Gives each key below that is left out."},
    {PF_QUANTITY("rate", pf_drive_specs, rate, PF_UNIT_RATE), .positive = true,
     .help = "Streaming, before compression."},
    {PF_QUANTITY("capacity", pf_drive_specs, capacity_bytes, PF_UNIT_BYTES), .positive = true,
     .max = 1e16, .help = "Of a cartridge, likewise."},
    {PF_QUANTITY("load", pf_drive_specs, load_s, PF_UNIT_SECONDS),
     .help = "Until a cartridge can be read."},
    {PF_QUANTITY("rewind", pf_drive_specs, rewind_s, PF_UNIT_SECONDS),
     .help = "Before each unloading, wherever the head is."},
    {PF_QUANTITY("unload", pf_drive_specs, unload_s, PF_UNIT_SECONDS),
     .help = "Until the robot can take it."},
    {PF_KEY(pf_drive_specs, wraps, PF_OPT_COUNT), .positive = true, .max = 1e5,
     .occasion = PF_ON_SEEKS,
     .help = "Passes along the tape that fill it, for the positional model."},
    {0}};

const pf_table pf_drive_table = {
    .options = options, .size = sizeof(pf_drive_specs), .shorthand = "preset"};

static double either(double own, double preset)
{
    return isnan(own) ? preset : own;
}

pf_drive_specs pf_drive_specs_of(const pf_tape_config *config)
{
    const pf_drive_specs *own = config->drive.values;
    const pf_drive_specs *preset = &presets[own->preset];
    return (pf_drive_specs){
        own->preset,
        either(own->rate, preset->rate) * config->compression,
        ceil(either(own->capacity_bytes, preset->capacity_bytes) * config->compression),
        either(own->load_s, preset->load_s),
        either(own->rewind_s, preset->rewind_s),
        either(own->unload_s, preset->unload_s),
        own->wraps ? own->wraps : preset->wraps};
}
