#include "results/recorder.h"

/* Each batch is a transaction and so a disk flush; at this size they cost little, in 3 MB. */
enum { BATCH_ROWS = 20000 };

static const char *const details[] = {"full", "summary", NULL};

static const pf_option results_options[] = {
    {PF_KEY(pf_results_config, detail, PF_OPT_CHOICE), .choices = details, .fallback = "full",
     .help = "summary stores only metrics and time series."},
    {PF_QUANTITY("interval", pf_results_config, interval_s, PF_UNIT_SECONDS), .positive = true,
     .help = "The step of the time series. If left out, one that suits the run's length."},
    {0}};

const pf_table pf_results_table = {.options = results_options, .size = sizeof(pf_results_config)};

typedef struct batch {
    const pf_record_type *type;
    GArray *records;
    GStringChunk *texts;
} batch;

struct pf_recorder {
    pf_store *store;
    int64_t run;
    pf_error *err;
    bool keeps_detail;
    bool has_failed;
    GArray *batches; /* for each table that has had a row */
};

pf_recorder *pf_recorder_new(const pf_results_config *config)
{
    pf_recorder *recorder = g_new(pf_recorder, 1);
    *recorder = (pf_recorder){.keeps_detail = config->detail == PF_DETAIL_FULL,
                              .batches = g_array_new(FALSE, FALSE, sizeof(batch))};
    return recorder;
}

void pf_recorder_free(pf_recorder *recorder)
{
    if (!recorder)
        return;
    for (guint i = 0; i < recorder->batches->len; i++) {
        g_array_unref(g_array_index(recorder->batches, batch, i).records);
        g_string_chunk_free(g_array_index(recorder->batches, batch, i).texts);
    }
    g_array_unref(recorder->batches);
    g_free(recorder);
}

void pf_recorder_attach(pf_recorder *recorder, pf_store *store, int64_t run, pf_error *err)
{
    recorder->store = store;
    recorder->run = run;
    recorder->err = err;
}

bool pf_recorder_wants(const pf_recorder *recorder, const pf_record_type *type)
{
    return recorder->store && !recorder->has_failed && (recorder->keeps_detail || !type->is_detail);
}

static void send(pf_recorder *recorder, batch *rows)
{
    if (rows->records->len && !recorder->has_failed)
        recorder->has_failed =
            pf_store_append(recorder->store, recorder->run, rows->type, rows->records->data,
                            rows->records->len, recorder->err) < 0;
    g_array_set_size(rows->records, 0);
    g_string_chunk_clear(rows->texts);
}

static batch *batch_of(pf_recorder *recorder, const pf_record_type *type)
{
    guint i = 0;
    while (i < recorder->batches->len && g_array_index(recorder->batches, batch, i).type != type)
        i++;
    if (i == recorder->batches->len) {
        const batch added = {type, g_array_new(FALSE, FALSE, (guint)type->size),
                             g_string_chunk_new(1 << 16)};
        g_array_append_val(recorder->batches, added);
    }
    return &g_array_index(recorder->batches, batch, i);
}

void pf_recorder_add(pf_recorder *recorder, const pf_record_type *type, const void *record)
{
    if (!pf_recorder_wants(recorder, type))
        return;
    batch *rows = batch_of(recorder, type);
    g_array_append_vals(rows->records, record, 1);
    char *copy = rows->records->data + (rows->records->len - 1) * type->size;
    for (const pf_column *column = type->columns; column->name; column++) {
        const char **text = (void *)(copy + column->offset);
        if (column->type == PF_COLUMN_TEXT && *text)
            *text = g_string_chunk_insert(rows->texts, *text);
    }
    if (rows->records->len >= BATCH_ROWS)
        send(recorder, rows);
}

void pf_recorder_add_holdup(pf_recorder *recorder, const char *kind, const char *element,
                            pf_holdup holdup, double now_s)
{
    pf_holdup_set(&holdup, 0, now_s);
    if (holdup.held_s > 0)
        pf_recorder_add(recorder, &pf_holdup_records,
                        &(pf_holdup_record){kind, element, holdup.held_s, holdup.waited_s});
}

void pf_recorder_flush(pf_recorder *recorder)
{
    for (guint i = 0; i < recorder->batches->len; i++)
        send(recorder, &g_array_index(recorder->batches, batch, i));
}

bool pf_recorder_has_failed(const pf_recorder *recorder)
{
    return recorder->has_failed;
}
