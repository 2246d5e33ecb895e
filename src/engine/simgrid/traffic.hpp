/* The records behind traffic.h.
 *
 * A communication knows only the links between two hosts, and SimGrid solves disks apart from
 * links. So a channel has a sender of its own, whose route lists the platform's links and a
 * stand-in link for each disk. coupling.cpp keeps each disk and its stand-in in step. */
#ifndef PF_ENGINE_SIMGRID_TRAFFIC_HPP
#define PF_ENGINE_SIMGRID_TRAFFIC_HPP

#include "engine/simgrid/internal.hpp"
#include "engine/simgrid/traffic.h"

#include <simgrid/kernel/resource/Model.hpp>

#include <list>
#include <map>
#include <vector>

namespace pf::sg
{
using simgrid::kernel::resource::Action;
using simgrid::kernel::resource::Model;

constexpr double boundless = 1e30;

/* A flow's operation on a disk. */
struct disk_use {
    pf_sg_resource *disk;
    Action *action;
};
} // namespace pf::sg

struct pf_sg_resource {
    simgrid::s4u::Link *link = nullptr;
    bool is_own_link = false;
    double bandwidth = pf::sg::boundless;
    simgrid::s4u::Disk *disk = nullptr;
    simgrid::s4u::Io::OpType operation = simgrid::s4u::Io::OpType::READ;
};

struct pf_sg_channel {
    std::vector<pf_sg_resource *> forward;
    std::vector<pf_sg_resource *> back;
    /* By the links of the way back that are on: a route must leave out the others. */
    std::map<std::vector<pf_sg_resource *>, simgrid::s4u::Host *> senders;
    simgrid::s4u::Host *receiver = nullptr;
};

struct pf_sg_comm {
    pf_sg_channel *channel = nullptr;
    double bytes = 0; /* left when it was last sent */
    pf_sg_terms terms = {};
    void (*ended)(void *context) = nullptr;
    void *context = nullptr;
    bool is_live = true;              /* it has neither ended nor been cancelled */
    pf::sg::Action *action = nullptr; /* null unless it is under way */
    std::vector<pf::sg::disk_use> disk_uses;
    simgrid::s4u::SemaphorePtr parking;       /* set while it waits for its links to be on again */
    std::shared_ptr<pf_sg_comm> callers_hold; /* its actor has another */
    std::list<pf_sg_comm *>::iterator place;
};

namespace pf::sg
{
/* resources.cpp */
Model *network_model();
Model *disk_model();
Model *cpu_model();
pf_sg_channel *add_channel(std::vector<pf_sg_resource *> forward,
                           std::vector<pf_sg_resource *> back);
bool is_open(const pf_sg_channel *channel);
/* Null unless it is open. */
s4u::Host *sender_of(pf_sg_channel *channel);

/* comms.cpp */
std::list<pf_sg_comm *> &live_comms();
bool is_under_way(const pf_sg_comm *comm);
/* Changing the bound also makes SimGrid solve all of the action's resources again. Changing the
 * weight does so only for its first, and not even that if it is the same. */
void set_terms(Action *action, const pf_sg_terms &terms);

/* coupling.cpp */
void start_coupling();
/* Makes the change to a link without SimGrid's weighing the flows on it anew. */
void keeping_terms(const std::function<void()> &change);
} // namespace pf::sg

#endif
