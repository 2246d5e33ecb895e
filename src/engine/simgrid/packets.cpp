#include "engine/simgrid/packets.h"

#include "engine/simgrid/traffic.hpp"

#include <cmath>
#include <dlfcn.h>

using namespace pf::sg;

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
    return reinterpret_cast<pf_sg_node *>(add_endpoint());
}

void pf_sg_cable(pf_sg_node *one, pf_sg_node *other, double bandwidth, double latency_s)
{
    simgrid::kernel::routing::NetZoneImpl::on_route_creation(
        true, reinterpret_cast<s4u::Host *>(one)->get_netpoint(),
        reinterpret_cast<s4u::Host *>(other)->get_netpoint(), nullptr, nullptr,
        {add_own_link(bandwidth, latency_s)->get_impl()});
}

void pf_sg_route_cables()
{
    s4u::Engine::on_platform_created();
}

pf_sg_channel *pf_sg_channel_between(pf_sg_node *source, pf_sg_node *destination)
{
    auto *channel = add_channel({}, {});
    channel->senders[{}] = reinterpret_cast<s4u::Host *>(source);
    channel->receiver = reinterpret_cast<s4u::Host *>(destination);
    return channel;
}
