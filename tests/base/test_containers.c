#include "base/chance/random.h"
#include "base/containers/heap.h"
#include "base/containers/pool.h"
#include "support/support.h"

static void the_heap_agrees_with_a_scan(void **state)
{
    enum { COUNT = 50 };
    pf_heap heap = {0};
    pf_heap_node nodes[COUNT] = {{0}};
    double keys[COUNT] = {0};
    pf_random random = {7};
    for (int step = 0; step < 20000; step++) {
        size_t changed = pf_random_below(&random, COUNT);
        keys[changed] = (double)pf_random_below(&random, 10); /* 0 stands for absent */
        if (keys[changed] > 0)
            pf_heap_set(&heap, &nodes[changed], keys[changed], changed);
        else
            pf_heap_remove(&heap, &nodes[changed]);
        const pf_heap_node *least = NULL;
        for (size_t i = 0; i < COUNT; i++)
            if (keys[i] > 0 && (!least || keys[i] < keys[least - nodes]))
                least = &nodes[i];
        assert_ptr_equal(pf_heap_first(&heap), least);
    }
    pf_heap_clear(&heap);
}

static void a_pool_keeps_addresses_and_reuses_ids(void **state)
{
    pf_pool pool = {.record_size = sizeof(uint64_t)};
    uint64_t *first = pf_pool_at(&pool, pf_pool_take(&pool));
    *first = UINT64_MAX;
    for (unsigned i = 0; i < 3 * PF_POOL_CHUNK; i++)
        pf_pool_take(&pool);
    assert_ptr_equal(pf_pool_at(&pool, 1), first);
    pf_pool_release(&pool, 9);
    pf_pool_release(&pool, 1);
    assert_int_equal(pf_pool_take(&pool), 1);
    assert_int_equal(*first, 0);
    assert_int_equal(pf_pool_take(&pool), 9);
    assert_int_equal(pool.live, pool.last);
    pf_pool_clear(&pool);
}

RUN_TESTS(TEST(the_heap_agrees_with_a_scan), TEST(a_pool_keeps_addresses_and_reuses_ids))
