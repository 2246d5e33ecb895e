/* How long something held work back, and how much: a link, a limit, a drive. */
#ifndef PF_BASE_HOLDUP_H
#define PF_BASE_HOLDUP_H

#include <stddef.h>
#include <stdint.h>

/* Start from {0}. */
typedef struct pf_holdup {
    int64_t waiting; /* now */
    double since_s;
    double held_s;   /* in which any did */
    double waited_s; /* by all of them together */
} pf_holdup;

static inline void pf_holdup_set(pf_holdup *holdup, int64_t waiting, double now_s)
{
    if (holdup->waiting) {
        holdup->held_s += now_s - holdup->since_s;
        holdup->waited_s += (now_s - holdup->since_s) * (double)holdup->waiting;
    }
    holdup->waiting = waiting;
    holdup->since_s = now_s;
}

/* One queue's part in a holdup that it may share with others. Start from {0}. */
typedef struct pf_blame {
    pf_holdup *holdup;
    int64_t waiting;
} pf_blame;

/* `holdup` is NULL if nothing holds the queue back. */
static inline void pf_blame_set(pf_blame *blame, pf_holdup *holdup, int64_t waiting, double now_s)
{
    holdup = waiting ? holdup : NULL;
    if (blame->holdup && blame->holdup != holdup)
        pf_holdup_set(blame->holdup, blame->holdup->waiting - blame->waiting, now_s);
    int64_t counted = blame->holdup == holdup ? blame->waiting : 0;
    if (holdup && waiting != counted)
        pf_holdup_set(holdup, holdup->waiting + waiting - counted, now_s);
    *blame = (pf_blame){holdup, waiting};
}

#endif
