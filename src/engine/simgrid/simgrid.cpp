#include "engine/simgrid/simgrid.h"

#include <simgrid/Exception.hpp>
#include <simgrid/kernel/Timer.hpp>
#include <simgrid/kernel/routing/NetZoneImpl.hpp>
#include <simgrid/s4u.hpp>
#include <simgrid/version.h>
#include <xbt/config.hpp>

#include <array>
#include <cmath>
#include <csetjmp>
#include <csignal>
#include <dlfcn.h>
#include <functional>
#include <list>
#include <sys/mman.h>
#include <unistd.h>

namespace s4u = simgrid::s4u;

/* Exported by SimGrid's parser, but in no installed header. */
int surf_parse_get_lineno();

/* SimGrid 3.32 closes the receiver of an ns-3 connection as soon as the sender has buffered its
 * last byte. The transfer then ends early, or SimGrid aborts because bytes were never sent. It
 * finds that socket through this function of ns-3's, so this one stands in for it and names none;
 * the receiver closes by itself when it has everything. */
namespace ns3
{
class PacketSink
{
  public:
    std::list<void *> GetAcceptedSockets() const;
};

__attribute__((visibility("default"))) std::list<void *>
PacketSink::GetAcceptedSockets() const // NOLINT(readability-convert-member-functions-to-static)
{
    return {};
}
} // namespace ns3

struct pf_sg_actor {
    s4u::SemaphorePtr gate = s4u::Semaphore::create(0);
};

struct pf_sg_channel {
    s4u::Host *source;
    s4u::Host *destination;
};

struct pf_sg_comm {
    s4u::ActorPtr sender;
    s4u::ActorPtr receiver;
    s4u::CommPtr comm;
    s4u::Mailbox *mailbox = nullptr;
    double bytes = 0;
    double started_s = 0;
    bool ended = false;
};

namespace
{

/* A transfer's two actors only wait. The others call into database libraries. */
constexpr unsigned small_stack_kib = 128;

s4u::NetZone *private_zone;
s4u::Host *service_host;
struct {
    simgrid::kernel::timer::Timer *timer; /* null unless it is set */
    void (*ring)(void *context);
    void *context;
} pending_alarm;
sigjmp_buf escape;
std::array<char, 2048> logged;
FILE *log_stream;

/* XML cannot hold the first character, so no platform has such a name. */
std::string private_name()
{
    static unsigned long count;
    return "\x01" + std::to_string(count++);
}

/* Mailboxes are never freed, so they are used again. */
std::vector<s4u::Mailbox *> &idle_mailboxes()
{
    static std::vector<s4u::Mailbox *> mailboxes;
    return mailboxes;
}

void on_fatal_signal(int /*number*/)
{
    siglongjmp(escape, 1);
}

std::string attempt(const std::function<void()> &action)
{
    try {
        action();
        return "";
    } catch (const std::exception &error) {
        return *error.what() ? error.what() : "it gave no reason";
    }
}

/* Runs `action`, and returns "" or why it failed. SimGrid answers some faults in a platform with
 * abort() or a wild pointer. The known ones are refused earlier; this net catches the rest, and
 * the memory that its jump abandons is harmless, since loading or the look-up is then given up. */
std::string guarded(const std::function<void()> &action)
{
    struct sigaction trap = {};
    struct sigaction old_abort = {};
    struct sigaction old_fault = {};
    trap.sa_handler = on_fatal_signal;
    trap.sa_flags = SA_ONSTACK | SA_NODEFER;
    sigaction(SIGABRT, &trap, &old_abort);
    sigaction(SIGSEGV, &trap, &old_fault);
    std::string complaint;
    if (sigsetjmp(escape, 0) == 0) {
        complaint = attempt(action);
    } else {
        fflush(log_stream);
        complaint = logged[0] ? logged.data() : "it crashed";
        rewind(log_stream);
        logged.fill(0);
    }
    sigaction(SIGABRT, &old_abort, nullptr);
    sigaction(SIGSEGV, &old_fault, nullptr);
    return complaint;
}

void start(const char *const *settings)
{
    /* Guard pages would use up the process's memory maps at some 16,000 transfers. */
    std::vector<std::string> words = {"petaflow",
                                      "--log=root.thresh:critical",
                                      "--log=root.fmt:%m",
                                      "--log=no_loc",
                                      "--cfg=contexts/factory:boost",
                                      "--cfg=contexts/guard-size:0",
                                      "--cfg=debug/clean-atexit:no"};
    for (; *settings; settings++)
        words.push_back(std::string("--cfg=") + *settings);
    std::vector<char *> argv;
    argv.reserve(words.size() + 1);
    for (auto &word : words)
        argv.push_back(word.data());
    argv.push_back(nullptr);
    int argc = static_cast<int>(words.size());

    struct sigaction interrupt = {};
    sigaction(SIGINT, nullptr, &interrupt);
    s4u::Engine::get_instance(&argc, argv.data());
    sigaction(SIGINT, &interrupt, nullptr); /* SimGrid's own handler exits at once */

    log_stream = fmemopen(logged.data(), logged.size() - 1, "w");
    xbt_log_appender_set(&_XBT_LOGV(XBT_LOG_ROOT_CAT), xbt_log_appender_stream(log_stream));
}

bool uses_ns3()
{
    return simgrid::config::get_value<std::string>("network/model") == "ns-3";
}

/* While a connection is open, the clock is ns-3's, which counts whole nanoseconds. It would stand
 * for ever just short of an alarm that lies between two of them. */
void ring_if_nearly_due(double /*elapsed_s*/)
{
    double now_s = pf_sg_clock();
    if (pending_alarm.timer && pending_alarm.timer->get_date() - now_s < 2e-9 + now_s * 1e-15)
        pf_sg_alarm(now_s, pending_alarm.ring, pending_alarm.context);
}

s4u::Host *private_host()
{
    return private_zone->create_host(private_name(), 1.0)->seal();
}

void add_private_zone()
{
    auto *root = s4u::Engine::get_instance()->get_netzone_root()->get_impl();
    private_zone = s4u::create_empty_zone(private_name());
    private_zone->get_impl()->set_network_model(root->get_network_model());
    private_zone->get_impl()->set_cpu_pm_model(root->get_cpu_pm_model());
    service_host = private_host();
}

void visit_link(const s4u::Link *link, pf_sg_link_visitor visit, void *context)
{
    const pf_sg_link_facts facts = {link->get_cname(), link->get_bandwidth(), link->get_latency(),
                                    link->get_sharing_policy() !=
                                        s4u::Link::SharingPolicy::FATPIPE};
    visit(context, &facts);
}

void add_route(const s4u::Host *from, const s4u::Host *to, const GPtrArray *links)
{
    std::vector<s4u::LinkInRoute> route;
    for (size_t i = 0; i < links->len; i++)
        route.emplace_back(static_cast<s4u::Link *>(links->pdata[i]));
    private_zone->add_bypass_route(from->get_netpoint(), to->get_netpoint(), nullptr, nullptr,
                                   route);
}

s4u::ActorPtr spawn_small(s4u::Host *host, const std::function<void()> &body)
{
    return s4u::Actor::init("transfer", host)->set_stacksize(small_stack_kib)->start([body] {
        try {
            body();
        } catch (const simgrid::Exception &) {
            /* Its partner was killed first, to cancel the transfer. */
        }
    });
}

} // namespace

const char *pf_sg_version()
{
    static std::array<char, 32> text;
    int major = 0;
    int minor = 0;
    int patch = 0;
    sg_version_get(&major, &minor, &patch);
    g_snprintf(text.data(), text.size(), patch ? "%d.%d.%d" : "%d.%d", major, minor, patch);
    return text.data();
}

char *pf_sg_load(const char *xml, const char *const *settings, unsigned *line)
{
    *line = 0;
    if (s4u::Engine::is_initialized())
        return g_strdup("it takes one platform a process");
    start(settings);
    /* SimGrid reads only files, and this one leaves nothing behind. */
    int file = memfd_create("platform", MFD_CLOEXEC);
    if (file < 0 || dprintf(file, "%s", xml) < 0)
        return g_strdup(g_strerror(errno));
    std::string path = "/proc/self/fd/" + std::to_string(file);
    std::string complaint = guarded([&path] {
        s4u::Engine::get_instance()->load_platform(path);
        s4u::Engine::get_instance()->seal_platform();
        add_private_zone();
    });
    close(file);
    if (complaint.empty())
        return nullptr;
    *line = static_cast<unsigned>(surf_parse_get_lineno());
    size_t place = complaint.find(path);
    size_t cause = place == std::string::npos ? place : complaint.find(": ", place);
    return g_strdup(complaint.c_str() + (cause == std::string::npos ? 0 : cause + 2));
}

void pf_sg_each_host(void (*visit)(void *, const char *), void *context)
{
    for (const auto *host : s4u::Engine::get_instance()->get_all_hosts())
        if (host != service_host)
            visit(context, host->get_cname());
}

void pf_sg_each_link(pf_sg_link_visitor visit, void *context)
{
    for (const auto *link : s4u::Engine::get_instance()->get_all_links())
        visit_link(link, visit, context);
}

bool pf_sg_route(const char *source, const char *destination, double *latency_s,
                 pf_sg_link_visitor visit, void *context)
{
    std::vector<s4u::Link *> links;
    *latency_s = 0;
    /* Under ns-3 SimGrid has no loopback link. */
    if (g_str_equal(source, destination) && uses_ns3())
        return true;
    std::string complaint = guarded([&] {
        s4u::Host::by_name(source)->route_to(s4u::Host::by_name(destination), links, latency_s);
    });
    if (!complaint.empty() || (links.empty() && *latency_s <= 0))
        return false;
    for (const auto *link : links)
        visit_link(link, visit, context);
    return true;
}

pf_sg_actor *pf_sg_actor_new(const char *name, void (*body)(void *), void *context)
{
    auto *actor = new pf_sg_actor;
    s4u::Actor::create(name, service_host, [actor, body, context] {
        actor->gate->acquire();
        body(context);
    });
    return actor;
}

void pf_sg_actor_free(pf_sg_actor *actor)
{
    delete actor;
}

void pf_sg_actor_wait(pf_sg_actor *self)
{
    self->gate->acquire();
}

void pf_sg_actor_let_through(pf_sg_actor *actor)
{
    actor->gate->release();
}

void pf_sg_yield()
{
    s4u::this_actor::yield();
}

double pf_sg_clock()
{
    return s4u::Engine::get_clock();
}

void pf_sg_alarm(double time_s, void (*ring)(void *), void *context)
{
    if (pending_alarm.timer)
        pending_alarm.timer->remove();
    auto *timer = simgrid::kernel::timer::Timer::set(std::max(time_s, pf_sg_clock()), [] {
        pending_alarm.timer = nullptr;
        pending_alarm.ring(pending_alarm.context);
    });
    pending_alarm = {timer, ring, context};
}

char *pf_sg_run()
{
    /* SimGrid aborts when TCP gives a connection up. */
    if (uses_ns3()) {
        s4u::Engine::on_time_advance_cb(ring_if_nearly_due);
        std::string complaint = guarded([] { s4u::Engine::get_instance()->run(); });
        return complaint.empty() ? nullptr : g_strdup(complaint.c_str());
    }
    /* From here on, whatever SimGrid dies of is a fault of ours that must be seen. */
    xbt_log_appender_set(&_XBT_LOGV(XBT_LOG_ROOT_CAT), xbt_log_appender_stream(stderr));
    s4u::Engine::get_instance()->run();
    return nullptr;
}

pf_sg_link *pf_sg_link_new(const pf_sg_link_facts *facts)
{
    using Policy = s4u::Link::SharingPolicy;
    s4u::Link *link = private_zone->create_link(private_name(), facts->bandwidth)
                          ->set_latency(facts->latency_s)
                          ->set_sharing_policy(facts->shared ? Policy::SHARED : Policy::FATPIPE)
                          ->seal();
    return reinterpret_cast<pf_sg_link *>(link);
}

void pf_sg_link_update(pf_sg_link *link, const pf_sg_link_facts *facts)
{
    auto *target = reinterpret_cast<s4u::Link *>(link);
    if (target->get_bandwidth() != facts->bandwidth)
        target->set_bandwidth(facts->bandwidth);
    if (target->get_latency() != facts->latency_s)
        target->set_latency(facts->latency_s);
}

pf_sg_channel *pf_sg_channel_new(const GPtrArray *forward, const GPtrArray *back)
{
    auto *channel = new pf_sg_channel{private_host(), private_host()};
    add_route(channel->source, channel->destination, forward);
    add_route(channel->destination, channel->source, back);
    return channel;
}

void pf_sg_channel_free(pf_sg_channel *channel)
{
    delete channel;
}

pf_sg_comm *pf_sg_comm_start(pf_sg_channel *channel, double bytes, double rate_cap,
                             void (*ended)(void *), void *context)
{
    auto *transfer = new pf_sg_comm;
    transfer->bytes = bytes;
    transfer->started_s = pf_sg_clock();
    if (idle_mailboxes().empty())
        idle_mailboxes().push_back(s4u::Mailbox::by_name(private_name()));
    s4u::Mailbox *mailbox = transfer->mailbox = idle_mailboxes().back();
    idle_mailboxes().pop_back();

    /* A rate cap holds only through a mailbox; host-to-host communications ignore it. */
    transfer->receiver = spawn_small(channel->destination, [mailbox] { mailbox->get<void>(); });
    transfer->sender = spawn_small(channel->source, [=] {
        transfer->comm = mailbox->put_init(transfer, 0);
        transfer->comm->set_remaining(bytes);
        transfer->comm->set_rate(std::isinf(rate_cap) ? -1 : rate_cap)->start()->wait();
        transfer->ended = true;
        ended(context);
    });
    return transfer;
}

double pf_sg_comm_remaining(const pf_sg_comm *comm)
{
    if (comm->ended)
        return 0;
    return comm->started_s == pf_sg_clock() ? comm->bytes : comm->comm->get_remaining();
}

void pf_sg_comm_free(pf_sg_comm *comm)
{
    if (!comm->ended) {
        comm->sender->kill();
        comm->receiver->kill();
    }
    idle_mailboxes().push_back(comm->mailbox);
    delete comm;
}

/* SimGrid has no setting for this, and ns-3 has read its environment before main. So this calls
 * what ns-3's own command line does, ns3::CommandLine::HandleAttribute, in the library that SimGrid
 * loads. */
bool pf_sg_set_socket_buffers(double bytes)
{
    auto *set = reinterpret_cast<bool (*)(const std::string &, const std::string &)>(
        dlsym(RTLD_DEFAULT, "_ZN3ns311CommandLine15HandleAttributeERKNSt7__cxx1112basic_"
                            "stringIcSt11char_traitsIcESaIcEEES8_"));
    std::string value = std::to_string(std::llround(bytes));
    return set && set("ns3::TcpSocket::SndBufSize", value) &&
           set("ns3::TcpSocket::RcvBufSize", value);
}

pf_sg_node *pf_sg_node_new()
{
    return reinterpret_cast<pf_sg_node *>(private_host());
}

void pf_sg_cable(pf_sg_node *one, pf_sg_node *other, const pf_sg_link_facts *facts)
{
    auto *link = reinterpret_cast<s4u::Link *>(pf_sg_link_new(facts));
    simgrid::kernel::routing::NetZoneImpl::on_route_creation(
        true, reinterpret_cast<s4u::Host *>(one)->get_netpoint(),
        reinterpret_cast<s4u::Host *>(other)->get_netpoint(), nullptr, nullptr, {link->get_impl()});
}

void pf_sg_route_cables()
{
    s4u::Engine::on_platform_created();
}

pf_sg_channel *pf_sg_channel_between(pf_sg_node *source, pf_sg_node *destination)
{
    return new pf_sg_channel{reinterpret_cast<s4u::Host *>(source),
                             reinterpret_cast<s4u::Host *>(destination)};
}
