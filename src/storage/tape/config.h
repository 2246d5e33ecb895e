/* The keys of a tape element. Private to storage/tape/. */
#ifndef PF_STORAGE_TAPE_CONFIG_H
#define PF_STORAGE_TAPE_CONFIG_H

#include "base/chance/distribution.h"

typedef struct pf_drive_specs {
    int preset;
    double rate; /* in a section, each is NAN to take the preset's */
    double capacity_bytes;
    double load_s;
    double rewind_s;
    double unload_s;
    int64_t wraps;
} pf_drive_specs;

typedef struct pf_buffer_config {
    double size_bytes;
    double bandwidths[2];
    double protection_s;
    bool keep;
    bool share_stages;
} pf_buffer_config;

typedef enum pf_class_by { PF_ONE_CLASS, PF_BY_SCOPE, PF_BY_DATASET, PF_BY_ACTIVITY } pf_class_by;

typedef struct pf_flush_config {
    int classes;
    double interval_s;
    double age_s; /* each trigger is NAN or 0 if it was left out */
    double bytes;
    int64_t files;
    int64_t drives;
} pf_flush_config;

typedef struct pf_breakdown_config {
    pf_distribution interval;
    pf_distribution repair;
} pf_breakdown_config;

typedef struct pf_tape_config {
    int64_t drives;
    pf_section drive;
    double compression;
    pf_section model;
    int64_t robots;
    double robot_s;
    int64_t queue;
    double max_mount_s;
    double retention_s;
    pf_section scheduler;
    pf_section buffer;
    pf_section flush;
    pf_section failures;
} pf_tape_config;

extern const pf_option pf_tape_options[];
extern const pf_table pf_drive_table;

/* The preset's figures, with the user's own and the compression. */
pf_drive_specs pf_drive_specs_of(const pf_tape_config *config);

#endif
