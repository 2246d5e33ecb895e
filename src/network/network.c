#include "network/network.h"

#include "base/containers/list.h"
#include "base/containers/spares.h"
#include "base/note.h"
#include "base/watchers.h"
#include "network/network_model.h"
#include "network/pace.h"
#include "network/profiles.h"

#include <math.h>

/* Two links of one path may take turns being down for ever. After this many changes without a
 * byte moving, the stalled flows no longer keep the run going. */
enum { MOST_FUTILE_CHANGES = 100000 };

struct pf_network {
    pf_engine *engine;
    pf_platform *platform;
    const pf_network_model *type; /* with `model`, what carries the flows: in a rehearsal, flow */
    const pf_network_model *chosen;
    void *chosen_model;
    const pf_section *config;
    pf_error findings;
    void *model;
    pf_actor *actor;
    pf_profiles *profiles;
    GPtrArray *paths;
    pf_spares spare_flows;
    pf_heap delays;
    GQueue prompt;      /* new flows whose delay is 0 */
    GPtrArray *crowded; /* resources with a slowdown, whose flows have changed in number */
    uint64_t flows_started;
    bool has_ignored_streams;
    size_t hopeful; /* stalled flows whose path may open again */
    size_t futile_changes;
    bool holds_engine;
};

static pf_resource *resource_at(const pf_path *path, size_t index)
{
    return path->resources->pdata[index];
}

static bool is_hopeful(const pf_flow *flow)
{
    return flow->state == PF_FLOW_STALLED && flow->path->blocks &&
           !pf_path_obstacle(flow->path)->blocked_forever;
}

static void credit(pf_flow *flow, double remaining)
{
    double moved = flow->remaining - remaining;
    if (moved <= 0)
        return;
    flow->remaining = remaining;
    flow->path->moved_bytes += moved;
    flow->path->network->futile_changes = 0;
    for (size_t i = 0; i < flow->path->resources->len; i++)
        resource_at(flow->path, i)->moved_bytes += moved;
}

static void account(pf_network *network, pf_flow *flow)
{
    if (flow->state == PF_FLOW_MOVING)
        credit(flow,
               network->type->remaining(network->model, flow, pf_engine_now(network->engine)));
}

static void delay(pf_network *network, pf_flow *flow, double delay_s)
{
    double until_s = pf_engine_now(network->engine) + delay_s;
    flow->state = PF_FLOW_DELAYED;
    pf_heap_set(&network->delays, &flow->delay, until_s, flow->id);
    pf_actor_wake_at(network->actor, until_s);
}

static void end_delay(pf_network *network, pf_flow *flow)
{
    if (g_steal_pointer(&flow->prompt.data))
        pf_list_unlink(&network->prompt, &flow->prompt);
    else
        pf_heap_remove(&network->delays, &flow->delay);
}

/* Of those whose delay is over, the oldest; or NULL. */
static pf_flow *first_undelayed(const pf_network *network, double now_s)
{
    pf_flow *prompt = network->prompt.head ? network->prompt.head->data : NULL;
    return pf_heap_first_key(&network->delays) <= now_s &&
                   (!prompt || pf_heap_first_tie(&network->delays) < prompt->id)
               ? PF_CONTAINER(pf_heap_first(&network->delays), pf_flow, delay)
               : prompt;
}

static void stall(pf_network *network, pf_flow *flow)
{
    if (flow->state == PF_FLOW_MOVING) {
        account(network, flow);
        network->type->stop(network->model, flow, pf_engine_now(network->engine));
    }
    flow->state = PF_FLOW_STALLED;
}

/* Its flows have changed in number, or its blocks have. */
static void count_stalled(const pf_network *network, pf_resource *resource)
{
    if (resource->blocks || resource->outage.waiting)
        pf_holdup_set(&resource->outage, resource->blocks ? resource->flows : 0,
                      pf_engine_now(network->engine));
}

/* Before its flows change in number. */
static void note_crowding(const pf_path *path)
{
    for (size_t i = 0; i < path->resources->len; i++) {
        pf_resource *resource = resource_at(path, i);
        if (resource->slowdown > 0 && resource->flows == resource->paced_for) {
            g_ptr_array_add(path->network->crowded, resource);
            pf_actor_wake(path->network->actor);
        }
    }
}

static void count_flow(const pf_path *path, int change)
{
    if (path->has_slowdown)
        note_crowding(path);
    for (size_t i = 0; i < path->resources->len; i++) {
        resource_at(path, i)->flows += (unsigned)change;
        if (path->blocks)
            count_stalled(path->network, resource_at(path, i));
    }
}

static bool restarts(const pf_flow *flow)
{
    return flow->path->has_slowdown && !flow->is_paced && isfinite(flow->storage_cap);
}

static double cap_of(const pf_flow *flow)
{
    return fmin(flow->fixed_cap, flow->storage_cap * (flow->is_paced ? 1 : flow->path->pace));
}

static void set_pace(pf_network *network, pf_path *path)
{
    double pace = pf_pace_of(path->resources);
    if (pace == path->pace)
        return;
    path->pace = pace;
    if (network->type->pace_changed)
        network->type->pace_changed(network->model, path);
    for (GList *member = path->flows.head; path->restarting && member; member = member->next) {
        pf_flow *flow = member->data;
        if (flow->state != PF_FLOW_MOVING || cap_of(flow) == flow->rate_cap)
            continue;
        stall(network, flow);
        delay(network, flow, 0);
    }
}

/* Once an instant, since one flow often takes the place of another. */
static void set_paces(pf_network *network)
{
    for (guint i = 0; i < network->crowded->len; i++) {
        pf_resource *resource = network->crowded->pdata[i];
        if (resource->paced_for == resource->flows)
            continue;
        resource->paced_for = resource->flows;
        for (guint j = 0; j < resource->paths->len; j++)
            if (((pf_path *)resource->paths->pdata[j])->flows.head)
                set_pace(network, resource->paths->pdata[j]);
    }
    g_ptr_array_set_size(network->crowded, 0);
}

static void forget(pf_flow *flow)
{
    pf_list_unlink(&flow->path->flows, &flow->member);
    count_flow(flow->path, -1);
    flow->path->restarting -= restarts(flow);
    pf_spares_give(&flow->path->network->spare_flows, flow);
}

static void end(pf_flow *flow)
{
    void (*ended)(void *) = flow->ended;
    void *context = flow->context;
    forget(flow);
    ended(context);
}

static void begin_moving(pf_network *network, pf_flow *flow, double now_s)
{
    end_delay(network, flow);
    if (flow->path->blocks) {
        flow->state = PF_FLOW_STALLED;
        network->hopeful += is_hopeful(flow);
    } else if (flow->remaining > 0) {
        flow->rate_cap = cap_of(flow);
        bool is_admitted =
            !network->chosen->admits || network->chosen->admits(network->chosen_model, flow);
        flow->state = is_admitted ? PF_FLOW_MOVING : PF_FLOW_STALLED;
        if (is_admitted)
            network->type->start(network->model, flow, now_s);
    } else {
        end(flow);
    }
}

static void update_hold(pf_network *network)
{
    bool wanted = network->hopeful && network->futile_changes < MOST_FUTILE_CHANGES;
    if (wanted && !network->holds_engine)
        pf_engine_hold(network->engine);
    else if (!wanted && network->holds_engine)
        pf_engine_release(network->engine);
    network->holds_engine = wanted;
}

static double step(void *context, double now_s)
{
    pf_network *network = context;
    for (pf_flow *flow; (flow = network->type->take_ended(network->model, now_s));) {
        /* Flows that end together do so oldest first, in whatever order the model finds them. */
        credit(flow, 0);
        flow->state = PF_FLOW_DELAYED;
        pf_heap_set(&network->delays, &flow->delay, now_s, flow->id);
    }
    do {
        set_paces(network);
        for (pf_flow *flow; (flow = first_undelayed(network, now_s));)
            begin_moving(network, flow, now_s);
    } while (network->crowded->len);
    update_hold(network);
    return fmin(pf_heap_first_key(&network->delays),
                network->type->next_end(network->model, now_s));
}

static void each_flow(pf_network *network, void (*visit)(pf_network *, pf_flow *))
{
    for (size_t i = 0; i < network->paths->len; i++)
        for (GList *member = ((pf_path *)network->paths->pdata[i])->flows.head; member;
             member = member->next)
            visit(network, member->data);
}

/* SimGrid would otherwise go on with its communications. */
static void finish(void *network)
{
    each_flow(network, stall);
}

static void free_path(void *memory)
{
    pf_path *path = memory;
    while (path->flows.head) {
        pf_flow *flow = g_queue_pop_head_link(&path->flows)->data;
        if (flow->state == PF_FLOW_MOVING)
            g_free(flow->model_state);
        g_free(flow);
    }
    g_ptr_array_unref(path->resources);
    g_clear_pointer(&path->way_back, g_ptr_array_unref);
    g_free(path);
}

int pf_network_open(pf_network **out, pf_engine *engine, pf_platform *platform,
                    const pf_section *config, uint64_t seed, pf_error *err)
{
    pf_network *network = g_new(pf_network, 1);
    *network = (pf_network){.engine = engine,
                            .platform = platform,
                            .type = PF_VARIANT(config, pf_network_model),
                            .chosen = PF_VARIANT(config, pf_network_model),
                            .config = config,
                            .crowded = g_ptr_array_new(),
                            .paths = g_ptr_array_new_with_free_func(free_path)};
    pf_engine_set_native(engine, pf_network_is_native(config));
    /* Spawned first, so that a change holds for a flow that starts at the same moment. */
    int status = pf_profiles_start(&network->profiles, engine, platform, network, seed, err);
    network->actor = pf_actor_spawn(engine, "network", PF_ACTOR_WORKS, step, network);
    pf_actor_on_finish(network->actor, finish);
    network->model = network->chosen_model = network->type->open(
        &(pf_model_context){engine, platform, network, network->actor, config->variant_values});
    if (pf_network_report(network, err) < 0)
        status = -1;
    if (status < 0)
        pf_network_free(g_steal_pointer(&network));
    *out = network;
    return status;
}

void pf_network_free(pf_network *network)
{
    if (!network)
        return;
    network->type->close(network->model);
    if (network->model != network->chosen_model)
        network->chosen->close(network->chosen_model);
    pf_spares_clear(&network->spare_flows);
    pf_profiles_free(network->profiles);
    g_ptr_array_unref(network->paths);
    g_ptr_array_unref(network->crowded);
    pf_heap_clear(&network->delays);
    pf_error_clear(&network->findings);
    g_free(network);
}

bool pf_network_refuse(pf_network *network, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    bool is_under_way = network->chosen_model && network->type == network->chosen;
    if (!network->findings.count)
        pf_error_record(&network->findings, is_under_way ? PF_ERROR_RUN : PF_ERROR_INPUT,
                        "%s: %s cannot run this: %s, or choose another model",
                        network->config->where, network->chosen->table.name, text);
    pf_engine_stop(network->engine);
    return false;
}

pf_error *pf_network_findings(pf_network *network)
{
    return &network->findings;
}

void pf_network_note_doubts(const pf_network *network, pf_error *err)
{
    if (network->type->note_doubts)
        network->type->note_doubts(network->model, err);
    if (network->has_ignored_streams)
        pf_note(err, PF_NOTE_MODEL_LIMIT,
                "the network model %s gives a transfer the same time whatever its streams and its "
                "pipelining; the model tcp goes by them",
                network->chosen->table.name);
}

int pf_network_report(pf_network *network, pf_error *err)
{
    const pf_error *found = &network->findings;
    pf_notes_copy(err, found);
    int status = found->count ? -1 : 0;
    if (found->count)
        pf_error_record(err, found->code, "%s", pf_error_first(found));
    if (pf_engine_fault(network->engine))
        status = pf_fail_run(err,
                             "the run ended with \"%s\": TCP gives up on a link that is very slow "
                             "or crowded; start fewer transfers at once, or choose another model",
                             pf_engine_fault(network->engine));
    pf_error_clear(&network->findings);
    return status;
}

bool pf_network_may_be_slow(const pf_network *network)
{
    return network->type->cpu_s != NULL;
}

double pf_network_rehearse(pf_network *network, double duration_s)
{
    network->type = &pf_model_flow;
    network->model = pf_model_flow.open(&(pf_model_context){0});
    pf_engine_set_native(network->engine, false);
    pf_engine_run(network->engine, duration_s);
    const GPtrArray *links = pf_platform_links(network->platform);
    double cpu_s = 0;
    for (guint i = 0; i < links->len; i++)
        cpu_s += network->chosen->cpu_s(network->config->variant_values, links->pdata[i]);
    return cpu_s;
}

bool pf_network_is_native(const pf_section *config)
{
    return *pf_network_settings(config) != NULL;
}

pf_path *pf_network_path(pf_network *network, const pf_host *source, const pf_host *destination,
                         pf_resource *const *ends)
{
    pf_path *path = g_new(pf_path, 1);
    *path = (pf_path){.network = network,
                      .source = source,
                      .destination = destination,
                      .resources = g_ptr_array_new(),
                      .pace = 1};
    if (!pf_platform_route(network->platform, source, destination, path->resources,
                           &path->extra_latency_s)) {
        free_path(path);
        return NULL;
    }
    g_ptr_array_add(path->resources, source->resource);
    g_ptr_array_add(path->resources, destination->resource);
    for (; *ends; ends++)
        g_ptr_array_add(path->resources, *ends);
    for (size_t i = 0; i < path->resources->len; i++) {
        pf_resource *resource = resource_at(path, i);
        GPtrArray *users = resource->paths;
        path->has_slowdown |= resource->slowdown > 0;
        if (!users->len || users->pdata[users->len - 1] != path) {
            g_ptr_array_add(users, path);
            path->blocks += resource->blocks;
        }
    }
    g_ptr_array_add(network->paths, path);
    return path;
}

const GPtrArray *pf_path_way_back(pf_path *path)
{
    if (!path->way_back) {
        double unused_s = 0;
        path->way_back = g_ptr_array_new();
        pf_platform_route(path->network->platform, path->destination, path->source, path->way_back,
                          &unused_s);
    }
    return path->way_back;
}

double pf_path_latency(const pf_path *path)
{
    double latency_s = path->extra_latency_s;
    for (size_t i = 0; i < path->resources->len; i++)
        latency_s += resource_at(path, i)->latency_s;
    return latency_s;
}

double pf_path_failure_chance(const pf_path *path)
{
    double success = 1;
    for (size_t i = 0; i < path->resources->len; i++)
        success *= 1 - resource_at(path, i)->failure_chance;
    return 1 - success;
}

double pf_path_equal_share(const pf_path *path)
{
    double least = INFINITY;
    for (size_t i = 0; i < path->resources->len; i++)
        least = fmin(least, pf_resource_equal_share(resource_at(path, i)));
    return least;
}

double pf_path_link_rate(const pf_path *path)
{
    double least = INFINITY;
    for (size_t i = 0; i < path->resources->len; i++)
        if (resource_at(path, i)->kind == PF_RESOURCE_LINK)
            least = fmin(least, resource_at(path, i)->capacity);
    return least;
}

double pf_path_moved_bytes(pf_path *path)
{
    for (GList *member = path->flows.head; member; member = member->next)
        account(path->network, member->data);
    return path->moved_bytes;
}

void pf_path_watch(pf_path *path, void (*blocked)(void *context), void *context)
{
    path->blocked = blocked;
    path->watcher = context;
}

const pf_resource *pf_path_obstacle(const pf_path *path)
{
    const pf_resource *obstacle = NULL;
    for (size_t i = 0; path->blocks && i < path->resources->len; i++) {
        const pf_resource *resource = resource_at(path, i);
        if (resource->blocked_forever)
            return resource;
        if (resource->blocks && !obstacle)
            obstacle = resource;
    }
    return obstacle;
}

double pf_path_delay_s(pf_path *path, const pf_flow_terms *terms)
{
    const pf_network *network = path->network;
    if (network->type->delay_s)
        return network->type->delay_s(network->model, path, terms);
    return network->type->adds_latency && terms->bytes > 0 ? 0 : pf_path_latency(path);
}

static double stream_gain(pf_network *network, const pf_flow_terms *terms)
{
    if (terms->streams <= 1 && terms->pipelining <= 1)
        return 1;
    network->has_ignored_streams = !network->type->stream_gain;
    return network->has_ignored_streams
               ? 1
               : network->type->stream_gain(network->model, MAX(terms->streams, 1));
}

pf_flow *pf_flow_start(pf_path *path, const pf_flow_terms *terms, void (*ended)(void *context),
                       void *context)
{
    pf_network *network = path->network;
    pf_flow *flow = pf_spares_take(&network->spare_flows, sizeof *flow);
    *flow = (pf_flow){.path = path,
                      .id = network->flows_started++,
                      .remaining = terms->bytes,
                      .fixed_cap = terms->rate_cap,
                      .storage_cap = terms->storage_cap * stream_gain(network, terms),
                      .is_paced = path->has_slowdown && network->type->pace_changed &&
                                  isinf(terms->rate_cap),
                      .streams = MAX(terms->streams, 1),
                      .activity = terms->activity,
                      .ended = ended,
                      .context = context,
                      .member.data = flow};
    pf_list_append(&path->flows, &flow->member);
    count_flow(path, 1);
    path->restarting += restarts(flow);
    /* A path without flows is not kept up to date. */
    if (path->has_slowdown && path->flows.length == 1)
        set_pace(network, path);
    network->futile_changes = 0;
    if (terms->wait_s > 0) {
        delay(network, flow, terms->wait_s);
    } else {
        flow->prompt.data = flow;
        pf_list_append(&network->prompt, &flow->prompt);
        pf_actor_wake(network->actor);
    }
    return flow;
}

double pf_flow_cancel(pf_flow *flow)
{
    pf_network *network = flow->path->network;
    network->hopeful -= is_hopeful(flow);
    end_delay(network, flow);
    stall(network, flow);
    double remaining = flow->remaining;
    forget(flow);
    pf_actor_wake(network->actor);
    return remaining;
}

static void announce_change(pf_network *network, pf_resource *resource)
{
    if (network->chosen->has_only_fixed_links)
        pf_network_refuse(network, "the %s \"%s\" changes during the run; keep it constant",
                          pf_resource_noun(resource), resource->name);
    else if (network->type->resource_changed)
        network->type->resource_changed(network->model, resource);
    if (resource->flows)
        pf_actor_wake(network->actor);
}

void pf_network_set_capacity(pf_network *network, pf_resource *resource, double capacity)
{
    resource->full_capacity = capacity;
    resource->capacity = capacity * (1 - resource->background);
    announce_change(network, resource);
}

void pf_network_set_background(pf_network *network, pf_resource *resource, double share)
{
    resource->background = share;
    pf_network_set_capacity(network, resource,
                            resource->full_capacity > 0 ? resource->full_capacity
                                                        : resource->capacity);
}

void pf_network_set_latency(pf_network *network, pf_resource *resource, double latency_s)
{
    resource->latency_s = latency_s;
    announce_change(network, resource);
}

static size_t count_hopeful(const pf_resource *resource)
{
    size_t count = 0;
    for (size_t i = 0; i < resource->paths->len; i++)
        for (GList *member = ((pf_path *)resource->paths->pdata[i])->flows.head; member;
             member = member->next)
            count += is_hopeful(member->data);
    return count;
}

static void change_blocks(pf_network *network, pf_resource *resource, int change, bool forever)
{
    bool is_news = !resource->blocks || resource->blocks + (unsigned)change == 0 ||
                   forever > resource->blocked_forever;
    network->hopeful -= count_hopeful(resource);
    resource->blocks += (unsigned)change;
    count_stalled(network, resource);
    resource->blocked_forever = resource->blocked_forever || forever;
    for (size_t i = 0; i < resource->paths->len; i++) {
        pf_path *path = resource->paths->pdata[i];
        path->blocks += (unsigned)change;
        if (path->blocks && path->blocked)
            path->blocked(path->watcher);
        for (GList *member = path->flows.head; member; member = member->next) {
            pf_flow *flow = member->data;
            if (path->blocks && flow->state == PF_FLOW_MOVING)
                stall(network, flow);
            else if (!path->blocks && flow->state == PF_FLOW_STALLED)
                delay(network, flow, 0);
        }
    }
    network->hopeful += count_hopeful(resource);
    if (resource->flows) {
        network->futile_changes++;
        pf_actor_wake(network->actor);
    }
    if (is_news && resource->watchers)
        pf_watchers_tell(resource->watchers);
}

void pf_network_block(pf_network *network, pf_resource *resource, bool forever)
{
    change_blocks(network, resource, 1, forever);
}

void pf_network_unblock(pf_network *network, pf_resource *resource)
{
    change_blocks(network, resource, -1, false);
}

void pf_network_account(pf_network *network)
{
    each_flow(network, account);
}

bool pf_network_knows_streams(const pf_network *network)
{
    return network->type->stream_gain != NULL;
}

bool pf_network_knows_limiters(const pf_network *network)
{
    return network->type->knows_limiters;
}

static void record_holdups(pf_resource *resource, pf_recorder *recorder, double now_s)
{
    g_autofree char *name = resource->role
                                ? g_strdup_printf("%s (%s)", resource->name, resource->role)
                                : g_strdup(resource->name);
    const char *link = resource->shared ? "link" : "link_cap";
    pf_recorder_add_holdup(recorder, resource->kind == PF_RESOURCE_LINK ? link : "disk_bandwidth",
                           name, resource->crowding, now_s);
    pf_recorder_add_holdup(recorder, "outage", name, resource->outage, now_s);
    resource->crowding = resource->outage = (pf_holdup){0};
}

void pf_network_record_holdups(const pf_network *network, pf_recorder *recorder)
{
    double now_s = pf_engine_now(network->engine);
    for (size_t i = 0; i < network->paths->len; i++) {
        const pf_path *path = network->paths->pdata[i];
        for (size_t j = 0; j < path->resources->len; j++) {
            pf_resource *resource = resource_at(path, j);
            if (resource->crowding.waiting || resource->crowding.held_s > 0 ||
                resource->outage.waiting || resource->outage.held_s > 0)
                record_holdups(resource, recorder, now_s);
        }
    }
}
