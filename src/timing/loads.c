#include "timing/loads.h"

#include <math.h>

#define LONGEST_PAUSE_S 3600.0
/* Starts this close are simultaneous, whatever a clock's rounding made of them. */
#define INSTANT_S 1e-6

static const double memories_s[PF_MEMORIES] = {5, 60, 900};

/* The root's children are the endpoints, and an endpoint's are its links, by destination. */
struct pf_loads {
    pf_gauge gauge;
    double last_s;
    GHashTable *children;
};

pf_loads *pf_loads_new(void)
{
    return g_memdup2(&(pf_loads){.last_s = -INFINITY}, sizeof(pf_loads));
}

void pf_loads_free(pf_loads *loads)
{
    if (loads && loads->children)
        g_hash_table_unref(loads->children);
    g_free(loads);
}

static pf_loads *child_of(pf_loads *parent, const char *name)
{
    if (!parent->children)
        parent->children =
            g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)pf_loads_free);
    pf_loads *found = g_hash_table_lookup(parent->children, name);
    if (!found) {
        found = pf_loads_new();
        g_hash_table_insert(parent->children, g_strdup(name), found);
    }
    return found;
}

static const char *place_of(const pf_subject *subject, int end)
{
    return subject->places[end] ? subject->places[end] : subject->ends[end];
}

static void count_start(pf_loads *place, int64_t bytes, double now_s)
{
    pf_gauge *gauge = &place->gauge;
    double pause_s = now_s - place->last_s;
    if (pause_s > INSTANT_S) {
        gauge->burst = 0;
        gauge->pause_s = (float)fmin(pause_s, LONGEST_PAUSE_S);
    }
    for (int i = 0; i < PF_MEMORIES; i++) {
        float fading = (float)exp(-pause_s / memories_s[i]);
        gauge->starts[i] = gauge->starts[i] * fading + 1;
        gauge->bytes[i] = gauge->bytes[i] * fading + (float)bytes;
    }
    gauge->in_flight++;
    gauge->burst++;
    place->last_s = now_s;
}

void pf_loads_enter(pf_loads *loads, const pf_subject *subject, double now_s)
{
    pf_loads *from = child_of(loads, place_of(subject, 0));
    pf_loads *to = child_of(loads, place_of(subject, 1));
    count_start(from, subject->bytes, now_s);
    if (to != from)
        count_start(to, subject->bytes, now_s);
    count_start(child_of(from, place_of(subject, 1)), subject->bytes, now_s);
}

pf_load pf_loads_read(pf_loads *loads, const pf_subject *subject)
{
    pf_loads *from = child_of(loads, place_of(subject, 0));
    return (pf_load){{from->gauge, child_of(loads, place_of(subject, 1))->gauge},
                     child_of(from, place_of(subject, 1))->gauge};
}

void pf_loads_leave(pf_loads *loads, const pf_subject *subject)
{
    pf_loads *from = child_of(loads, place_of(subject, 0));
    pf_loads *to = child_of(loads, place_of(subject, 1));
    from->gauge.in_flight--;
    if (to != from)
        to->gauge.in_flight--;
    child_of(from, place_of(subject, 1))->gauge.in_flight--;
}
