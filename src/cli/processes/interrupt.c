#include "cli/processes/interrupt.h"

#include <signal.h>
#include <stddef.h>
#include <unistd.h>

enum { BRIEFLY_S = 5, PATIENTLY_S = 90 };

static volatile sig_atomic_t is_interrupted;
static volatile sig_atomic_t patience_s;

static void on_interrupt(int number)
{
    (void)number;
    if (!is_interrupted)
        alarm((unsigned)patience_s);
    is_interrupted = 1;
}

static void on_overdue(int number)
{
    (void)number;
    static const char words[] = "petaflow: interrupted, and stuck; it ends without winding up\n";
    /* Should standard error be stuck too, this ends the write. */
    signal(SIGALRM, SIG_DFL);
    alarm(1);
    (void)!write(STDERR_FILENO, words, sizeof words - 1);
    _exit(1);
}

static void set_patience(int seconds)
{
    patience_s = seconds;
    if (is_interrupted)
        alarm((unsigned)seconds);
}

static void handle_signals(const struct sigaction *action)
{
    sigaction(SIGINT, action, NULL);
    sigaction(SIGTERM, action, NULL);
    /* A closed terminal too, unless nohup has asked to go on. */
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaction(SIGHUP, action, NULL);
}

void pf_interrupt_catch(bool second_kills)
{
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_overdue, .sa_flags = SA_NODEFER}, NULL);
    set_patience(BRIEFLY_S);
    handle_signals(
        &(struct sigaction){.sa_handler = on_interrupt,
                            .sa_flags = (int)((second_kills ? SA_RESETHAND : 0) | SA_RESTART)});
    /* `timeout` sends this one twice, to the process and to its group. */
    sigaction(SIGTERM, &(struct sigaction){.sa_handler = on_interrupt, .sa_flags = SA_RESTART},
              NULL);
    /* Whoever started the process may have blocked them. */
    sigset_t needed;
    sigemptyset(&needed);
    sigaddset(&needed, SIGTERM);
    sigaddset(&needed, SIGALRM);
    sigprocmask(SIG_UNBLOCK, &needed, NULL);
}

void pf_interrupt_be_patient(void)
{
    set_patience(PATIENTLY_S);
}

void pf_interrupt_release(void)
{
    is_interrupted = 0;
    if (patience_s)
        handle_signals(&(struct sigaction){.sa_handler = SIG_DFL});
}

bool pf_is_interrupted(void)
{
    return is_interrupted;
}
