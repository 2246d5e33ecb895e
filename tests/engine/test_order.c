/* Actors wake and reschedule each other at random, and must run in the order that a scan gives. */
#include "base/chance/random.h"
#include "engine/engine.h"
#include "support/support.h"

enum { ACTORS = 24, STEPS = 20000 };

static struct {
    pf_engine *engine;
    pf_actor *actors[ACTORS];
    double due_s[ACTORS];
    pf_random random;
    int steps;
} world;

static double draw_time(double now_s)
{
    static const double delays_s[] = {0, 0, 0, -1, 1, 2, 7, INFINITY};
    return now_s + delays_s[pf_random_below(&world.random, G_N_ELEMENTS(delays_s))];
}

static double step(void *context, double now_s)
{
    double *own_s = context;
    for (const double *other_s = world.due_s; other_s < world.due_s + ACTORS; other_s++)
        assert_true(other_s < own_s ? *other_s > now_s : *other_s >= now_s);
    assert_true(*own_s == now_s);
    *own_s = INFINITY;
    if (++world.steps == STEPS)
        pf_engine_stop(world.engine);
    for (uint64_t calls = world.steps % 97 ? pf_random_below(&world.random, 3) : 40; calls;
         calls--) {
        uint64_t other = pf_random_below(&world.random, ACTORS);
        double time_s = draw_time(now_s);
        bool is_wake = pf_random_below(&world.random, 2);
        (is_wake ? pf_actor_wake_at : pf_actor_reschedule)(world.actors[other], time_s);
        world.due_s[other] = fmin(fmax(time_s, now_s), is_wake ? world.due_s[other] : INFINITY);
    }
    double next_s = fmin(draw_time(now_s), now_s + 9);
    *own_s = fmin(*own_s, fmax(next_s, now_s));
    return next_s;
}

static void the_earliest_goes_first_and_then_the_oldest(void **state)
{
    world.engine = pf_engine_new_bare();
    for (int i = 0; i < ACTORS; i++)
        world.actors[i] = pf_actor_spawn(world.engine, "", PF_ACTOR_WORKS, step, &world.due_s[i]);
    pf_engine_run(world.engine, INFINITY);
    assert_int_equal(world.steps, STEPS);
    pf_engine_free(world.engine);
}

RUN_TESTS(TEST(the_earliest_goes_first_and_then_the_oldest))
