#include "engine/simgrid/execs.h"

#include "engine/simgrid/internal.hpp"

#include <simgrid/Exception.hpp>

#include <cmath>
#include <map>

using namespace pf::sg;

struct pf_sg_exec {
    s4u::Host *host = nullptr;
    int cores = 0;
    s4u::ExecPtr activity;                    /* null unless it is under way */
    std::shared_ptr<pf_sg_exec> callers_hold; /* null once it is cancelled */
};

namespace
{

int &busy_cores(const s4u::Host *host)
{
    static std::map<const s4u::Host *, int> by_host;
    return by_host[host];
}

void compute(pf_sg_exec *work, double time_s)
{
    s4u::ExecPtr activity = s4u::this_actor::exec_init(time_s * work->host->get_speed());
    activity->set_host(work->host)->set_thread_count(work->cores)->start();
    work->activity = activity;
    try {
        if (work->callers_hold)
            activity->wait();
        else
            activity->cancel();
    } catch (const simgrid::Exception &) {
        /* It was cancelled. */
    }
    work->activity = nullptr;
}

} // namespace

/* ns-3 moves the clock in whole nanoseconds, and could step over the end. */
bool pf_sg_has_cores(const char *host, unsigned cores, double time_s)
{
    const s4u::Host *place = s4u::Host::by_name_or_null(host);
    return place && !uses_ns3() && std::isnormal(time_s * place->get_speed() * cores) &&
           cores <= static_cast<unsigned>(place->get_core_count() - busy_cores(place));
}

pf_sg_exec *pf_sg_exec_start(const char *host, unsigned cores, double time_s, void (*ended)(void *),
                             void *context)
{
    auto work = std::make_shared<pf_sg_exec>();
    work->host = s4u::Host::by_name(host);
    work->cores = static_cast<int>(cores);
    work->callers_hold = work;
    busy_cores(work->host) += work->cores;
    spawn("job", waiter_stack_kib, [=] {
        compute(work.get(), time_s);
        if (work->callers_hold)
            ended(context);
    });
    return work.get();
}

void pf_sg_exec_free(pf_sg_exec *exec)
{
    std::shared_ptr<pf_sg_exec> hold = std::move(exec->callers_hold);
    busy_cores(exec->host) -= exec->cores;
    if (s4u::ExecPtr activity = exec->activity)
        activity->cancel();
}
