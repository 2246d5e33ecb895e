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
    world.engine = pf_engine_new();
    for (int i = 0; i < ACTORS; i++)
        world.actors[i] = pf_actor_spawn(world.engine, "", PF_ACTOR_WORKS, step, &world.due_s[i]);
    pf_engine_run(world.engine, INFINITY);
    assert_int_equal(world.steps, STEPS);
    pf_engine_free(world.engine);
}

typedef struct ticker {
    double last_s;
    int steps;
    bool is_told;
} ticker;

static double tick(void *context, double now_s)
{
    ticker *self = context;
    self->steps++;
    return now_s < self->last_s ? now_s + 1 : INFINITY;
}

static void tell(void *self)
{
    ((ticker *)self)->is_told = true;
}

static void a_pause_takes_the_steps_that_are_due(void **state)
{
    ticker worker = {.last_s = 5};
    pf_engine *engine = pf_engine_new();
    pf_actor_on_finish(pf_actor_spawn(engine, "", PF_ACTOR_WORKS, tick, &worker), tell);
    pf_engine_start(engine, 10);
    assert_true(pf_engine_run_until(engine, 2));
    assert_int_equal(worker.steps, 3);
    assert_true(pf_engine_run_until(engine, 7.5) && pf_engine_run_until(engine, 1));
    assert_true(pf_engine_now(engine) == 7.5 && !worker.is_told && !pf_engine_has_ended(engine));
    pf_engine_finish(engine);
    assert_true(pf_engine_now(engine) == 10 && worker.is_told && pf_engine_has_ended(engine));
    pf_engine_free(engine);
}

static void a_run_that_is_dry_keeps_its_end(void **state)
{
    ticker worker = {.last_s = 5}, follower = {.last_s = INFINITY};
    pf_engine *engine = pf_engine_new();
    pf_actor_spawn(engine, "", PF_ACTOR_WORKS, tick, &worker);
    pf_actor_spawn(engine, "", PF_ACTOR_FOLLOWS, tick, &follower);
    pf_engine_start(engine, INFINITY);
    assert_false(pf_engine_run_until(engine, 100));
    pf_engine_finish(engine);
    assert_true(pf_engine_now(engine) == 5);
    assert_int_equal(follower.steps, 6);
    pf_engine_free(engine);
}

RUN_TESTS(TEST(the_earliest_goes_first_and_then_the_oldest),
          TEST(a_pause_takes_the_steps_that_are_due), TEST(a_run_that_is_dry_keeps_its_end))
