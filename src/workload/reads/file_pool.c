/* Files of one popularity and about one age form a class. A draw picks a class, and then a file. */
#include "workload/reads/file_pool.h"

#include "catalog/did.h"
#include "catalog/replica.h"

#include <math.h>
#include <string.h>

/* Files born within this share of a half-life count as equally old. */
#define AGE_STEP 0.125
/* A class this many half-lives older than the newest is never drawn, and so is dropped. */
#define OLDEST 64.0

/* Fewer files than this stay in the processor's cache anyway. */
enum { FILES_WORTH_FORESIGHT = 50000, DRAWS_FORESEEN = 4 };

/* The serial number tells the file from a later one with its id. */
typedef struct member {
    pf_id file;
    uint32_t serial;
} member;

/* A class lists a file whose two numbers are equal, as they are until some file is deleted, by its
 * id alone. It lists another by this bit and an id in the pool's `others`. */
#define IS_OTHER (1U << 31)

typedef struct class
{
    uint16_t popularity;
    double birth; /* in half-lives */
    double running_weight;
    GArray *members;
} class;

typedef struct pick {
    guint class;
    guint member;
} pick;

struct pf_file_pool {
    pf_catalog *catalog;
    pf_id rse;
    const pf_pool_terms *terms;
    pf_random random;
    GArray *classes; /* oldest first */
    GHashTable
        *newest; /* popularity to 1 + the index of its class, among those of the latest birth */
    double birth;
    pf_pool others;
    bool is_weighed;
    int64_t offered;
    pick coming[DRAWS_FORESEEN]; /* guesses at the next draws */
};

static class *class_at(const pf_file_pool *pool, guint index)
{
    return &g_array_index(pool->classes, class, index);
}

static member member_of(const pf_file_pool *pool, const class *of, guint index)
{
    pf_id code = PF_ID_AT(of->members, index);
    return code & IS_OTHER ? *(member *)pf_pool_at(&pool->others, code & ~IS_OTHER)
                           : (member){code, code};
}

static void add_member(pf_file_pool *pool, class *to, member added)
{
    pf_id other = added.file == added.serial ? PF_NONE : pf_pool_take(&pool->others);
    if (other)
        *(member *)pf_pool_at(&pool->others, other) = added;
    pf_ids_add(to->members, other ? other | IS_OTHER : added.file);
}

static void drop_member(pf_file_pool *pool, class *from, guint index)
{
    if (PF_ID_AT(from->members, index) & IS_OTHER)
        pf_pool_release(&pool->others, PF_ID_AT(from->members, index) & ~IS_OTHER);
    g_array_remove_index_fast(from->members, index);
}

static class *class_for(pf_file_pool *pool, uint16_t popularity)
{
    double birth =
        pool->terms ? floor(*pool->catalog->now_s / pool->terms->half_life_s / AGE_STEP) * AGE_STEP
                    : 0;
    if (birth != pool->birth) {
        pool->birth = birth;
        g_hash_table_remove_all(pool->newest);
        guint faded = 0;
        for (; faded < pool->classes->len && class_at(pool, faded)->birth < birth - OLDEST; faded++)
            while (class_at(pool, faded)->members->len)
                drop_member(pool, class_at(pool, faded), 0);
        g_array_remove_range(pool->classes, 0, faded);
    }
    guint number =
        GPOINTER_TO_UINT(g_hash_table_lookup(pool->newest, GUINT_TO_POINTER(popularity)));
    if (!number) {
        const class added = {popularity, birth, 0, pf_ids_new()};
        number = g_array_append_val(pool->classes, added)->len;
        g_hash_table_insert(pool->newest, GUINT_TO_POINTER(popularity), GUINT_TO_POINTER(number));
    }
    return class_at(pool, number - 1);
}

static void on_replica(void *context, pf_id replica)
{
    pf_file_pool *pool = context;
    const pf_replica *record = pf_replica_at(pool->catalog, replica);

    uint16_t popularity = 1;
    if (pool->terms) {
        popularity = (uint16_t)pf_distribution_draw(&pool->terms->popularity, &pool->random);
        pf_file_set_popularity(pool->catalog, record->file, popularity);
    }
    const member added = {record->file, pf_file_at(pool->catalog, record->file)->serial};
    add_member(pool, class_for(pool, popularity), added);
    pool->offered++;
    pool->is_weighed = false;
}

static void clear_class(void *memory)
{
    g_array_unref(((class *)memory)->members);
}

pf_file_pool *pf_file_pool_new(pf_catalog *catalog, pf_id rse, const pf_pool_terms *terms,
                               pf_random random)
{
    pf_file_pool *pool = g_new(pf_file_pool, 1);
    *pool = (pf_file_pool){.catalog = catalog,
                           .rse = rse,
                           .terms = terms,
                           .random = random,
                           .others.record_size = sizeof(member),
                           .classes = g_array_new(FALSE, FALSE, sizeof(class)),
                           .newest = g_hash_table_new(NULL, NULL)};
    g_array_set_clear_func(pool->classes, clear_class);
    pf_rse_listen(pf_rse_at(catalog, rse), PF_REPLICA_REGISTERED, on_replica, pool);
    pf_rse_listen(pf_rse_at(catalog, rse), PF_REPLICA_ARRIVED, on_replica, pool);
    return pool;
}

void pf_file_pool_free(pf_file_pool *pool)
{
    g_array_unref(pool->classes);
    g_hash_table_unref(pool->newest);
    pf_pool_clear(&pool->others);
    g_free(pool);
}

int64_t pf_file_pool_offered(const pf_file_pool *pool)
{
    return pool->offered;
}

/* NULL if none has any weight. */
static class *draw_class(pf_file_pool *pool, pf_random *random)
{
    guint count = pool->classes->len;
    bool by_class = pool->terms && pool->terms->weighing == PF_WEIGH_CLASSES;
    double total = 0;
    for (guint i = 0; !pool->is_weighed && i < count; i++) {
        class *own = class_at(pool, i);
        total += own->popularity * exp2(own->birth - pool->birth) *
                 (by_class ? own->members->len > 0 : own->members->len);
        own->running_weight = total;
    }
    pool->is_weighed = true;
    if (!count || class_at(pool, count - 1)->running_weight <= 0)
        return NULL;
    double point = pf_random_uniform(random) * class_at(pool, count - 1)->running_weight;
    guint low = 0;
    for (; count > 1; count -= count / 2)
        low += count / 2 * (class_at(pool, low + count / 2 - 1)->running_weight <= point);
    return class_at(pool, low);
}

static pf_id replica_of(const pf_file_pool *pool, const class *of, guint index)
{
    const member own = member_of(pool, of, index);
    pf_id replica = pf_file_at(pool->catalog, own.file)->serial == own.serial
                        ? pf_replica_find(pool->catalog, own.file, pool->rse)
                        : PF_NONE;
    return replica && pf_replica_at(pool->catalog, replica)->state == PF_REPLICA_AVAILABLE
               ? replica
               : PF_NONE;
}

static bool is_still_there(const pf_file_pool *pool, pick guess)
{
    return guess.class < pool->classes->len &&
           guess.member < class_at(pool, guess.class)->members->len;
}

/* A draw leads from a member to its file and on to its replicas, each far away in memory. The
 * stream of random numbers tells which draws will come, so each link is asked for a draw before it
 * is followed. A wrong guess costs only time. */
static void foresee(pf_file_pool *pool)
{
    const pf_catalog *catalog = pool->catalog;
    pf_random later = pool->random;
    for (int skipped = 0; skipped < 2 * DRAWS_FORESEEN; skipped++)
        pf_random_bits(&later);
    const class *drawn = draw_class(pool, &later);
    if (!drawn)
        return;
    memmove(pool->coming, pool->coming + 1, sizeof pool->coming - sizeof(pick));
    pool->coming[DRAWS_FORESEEN - 1] = (pick){(guint)(drawn - class_at(pool, 0)),
                                              (guint)pf_random_below(&later, drawn->members->len)};
    __builtin_prefetch(&PF_ID_AT(drawn->members, pool->coming[DRAWS_FORESEEN - 1].member));
    for (int ahead = 0; ahead < DRAWS_FORESEEN - 1; ahead++) {
        const pick guess = pool->coming[ahead];
        if (!is_still_there(pool, guess))
            continue;
        const member own = member_of(pool, class_at(pool, guess.class), guess.member);
        const pf_file *file = pf_file_at(catalog, own.file);
        const void *links[] = {NULL, NULL, file};
        if (ahead < 2 && file->serial == own.serial && file->first_replica)
            links[1] = pf_replica_at(catalog, file->first_replica);
        if (ahead < 1 && links[1])
            links[0] = pf_replica_at(catalog, ((const pf_replica *)links[1])->next);
        __builtin_prefetch(links[ahead]);
    }
}

pf_id pf_file_pool_draw(pf_file_pool *pool, bool (*avoids)(const void *context, pf_id file),
                        const void *context, bool *is_avoided)
{
    if (pool->catalog->files.live > FILES_WORTH_FORESIGHT && pool->terms)
        foresee(pool);
    for (class *drawn; (drawn = draw_class(pool, &pool->random));) {
        guint count = drawn->members->len;
        guint first = (guint)pf_random_below(&pool->random, count);
        if (!replica_of(pool, drawn, first)) {
            drop_member(pool, drawn, first);
            pool->is_weighed = false;
            continue;
        }
        *is_avoided = false;
        for (guint step = 0; step < count; step++) {
            pf_id replica = replica_of(pool, drawn, (first + step) % count);
            if (replica && !avoids(context, pf_replica_at(pool->catalog, replica)->file))
                return replica;
        }
        *is_avoided = true;
        return replica_of(pool, drawn, first);
    }
    return PF_NONE;
}
