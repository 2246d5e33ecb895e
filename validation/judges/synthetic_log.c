#include "judges/synthetic_log.h"

#include "base/chance/random.h"
#include "base/values/c_locale.h"
#include "formats/logs/trace.h"

#include <gsl/gsl_randist.h>
#include <math.h>

enum { SITES = 8, MOST_FILES = 8 };

#define OPERATION_INTERVAL_S 25.0
#define NOISE 0.2 /* the spread of each time's logarithm */
#define CHECKSUM_RATE 190e6
#define WIDE_AREA_RATE 100e6

typedef struct disk {
    double rates[2]; /* of a lone read and write */
    double knee;     /* the load that halves them */
    double overhead_s;
    double queue_s; /* of transfers to it */
    GArray *busy;   /* the ends of what is in flight */
    GArray *queues[SITES];
} disk;

typedef struct movement {
    pf_trace_type type;
    int sites[2];
    unsigned operation;
    bool is_slow_protocol;
    double bytes, submit_s, start_s;
} movement;

static double between(gsl_rng *random, double low, double high)
{
    return low * pow(high / low, gsl_rng_uniform(random));
}

static double noisy(gsl_rng *random, double value)
{
    return value * gsl_ran_lognormal(random, 0, NOISE);
}

static double count_later(GArray *ends, double now_s)
{
    for (guint i = ends->len; i-- > 0;)
        if (g_array_index(ends, double, i) <= now_s)
            g_array_remove_index_fast(ends, i);
    return ends->len;
}

/* A local read, a remote read, a write or a transfer. */
static movement draw_operation(gsl_rng *random)
{
    double kind = gsl_rng_uniform(random);
    int here = (int)gsl_rng_uniform_int(random, SITES);
    int there = (here + 1 + (int)gsl_rng_uniform_int(random, SITES - 1)) % SITES;
    bool is_local = kind < 0.35 || (kind >= 0.5 && kind < 0.7);
    return (movement){.type = kind < 0.5   ? PF_TRACE_DOWNLOAD
                              : kind < 0.7 ? PF_TRACE_UPLOAD
                                           : PF_TRACE_TRANSFER,
                      .sites = {here, is_local ? here : there},
                      .is_slow_protocol = gsl_rng_uniform(random) < 0.3};
}

static void issue(GArray *all, size_t rows, disk *disks, gsl_rng *random)
{
    double now_s = 0;
    for (unsigned operation = 1; all->len < rows; operation++) {
        now_s += gsl_ran_exponential(random, OPERATION_INTERVAL_S);
        movement file = draw_operation(random);
        file.operation = operation;
        file.submit_s = now_s;
        size_t files = 1 + gsl_rng_uniform_int(random, MOST_FILES);
        double typical_bytes = gsl_ran_lognormal(random, log(500e6), 1.2);
        file.start_s = now_s + noisy(random, 0.5 + 0.3 * (double)files);
        for (; files && all->len < rows; files--) {
            file.bytes = round(noisy(random, typical_bytes));
            if (file.type == PF_TRACE_TRANSFER) {
                disk *to = &disks[file.sites[1]];
                GArray *queue = to->queues[file.sites[0]];
                file.start_s =
                    now_s + noisy(random, to->queue_s * (1 + count_later(queue, now_s) / 10));
                g_array_append_val(queue, file.start_s);
            }
            g_array_append_val(all, file);
        }
    }
}

static bool uses_disk(const movement *file, int end)
{
    return file->type != (end ? PF_TRACE_DOWNLOAD : PF_TRACE_UPLOAD);
}

/* Returns when its bytes have moved. */
static double move(const movement *file, disk *disks, gsl_rng *random)
{
    double rate = file->sites[0] == file->sites[1] ? INFINITY : WIDE_AREA_RATE;
    double overhead_s = 0;
    for (int end = 0; end < 2; end++) {
        disk *own = &disks[file->sites[end]];
        if (uses_disk(file, end)) {
            rate = fmin(rate,
                        own->rates[end] / (1 + count_later(own->busy, file->start_s) / own->knee));
            overhead_s += own->overhead_s;
        }
    }
    double moved_s =
        file->start_s +
        noisy(random, overhead_s + file->bytes / rate * (file->is_slow_protocol ? 1.5 : 1));
    for (int end = 0; end < 2; end++)
        if (uses_disk(file, end))
            g_array_append_val(disks[file->sites[end]].busy, moved_s);
    return moved_s;
}

static int by_start(const void *a, const void *b)
{
    double first = ((const movement *)a)->start_s, second = ((const movement *)b)->start_s;
    return (first > second) - (first < second);
}

static void write_row(FILE *stream, const movement *file, double moved_s, gsl_rng *random)
{
    PF_IN_C_LOCALE;
    fprintf(stream, "%s,SITE%d%s,SITE%d%s,%.0f,%s,%u,%.3f,%.3f,", pf_trace_types[file->type],
            file->sites[0], uses_disk(file, 0) ? "_DISK" : "", file->sites[1],
            uses_disk(file, 1) ? "_DISK" : "", file->bytes, file->is_slow_protocol ? "srm" : "root",
            file->operation, file->submit_s, file->start_s);
    if (file->type == PF_TRACE_DOWNLOAD)
        fprintf(stream, "%.3f,%.3f\n", moved_s,
                moved_s + noisy(random, 0.2 + file->bytes / CHECKSUM_RATE));
    else
        fprintf(stream, ",%.3f\n", moved_s);
}

void pf_synthetic_log_write(FILE *stream, size_t rows, uint64_t seed)
{
    pf_random state = pf_random_stream(seed, "synthetic grid", "log");
    gsl_rng random = pf_random_as_gsl(&state);
    g_autoptr(GPtrArray) lists = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    disk disks[SITES];
    for (int site = 0; site < SITES; site++) {
        disk *own = &disks[site];
        own->rates[0] = 10e6 * pow(30, site / (SITES - 1.0));
        own->rates[1] = own->rates[0] * between(&random, 0.5, 1);
        own->knee = between(&random, 15, 40);
        own->overhead_s = between(&random, 0.5, 4);
        own->queue_s = between(&random, 5, 120);
        for (int i = 0; i <= SITES; i++) {
            g_ptr_array_add(lists, g_array_new(FALSE, FALSE, sizeof(double)));
            *(i < SITES ? &own->queues[i] : &own->busy) = lists->pdata[lists->len - 1];
        }
    }
    g_autoptr(GArray) all = g_array_new(FALSE, FALSE, sizeof(movement));
    issue(all, rows, disks, &random);
    g_array_sort(all, by_start);
    fputs("type,source,destination,size,protocol,uuid,t_submit,t_start,t_validation,t_end\n",
          stream);
    for (guint i = 0; i < all->len; i++) {
        const movement *file = &g_array_index(all, movement, i);
        write_row(stream, file, move(file, disks, &random), &random);
    }
}
