#include "engine/simgrid/internal.hpp"

#include <xbt/config.hpp>

namespace pf::sg
{
namespace
{

s4u::NetZone *zone;
s4u::Host *home;

/* Hosts, routers and zones share their names. */
std::string free_name(std::string name)
{
    while (s4u::Engine::get_instance()->netpoint_by_name_or_null(name))
        name += "'";
    return name;
}

std::string numbered(const char *noun)
{
    static unsigned long count;
    return std::string("petaflow ") + noun + " " + std::to_string(count++);
}

} // namespace

simgrid::kernel::routing::NetZoneImpl *root_zone()
{
    return s4u::Engine::get_instance()->get_netzone_root()->get_impl();
}

s4u::NetZone *own_zone()
{
    if (zone)
        return zone;
    zone = add_zone(free_name("petaflow zone"));
    zone->get_impl()->set_network_model(root_zone()->get_network_model());
    zone->get_impl()->set_cpu_pm_model(root_zone()->get_cpu_pm_model());
    zone->get_impl()->set_disk_model(root_zone()->get_disk_model());
    home = add_host(zone, free_name("petaflow"))->seal();
    return zone;
}

s4u::Host *service_host()
{
    own_zone();
    return home;
}

/* Sealing would announce it, and SimGrid's tracing takes no new host once the platform is made. */
s4u::Host *add_endpoint()
{
    return add_host(own_zone(), free_name(numbered("endpoint")));
}

s4u::Link *add_own_link(double bandwidth, double latency_s)
{
    return add_link(own_zone(), numbered("link"), bandwidth)->set_latency(latency_s)->seal();
}

void spawn(const char *name, unsigned stack_kib, const std::function<void()> &body)
{
    s4u::Actor::init(name, service_host())->set_stacksize(stack_kib)->start(body);
}

bool uses_ns3()
{
    return simgrid::config::get_value<std::string>("network/model") == "ns-3";
}

} // namespace pf::sg
