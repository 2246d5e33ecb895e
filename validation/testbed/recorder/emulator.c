/* Carries packets between the sites' tun devices over the links of a platform, until SIGTERM.
 * Then it prints its counts of packets as JSON. The address of the nth host ends in n. */
#include "fail.h"
#include "platform.h"
#include "site.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/if.h>
#include <linux/if_tun.h>
#include <math.h>
#include <netinet/ip.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define LATE_S 0.005
/* The shortest sleep. A timer for each packet and hop would cost most of the processor time. */
#define TICK_S 0.00025
enum { MOST_READS_AT_ONCE = 64 };

typedef struct {
    const tb_route *route;
    unsigned hops_entered;
    int device;   /* of its destination */
    double due_s; /* at the far end of its present lane */
    size_t size;
    unsigned char bytes[];
} packet;

typedef struct {
    tb_platform platform;
    GQueue
        in_flight[2 * TB_MOST_LINKS]; /* a lane keeps its packets in order, so no heap is needed */
    struct pollfd devices[TB_MOST_SITES];
    unsigned long delivered, dropped, late;
} emulator;

static volatile sig_atomic_t is_stopping;

static void stop(int signal_number)
{
    (void)signal_number;
    is_stopping = 1;
}

static int open_device(const char *site)
{
    tb_site_enter(site);
    struct ifreq request = {.ifr_name = "wan", .ifr_flags = IFF_TUN | IFF_NO_PI};
    int device = open("/dev/net/tun", O_RDWR | O_NONBLOCK);
    if (device < 0 || ioctl(device, TUNSETIFF, &request) < 0)
        tb_fail("cannot open the tun device of %s: %s.", site, g_strerror(errno));
    return device;
}

/* A packet goes on at the time when it was due, so that lateness does not add up along a route. */
static void forward(emulator *net, packet *moving)
{
    if (moving->hops_entered == moving->route->hops) {
        if (write(moving->device, moving->bytes, moving->size) < 0)
            tb_fail("cannot deliver a packet: %s.", g_strerror(errno));
        net->delivered++;
        net->late += tb_now_s() - moving->due_s > LATE_S;
    } else {
        unsigned lane = moving->route->lanes[moving->hops_entered++];
        if (tb_queue_offer(&net->platform.lanes[lane], moving->due_s, moving->size,
                           &moving->due_s)) {
            g_queue_push_tail(&net->in_flight[lane], moving);
            return;
        }
        net->dropped++;
    }
    g_free(moving);
}

/* When the next packet is due, and on which lane. It is infinity if none is in flight. */
static double next_due_s(emulator *net, GQueue **lane)
{
    double due_s = INFINITY;
    for (unsigned i = 0; i < 2 * net->platform.links->len; i++) {
        const packet *first = g_queue_peek_head(&net->in_flight[i]);
        if (first && first->due_s < due_s) {
            due_s = first->due_s;
            *lane = &net->in_flight[i];
        }
    }
    return due_s;
}

static void receive(emulator *net, unsigned source, double now_s)
{
    static unsigned char bytes[IP_MAXPACKET];
    for (int i = 0; i < MOST_READS_AT_ONCE; i++) {
        ssize_t size = read(net->devices[source].fd, bytes, sizeof bytes);
        if (size < (ssize_t)sizeof(struct iphdr))
            return;
        struct iphdr header;
        memcpy(&header, bytes, sizeof header);
        unsigned destination = (ntohl(header.daddr) & 0xff) - 1;
        if (header.version != 4 || destination >= net->platform.sites->len)
            continue;
        const tb_route *route = &net->platform.routes[source][destination];
        if (!route->hops)
            tb_fail("the platform has no route from %s to %s.",
                    (char *)net->platform.sites->pdata[source],
                    (char *)net->platform.sites->pdata[destination]);
        packet *sent = g_malloc(sizeof *sent + (size_t)size);
        *sent = (packet){.route = route,
                         .device = net->devices[destination].fd,
                         .due_s = now_s,
                         .size = (size_t)size};
        memcpy(sent->bytes, bytes, sent->size);
        forward(net, sent);
    }
}

static void carry(emulator *net)
{
    unsigned sites = net->platform.sites->len;
    GQueue *lane = NULL;
    while (!is_stopping) {
        /* The longest sleep bounds the wait for a signal that came just before it. */
        struct timespec wait =
            tb_wait_of(fmin(fmax(next_due_s(net, &lane) - tb_now_s(), TICK_S), 0.1));
        if (ppoll(net->devices, sites, &wait, NULL) < 0 && errno != EINTR)
            tb_fail("cannot wait for packets: %s.", g_strerror(errno));
        double now_s = tb_now_s();
        while (next_due_s(net, &lane) <= now_s)
            forward(net, g_queue_pop_head(lane));
        for (unsigned site = 0; site < sites; site++) {
            if (net->devices[site].revents & ~POLLIN)
                tb_fail("the tun device of %s is down.", (char *)net->platform.sites->pdata[site]);
            if (net->devices[site].revents)
                receive(net, site, now_s);
        }
    }
}

int main(int argc, char **argv)
{
    guint64 depth_ms;
    if (argc != 3 || !g_ascii_string_to_unsigned(argv[2], 10, 1, 10000, &depth_ms, NULL))
        tb_fail("give a platform, and the depth of its queues in milliseconds, from 1 to 10000.");
    static emulator net;
    tb_platform_read(&net.platform, argv[1], (double)depth_ms / 1e3);
    signal(SIGTERM, stop);
    for (unsigned site = 0; site < net.platform.sites->len; site++)
        net.devices[site] =
            (struct pollfd){.fd = open_device(net.platform.sites->pdata[site]), .events = POLLIN};
    carry(&net);
    printf("{\"delivered\": %lu, \"dropped\": %lu, \"over_5ms_late\": %lu}\n", net.delivered,
           net.dropped, net.late);
    return 0;
}
