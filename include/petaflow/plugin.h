/* All that a plug-in sees of petaflow. It is a shared library that defines petaflow_plugin_entry,
 * and calls nothing of petaflow's.
 *
 * Within one version, fields are only ever added at the end of the structs that petaflow fills. */
#ifndef PETAFLOW_PLUGIN_H
#define PETAFLOW_PLUGIN_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PETAFLOW_PLUGIN_VERSION 1

/* Times are whole simulated seconds since the start of the run. */
typedef struct petaflow_replica {
    int64_t bytes;
    double created_s;
    double used_s;       /* of its last read, or else of its creation */
    uint32_t reads;      /* stops at 65,535 */
    uint32_t popularity; /* that jobs gave its file; else 0 */
} petaflow_replica;

/* A choice for rses.N.eviction. */
typedef struct petaflow_eviction {
    const char *name; /* letters, digits, _ and - */
    const char *help;
    /* The lowest goes first. It is asked when a replica becomes free to delete and after each read,
     * so it cannot depend on the present time. NAN counts as highest. */
    double (*rank)(const petaflow_replica *replica);
} petaflow_eviction;

/* It and its texts last as long as the library. */
typedef struct petaflow_plugin {
    int version; /* PETAFLOW_PLUGIN_VERSION; the first field in every version */
    const petaflow_eviction *evictions;
    size_t eviction_count;
} petaflow_plugin;

__attribute__((visibility("default"))) const petaflow_plugin *petaflow_plugin_entry(void);

#ifdef __cplusplus
}
#endif

#endif
