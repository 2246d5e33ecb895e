#include "engine/other_actors.h"

#include <simgrid/Exception.hpp>
#include <simgrid/plugins/load.h>
#include <simgrid/s4u.hpp>

namespace s4u = simgrid::s4u;

static void add_actor(const char *host, const std::function<void()> &body)
{
    s4u::Actor::init("user", s4u::Host::by_name(host))->start(body);
}

static void start_simgrid(std::vector<std::string> words)
{
    std::vector<char *> argv;
    argv.reserve(words.size() + 1);
    for (auto &word : words)
        argv.push_back(word.data());
    argv.push_back(nullptr);
    int argc = static_cast<int>(words.size());
    s4u::Engine::get_instance(&argc, argv.data());
}

void use_link_load()
{
    start_simgrid({"user", "--log=root.thresh:critical"});
    sg_link_load_plugin_init();
}

void use_tracing(const char *path)
{
    start_simgrid({"user", "--log=root.thresh:critical", "--cfg=tracing:yes",
                   "--cfg=tracing/uncategorized:yes",
                   std::string("--cfg=tracing/filename:") + path});
}

void track_link(const char *link)
{
    sg_link_load_track(s4u::Link::by_name(link));
}

double tracked_bytes(const char *link)
{
    return sg_link_get_cum_load(s4u::Link::by_name(link));
}

void add_sender(const char *from, const char *to, double bytes, double *end_s)
{
    add_actor(from, [=] {
        try {
            s4u::Comm::sendto(s4u::Host::by_name(from), s4u::Host::by_name(to),
                              static_cast<uint64_t>(bytes));
            *end_s = simgrid_clock();
        } catch (const simgrid::NetworkFailureException &) {
            *end_s = -simgrid_clock();
        }
    });
}

void add_disk_user(const char *host, const char *disk, bool writes, double start_s, double bytes,
                   double *end_s)
{
    add_actor(host, [=] {
        s4u::this_actor::sleep_until(start_s);
        for (const auto *own : s4u::Host::by_name(host)->get_disks())
            if (own->get_name() == disk)
                own->io_init(static_cast<sg_size_t>(bytes),
                             writes ? s4u::Io::OpType::WRITE : s4u::Io::OpType::READ)
                    ->wait();
        *end_s = simgrid_clock();
    });
}

void add_computer(const char *host, double flops, double *end_s)
{
    add_actor(host, [=] {
        s4u::this_actor::execute(flops);
        *end_s = simgrid_clock();
    });
}

void add_link_probe(const char *link, double time_s, double *bandwidth)
{
    add_actor("a", [=] {
        s4u::this_actor::sleep_until(time_s);
        const s4u::Link *own = s4u::Link::by_name(link);
        *bandwidth = own->is_on() ? own->get_bandwidth() : 0;
    });
}

void add_link_outage(const char *link, double start_s, double end_s)
{
    add_actor("a", [=] {
        s4u::this_actor::sleep_until(start_s);
        s4u::Link::by_name(link)->turn_off();
        s4u::this_actor::sleep_until(end_s);
        s4u::Link::by_name(link)->turn_on();
    });
}

void count_operations(double *count)
{
    s4u::Io::on_completion_cb([count](const s4u::Activity &activity) {
        *count += dynamic_cast<const s4u::Io *>(&activity) &&
                  activity.get_state() == s4u::Activity::State::FINISHED;
    });
}

void run_simgrid()
{
    s4u::Engine::get_instance()->run();
}

const char *actor_name()
{
    return s4u::this_actor::get_cname();
}

long actor_pid()
{
    return s4u::this_actor::get_pid();
}

double simgrid_clock()
{
    return s4u::Engine::get_clock();
}

bool has_actor(const char *name)
{
    auto actors = s4u::Engine::get_instance()->get_all_actors();
    return std::any_of(actors.begin(), actors.end(),
                       [name](const s4u::ActorPtr &actor) { return actor->get_name() == name; });
}
