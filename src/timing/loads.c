#include "timing/loads.h"

#include <math.h>

#define SHORT_MEMORY_S 60.0
#define LONG_MEMORY_S 900.0
#define LONGEST_PAUSE_S 3600.0

typedef struct gauge {
    double in_flight;
    double last_s;
    double starts[2];
    double bytes;
    GHashTable *links; /* an endpoint's gauges, by their destination */
} gauge;

struct pf_loads {
    gauge all; /* its `links` are the endpoints */
};

static void free_gauge(void *memory)
{
    if (((gauge *)memory)->links)
        g_hash_table_unref(((gauge *)memory)->links);
    g_free(memory);
}

pf_loads *pf_loads_new(void)
{
    return g_new0(pf_loads, 1);
}

void pf_loads_free(pf_loads *loads)
{
    if (loads)
        free_gauge(loads);
}

static gauge *gauge_in(gauge *parent, const char *name)
{
    if (!parent->links)
        parent->links = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_gauge);
    gauge *found = g_hash_table_lookup(parent->links, name);
    if (!found) {
        found = g_memdup2(&(gauge){.last_s = -INFINITY}, sizeof(gauge));
        g_hash_table_insert(parent->links, g_strdup(name), found);
    }
    return found;
}

/* Returns it as it was just before. */
static gauge count_start(gauge *own, double bytes, double now_s)
{
    double fading = exp((own->last_s - now_s) / LONG_MEMORY_S);
    own->starts[0] *= exp((own->last_s - now_s) / SHORT_MEMORY_S);
    own->starts[1] *= fading;
    own->bytes *= fading;
    gauge before = *own;
    own->in_flight++;
    own->starts[0]++;
    own->starts[1]++;
    own->bytes += bytes;
    own->last_s = now_s;
    return before;
}

pf_load pf_loads_enter(pf_loads *loads, const pf_subject *subject, double now_s)
{
    double bytes = (double)subject->bytes;
    gauge *from = gauge_in(&loads->all, subject->ends[0]);
    gauge *to = gauge_in(&loads->all, subject->ends[1]);
    gauge source = count_start(from, bytes, now_s);
    gauge destination = to == from ? source : count_start(to, bytes, now_s);
    gauge link = count_start(gauge_in(from, subject->ends[1]), bytes, now_s);
    return (pf_load){{(float)source.in_flight, (float)destination.in_flight},
                     (float)link.in_flight,
                     {(float)source.starts[1], (float)destination.starts[1]},
                     {(float)link.starts[0], (float)link.starts[1]},
                     (float)link.bytes,
                     (float)fmin(now_s - link.last_s, LONGEST_PAUSE_S)};
}

void pf_loads_leave(pf_loads *loads, const pf_subject *subject)
{
    gauge *from = gauge_in(&loads->all, subject->ends[0]);
    gauge *to = gauge_in(&loads->all, subject->ends[1]);
    from->in_flight--;
    to->in_flight -= to != from;
    gauge_in(from, subject->ends[1])->in_flight--;
}
