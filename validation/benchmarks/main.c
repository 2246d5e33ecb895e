#include "benchmark.h"

#include "study/scratch.h"

#include <glib/gstdio.h>
#include <malloc.h>
#include <stdlib.h>

static const struct {
    const char *name;
    void (*run)(void);
} benchmarks[] = {{"quiet-load", bench_quiet_load},
                  {"busy-load", bench_busy_load},
                  {"tcp", bench_tcp},
                  {"gacs", bench_gacs},
                  {"atlas-day", bench_atlas_day},
                  {"detail", bench_detail},
                  {"catalogue", bench_catalogue},
                  {"scaling", bench_scaling},
                  {"rules", bench_rules},
                  {"learning", bench_learning},
                  {"calibration", bench_calibration},
                  {"tape", bench_tape},
                  {"forecast", bench_forecast},
                  {"networks", bench_networks},
                  {"workflow", bench_workflow},
                  {"sweep", bench_sweep},
                  {"large-grid", bench_large_grid}};

bench_settings bench = {.rounds = 3};

static pf_scratch scratch;

void bench_write(const char *name, const char *text)
{
    g_autofree char *folder = g_path_get_dirname(name);
    if (g_mkdir_with_parents(folder, 0700) < 0 || !g_file_set_contents(name, text, -1, NULL)) {
        perror(name);
        exit(1);
    }
}

char *bench_data(const char *path)
{
    g_autofree char *full = bench.data ? g_build_filename(bench.data, path, NULL) : NULL;
    return full && g_file_test(full, G_FILE_TEST_EXISTS) ? g_steal_pointer(&full) : NULL;
}

void bench_report(const char *what, double value, const char *unit, const char *target)
{
    printf("  %-52s %10.4g %-6s%s%s\n", what, value, unit, target ? "target: " : "",
           target ? target : "");
    fflush(stdout);
}

void bench_skip(const char *what, const char *why)
{
    printf("  %-52s    skipped: %s\n", what, why);
}

static void remove_scratch(void)
{
    pf_scratch_clear(&scratch);
}

static bool is_known(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(benchmarks); i++)
        if (g_str_equal(benchmarks[i].name, name))
            return true;
    return false;
}

static bool read_arguments(char ***words)
{
    const GOptionEntry entries[] = {
        {"gacs", 0, 0, G_OPTION_ARG_FILENAME, &bench.gacs,
         "A GACS binary, in or under the folder that has its config/", "PATH"},
        {"rounds", 0, 0, G_OPTION_ARG_INT, &bench.rounds, "Of each comparison; 3 if left out", "N"},
        {0}};
    g_autoptr(GOptionContext) context = g_option_context_new("[NAME...]");
    g_autoptr(GString) names = g_string_new("Names:");
    for (size_t i = 0; i < G_N_ELEMENTS(benchmarks); i++)
        g_string_append_printf(names, " %s", benchmarks[i].name);
    g_option_context_set_summary(context, names->str);
    g_option_context_add_main_entries(context, entries, NULL);
    bool is_sound = g_option_context_parse_strv(context, words, NULL) && bench.rounds > 0 &&
                    (!bench.gacs || g_file_test(bench.gacs, G_FILE_TEST_IS_EXECUTABLE));
    for (char **name = *words + 1; *name; name++)
        is_sound = is_sound && is_known(*name);
    if (!is_sound) {
        g_autofree char *help = g_option_context_get_help(context, TRUE, NULL);
        fputs(help, stderr);
    }
    return is_sound;
}

int main(int argc, char **argv)
{
    (void)argc;
    mallopt(M_MMAP_THRESHOLD, 64 * 1024); /* as the command does */
    g_auto(GStrv) words = g_strdupv(argv);
    if (!read_arguments(&words))
        return 2;
    if (bench.gacs)
        bench.gacs = g_canonicalize_filename(bench.gacs, NULL);
    if (g_getenv("PETAFLOW_DATA"))
        bench.data = g_canonicalize_filename(g_getenv("PETAFLOW_DATA"), NULL);
    bench.postgres = g_strdup(g_getenv("PETAFLOW_BENCHMARK_POSTGRES"));
    g_auto(pf_error) err = {0};
    if (!pf_scratch_path(&scratch, "", &err) || g_chdir(scratch.folder) < 0) {
        perror("the scratch folder");
        return 1;
    }
    atexit(remove_scratch);
    for (size_t i = 0; i < G_N_ELEMENTS(benchmarks); i++) {
        /* The large grid takes as long as all others together, so it must be asked for. */
        if (words[1] ? !g_strv_contains((const char *const *)words + 1, benchmarks[i].name)
                     : benchmarks[i].run == bench_large_grid)
            continue;
        puts(benchmarks[i].name);
        benchmarks[i].run();
    }
    return 0;
}
