#include "site.h"

#include "fail.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sched.h>
#include <unistd.h>

void tb_site_enter(const char *site)
{
    g_autofree char *path = g_build_filename("/run/netns", site, NULL);
    int namespace = open(path, O_RDONLY | O_CLOEXEC);
    if (namespace < 0 || setns(namespace, CLONE_NEWNET) < 0)
        tb_fail("cannot enter the site %s: %s. Is it a host of the platform?", site,
                g_strerror(errno));
    close(namespace);
}

double tb_now_s(void)
{
    return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

struct timespec tb_wait_of(double seconds)
{
    double whole;
    double fraction = modf(fmax(seconds, 0), &whole);
    return (struct timespec){.tv_sec = (time_t)whole, .tv_nsec = (long)(fraction * 1e9)};
}
