/* Where a striped file lies. Its blocks are dealt out, round after round, to its parts. */
#ifndef PF_STORAGE_STRIPED_LAYOUT_H
#define PF_STORAGE_STRIPED_LAYOUT_H

#include "storage/storage.h"

typedef struct pf_stripe_part {
    double bytes;
    double blocks; /* the last may be short */
} pf_stripe_part;

/* What the part gets whose blocks start `offset` bytes into each round. Its cost does not depend on
 * the number of blocks. */
pf_stripe_part pf_stripe_part_of(double file_bytes, double round_bytes, double offset,
                                 double block_bytes);

/* A layout is a GArray of these. */
typedef struct pf_part {
    double bytes, block_bytes;
    GPtrArray *holders; /* pf_storage *: each has a replica of it */
    pf_id file;         /* that stands for it in the catalogue, once it takes space */
} pf_part;

/* With room for so many. */
GArray *pf_parts_new(guint count);
/* Returns the part's holders, for the caller to fill. */
GPtrArray *pf_parts_add(GArray *layout, double bytes, double block_bytes);

static inline pf_part *pf_part_at(const GArray *layout, guint index)
{
    return &g_array_index(layout, pf_part, index);
}

/* Makes layouts of equal blocks, on members that take turns. Their parts may share one list of
 * holders, which therefore must not change. Start with the first two set. */
typedef struct pf_dealer {
    GPtrArray *members; /* pf_storage * */
    double block_bytes;
    guint turn;
    GPtrArray *alone; /* by member: the list of holders that has only that one */
} pf_dealer;

void pf_dealer_clear(pf_dealer *dealer);

/* The member whose turn it is. The turn then passes over `count`. */
guint pf_dealer_take_turns(pf_dealer *dealer, guint count);
/* Over `width` members from `first` on, round the end. The further replicas follow them. */
GArray *pf_dealer_deal(pf_dealer *dealer, double bytes, guint first, guint width, guint replicas);
/* Likewise from the member whose turn it is, and over no more members than there are blocks. A
 * `width` of 0 stands for all. */
GArray *pf_dealer_stripe(pf_dealer *dealer, double bytes, guint width, guint replicas);

#endif
