#include "workload/tape/layout_generator.h"

#include <gsl/gsl_randist.h>
#include <math.h>

typedef struct options {
    int64_t files;
    pf_distribution size;
    int64_t datasets;
    int64_t cartridges;
    int64_t max_files;
    int64_t open_cartridges;
    double skew;
} options;

static const pf_option option_rows[] = {
    {PF_KEY(options, files, PF_OPT_COUNT), .positive = true, .max = 1e8, .required = true,
     .help = "In all."},
    {PF_KEY(options, size, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_BYTES, .required = true,
     .help = "Of each."},
    {PF_KEY(options, datasets, PF_OPT_COUNT), .positive = true, .max = 1e7, .fallback = "1",
     .help = "They are written one after another."},
    {PF_KEY(options, cartridges, PF_OPT_COUNT), .positive = true, .max = 1e7,
     .help = "The files are shared out among this many, and more if some fill up. If left out, "
             "each is filled."},
    {PF_KEY(options, max_files, PF_OPT_COUNT), .positive = true, .unlimited = true,
     .fallback = "unlimited", .help = "On one cartridge."},
    {PF_KEY(options, open_cartridges, PF_OPT_COUNT), .positive = true, .max = 1e4, .fallback = "8",
     .help = "Each file goes to one of this many, drawn at random. The default is fitted to KIT."},
    {PF_KEY(options, skew, PF_OPT_QUANTITY), .max = 10, .fallback = "0.6666666666666666",
     .help = "How unequal the shares of datasets and cartridges are: 0 is equal, 1 exponential. "
             "The default is fitted to KIT."},
    {0}};

static void check(const pf_section *section, pf_error *err)
{
    const options *given = section->values;
    if (MAX(given->datasets, given->cartridges) > given->files)
        pf_fail(err, "%s: there are more datasets or cartridges than files; give fewer",
                section->where);
    else if (given->cartridges &&
             (double)given->cartridges * (double)given->max_files < (double)given->files)
        pf_fail(err,
                "%s: the cartridges cannot hold the files at max_files each; raise one of the two",
                section->where);
}

const pf_table pf_layout_generator_table = {
    .options = option_rows, .size = sizeof(options), .check = check};

static double weight(const options *given, int64_t rank, int64_t count)
{
    return pow(-log1p(-((double)rank + 0.5) / (double)count), given->skew);
}

static void deal(int64_t *shares, int64_t count, int64_t most, int64_t left)
{
    while (left) {
        int64_t each = MAX(left / count, 1);
        for (int64_t i = 0; i < count; i++) {
            int64_t dealt = MIN(MIN(each, left), most - shares[i]);
            shares[i] += dealt;
            left -= dealt;
        }
    }
}

/* The files as `count` shares of at most `most`, in random order. */
static int64_t *share_out(const options *given, int64_t count, int64_t most, pf_random *random)
{
    int64_t *shares = g_new(int64_t, (size_t)count + 1);
    double total = 0;
    for (int64_t i = 0; i < count; i++)
        total += weight(given, i, count);
    int64_t left = count ? given->files : 0;
    for (int64_t i = 0; i < count; i++) {
        shares[i] =
            MIN((int64_t)((double)given->files * weight(given, i, count) / total), MIN(most, left));
        left -= shares[i];
    }
    deal(shares, count, most, left);
    gsl_rng rng = pf_random_as_gsl(random);
    if (count)
        gsl_ran_shuffle(&rng, shares, (size_t)count, sizeof *shares);
    return shares;
}

typedef struct open_cartridge {
    pf_id id;
    int64_t quota;
    int64_t fill_bytes;
} open_cartridge;

typedef struct writer {
    const options *given;
    int64_t cartridge_bytes;
    int64_t *quotas;
    int64_t quotas_taken;
    pf_id last_id;
    GArray *open;
} writer;

static void open_more(writer *self)
{
    const options *given = self->given;
    while (self->open->len < given->open_cartridges &&
           (!given->cartridges || self->quotas_taken < given->cartridges)) {
        const open_cartridge added = {
            .quota = given->cartridges ? self->quotas[self->quotas_taken++] : given->max_files};
        if (added.quota)
            g_array_append_val(self->open, added);
    }
}

static void write_file(writer *self, pf_layout_file *file, pf_random *random)
{
    open_more(self);
    guint drawn = (guint)pf_random_below(random, self->open->len);
    open_cartridge *on = &g_array_index(self->open, open_cartridge, drawn);
    /* A full one passes the rest of its quota to a blank one. */
    if (!on->id || on->fill_bytes + file->bytes > self->cartridge_bytes)
        *on = (open_cartridge){++self->last_id,
                               self->given->cartridges ? on->quota : self->given->max_files, 0};
    file->cartridge = on->id;
    file->offset = on->fill_bytes;
    on->fill_bytes += file->bytes;
    if (!--on->quota)
        g_array_remove_index_fast(self->open, drawn);
}

int pf_layout_generate(pf_layout *layout, const pf_section *config, int64_t cartridge_bytes,
                       pf_random *random, pf_error *err)
{
    const options *given = config->values;
    g_autofree int64_t *lengths = share_out(given, given->datasets, INT64_MAX, random);
    g_autofree int64_t *quotas = share_out(given, given->cartridges, given->max_files, random);
    g_autoptr(GArray) open = g_array_new(FALSE, FALSE, sizeof(open_cartridge));
    writer self = {
        .given = given, .cartridge_bytes = cartridge_bytes, .quotas = quotas, .open = open};
    pf_id dataset = PF_NONE;
    for (int64_t i = 0; i < given->datasets; i++) {
        dataset += lengths[i] > 0;
        for (int64_t left = lengths[i]; left; left--) {
            pf_layout_file file = {.bytes = llround(pf_distribution_draw(&given->size, random)),
                                   .dataset = dataset};
            if (file.bytes > cartridge_bytes)
                return pf_fail(err,
                               "%s: a file of %s is larger than a cartridge of %s; lower the size, "
                               "or give it a \"max\"",
                               config->where,
                               pf_quantity_label((double)file.bytes, PF_UNIT_BYTES).text,
                               pf_quantity_label((double)cartridge_bytes, PF_UNIT_BYTES).text);
            write_file(&self, &file, random);
            g_array_append_val(layout->files, file);
        }
    }
    return 0;
}
