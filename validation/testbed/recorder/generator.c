/* Prints seeded rows of requests.csv: ordinary traffic, or a campaign. Sizes are log-normal. */
#include "fail.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* So that one huge file does not decide how long a case takes to record. */
#define LARGEST_OVER_MEDIAN 16

typedef struct {
    int seed, files;
    double median_mb, spread, seconds, gap_s;
    char *campaign;
    char **pairs; /* each is SOURCE,DESTINATION */
} traffic;

static void print_dataset(const traffic *asked, gsl_rng *chance, const char *name, const char *pair,
                          unsigned long files, double submit_s)
{
    for (unsigned long i = 0; i < files; i++) {
        double factor = fmin(gsl_ran_lognormal(chance, 0, asked->spread), LARGEST_OVER_MEDIAN);
        printf("transfer,%s,%s,%.0f,%.3f\n", name, pair, ceil(asked->median_mb * 1e6 * factor),
               submit_s);
    }
}

static void print_ordinary(const traffic *asked, gsl_rng *chance)
{
    double submit_s = gsl_ran_exponential(chance, asked->gap_s);
    for (unsigned number = 1; submit_s < asked->seconds; number++) {
        g_autofree char *name = g_strdup_printf("ds%u", number);
        const char *pair = asked->pairs[gsl_rng_uniform_int(chance, g_strv_length(asked->pairs))];
        unsigned long files = 1 + gsl_rng_uniform_int(chance, (unsigned long)asked->files);
        print_dataset(asked, chance, name, pair, files, submit_s);
        submit_s += gsl_ran_exponential(chance, asked->gap_s);
    }
}

static void print_campaign(const traffic *asked, gsl_rng *chance)
{
    for (char **pair = asked->pairs; *pair; pair++) {
        g_autofree char *name = g_strdup_printf("%s_%s", asked->campaign, strchr(*pair, ',') + 1);
        print_dataset(asked, chance, name, *pair, (unsigned long)asked->files, asked->seconds);
    }
}

int main(int argc, char **argv)
{
    traffic asked = {.seed = 1, .files = 1, .median_mb = 1, .gap_s = 1};
    const GOptionEntry options[] = {
        {"seed", 0, 0, G_OPTION_ARG_INT, &asked.seed, "The seed of all draws.", "N"},
        {"campaign", 0, 0, G_OPTION_ARG_STRING, &asked.campaign,
         "Submit one dataset for each pair, at once.", "NAME"},
        {"seconds", 0, 0, G_OPTION_ARG_DOUBLE, &asked.seconds,
         "When ordinary traffic ends, or a campaign starts.", "S"},
        {"gap", 0, 0, G_OPTION_ARG_DOUBLE, &asked.gap_s,
         "The mean time between two ordinary datasets.", "S"},
        {"files", 0, 0, G_OPTION_ARG_INT, &asked.files,
         "Files in a campaign's dataset; the most in any other.", "N"},
        {"median", 0, 0, G_OPTION_ARG_DOUBLE, &asked.median_mb, "The median size of a file.", "MB"},
        {"spread", 0, 0, G_OPTION_ARG_DOUBLE, &asked.spread,
         "The standard deviation of a size's logarithm.", "X"},
        {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_STRING_ARRAY, &asked.pairs, NULL,
         "SOURCE,DESTINATION..."},
        G_OPTION_ENTRY_NULL};
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_option_context_add_main_entries(context, options, NULL);
    GError *error = NULL;
    if (!g_option_context_parse(context, &argc, &argv, &error))
        tb_fail("%s", error->message);
    if (!asked.pairs || asked.files < 1 || !(asked.gap_s > 0 && asked.median_mb > 0) ||
        !isfinite(asked.seconds))
        tb_fail("give a pair of sites, and positive numbers for --files, --gap and --median.");
    for (char **pair = asked.pairs; *pair; pair++)
        if (!strchr(*pair, ','))
            tb_fail("write the pair '%s' as SOURCE,DESTINATION.", *pair);

    gsl_rng *chance = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(chance, (unsigned long)asked.seed);
    (asked.campaign ? print_campaign : print_ordinary)(&asked, chance);
    gsl_rng_free(chance);
    g_free(asked.campaign);
    g_strfreev(asked.pairs);
    return 0;
}
