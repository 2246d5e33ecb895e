#include "estimate/timing/loads.h"

#include <math.h>

#define LONGEST_PAUSE_S 3600.0
/* Starts this close are simultaneous, whatever a clock's rounding made of them. */
#define INSTANT_S 1e-6

static const double memories_s[PF_MEMORIES] = {5, 60, 900};

typedef struct place {
    pf_gauge gauge;
    double last_s;
} place;

typedef struct way {
    const char *names[2];
    place *ends[2];
    place link;
} way;

struct pf_loads {
    GHashTable *endpoints; /* by name */
    GHashTable *ways;
};

static guint hash_way(const void *key)
{
    const way *of = key;
    return g_str_hash(of->names[0]) * 1000003 + g_str_hash(of->names[1]);
}

static gboolean same_way(const void *first, const void *second)
{
    const way *a = first, *b = second;
    return (a->names[0] == b->names[0] || g_str_equal(a->names[0], b->names[0])) &&
           (a->names[1] == b->names[1] || g_str_equal(a->names[1], b->names[1]));
}

pf_loads *pf_loads_new(void)
{
    pf_loads *loads = g_new(pf_loads, 1);
    *loads = (pf_loads){g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free),
                        g_hash_table_new_full(hash_way, same_way, g_free, NULL)};
    return loads;
}

void pf_loads_free(pf_loads *loads)
{
    if (!loads)
        return;
    g_hash_table_unref(loads->ways);
    g_hash_table_unref(loads->endpoints);
    g_free(loads);
}

static const char *place_of(const pf_subject *subject, int end)
{
    return subject->places[end] ? subject->places[end] : subject->ends[end];
}

static way *way_of(pf_loads *loads, const pf_subject *subject)
{
    way wanted = {.names = {place_of(subject, 0), place_of(subject, 1)}, .link.last_s = -INFINITY};
    way *known = g_hash_table_lookup(loads->ways, &wanted);
    if (known)
        return known;
    for (int end = 0; end < 2; end++) {
        wanted.ends[end] = g_hash_table_lookup(loads->endpoints, wanted.names[end]);
        if (!wanted.ends[end]) {
            wanted.ends[end] = g_memdup2(&wanted.link, sizeof(place));
            g_hash_table_insert(loads->endpoints, (char *)wanted.names[end], wanted.ends[end]);
        }
    }
    known = g_memdup2(&wanted, sizeof wanted);
    g_hash_table_add(loads->ways, known);
    return known;
}

static void count_start(place *at, int64_t bytes, double now_s)
{
    pf_gauge *gauge = &at->gauge;
    double pause_s = now_s - at->last_s;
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
    at->last_s = now_s;
}

void pf_loads_enter(pf_loads *loads, const pf_subject *subject, double now_s)
{
    way *taken = way_of(loads, subject);
    count_start(taken->ends[0], subject->bytes, now_s);
    if (taken->ends[1] != taken->ends[0])
        count_start(taken->ends[1], subject->bytes, now_s);
    count_start(&taken->link, subject->bytes, now_s);
}

pf_load pf_loads_read(pf_loads *loads, const pf_subject *subject)
{
    const way *taken = way_of(loads, subject);
    return (pf_load){{taken->ends[0]->gauge, taken->ends[1]->gauge}, taken->link.gauge};
}

pf_load pf_loads_foresee(pf_loads *loads, const pf_subject *subject, double now_s)
{
    const way *taken = way_of(loads, subject);
    place copies[] = {*taken->ends[0], *taken->ends[1], taken->link};
    for (size_t i = 0; i < G_N_ELEMENTS(copies); i++)
        count_start(&copies[i], subject->bytes, now_s);
    return (pf_load){{copies[0].gauge, copies[1].gauge}, copies[2].gauge};
}

void pf_loads_leave(pf_loads *loads, const pf_subject *subject)
{
    way *taken = way_of(loads, subject);
    taken->ends[0]->gauge.in_flight--;
    if (taken->ends[1] != taken->ends[0])
        taken->ends[1]->gauge.in_flight--;
    taken->link.gauge.in_flight--;
}
