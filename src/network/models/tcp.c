/* The "tcp" model: flows with TCP's set-up, slow start, windows and bias towards short paths.
 *
 * Slow start is a wait: the time that it would lose against the rate which the flow can expect. So
 * it costs no events, and all bytes still share the links. */
#include "base/note.h"
#include "network/fluid.h"
#include "network/pace.h"

#define USUAL_MTU_BYTES 1500.0
#define TCP_IP_HEADER_BYTES 52.0 /* with timestamps */
#define ETHERNET_FRAMING_BYTES 38.0
/* Acknowledgements and retransmissions take the rest. Fitted on the testbed. */
#define USEFUL_SHARE 0.98
/* All that one disk holds back share it equally, as if they had this round trip. */
#define USUAL_ROUND_TRIP_S 0.05
/* A path without latency must not take all of a link. */
#define SHORTEST_ROUND_TRIP_S 1e-4

typedef struct options {
    double setup_s;
    double setup_round_trips;
    double initial_window;
    double window_bytes;
    double stream_exponent;
    double rtt_exponent;
    double queue_delay_s;
    double payload_share;
} options;

typedef struct tcp_model {
    pf_fluid fluid;
    bool has_flows, has_latency;
} tcp_model;

/* What a new connection meets on a path. */
typedef struct conditions {
    double round_trip_s; /* with empty queues */
    double segment_bytes;
    double window_bytes;
} conditions;

static double mtu_of(const pf_resource *link)
{
    return link->mtu_bytes > 2 * TCP_IP_HEADER_BYTES ? link->mtu_bytes : USUAL_MTU_BYTES;
}

static double payload_share(const pf_fluid *fluid, const pf_resource *link)
{
    double given = ((const options *)fluid->options)->payload_share;
    return !isnan(given) ? given
                         : USEFUL_SHARE * (mtu_of(link) - TCP_IP_HEADER_BYTES) /
                               (mtu_of(link) + ETHERNET_FRAMING_BYTES);
}

static unsigned count_full_links(const GPtrArray *resources)
{
    unsigned count = 0;
    for (guint i = 0; i < resources->len; i++) {
        const pf_resource *link = resources->pdata[i];
        count += link->kind == PF_RESOURCE_LINK && pf_fluid_is_full(link);
    }
    return count;
}

static double queueing_s(const options *given, pf_path *path)
{
    if (given->queue_delay_s <= 0)
        return 0;
    return given->queue_delay_s *
           (count_full_links(path->resources) + count_full_links(pf_path_way_back(path)));
}

static conditions conditions_of(const options *given, const pf_path *path)
{
    conditions found = {2 * pf_path_latency(path), INFINITY, given->window_bytes};
    for (guint i = 0; i < path->resources->len; i++) {
        const pf_resource *resource = path->resources->pdata[i];
        if (resource->kind == PF_RESOURCE_LINK)
            found.segment_bytes = fmin(found.segment_bytes, mtu_of(resource) - TCP_IP_HEADER_BYTES);
        if (resource->window_bytes > 0)
            found.window_bytes = resource->window_bytes;
    }
    return found;
}

static double stream_gain(const void *model, unsigned streams)
{
    const options *given = ((const pf_fluid *)model)->options;
    return streams > 1 ? pow(streams, given->stream_exponent) : 1;
}

/* The time that doubling from `first_bytes` a round trip loses against `rate`. */
static double slow_start_s(double bytes, double first_bytes, double round_trip_s, double rate)
{
    double lost_s = 0;
    for (double window = first_bytes; window < bytes && window < rate * round_trip_s; window *= 2) {
        lost_s += round_trip_s - window / rate;
        bytes -= window;
    }
    return lost_s;
}

static double delay_s(void *model, pf_path *path, const pf_flow_terms *terms)
{
    tcp_model *self = model;
    const options *given = self->fluid.options;
    const conditions met = conditions_of(given, path);
    unsigned streams = MAX(terms->streams, 1);
    self->has_flows = true;
    self->has_latency |= met.round_trip_s > 0;
    double queued_s = met.round_trip_s + queueing_s(given, path);
    if (queued_s <= 0)
        return given->setup_s;
    double own_rate =
        fmin(terms->storage_cap * pf_pace_of(path->resources), met.window_bytes / met.round_trip_s);
    double rate = fmin(fmin(terms->rate_cap, own_rate * stream_gain(model, streams)),
                       pf_path_equal_share(path));
    double trips_s = given->setup_round_trips * queued_s +
                     slow_start_s(terms->bytes, streams * given->initial_window * met.segment_bytes,
                                  queued_s, rate);
    return given->setup_s + trips_s / MAX(terms->pipelining, 1) + met.round_trip_s / 2;
}

static bool is_tightest_at_storage(const pf_path *path)
{
    const pf_resource *tightest = path->resources->pdata[0];
    for (guint i = 1; i < path->resources->len; i++)
        if (pf_resource_equal_share(path->resources->pdata[i]) < pf_resource_equal_share(tightest))
            tightest = path->resources->pdata[i];
    return tightest->kind == PF_RESOURCE_STORAGE;
}

/* A weight counts only on a full link, so it always has one queue in its round trip. */
static void shape(pf_fluid *fluid, const pf_flow *flow)
{
    const options *given = fluid->options;
    const conditions met = conditions_of(given, flow->path);
    double gain = stream_gain(fluid, flow->streams);
    double round_trip_s =
        is_tightest_at_storage(flow->path) ? USUAL_ROUND_TRIP_S : met.round_trip_s;
    double contended_s = fmax(round_trip_s + given->queue_delay_s, SHORTEST_ROUND_TRIP_S);
    pf_fluid_shape(fluid, flow, gain * pow(contended_s, -given->rtt_exponent),
                   gain * met.window_bytes / met.round_trip_s);
}

static void start(void *model, pf_flow *flow, double now_s)
{
    shape(model, flow);
    pf_fluid_start(model, flow, now_s);
}

static void resource_changed(void *model, pf_resource *resource)
{
    pf_fluid_resource_changed(model, resource);
    for (guint i = 0; resource->kind == PF_RESOURCE_LINK && i < resource->paths->len; i++) {
        const pf_path *path = resource->paths->pdata[i];
        unsigned shaped_streams = 0;
        for (const GList *member = path->flows.head; member; member = member->next) {
            const pf_flow *flow = member->data;
            if (flow->streams != shaped_streams || path->restarting)
                shape(model, flow);
            shaped_streams = flow->streams;
        }
    }
}

static void *model_open(const pf_model_context *context)
{
    return pf_fluid_new(sizeof(tcp_model), context->options, payload_share);
}

static void note_doubts(const void *model, pf_error *err)
{
    const tcp_model *self = model;
    const options *given = self->fluid.options;
    if (self->has_flows && !self->has_latency && given->setup_round_trips > 0)
        pf_note(err, PF_NOTE_PLATFORM_LIMIT, "%s",
                "no route in use has a latency, so tcp's round trips, slow start and windows "
                "hardly acted; give the platform's links their latencies");
}

static const pf_option option_rows[] = {
    {PF_QUANTITY("setup_time", options, setup_s, PF_UNIT_SECONDS), .fallback = "60ms",
     .help = "The part of each transfer's set-up that does not depend on its route. The default is "
             "fitted to XRootD on petaflow's testbed."},
    {PF_KEY(options, setup_round_trips, PF_OPT_QUANTITY), .max = 1000, .fallback = "7",
     .help = "The round trips that each transfer takes to connect, log in, open and close. The "
             "default is fitted to XRootD on petaflow's testbed."},
    {PF_KEY(options, initial_window, PF_OPT_QUANTITY), .positive = true, .max = 1e9,
     .fallback = "10",
     .help = "The segments that a stream sends in its first round trip. Slow start doubles that in "
             "each of the next."},
    {PF_QUANTITY("window", options, window_bytes, PF_UNIT_BYTES), .positive = true,
     .unlimited = true, .fallback = "16MiB",
     .help = "The most that a stream moves in one round trip, unless its destination has a "
             "\"window\" of its own."},
    {PF_KEY(options, stream_exponent, PF_OPT_QUANTITY), .max = 1, .fallback = "0.6",
     .help = "A transfer with n streams has n to this power times the window, the stream rate and "
             "the share of one stream."},
    {PF_KEY(options, rtt_exponent, PF_OPT_QUANTITY), .max = 2, .fallback = "0.9",
     .help = "Shares of a full link are inverse to the round trip, with one queue_delay, to this "
             "power. With 0 they are equal."},
    {PF_QUANTITY("queue_delay", options, queue_delay_s, PF_UNIT_SECONDS), .fallback = "25ms",
     .help = "What each full link, in either direction, adds to each round trip of set-up and slow "
             "start."},
    {PF_KEY(options, payload_share, PF_OPT_QUANTITY), .positive = true, .max = 1,
     .help = "The share of each link's bandwidth that carries files. If left out, 98% of what "
             "headers leave of the link's property \"mtu\", or of 1,500 bytes: 0.92."},
    {0}};

const pf_network_model pf_model_tcp = {
    .table = {.name = "tcp",
              .help = "Flows with TCP's set-up, slow start, windows, parallel streams, and larger "
                      "shares for short paths.",
              .options = option_rows,
              .size = sizeof(options)},
    .reads_mtu = true,
    .open = model_open,
    .delay_s = delay_s,
    .stream_gain = stream_gain,
    .start = start,
    .resource_changed = resource_changed,
    .note_doubts = note_doubts,
    PF_FLUID_OPERATIONS};
