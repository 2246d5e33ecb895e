#include "base/values/c_locale.h"
#include "engine/simgrid/internal.hpp"
#include "engine/simgrid/simgrid.h"

#include <array>
#include <csignal>
#include <sys/mman.h>
#include <unistd.h>

using namespace pf::sg;

namespace
{

/* SimGrid's own handlers exit at once, and a process's signals are not a library's to take. */
void keeping_signals(const std::function<void()> &action)
{
    constexpr std::array<int, 3> numbers = {SIGINT, SIGSEGV, SIGBUS};
    std::array<struct sigaction, numbers.size()> kept = {};
    for (size_t i = 0; i < numbers.size(); i++)
        sigaction(numbers[i], nullptr, &kept[i]);
    action();
    for (size_t i = 0; i < numbers.size(); i++)
        sigaction(numbers[i], &kept[i], nullptr);
}

void start()
{
    /* Guard pages would use up the process's memory maps at some 32,000 actors. */
    std::vector<std::string> words = {"petaflow",
                                      "--log=root.thresh:critical",
                                      "--log=root.fmt:%m",
                                      "--log=no_loc",
                                      "--cfg=contexts/factory:boost",
                                      "--cfg=contexts/guard-size:0",
                                      "--cfg=debug/clean-atexit:no"};
    std::vector<char *> argv;
    argv.reserve(words.size() + 1);
    for (auto &word : words)
        argv.push_back(word.data());
    argv.push_back(nullptr);
    int argc = static_cast<int>(words.size());
    keeping_signals([&] { s4u::Engine::get_instance(&argc, argv.data()); });
    capture_log(true);
}

void visit_link(const s4u::Link *link, pf_sg_link_visitor visit, void *context)
{
    const pf_sg_link_facts facts = {link->get_cname(), link->get_bandwidth(), link->get_latency(),
                                    link->get_sharing_policy() !=
                                        s4u::Link::SharingPolicy::FATPIPE};
    visit(context, &facts);
}

} // namespace

char *pf_sg_load(const char *xml, const char *const *settings, unsigned *line)
{
    *line = 0;
    static bool is_taken;
    if (std::exchange(is_taken, true) ||
        (s4u::Engine::is_initialized() && s4u::Engine::get_instance()->get_host_count()))
        return g_strdup("it takes one platform a process");
    PF_IN_C_LOCALE;
    /* Ahead of SimGrid's tracing, which takes no zone after that. */
    s4u::Engine::on_platform_created_cb(own_zone);
    /* A program that wants SimGrid's plug-ins has started it. */
    if (!s4u::Engine::is_initialized())
        start();
    /* SimGrid reads only files, and this one leaves nothing behind. */
    int file = memfd_create("platform", MFD_CLOEXEC);
    if (file < 0 || dprintf(file, "%s", xml) < 0)
        return g_strdup(g_strerror(errno));
    std::string path = "/proc/self/fd/" + std::to_string(file);
    std::string complaint = guarded([&] {
        for (; *settings; settings++)
            s4u::Engine::set_config(*settings);
        s4u::Engine::get_instance()->load_platform(path);
        seal_platform();
    });
    close(file);
    if (complaint.empty())
        return nullptr;
    *line = parser_line();
    size_t place = complaint.find(path);
    size_t cause = place == std::string::npos ? place : complaint.find(": ", place);
    return g_strdup(complaint.c_str() + (cause == std::string::npos ? 0 : cause + 2));
}

void pf_sg_each_host(void (*visit)(void *, const char *), void *context)
{
    for (const auto *host : s4u::Engine::get_instance()->get_all_hosts())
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
