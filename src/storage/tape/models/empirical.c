/* Morschel (2020): seeks show as a loss of rate, which small files and small batches make worse. */
#include "storage/tape/model.h"

#include <math.h>

/* Both were fitted to the thesis's Table 6.1. */
#define FITTED_LOSS 0.99
#define FITTED_OPTIMUM 1e10
/* A batch of this share of the cartridge streams. */
#define STREAMING_SHARE 0.8

typedef struct options {
    double max_loss;
    double optimal_bytes;
} options;

static const pf_option option_rows[] = {
    {PF_KEY(options, max_loss, PF_OPT_QUANTITY), .max = 0.999, .fallback = G_STRINGIFY(FITTED_LOSS),
     .help =
         "The share of the rate that a tiny file in a tiny batch loses. The default is fitted."},
    {PF_QUANTITY("optimal_size", options, optimal_bytes, PF_UNIT_BYTES), .positive = true,
     .fallback = G_STRINGIFY(FITTED_OPTIMUM),
     .help = "Files of this size lose nothing. The default is fitted."},
    {0}};

static double rate_of(const pf_drive_specs *specs, const options *given, double batch_bytes,
                      double file_bytes)
{
    double loss =
        given->max_loss * fmax(0, 1 - batch_bytes / specs->capacity_bytes / STREAMING_SHARE);
    return specs->rate * (1 - loss * (1 - fmin(1, file_bytes / given->optimal_bytes)));
}

double pf_tape_batch_rate(const pf_tape *tape, double batch_bytes, double file_bytes)
{
    static const options fitted = {FITTED_LOSS, FITTED_OPTIMUM};
    return rate_of(&tape->specs,
                   tape->model == &pf_empirical_drive ? tape->config->model.variant_values
                                                      : &fitted,
                   batch_bytes, file_bytes);
}

static void arrange(const pf_drive_specs *specs, const void *given, pf_drive *drive)
{
    (void)specs, (void)given;
    g_ptr_array_sort(drive->batch, pf_copy_by_offset);
}

static double time_s(const pf_drive_specs *specs, const void *given, const pf_drive *drive,
                     const pf_copy *copy)
{
    double bytes = (double)copy->bytes;
    return bytes / (copy->direction == PF_WRITE ? specs->rate
                                                : rate_of(specs, given, drive->batch_bytes, bytes));
}

const pf_drive_model pf_empirical_drive = {
    {.name = "empirical",
     .help = "Morschel's: the rate of a read follows from the sizes of the file and its batch.",
     .options = option_rows,
     .size = sizeof(options)},
    arrange,
    time_s};
