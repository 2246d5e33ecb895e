#include "engine/simgrid/schedule.h"

#include "engine/simgrid/internal.hpp"

#include <simgrid/kernel/Timer.hpp>

#include <set>

using namespace pf::sg;
using simgrid::kernel::timer::Timer;

struct pf_sg_actor {
    s4u::SemaphorePtr gate = s4u::Semaphore::create(0);
    bool is_retired = false;
};

namespace
{

struct {
    Timer *timer; /* null unless it is set */
    void (*ring)(void *context);
    void *context;
} pending_alarm;

/* While a connection is open, the clock is ns-3's, which counts whole nanoseconds. It would stand
 * for ever just short of an alarm that lies between two of them. */
void ring_if_nearly_due(double /*elapsed_s*/)
{
    double now_s = pf_sg_clock();
    if (pending_alarm.timer && pending_alarm.timer->get_date() - now_s < 2e-9 + now_s * 1e-15)
        pf_sg_alarm(now_s, pending_alarm.ring, pending_alarm.context);
}

char *run_until(double time_s)
{
    auto run = [time_s] { s4u::Engine::get_instance()->run_until(time_s); };
    if (!uses_ns3()) {
        /* From here on, whatever SimGrid dies of is a fault of ours that must be seen. */
        capture_log(false);
        run();
        return nullptr;
    }
    static bool is_watched;
    if (!std::exchange(is_watched, true))
        s4u::Engine::on_time_advance_cb(ring_if_nearly_due);
    /* SimGrid aborts when TCP gives a connection up. */
    std::string complaint = guarded(run);
    return complaint.empty() ? nullptr : g_strdup(complaint.c_str());
}

} // namespace

pf_sg_actor *pf_sg_actor_new(const char *name, unsigned stack_kib, void (*turn)(void *),
                             void *context)
{
    auto actor = std::make_shared<pf_sg_actor>();
    spawn(name, stack_kib, [actor, turn, context] {
        for (actor->gate->acquire(); !actor->is_retired; actor->gate->acquire())
            turn(context);
    });
    return actor.get();
}

void pf_sg_actor_let_through(pf_sg_actor *actor)
{
    actor->gate->release();
}

void pf_sg_actor_retire(pf_sg_actor *actor)
{
    actor->is_retired = true;
    s4u::SemaphorePtr(actor->gate)->release();
}

void pf_sg_yield()
{
    s4u::this_actor::yield();
}

double pf_sg_clock()
{
    return s4u::Engine::get_clock();
}

void pf_sg_alarm(double time_s, void (*ring)(void *), void *context)
{
    pf_sg_cancel_alarm();
    auto *timer = Timer::set(std::max(time_s, pf_sg_clock()), [] {
        pending_alarm.timer = nullptr;
        pending_alarm.ring(pending_alarm.context);
    });
    pending_alarm = {timer, ring, context};
}

void pf_sg_cancel_alarm()
{
    if (pending_alarm.timer)
        std::exchange(pending_alarm.timer, nullptr)->remove();
}

char *pf_sg_run_to_end()
{
    return run_until(-1);
}

/* A date would not do for run_until: it stops up to 10 µs short, and aborts if rounding takes the
 * clock past it. But it also returns as soon as the set of vetoed activities holds anything. */
char *pf_sg_run_to_pause()
{
    std::set<s4u::Activity *> vetoed;
    s4u::Engine::get_instance()->track_vetoed_activities(&vetoed);
    char *complaint = nullptr;
    while (!complaint && !vetoed.count(nullptr)) {
        vetoed.clear();
        complaint = run_until(G_MAXDOUBLE);
    }
    s4u::Engine::get_instance()->track_vetoed_activities(nullptr);
    return complaint;
}

void pf_sg_pause()
{
    Timer::set(pf_sg_clock(), [] { s4u::Activity::get_vetoed_activities()->insert(nullptr); });
}
