#include "base/interrupt.h"

#include <signal.h>
#include <stddef.h>

static volatile sig_atomic_t is_interrupted;

static void on_interrupt(int number)
{
    (void)number;
    is_interrupted = 1;
}

void pf_interrupt_catch(bool second_kills)
{
    const struct sigaction action = {.sa_handler = on_interrupt,
                                     .sa_flags =
                                         (int)((second_kills ? SA_RESETHAND : 0) | SA_RESTART)};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    /* A closed terminal too, unless nohup has asked to go on. */
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaction(SIGHUP, &action, NULL);
}

bool pf_is_interrupted(void)
{
    return is_interrupted;
}
