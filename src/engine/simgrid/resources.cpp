/* Links, disks and the channels over them. */
#include "engine/simgrid/traffic.hpp"

#include <algorithm>
#include <deque>
#include <unordered_map>

using namespace pf::sg;

namespace
{

/* SimGrid's own look-up searches every zone. */
s4u::Link *platform_link(const std::string &name)
{
    static const auto by_name = [] {
        std::unordered_map<std::string, s4u::Link *> links;
        for (auto *link : s4u::Engine::get_instance()->get_all_links())
            links[link->get_name()] = link;
        return links;
    }();
    auto found = by_name.find(name);
    return found == by_name.end() ? nullptr : found->second;
}

pf_sg_resource *add_resource(s4u::Link *link)
{
    static std::deque<pf_sg_resource> resources;
    start_coupling();
    pf_sg_resource *resource = &resources.emplace_back();
    resource->is_own_link = !link;
    /* SimGrid's tracing would abort on a new bandwidth for a link that it does not know. */
    resource->link =
        link ? link
             : add_own_link(boundless, 0)
                   ->set_sharing_policy(s4u::Link::SharingPolicy::NONLINEAR,
                                        [resource](double, int) { return resource->bandwidth; });
    return resource;
}

s4u::Disk *disk_of(s4u::Host *host, const std::string &name)
{
    for (auto *disk : host->get_disks())
        if (disk->get_name() == name)
            return disk;
    return add_disk(host, name, boundless)->seal();
}

void set_disk(const pf_sg_resource *resource)
{
    s4u::Disk *disk = resource->disk;
    if (resource->operation == s4u::Io::OpType::READ)
        disk->set_read_bandwidth(resource->bandwidth);
    else
        disk->set_write_bandwidth(resource->bandwidth);
    /* As in the fast mode, reading and writing do not slow each other. */
    disk->set_readwrite_bandwidth(disk->get_read_bandwidth() + disk->get_write_bandwidth());
}

std::vector<pf_sg_resource *> listed(const GPtrArray *resources)
{
    auto **first = reinterpret_cast<pf_sg_resource **>(resources->pdata);
    return {first, first + resources->len};
}

bool is_off(const pf_sg_resource *resource)
{
    return !resource->link->is_on();
}

void add_route(const s4u::Host *from, const s4u::Host *to,
               const std::vector<pf_sg_resource *> &resources)
{
    std::vector<s4u::LinkInRoute> route;
    route.reserve(resources.size() + 1);
    for (const auto *resource : resources)
        route.emplace_back(resource->link);
    if (route.empty())
        route.emplace_back(add_own_link(boundless, 0));
    own_zone()->add_bypass_route(from->get_netpoint(), to->get_netpoint(), nullptr, nullptr, route);
}

s4u::Host *add_sender(const pf_sg_channel *channel, const std::vector<pf_sg_resource *> &back)
{
    s4u::Host *sender = add_endpoint();
    add_route(sender, channel->receiver, channel->forward);
    add_route(channel->receiver, sender, back);
    return sender;
}

} // namespace

namespace pf::sg
{

/* The classes of these are private to SimGrid, and have Model as their first base. */
Model *network_model()
{
    return reinterpret_cast<Model *>(root_zone()->get_network_model().get());
}

Model *disk_model()
{
    return reinterpret_cast<Model *>(root_zone()->get_disk_model().get());
}

Model *cpu_model()
{
    return reinterpret_cast<Model *>(root_zone()->get_cpu_pm_model().get());
}

pf_sg_channel *add_channel(std::vector<pf_sg_resource *> forward,
                           std::vector<pf_sg_resource *> back)
{
    static std::deque<pf_sg_channel> channels;
    return &channels.emplace_back(
        pf_sg_channel{std::move(forward), std::move(back), {}, service_host()});
}

bool is_open(const pf_sg_channel *channel)
{
    return std::none_of(channel->forward.begin(), channel->forward.end(), is_off);
}

s4u::Host *sender_of(pf_sg_channel *channel)
{
    if (!is_open(channel))
        return nullptr;
    std::vector<pf_sg_resource *> back = channel->back;
    back.erase(std::remove_if(back.begin(), back.end(), is_off), back.end());
    s4u::Host *&sender = channel->senders[back];
    if (!sender)
        in_kernel([&] { sender = sender ? sender : add_sender(channel, back); });
    return sender;
}

} // namespace pf::sg

pf_sg_resource *pf_sg_link(const char *name)
{
    return add_resource(name ? platform_link(name) : nullptr);
}

pf_sg_resource *pf_sg_disk(const char *host, const char *name, bool is_written)
{
    s4u::Host *place = s4u::Host::by_name_or_null(host);
    pf_sg_resource *resource = add_resource(nullptr);
    resource->disk = disk_of(place ? place : service_host(), name);
    resource->operation = is_written ? s4u::Io::OpType::WRITE : s4u::Io::OpType::READ;
    return resource;
}

void pf_sg_resource_set(pf_sg_resource *resource, double bandwidth, double latency_s)
{
    s4u::Link *link = resource->link;
    resource->bandwidth = bandwidth;
    if (resource->disk)
        set_disk(resource);
    if (resource->is_own_link)
        return;
    if (link->get_bandwidth() != bandwidth)
        keeping_terms([=] { link->set_bandwidth(bandwidth); });
    if (link->get_latency() != latency_s)
        keeping_terms([=] { link->set_latency(latency_s); });
}

void pf_sg_resource_switch(pf_sg_resource *resource, bool is_on)
{
    if (is_on)
        resource->link->turn_on();
    else
        resource->link->turn_off();
}

pf_sg_channel *pf_sg_channel_new(const GPtrArray *forward, const GPtrArray *back)
{
    return add_channel(listed(forward), listed(back));
}
