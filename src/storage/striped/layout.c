#include "storage/striped/layout.h"

#include <math.h>

pf_stripe_part pf_stripe_part_of(double file_bytes, double round_bytes, double offset,
                                 double block_bytes)
{
    double rounds = floor(file_bytes / round_bytes);
    double rest = fmin(fmax(file_bytes - rounds * round_bytes - offset, 0), block_bytes);
    return (pf_stripe_part){rounds * block_bytes + rest, rounds + (rest > 0)};
}

static void clear_part(void *part)
{
    g_ptr_array_unref(((pf_part *)part)->holders);
}

GArray *pf_parts_new(guint count)
{
    GArray *layout = g_array_sized_new(FALSE, FALSE, sizeof(pf_part), count);
    g_array_set_clear_func(layout, clear_part);
    return layout;
}

GPtrArray *pf_parts_add(GArray *layout, double bytes, double block_bytes)
{
    const pf_part part = {bytes, block_bytes, g_ptr_array_new(), PF_NONE};
    g_array_append_val(layout, part);
    return part.holders;
}

guint pf_dealer_take_turns(pf_dealer *dealer, guint count)
{
    guint first = dealer->turn;
    dealer->turn = (first + count) % dealer->members->len;
    return first;
}

void pf_dealer_clear(pf_dealer *dealer)
{
    g_clear_pointer(&dealer->members, g_ptr_array_unref);
    g_clear_pointer(&dealer->alone, g_ptr_array_unref);
}

static GPtrArray *holders_from(const GPtrArray *members, guint first, guint spacing, guint replicas)
{
    GPtrArray *holders = g_ptr_array_new();
    for (guint i = 0; i < replicas; i++)
        g_ptr_array_add(holders, members->pdata[(first + i * spacing) % members->len]);
    return holders;
}

/* A workflow has tens of thousands of such parts. */
static GPtrArray *sole_holder(pf_dealer *dealer, guint member)
{
    if (!dealer->alone)
        dealer->alone = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    while (dealer->alone->len <= member)
        g_ptr_array_add(dealer->alone, holders_from(dealer->members, dealer->alone->len, 1, 1));
    return g_ptr_array_ref(dealer->alone->pdata[member]);
}

GArray *pf_dealer_deal(pf_dealer *dealer, double bytes, guint first, guint width, guint replicas)
{
    const GPtrArray *members = dealer->members;
    double block = dealer->block_bytes;
    guint spacing = width * replicas <= members->len ? width : 1;
    GArray *layout = pf_parts_new(width);
    for (guint i = 0; i < width; i++) {
        const pf_part part = {pf_stripe_part_of(bytes, block * width, block * i, block).bytes,
                              block,
                              replicas == 1 ? sole_holder(dealer, (first + i) % members->len)
                                            : holders_from(members, first + i, spacing, replicas),
                              PF_NONE};
        g_array_append_val(layout, part);
    }
    return layout;
}

GArray *pf_dealer_stripe(pf_dealer *dealer, double bytes, guint width, guint replicas)
{
    guint count = dealer->members->len;
    width = (guint)fmin(fmax(ceil(bytes / dealer->block_bytes), 1), width ? width : count);
    /* A file on all members would otherwise leave every next one to start at the same. */
    guint first = pf_dealer_take_turns(dealer, width == count ? 1 : width);
    return pf_dealer_deal(dealer, bytes, first, width, replicas);
}
