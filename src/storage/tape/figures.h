/* The metrics and tables of tape. */
#ifndef PF_STORAGE_TAPE_FIGURES_H
#define PF_STORAGE_TAPE_FIGURES_H

#include "results/schema.h"

extern const struct pf_tape_metrics {
    pf_metric_group group;
    pf_metric recalled_bytes, recalled_files, last_recall_s, mean_staging_s, max_staging_s,
        buffer_hits, written_bytes, unflushed_bytes, mounts, cartridges, remounts,
        mean_mount_wait_s, mean_mount_s, mean_mount_share, drive_use, drive_failures, peak_queue,
        peak_buffer_bytes;
} pf_tape_metrics;

typedef struct pf_mount_record {
    const char *rse;
    int64_t id;
    int64_t drive;
    const char *cartridge;
    double wanted_s;
    double loaded_s;
    double unloaded_s;
    int64_t files;
    int64_t read_bytes;
    int64_t written_bytes;
} pf_mount_record;

typedef struct pf_stage_record {
    const char *rse;
    int64_t id;
    const char *file;
    int64_t bytes;
    const char *cartridge;
    int64_t mount;
    double asked_s;
    double online_s;
} pf_stage_record;

typedef struct pf_tape_sample {
    const char *rse;
    double start_s;
    double end_s;
    int64_t mounts;
    double recalled_bytes;
    double written_bytes;
    double busy_drives;
    int64_t drives;
    int64_t queued;
    int64_t waiting;
    int64_t buffer_bytes;
    int64_t pinned_bytes;
    int64_t precious_bytes;
} pf_tape_sample;

extern const pf_record_type pf_mount_records, pf_stage_records, pf_tape_samples;

#endif
