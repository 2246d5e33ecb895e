/* The platforms that the designs write: hosts, split-duplex links, and a route for each direction.
 */
#ifndef TESTBED_PLATFORM_H
#define TESTBED_PLATFORM_H

#include "queue.h"

#include <glib.h>

enum { TB_MOST_SITES = 32, TB_MOST_LINKS = 32, TB_MOST_HOPS = 8 };

/* Link n has the lanes 2n, which is UP, and 2n + 1, which is DOWN. */
typedef struct {
    unsigned hops; /* 0 if there is no route */
    unsigned lanes[TB_MOST_HOPS];
} tb_route;

typedef struct {
    GPtrArray *sites; /* their names, in the file's order */
    GPtrArray *links;
    tb_queue lanes[2 * TB_MOST_LINKS];
    tb_route routes[TB_MOST_SITES][TB_MOST_SITES];
} tb_platform;

/* Fills a zeroed platform, whose queues get the given depth, or fails. */
void tb_platform_read(tb_platform *platform, const char *path, double depth_s);

#endif
