/* A site is a network namespace of its name, which deploy/testbed has made. */
#ifndef TESTBED_SITE_H
#define TESTBED_SITE_H

#include <time.h>

/* Moves this process into the site's namespace, or fails. */
void tb_site_enter(const char *site);

/* The clock that all sites share, in seconds. */
double tb_now_s(void);

/* A time to wait. One below zero is none. */
struct timespec tb_wait_of(double seconds);

#endif
