#include "storage/stripe.h"

#include <math.h>

pf_stripe_part pf_stripe_part_of(double file_bytes, double round_bytes, double offset,
                                 double block_bytes)
{
    double rounds = floor(file_bytes / round_bytes);
    double rest = fmin(fmax(file_bytes - rounds * round_bytes - offset, 0), block_bytes);
    return (pf_stripe_part){rounds * block_bytes + rest, rounds + (rest > 0)};
}
