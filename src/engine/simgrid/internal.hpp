/* What the files of this folder share. */
#ifndef PF_ENGINE_SIMGRID_INTERNAL_HPP
#define PF_ENGINE_SIMGRID_INTERNAL_HPP

#include <simgrid/kernel/routing/NetZoneImpl.hpp>
#include <simgrid/s4u.hpp>

#include <functional>
#include <string>

namespace pf::sg
{
namespace s4u = simgrid::s4u;

/* guard.cpp */

/* Keeps SimGrid's messages for `guarded`, or lets them reach the user. */
void capture_log(bool is_captured);
/* Runs `action`, and returns "" or why it threw, aborted or crashed. */
std::string guarded(const std::function<void()> &action);

/* zone.cpp: petaflow's own hosts and links, which no route of the platform reaches. */

s4u::NetZone *own_zone();
/* Where petaflow's actors run, so that a host that fails takes none of them with it. */
s4u::Host *service_host();
/* One that only communications use. */
s4u::Host *add_endpoint();
s4u::Link *add_own_link(double bandwidth, double latency_s);
/* For an actor that only waits for an activity. */
constexpr unsigned waiter_stack_kib = 128;
void spawn(const char *name, unsigned stack_kib, const std::function<void()> &body);
simgrid::kernel::routing::NetZoneImpl *root_zone();
bool uses_ns3();

/* versions.cpp: all that differs between SimGrid 3.32 and 4. */

/* Does it outside every actor, so that no other actor's call comes between its parts. */
void in_kernel(const std::function<void()> &action);
unsigned parser_line();
void seal_platform();
s4u::NetZone *add_zone(const std::string &name);
s4u::Host *add_host(s4u::NetZone *zone, const std::string &name);
s4u::Link *add_link(s4u::NetZone *zone, const std::string &name, double bandwidth);
s4u::Disk *add_disk(s4u::Host *host, const std::string &name, double bandwidth);

} // namespace pf::sg

#endif
