#include "results/recorder.h"

/* Each batch is a transaction and so a disk flush; at this size they cost little, in 3 MB. */
enum { BATCH_ROWS = 20000 };

static const char *const details[] = {"full", "summary", NULL};

static const pf_option results_options[] = {
    {.key = "detail",
     .type = PF_OPT_CHOICE,
     .choices = details,
     .offset = offsetof(pf_results_config, detail),
     .fallback = "full",
     .help = "summary stores only metrics and time series."},
    {.key = "interval",
     .type = PF_OPT_QUANTITY,
     .unit = PF_UNIT_SECONDS,
     .offset = offsetof(pf_results_config, interval_s),
     .positive = true,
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
    size_t batch_count;
    batch batches[];
};

pf_recorder *pf_recorder_new(const pf_results_config *config)
{
    size_t count = 0;
    while (pf_record_types[count])
        count++;
    pf_recorder *recorder = g_malloc0(sizeof *recorder + count * sizeof(batch));
    recorder->keeps_detail = config->detail == PF_DETAIL_FULL;
    recorder->batch_count = count;
    for (size_t i = 0; i < count; i++)
        recorder->batches[i] =
            (batch){pf_record_types[i], g_array_new(FALSE, FALSE, (guint)pf_record_types[i]->size),
                    g_string_chunk_new(1 << 16)};
    return recorder;
}

void pf_recorder_free(pf_recorder *recorder)
{
    if (!recorder)
        return;
    for (size_t i = 0; i < recorder->batch_count; i++) {
        g_array_unref(recorder->batches[i].records);
        g_string_chunk_free(recorder->batches[i].texts);
    }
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

void pf_recorder_add(pf_recorder *recorder, const pf_record_type *type, const void *record)
{
    if (!pf_recorder_wants(recorder, type))
        return;
    batch *rows = recorder->batches;
    while (rows->type != type)
        rows++;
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
    for (size_t i = 0; i < recorder->batch_count; i++)
        send(recorder, &recorder->batches[i]);
}

bool pf_recorder_has_failed(const pf_recorder *recorder)
{
    return recorder->has_failed;
}
