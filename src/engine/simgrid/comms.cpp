/* Each flow has an S4U actor, which starts its activities and waits for them. S4U can neither cap a
 * communication between two hosts nor change one under way, so their actions are told directly. */
#include "engine/simgrid/traffic.hpp"

#include <simgrid/Exception.hpp>

#include <cmath>

using namespace pf::sg;

namespace
{

/* S4U counts bytes in 64 bits. */
constexpr double most_bytes = 1e19;

/* Starts the activity, and returns its action with a reference held; null if it failed at once. */
template <class Activity> Action *start_in(Model *model, Activity *activity)
{
    Action::StateSet *started = model->get_started_action_set();
    size_t before = started->size();
    activity->start();
    if (started->size() == before)
        return nullptr;
    started->back().ref();
    return &started->back();
}

void launch(pf_sg_comm *flow, s4u::Comm *comm, const std::vector<s4u::IoPtr> &operations)
{
    flow->action = start_in(network_model(), comm);
    if (flow->action && flow->terms.weight > 0) {
        flow->action->set_remains(flow->bytes);
        set_terms(flow->action, flow->terms);
    }
    if (flow->action && !flow->is_live)
        flow->action->cancel();
    auto operation = operations.begin();
    for (auto *resource : flow->channel->forward) {
        Action *action = resource->disk ? start_in(disk_model(), (operation++)->get()) : nullptr;
        if (!action)
            continue;
        /* SimGrid rounds a disk's progress to whole bytes, so the communication ends it. */
        action->set_remains(boundless);
        action->set_rate_factor(1);
        flow->disk_uses.push_back({resource, action});
    }
}

void let_go(pf_sg_comm *flow, bool has_arrived)
{
    flow->bytes = pf_sg_comm_remaining(flow);
    if (flow->action)
        std::exchange(flow->action, nullptr)->unref();
    for (const disk_use &use : flow->disk_uses) {
        if (has_arrived && use.action->get_state() == Action::State::STARTED)
            use.action->finish(Action::State::FINISHED);
        use.action->unref();
    }
    flow->disk_uses.clear();
}

void leave(pf_sg_comm *flow)
{
    live_comms().erase(flow->place);
    flow->is_live = false;
}

bool arrives(s4u::Comm *comm)
{
    try {
        comm->wait();
        return true;
    } catch (const simgrid::NetworkFailureException &) {
        return false;
    }
}

/* Sends what is left, until it arrives, is cancelled, or a link of either way goes off. */
void send(pf_sg_comm *flow, s4u::Host *sender)
{
    auto size = static_cast<uint64_t>(std::ceil(std::fmin(flow->bytes, most_bytes)));
    std::vector<s4u::IoPtr> operations;
    for (const auto *resource : flow->channel->forward)
        if (resource->disk)
            operations.push_back(resource->disk->io_init(size, resource->operation));
    s4u::CommPtr comm = s4u::Comm::sendto_init();
    /* In this state and order, it does not try to start before it is complete. */
    comm->set_state(s4u::Activity::State::STARTING);
    comm->set_source(sender)->set_destination(flow->channel->receiver)->set_payload_size(size);
    in_kernel([&] { launch(flow, comm.get(), operations); });
    bool has_arrived = arrives(comm.get());
    let_go(flow, has_arrived);
    if (has_arrived && flow->is_live) {
        leave(flow);
        flow->ended(flow->context);
    }
    for (const auto &operation : operations) {
        if (has_arrived)
            operation->wait();
        else
            operation->cancel();
    }
}

void carry(pf_sg_comm *flow)
{
    while (flow->is_live) {
        s4u::Host *sender = sender_of(flow->channel);
        if (sender) {
            send(flow, sender);
        } else if (flow->is_live) {
            s4u::SemaphorePtr parking = flow->parking = s4u::Semaphore::create(0);
            parking->acquire();
        }
    }
}

} // namespace

namespace pf::sg
{

std::list<pf_sg_comm *> &live_comms()
{
    static std::list<pf_sg_comm *> comms;
    return comms;
}

bool is_under_way(const pf_sg_comm *comm)
{
    return comm->action && comm->action->get_state() == Action::State::STARTED;
}

void set_terms(Action *action, const pf_sg_terms &terms)
{
    action->set_sharing_penalty(terms.weight);
    action->set_bound(std::isinf(terms.bound) ? -1 : terms.bound);
}

} // namespace pf::sg

pf_sg_comm *pf_sg_comm_start(pf_sg_channel *channel, double bytes, const pf_sg_terms *terms,
                             void (*ended)(void *), void *context)
{
    auto flow = std::make_shared<pf_sg_comm>();
    flow->channel = channel;
    flow->bytes = bytes;
    flow->terms = terms ? *terms : pf_sg_terms{};
    flow->ended = ended;
    flow->context = context;
    flow->callers_hold = flow;
    flow->place = live_comms().insert(live_comms().end(), flow.get());
    spawn("transfer", waiter_stack_kib, [flow] { carry(flow.get()); });
    return flow.get();
}

void pf_sg_comm_set_terms(pf_sg_comm *comm, const pf_sg_terms *terms)
{
    comm->terms = *terms;
    if (is_under_way(comm))
        set_terms(comm->action, *terms);
}

/* Action::get_remains might end it, and cannot be asked once it has failed. */
double pf_sg_comm_remaining(const pf_sg_comm *comm)
{
    const Action *action = comm->action;
    if (!action)
        return comm->bytes;
    double since_s = s4u::Engine::get_clock() - action->get_last_update();
    return std::fmax(action->get_remains_no_update() - action->get_last_value() * since_s, 0);
}

void pf_sg_comm_free(pf_sg_comm *comm)
{
    std::shared_ptr<pf_sg_comm> hold = std::move(comm->callers_hold);
    if (comm->is_live)
        leave(comm);
    if (is_under_way(comm))
        comm->action->cancel();
    if (comm->parking)
        std::exchange(comm->parking, nullptr)->release();
}
