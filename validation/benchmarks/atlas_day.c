/* The ATLAS day: what it costs, what storing its rows adds, and how both grow. */
#include "benchmark.h"

#include <glib/gstdio.h>

#define DAY(...) BENCH_LIST(PF_PROGRAM, "run", BENCH_ATLAS_DAY, __VA_ARGS__)
#define SUMMARY(...) DAY("--db", "summary.db", __VA_ARGS__)

void bench_atlas_day(void)
{
    bench_cost day;
    bench_interleave((const char *const *[]){SUMMARY("--json")}, 1, &day);
    bench_report("the day, with summary detail", day.cpu_s, "s", "about 30");
    bench_report("its memory", day.peak_bytes / 1e6, "MB", "about 1,000");
}

void bench_detail(void)
{
    /* The URL goes by the environment, since it may hold a password. */
    if (bench.postgres)
        g_setenv("PETAFLOW_DB", bench.postgres, TRUE);
    bench_cost costs[3];
    bench_interleave((const char *const *[]){SUMMARY("--json"),
                                             DAY("--set", "results.detail=full", "--db", "full.db"),
                                             DAY("--set", "results.detail=full")},
                     bench.postgres ? 3 : 2, costs);
    bench_report("the ATLAS day with summary detail, on the clock", costs[0].wall_s, "s", NULL);
    bench_report("full detail into SQLite, over that", costs[1].wall_s / costs[0].wall_s, "times",
                 "2 or less");
    if (bench.postgres)
        bench_report("full detail into PostgreSQL, over that", costs[2].wall_s / costs[0].wall_s,
                     "times", "2 or less");
    else
        bench_skip("full detail into PostgreSQL", "deploy/benchmark starts a server for it");
    GStatBuf file;
    if (g_stat("full.db", &file) == 0)
        bench_report("a day in SQLite", (double)file.st_size / bench.rounds / 1e6, "MB", NULL);
    g_remove("full.db");
}

static void report_growth(const char *what, const char *const *small, const char *const *large,
                          const char *memory_target)
{
    bench_cost costs[2];
    bench_interleave((const char *const *[]){small, large}, 2, costs);
    printf("  %s\n", what);
    bench_report("  time", costs[1].cpu_s / costs[0].cpu_s, "times", "13 or less");
    bench_report("  memory", costs[1].peak_bytes / costs[0].peak_bytes, "times", memory_target);
}

/* What goes to tape stays there, and so would be ten times as much. */
#define EXPIRING_ARCHIVE "--set", "subscriptions.archive.rules.0.lifetime=1d"

void bench_scaling(void)
{
    report_growth("30 days over 3, on 15 sites whose archive expires",
                  SUMMARY("--set", "grid.sites=15", "--set", "duration=3d", EXPIRING_ARCHIVE),
                  SUMMARY("--set", "grid.sites=15", "--set", "duration=30d", EXPIRING_ARCHIVE),
                  "about 1");
    report_growth("a day on 150 sites over 15", SUMMARY("--set", "grid.sites=15"),
                  SUMMARY("--set", "grid.sites=150"), NULL);
}

void bench_large_grid(void)
{
    report_growth("a day on 1,500 sites over 150", SUMMARY("--set", "grid.sites=150"),
                  SUMMARY("--set", "grid.sites=1500"), NULL);
}
