/* All that differs between the versions and the builds of SimGrid. */
#include "engine/simgrid/internal.hpp"
#include "engine/simgrid/packets.h"

#include <simgrid/config.h>
#include <simgrid/version.h>
#if __has_include(<simgrid/simcall.hpp>)
#include <simgrid/simcall.hpp>
#else
#include <simgrid/simix.hpp>
#endif

#include <xbt/config.hpp>

#include <list>

#define IS_BEFORE(major, minor)                                                                    \
    (SIMGRID_VERSION_MAJOR * 100 + SIMGRID_VERSION_MINOR < (major)*100 + (minor))

/* Exported by SimGrid's parser, but in no installed header. */
#if IS_BEFORE(3, 34)
#define GET_LINE surf_parse_get_lineno
#else
#define GET_LINE simgrid_parse_get_lineno
#endif
int GET_LINE();

#if IS_BEFORE(4, 0)
#define ADD(what) create_##what
#else
#define ADD(what) add_##what
#endif

#if SIMGRID_HAVE_NS3 && IS_BEFORE(3, 34)
/* SimGrid closes the receiver of an ns-3 connection as soon as the sender has buffered its last
 * byte. The transfer then ends early, or SimGrid aborts because bytes were never sent. It finds
 * that socket through this function of ns-3's, so this one stands in for it and names none; the
 * receiver closes by itself when it has everything. */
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
#endif

const char *pf_sg_version()
{
    static const std::string text = [] {
        int major = 0;
        int minor = 0;
        int patch = 0;
        sg_version_get(&major, &minor, &patch);
        return std::to_string(major) + "." + std::to_string(minor) +
               (patch ? "." + std::to_string(patch) : "");
    }();
    return text.c_str();
}

bool pf_sg_has_ns3()
{
    return SIMGRID_HAVE_NS3;
}

namespace pf::sg
{

void in_kernel(const std::function<void()> &action)
{
    simgrid::kernel::actor::simcall_answered(action);
}

unsigned parser_line()
{
    return static_cast<unsigned>(GET_LINE());
}

void seal_platform()
{
    s4u::Engine::get_instance()->seal_platform();
    /* That upsets the tracing's stack of zones, so that the next new link would crash it. This
     * signal empties the stack. */
    if (IS_BEFORE(3, 34) && simgrid::config::get_value<bool>("tracing"))
        s4u::Engine::on_platform_created();
}

/* Its successor in version 4 makes only children of a zone that is not sealed yet. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
s4u::NetZone *add_zone(const std::string &name)
{
    return s4u::create_empty_zone(name);
}
#pragma GCC diagnostic pop

s4u::Host *add_host(s4u::NetZone *zone, const std::string &name)
{
    return zone->ADD(host)(name, 1.0);
}

s4u::Link *add_link(s4u::NetZone *zone, const std::string &name, double bandwidth)
{
    return zone->ADD(link)(name, bandwidth);
}

s4u::Disk *add_disk(s4u::Host *host, const std::string &name, double bandwidth)
{
    return host->ADD(disk)(name, bandwidth, bandwidth);
}

} // namespace pf::sg
