/* How a file's blocks are dealt out, round after round, over the members of a stripe. */
#ifndef PF_STORAGE_STRIPE_H
#define PF_STORAGE_STRIPE_H

typedef struct pf_stripe_part {
    double bytes;
    double blocks; /* the last may be short */
} pf_stripe_part;

/* What the member holds whose blocks start `offset` bytes into each round. Its cost does not depend
 * on the number of blocks. */
pf_stripe_part pf_stripe_part_of(double file_bytes, double round_bytes, double offset,
                                 double block_bytes);

#endif
