/* A user's own use of SimGrid, beside petaflow. Each actor writes the time at which it was done. */
#ifndef PF_TESTS_ENGINE_OTHER_ACTORS_H
#define PF_TESTS_ENGINE_OTHER_ACTORS_H

#include <glib.h>
#include <stdbool.h>

G_BEGIN_DECLS

/* Before the platform is loaded: */
void use_link_load(void);
void use_tracing(const char *path);

void track_link(const char *link);
double tracked_bytes(const char *link);

/* It writes minus the time if the network fails it. */
void add_sender(const char *from, const char *to, double bytes, double *end_s);
void add_disk_user(const char *host, const char *disk, bool writes, double start_s, double bytes,
                   double *end_s);
void add_computer(const char *host, double flops, double *end_s);
/* It writes the link's bandwidth at that time, or 0 if it is off. */
void add_link_probe(const char *link, double time_s, double *bandwidth);
void add_link_outage(const char *link, double start_s, double end_s);
/* Counts the operations on disks that end well. */
void count_operations(double *count);
void run_simgrid(void);

/* Of the actor that calls. */
const char *actor_name(void);
long actor_pid(void);
double simgrid_clock(void);
bool has_actor(const char *name);

G_END_DECLS

#endif
