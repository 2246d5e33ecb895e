/* Joins what SimGrid solves apart, each time before its clock moves.
 *
 * A flow's rate is that of its communication, and its operations on disks are held to that rate.
 * Other actors' operations get what is left of the disk. To leave them their fair share, one more
 * communication stands for them on the disk's stand-in link. */
#include "engine/simgrid/traffic.hpp"

#include <cmath>

using namespace pf::sg;

namespace
{

/* So light that a disk serves petaflow's operations first. */
constexpr double first_weight = 1.0 / 1024;

/* Other actors' operations in one direction of a disk. */
struct rivals {
    pf_sg_resource stand_in; /* without the disk */
    pf_sg_channel *channel = nullptr;
    pf_sg_comm *comm = nullptr;
};

/* petaflow's operations there. */
struct load {
    double count = 0;
    double pull = 0; /* the sum of their flows' inverse weights */
    const Action *any = nullptr;
};

bool is_even;

class Coupling : public Model
{
    std::map<pf_sg_resource *, rivals> by_disk;
    std::vector<pf_sg_resource *> contested;
    bool has_woken_actors = false;

    void stand_for_rivals(pf_sg_resource *disk, double pull);
    void meet_rivals(double now_s);

  public:
    Coupling() : Model("petaflow")
    {
    }
    double next_occurring_event(double now_s) override;
    void update_actions_state(double /*now_s*/, double /*elapsed_s*/) override
    {
    }
};

void Coupling::stand_for_rivals(pf_sg_resource *disk, double pull)
{
    rivals &own = by_disk[disk];
    const pf_sg_terms terms = {1 / pull, INFINITY};
    if (pull > 0)
        contested.push_back(disk);
    has_woken_actors = has_woken_actors || (pull > 0) != (own.comm != nullptr);
    if (pull > 0 && own.comm) {
        if (std::fabs(own.comm->terms.weight * pull - 1) > 1e-12)
            pf_sg_comm_set_terms(own.comm, &terms);
    } else if (pull > 0) {
        if (!own.channel) {
            own.stand_in.link = disk->link;
            own.channel = add_channel({&own.stand_in}, {});
        }
        own.comm = pf_sg_comm_start(
            own.channel, boundless, &terms, [](void *) {}, nullptr);
    } else if (own.comm) {
        pf_sg_comm_free(std::exchange(own.comm, nullptr));
    }
}

/* S4U does not tell which disk an operation is on. But the share that a disk would give one of
 * petaflow's, if nothing else held them back, tells how many others it serves. */
void Coupling::meet_rivals(double now_s)
{
    std::vector<pf_sg_resource *> disks = std::exchange(contested, {});
    std::map<pf_sg_resource *, load> loads;
    for (auto *disk : disks)
        loads[disk] = {};
    for (const pf_sg_comm *comm : live_comms()) {
        for (const disk_use &use : comm->disk_uses) {
            if (!loads.count(use.disk))
                disks.push_back(use.disk);
            load &own = loads[use.disk];
            own = {own.count + 1, own.pull + 1 / comm->terms.weight, use.action};
            set_terms(use.action, {1, INFINITY});
        }
    }
    disk_model()->next_occurring_event(now_s);
    for (auto *disk : disks) {
        const load &own = loads[disk];
        double others = own.any ? disk->bandwidth / own.any->get_rate() - own.count : 0;
        stand_for_rivals(disk, others > 1e-6 ? others * own.pull / own.count : 0);
    }
}

/* One that waits out its latency has no rate yet. */
void even_out_others()
{
    for (Action &action : *network_model()->get_started_action_set())
        if (action.get_sharing_penalty() == 1 && action.get_rate() > 0)
            set_terms(&action, {PF_SG_EVEN_WEIGHT, action.get_bound()});
}

/* Whether any changed. */
bool pace_disks()
{
    bool has_changed = false;
    for (const pf_sg_comm *comm : live_comms()) {
        for (const disk_use &use : comm->disk_uses) {
            double rate = comm->action ? comm->action->get_rate() : 0;
            if (use.action->get_bound() != rate) {
                set_terms(use.action, {first_weight, rate});
                has_changed = true;
            }
        }
    }
    return has_changed;
}

/* Below 0 is never. */
double sooner(double one_s, double other_s)
{
    return one_s < 0 || other_s < 0 ? std::fmax(one_s, other_s) : std::fmin(one_s, other_s);
}

/* SimGrid's own models have been asked by now, so they are asked again if anything changes. */
double Coupling::next_occurring_event(double now_s)
{
    has_woken_actors = false;
    size_t comms = 0;
    size_t operations = 0;
    for (pf_sg_comm *comm : live_comms()) {
        comms += is_under_way(comm);
        operations += comm->disk_uses.size();
        if (comm->parking && is_open(comm->channel)) {
            std::exchange(comm->parking, nullptr)->release();
            has_woken_actors = true;
        }
    }
    if (is_even && network_model()->get_started_action_set()->size() > comms)
        even_out_others();
    if (!contested.empty() || disk_model()->get_started_action_set()->size() > operations)
        meet_rivals(now_s);
    if (has_woken_actors)
        return 0;
    double wait_s = network_model()->next_occurring_event(now_s);
    if (operations && pace_disks())
        wait_s = sooner(wait_s, disk_model()->next_occurring_event(now_s));
    wait_s = sooner(wait_s, cpu_model()->next_occurring_event(now_s));
    /* A leap that more than doubles the clock is rounded, and SimGrid never ends an action that it
     * has passed by a nanosecond. So the last leap to a far end is a shorter one. */
    return wait_s > std::fmax(now_s, 1e5) ? 0.75 * wait_s : wait_s;
}

} // namespace

namespace pf::sg
{

void start_coupling()
{
    static bool is_started;
    if (!std::exchange(is_started, true))
        s4u::Engine::get_instance()->add_model(std::make_shared<Coupling>());
}

/* SimGrid leaves the weight of a suspended action alone, but not its bound. */
void keeping_terms(const std::function<void()> &change)
{
    std::vector<std::pair<Action *, double>> kept;
    auto keep = [&kept](Action *action) {
        kept.emplace_back(action, action->get_bound());
        action->set_suspend_state(Action::SuspendStates::SUSPENDED);
    };
    in_kernel([&] {
        for (const pf_sg_comm *comm : live_comms())
            if (is_under_way(comm))
                keep(comm->action);
        for (Action &action : *network_model()->get_started_action_set())
            if (is_even && action.is_running())
                keep(&action);
        change();
        for (auto [action, bound] : kept) {
            action->set_suspend_state(Action::SuspendStates::RUNNING);
            if (action->get_bound() != bound)
                action->set_bound(bound);
        }
    });
}

} // namespace pf::sg

void pf_sg_share_evenly()
{
    is_even = true;
}
