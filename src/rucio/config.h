/* The scenario's "rucio": how the daemons behave. */
#ifndef PF_RUCIO_CONFIG_H
#define PF_RUCIO_CONFIG_H

#include "rucio/daemon.h"

typedef struct pf_reaper_config {
    double interval_s;
    int64_t batch;
    double pause_s;
    double need_lifetime_s;
    double delete_time_s;
    int64_t workers;
    double retry_s;
} pf_reaper_config;

typedef enum pf_release_order { PF_RELEASE_FIFO, PF_RELEASE_GROUPED } pf_release_order;

typedef struct pf_limit_config {
    pf_setting source;
    pf_setting destination;
    pf_setting activity;
    int64_t max_transfers;
    bool shared;
    int strategy;
    double volume_bytes;
    double deadline_s;
} pf_limit_config;

typedef struct pf_rucio_config {
    pf_section source_selection;
    pf_settings source_ranking_strategies;
    double default_distance;
    pf_sections distances;
    double hop_penalty;
    double multihop_tombstone_delay_s;
    int64_t retries;
    pf_sections limits;
    bool access_moves_tombstone;
    bool use_poller;
    double repair_after_s;
    pf_section reaper;
    /* Each a pf_pace: */
    pf_section evaluator, injector, repairer, cleaner, transmogrifier, undertaker, abacus;
    pf_section preparer, throttler, submitter, poller, finisher;
} pf_rucio_config;

extern const pf_table pf_rucio_table;

#endif
