/* The paper gives Montage's counts and sizes. All runtimes, and the other sizes, are assumed. */
#include "compute/workflow/generators.h"

#include <math.h>

typedef struct options {
    int64_t width;
    double bytes;
    double runtime_s;
} options;

static pf_label numbered(const char *stem, int64_t number)
{
    pf_label label;
    g_snprintf(label.text, sizeof label.text, "%s_%" G_GINT64_FORMAT, stem, number + 1);
    return label;
}

static void add_task(pf_graph *graph, const char *stage, int64_t number, double runtime_s)
{
    pf_id task = pf_graph_task(graph, numbered(stage, number).text, "the generator");
    pf_task_at(graph, task)->runtime_s = runtime_s;
}

/* These two are for the newest task. It may read only a part; a file's size is what is written. */
static void reads(pf_graph *graph, const char *stem, int64_t number, double bytes)
{
    pf_id file = pf_graph_file(graph, numbered(stem, number).text, bytes);
    pf_graph_use(graph, graph->tasks->len, false, (pf_file_use){file, round(bytes)});
}

static void writes(pf_graph *graph, const char *stem, int64_t number, double bytes)
{
    pf_id file = pf_graph_file(graph, numbered(stem, number).text, bytes);
    pf_graph_use(graph, graph->tasks->len, true, (pf_file_use){file, NAN});
}

static void build_pipeline(pf_graph *graph, const void *values)
{
    const options *given = values;
    static const char *const stages[] = {"first", "second", "third"};
    static const char *const files[] = {"input", "raw", "refined", "output"};
    for (size_t stage = 0; stage < G_N_ELEMENTS(stages); stage++) {
        for (int64_t i = 0; i < given->width; i++) {
            add_task(graph, stages[stage], i, given->runtime_s);
            reads(graph, files[stage], i, given->bytes);
            writes(graph, files[stage + 1], i, given->bytes);
        }
    }
}

static void add_gathering(pf_graph *graph, int64_t width, double part_bytes, double runtime_s)
{
    add_task(graph, "reduce", 0, runtime_s);
    for (int64_t i = 0; i < width; i++)
        reads(graph, "part", i, part_bytes);
    writes(graph, "output", 0, part_bytes);
}

static void build_reduce(pf_graph *graph, const void *values)
{
    const options *given = values;
    for (int64_t i = 0; i < given->width; i++) {
        add_task(graph, "map", i, given->runtime_s);
        reads(graph, "input", i, given->bytes);
        writes(graph, "part", i, given->bytes / 10);
    }
    add_gathering(graph, given->width, given->bytes / 10, given->runtime_s);
}

static void build_broadcast(pf_graph *graph, const void *values)
{
    const options *given = values;
    add_task(graph, "produce", 0, given->runtime_s);
    reads(graph, "input", 0, given->bytes);
    writes(graph, "shared", 0, given->bytes);
    for (int64_t i = 0; i < given->width; i++) {
        add_task(graph, "consume", i, given->runtime_s);
        reads(graph, "shared", 0, given->bytes);
        writes(graph, "output", i, given->bytes / 100);
    }
}

static void build_blast(pf_graph *graph, const void *values)
{
    const options *given = values;
    for (int64_t i = 0; i < given->width; i++) {
        add_task(graph, "blast", i, given->runtime_s);
        reads(graph, "database", 0, given->bytes);
        reads(graph, "query", i, 5e3);
        writes(graph, "part", i, 1e5);
    }
    add_gathering(graph, given->width, 1e5, 1);
}

/* A task that reads so much of each of `count` files, and writes a table. */
static void add_summary(pf_graph *graph, const char *stage, const char *stem, int64_t count,
                        double each_bytes, double table_bytes, double runtime_s)
{
    add_task(graph, stage, 0, runtime_s);
    for (int64_t i = 0; i < count; i++)
        reads(graph, stem, i, each_bytes);
    writes(graph, stage, 0, table_bytes);
}

static void build_montage(pf_graph *graph, const void *values)
{
    const options *given = values;
    const int64_t images = given->width, pairs = MAX(llround((double)images * 2833 / 955), 1);
    const double image = given->bytes, unit_s = given->runtime_s, scale = (double)images / 955;
    for (int64_t i = 0; i < images; i++) {
        add_task(graph, "mProject", i, unit_s);
        reads(graph, "raw", i, image / 2);
        writes(graph, "projected", i, image);
        writes(graph, "area", i, image);
    }
    add_summary(graph, "mImgTbl", "projected", images, fmin(3e3, image), 17e3, unit_s / 4);
    add_summary(graph, "mOverlaps", "mImgTbl", 1, 17e3, 336e3, unit_s / 4);
    for (int64_t i = 0; i < pairs; i++) {
        add_task(graph, "mDiff", i, unit_s / 20);
        pf_graph_depend(graph, graph->tasks->len, (pf_id)images + 2);
        reads(graph, "projected", i % images, image / 9);
        reads(graph, "projected", (i + 1 + i / images) % images, image / 9);
        writes(graph, "difference", i, image / 9);
        writes(graph, "differenceArea", i, image / 9);
        add_task(graph, "mFitPlane", i, unit_s / 40);
        reads(graph, "difference", i, image / 9);
        writes(graph, "plane", i, 2e3);
    }
    add_summary(graph, "mConcatFit", "plane", pairs, 2e3, 150e3, unit_s);
    add_summary(graph, "mBgModel", "mConcatFit", 1, 150e3, 20e3, 4 * unit_s);
    for (int64_t i = 0; i < images; i++) {
        add_task(graph, "mBackground", i, unit_s / 10);
        reads(graph, "mBgModel", 0, 20e3);
        reads(graph, "projected", i, image);
        reads(graph, "area", i, image);
        writes(graph, "corrected", i, image);
        writes(graph, "correctedArea", i, image);
    }
    add_summary(graph, "mAdd", "corrected", images, image, 3e9 * scale, 8 * unit_s * scale);
    for (int64_t i = 0; i < images; i++)
        reads(graph, "correctedArea", i, image);
    writes(graph, "mosaicArea", 0, 2.9e9 * scale);
    add_summary(graph, "mJPEG", "mAdd", 1, 3e9 * scale, 47e6 * scale, 4 * unit_s * scale);
}

#define GENERATOR(shape, summary, width_is, widths, size_is, bytes_each, runtime_is, runtime)      \
    static const pf_option shape##_options[] = {                                                   \
        {PF_KEY(options, width, PF_OPT_COUNT), .positive = true, .max = 1e5, .fallback = (widths), \
         .help = (width_is)},                                                                      \
        {PF_QUANTITY("size", options, bytes, PF_UNIT_BYTES), .max = 1e13,                          \
         .fallback = (bytes_each), .help = (size_is)},                                             \
        {PF_QUANTITY("runtime", options, runtime_s, PF_UNIT_SECONDS), .fallback = (runtime),       \
         .help = (runtime_is)},                                                                    \
        {0}};                                                                                      \
    const pf_generator pf_##shape##_shape = {                                                      \
        {.name = #shape, .help = (summary), .options = shape##_options, .size = sizeof(options)},  \
        build_##shape}

GENERATOR(pipeline, "Chains of three tasks.", "Chains.", "19", "Of each file.", "100MB",
          "Of each task.", "0s");
GENERATOR(reduce, "Many tasks, and one that reads all they wrote.", "The many.", "19",
          "Of each input. What a task writes is a tenth of that.", "100MB", "Of each task.", "0s");
GENERATOR(broadcast, "One task, and many that read what it wrote.", "The many.", "19",
          "Of that file.", "100MB", "Of each task.", "0s");
GENERATOR(blast, "Searches that each read one database, and a merge.", "Searches.", "200",
          "Of the database.", "1.7GB", "Of a search.", "150s");
GENERATOR(montage, "A mosaic in ten stages: 7,581 tasks for the paper's 955 images.", "Images.",
          "955", "Of a projected image.", "4.2MB",
          "Of a projection. The other stages scale with it.", "20s");

const pf_table pf_generator_table = {.selector = "shape", .shorthand = "shape"};

pf_graph *pf_graph_generate(const pf_section *config, pf_error *err)
{
    g_autoptr(pf_graph) graph = pf_graph_new();
    PF_VARIANT(config, pf_generator)->build(graph, config->variant_values);
    return pf_graph_finish(graph, err) < 0 ? NULL : g_steal_pointer(&graph);
}
