/* A libFuzzer target for every parser. An input's first byte picks a sample, and the rest takes
 * that file's place. It works in a copy of tests/samples, and writes the seeds into ./corpus. */
#include "baselines/parts.h"
#include "broker/weights.h"
#include "catalog/expression.h"
#include "compute/workflow/options.h"
#include "estimate/timing/model.h"
#include "formats/importer.h"
#include "formats/io/json.h"
#include "formats/logs/trace.h"
#include "formats/platforms/file.h"
#include "formats/prices/price_list.h"
#include "formats/records/records.h"
#include "formats/tables/layout.h"
#include "formats/tables/load_series.h"
#include "formats/tables/mount_log.h"
#include "formats/workflows/graph.h"
#include "results/drivers/database.h"
#include "simulation/scenario/scenario.h"
#include "study/calibrate/workflow_fit.h"
#include "study/sweep/points.h"
#include "study/sweep/search.h"

#include <math.h>

int LLVMFuzzerInitialize(const int *count, char ***words);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void read_log(const char *path, pf_error *err)
{
    g_autoptr(pf_trace) trace = NULL;
    pf_trace_read(&trace, path, &(pf_log_config){.skip_bad = true}, err);
}

static void import(const char *path, pf_error *err)
{
    g_autoptr(pf_draft) draft = pf_draft_new();
    g_autoptr(pf_registry) registry = pf_standard_registry();
    pf_import(draft, registry, (const char *const[]){path, NULL}, NULL, "out.json", err);
}

static void parse_scenario(const char *path, const char *assignment, pf_error *err)
{
    g_autoptr(pf_document) document = NULL;
    g_autoptr(pf_registry) registry = pf_standard_registry();
    if (pf_scenario_read(&document, registry, path, (const char *const[]){assignment, NULL}, err) ==
        0)
        pf_scenario_parse(document, err);
}

static void read_scenario(const char *path, pf_error *err)
{
    parse_scenario(path, NULL, err);
}

static void read_platform(const char *path, pf_error *err)
{
    g_autoptr(pf_platform_file) file = NULL;
    pf_platform_file_read(&file, &(pf_platform_config){.file.text = path}, err);
}

static void read_model(const char *path, pf_error *err)
{
    g_autoptr(pf_model) model = NULL;
    pf_model_read(&model, path, err);
}

static void read_calibration(const char *path, pf_error *err)
{
    g_autoptr(pf_document) document = NULL;
    pf_calibration_read(&document, path, err);
}

static void read_workflow(const char *path, pf_error *err)
{
    g_autoptr(pf_graph) graph = pf_graph_read(path, (pf_graph_reading){1, &(double){0}}, err);
    (void)graph;
}

static void read_measurements(const char *path, pf_error *err)
{
    g_autoptr(cJSON) calibration = pf_calibration_new();
    pf_calibration_seed(calibration, path, err);
}

static void read_layout(const char *path, pf_error *err)
{
    pf_layout *layout = pf_layout_new();
    pf_layout_read(layout, path, (int64_t)1e13, err);
    pf_layout_free(layout);
}

static void read_mounts(const char *path, pf_error *err)
{
    g_autoptr(GArray) mounts = g_array_new(FALSE, FALSE, sizeof(pf_logged_mount));
    pf_names *cartridges = pf_names_new();
    pf_mount_log_read(mounts, cartridges, path, err);
    pf_names_free(cartridges);
}

static void read_load(const char *path, pf_error *err)
{
    g_autoptr(GArray) steps = pf_load_series_read(path, err);
    (void)steps;
}

static void read_prices(const char *path, pf_error *err)
{
    g_autoptr(GHashTable) prices = pf_price_list_new();
    pf_price_list_read(prices, path, err);
}

/* What people type: each line goes to every parser of one. */
static void read_word(const char *word, pf_error *err)
{
    const pf_setting setting = {word, "here"};
    pf_catalog *catalog = pf_catalog_new(&(double){0}, 1);
    pf_expression_require(catalog, &setting, err);
    pf_catalog_free(catalog);
    pf_weights_check(&(pf_settings){&setting, 1}, err);
    parse_scenario("two-sites.json", word, err);
    g_autoptr(GPtrArray) points = pf_points_expand((const char *const[]){word, NULL}, 1, err);
    (void)points;
    pf_goal goal;
    pf_goal_parse(&goal, word, err);
    pf_goal_clear(&goal);
    if (g_str_has_prefix(word, "postgresql://"))
        g_free(pf_url_without_password(word));
    pf_spelling number;
    if (pf_spelling_read(&number, word, PF_DECIMAL_AUTO))
        pf_spelling_quantity(&(double){0}, &number, PF_UNIT_SECONDS, 1);
    pf_timestamp_from_date(&(pf_timestamp){0}, word, &(pf_date_habits){0}, &(pf_date_clues){0});
}

static void read_words(const char *path, pf_error *err)
{
    g_autofree char *text = NULL;
    g_auto(GStrv) words =
        g_strsplit(g_file_get_contents(path, &text, NULL, NULL) ? text : "", "\n", 12);
    for (char **word = words; *word; word++)
        read_word(*word, err);
}

static const struct {
    void (*read)(const char *path, pf_error *err);
    const char *changed;
    const char *entry; /* the file that leads to it, if that is another */
} samples[] = {{read_log, "events.jsonl", NULL},
               {read_log, "traces.json", NULL},
               {read_log, "fts.txt", NULL},
               {read_log, "billing.log", NULL},
               {read_log, "gridftp.log", NULL},
               {read_log, "sheet.csv", NULL},
               {read_log, "billing.jsonl", NULL},
               {read_log, "spool.txt", NULL},
               {read_log, "syslog.txt", NULL},
               {read_log, "search.json", NULL},
               {read_log, "totals.txt", NULL},
               {read_log, "packed/sheet.csv.bz2", NULL},
               {read_log, "packed/sheet.csv.xz", NULL},
               {read_log, "packed/sheet.csv.zst", NULL},
               {read_log, "packed/sheet.tar.gz", NULL},
               {read_log, "packed/sheet.zip", NULL},
               {import, "replicas.tsv", NULL},
               {import, "cric.json", NULL},
               {import, "rucio-export.json", NULL},
               {import, "distances.csv", NULL},
               {import, "links.json", NULL},
               {import, "queues.json", NULL},
               {import, "network.graphml", NULL},
               {import, "optorsim/parameters.conf", NULL},
               {import, "optorsim/grid.conf", NULL},
               {import, "optorsim/jobs.conf", "optorsim/parameters.conf"},
               {import, "optorsim/matrix.conf", "optorsim/parameters.conf"},
               {import, "optorsim/day.dat", "optorsim/parameters.conf"},
               {import, "gacs/profiles/p/profile.json", NULL},
               {import, "gacs/profiles/p/grid.json", "gacs/profiles/p"},
               {import, "gacs/profiles/p/links.json", "gacs/profiles/p"},
               {import, "gacs/skus.json", "gacs/profiles/p"},
               {read_prices, "gacs/skus.json", NULL},
               {read_scenario, "flagship.json", NULL},
               {read_scenario, "atlas-day.json", NULL},
               {read_platform, "platform.xml", NULL},
               {read_platform, "bandwidth.profile", "platform.xml"},
               {read_model, "cart.model", NULL},
               {read_model, "globem.model", NULL},
               {read_calibration, "calibration.json", NULL},
               {read_workflow, "workflow.json", NULL},
               {read_workflow, "io.csv", NULL},
               {read_measurements, "measurements.csv", NULL},
               {read_layout, "layout.csv", NULL},
               {read_mounts, "mounts.csv", NULL},
               {read_load, "load.csv", NULL},
               {read_words, "words.txt", NULL}};

static GString *originals[G_N_ELEMENTS(samples)];

static void put(const char *path, const char *bytes, size_t size)
{
    FILE *file = fopen(path, "we");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
        g_error("%s cannot be written", path);
}

static void feed(size_t index, pf_error *err)
{
    samples[index].read(samples[index].entry ? samples[index].entry : samples[index].changed, err);
}

int LLVMFuzzerInitialize(const int *count, char ***words)
{
    (void)count, (void)words;
    g_log_set_always_fatal(G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    for (size_t i = 0; i < G_N_ELEMENTS(samples); i++) {
        g_auto(pf_error) err = {0};
        /* As it lies on the disk, so that a packed one stays packed. */
        g_autofree char *bytes = NULL;
        gsize size = 0;
        if (!g_file_get_contents(samples[i].changed, &bytes, &size, NULL))
            g_error("%s cannot be read", samples[i].changed);
        originals[i] = g_string_new_len(bytes, (gssize)size);
        feed(i, &err);
        /* A seed that is refused would lead nowhere. Each word suits only one of its parsers. */
        if (err.count && samples[i].read != read_words)
            g_error("a sample is refused: %s", pf_error_text(&err));
        g_autoptr(GString) seed =
            g_string_prepend_c(g_string_new_len(bytes, (gssize)size), (char)i);
        g_autofree char *path = g_strdup_printf("corpus/seed-%zu", i);
        put(path, seed->str, seed->len);
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size)
        return 0;
    size_t index = data[0] % G_N_ELEMENTS(samples);
    g_auto(pf_error) err = {0};
    put(samples[index].changed, (const char *)data + 1, size - 1);
    feed(index, &err);
    put(samples[index].changed, originals[index]->str, originals[index]->len);
    return 0;
}
