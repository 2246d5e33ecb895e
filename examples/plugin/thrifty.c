/* An eviction policy that keeps the replicas which serve the most reads for their space.
 *
 *   cc -shared -fPIC $(pkg-config --cflags petaflow) thrifty.c -o thrifty.so
 *   petaflow run full-cache.json --plugin thrifty.so --set rses.CACHE.eviction=thrifty
 */
#include <petaflow/plugin.h>

/* What one read of a gigabyte is worth, as time in the cache. */
#define SECONDS_A_READ 3600.0
#define GIGABYTE 1e9

/* The last use ages a replica, so that what was once popular does not stay for ever. Each read
 * counts as that much more recent, and more so for a small file. */
static double rank(const petaflow_replica *replica)
{
    double gigabytes = (double)(replica->bytes + 1) / GIGABYTE;
    return replica->used_s + SECONDS_A_READ * replica->reads / gigabytes;
}

static const petaflow_eviction evictions[] = {
    {.name = "thrifty",
     .help = "The replica that has served the fewest reads for its size, lately.",
     .rank = rank},
};

const petaflow_plugin *petaflow_plugin_entry(void)
{
    static const petaflow_plugin plugin = {
        .version = PETAFLOW_PLUGIN_VERSION,
        .evictions = evictions,
        .eviction_count = sizeof evictions / sizeof *evictions,
    };
    return &plugin;
}
