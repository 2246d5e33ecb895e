/* The keys of the workload "workflow", and of a calibration file. A quantity that is NAN was left
 * out, and comes from the calibration or else from an assumption. */
#ifndef PF_COMPUTE_WORKFLOW_OPTIONS_H
#define PF_COMPUTE_WORKFLOW_OPTIONS_H

#include "base/options/document.h"
#include "compute/dispatcher.h"

#define PF_CALIBRATION_VERSION 1
#define PF_CALIBRATION_KEY "petaflow_calibration"
#define PF_MOST_NODES 10000

typedef enum pf_placement_kind {
    PF_PLACE_ROUND_ROBIN,
    PF_PLACE_LOCAL,
    PF_PLACE_COLLOCATE,
    PF_PLACE_BROADCAST,
    PF_PLACE_BY_PATTERN
} pf_placement_kind;

typedef struct pf_file_rule {
    int placement;
    int64_t stripe_width; /* 0 if left out, as is the next */
    int64_t replicas;
    pf_setting match;
} pf_file_rule;

typedef struct pf_hardware {
    pf_node_network network;
    pf_service_times times;
} pf_hardware;

typedef struct pf_cluster_storage {
    pf_file_rule common;
    pf_sections files;
    int64_t nodes;
    double chunk_bytes;
    bool follow_chunks;
} pf_cluster_storage;

/* Watts: always, and in addition while a node does each kind of work. */
typedef struct pf_power {
    double idle, compute, storage, network;
} pf_power;

typedef struct pf_seeding {
    pf_power power;
    double gigahertz;
    double speed;
} pf_seeding;

typedef struct pf_workflow_config {
    pf_hardware hardware;
    pf_delays delays;
    pf_setting file;
    pf_section generator;
    double size_unit;
    pf_setting calibration;
    int64_t nodes, cores; /* 0 if left out */
    pf_setting host;
    pf_setting inputs_from;
    int64_t input_retries;
    double input_retry_s;
    pf_section storage;
    bool locality;
    pf_section scheduler;
    double gigahertz;
    pf_sections seedings;
    double price;
} pf_workflow_config;

extern const pf_option pf_workflow_options[];
extern const pf_table pf_striped_table;

typedef struct pf_fitted_delays {
    pf_delays delays;
    pf_setting application, system; /* a text is NULL where it holds for any */
    int64_t executions;
} pf_fitted_delays;

typedef struct pf_calibration {
    pf_hardware hardware;
    int64_t version;
    pf_sections delays;
} pf_calibration;

/* The result lives as long as *document, which the caller frees. NULL on failure. */
const pf_calibration *pf_calibration_read(pf_document **document, const char *path, pf_error *err);
/* The most specific that hold for the graph, or NULL. */
const pf_fitted_delays *pf_calibration_delays(const pf_calibration *calibration,
                                              const pf_graph *graph);

#endif
