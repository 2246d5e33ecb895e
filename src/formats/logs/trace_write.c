#include "formats/logs/trace.h"

#include "formats/io/csv.h"
#include "formats/logs/format.h"

#include <math.h>
#include <string.h>

static void write_names(FILE *stream, pf_extras extras)
{
    for (pf_field field = 0; pf_trace_columns[field]; field++)
        if (field < PF_FIELD_MAX_RATE || extras & pf_extra_of(field))
            fprintf(stream, "%s%s", field ? "," : "", pf_trace_columns[field]);
}

static void write_cell(FILE *stream, const char *text)
{
    fputc(',', stream);
    pf_csv_write_text(stream, text);
}

static void write_other_cell(FILE *stream, const char *text)
{
    /* A negative number is no formula, and must not gain an apostrophe. */
    double number = 0;
    if (pf_quantity_parse(&number, text, PF_UNIT_NONE))
        fprintf(stream, ",%s", text);
    else
        write_cell(stream, text);
}

static void write_standard_cells(FILE *stream, const pf_log_row *row, const pf_label *times,
                                 pf_extras extras)
{
    fputs(pf_trace_types[row->type], stream);
    write_cell(stream, row->file);
    write_cell(stream, row->dataset);
    write_cell(stream, row->source);
    write_cell(stream, row->destination);
    fprintf(stream, ",%" G_GINT64_FORMAT, row->bytes);
    write_cell(stream, row->protocol);
    write_cell(stream, row->uuid);
    for (int phase = 0; phase < PF_MILESTONES; phase++)
        write_cell(stream, times[phase].text);
    const double values[] = {isinf(row->max_rate) ? 0 : row->max_rate, row->files, row->concurrency,
                             row->streams, row->pipelining};
    for (size_t i = 0; i < G_N_ELEMENTS(values); i++)
        if (extras & 1U << i)
            write_cell(stream, values[i] > 0 ? pf_number_label(values[i]).text : "");
}

static void write_simulated_row(FILE *stream, const pf_trace *trace, const pf_trace_row *row,
                                const pf_simulated_row *simulated)
{
    const pf_log_row texts = {.type = row->type,
                              .file = row->file,
                              .dataset = pf_names_text(trace->labels, row->dataset),
                              .source = pf_names_text(trace->endpoints, simulated->source),
                              .destination = pf_names_text(trace->endpoints, row->destination),
                              .protocol = pf_names_text(trace->labels, row->protocol),
                              .uuid = pf_names_text(trace->operations, row->operation),
                              .bytes = row->bytes,
                              .files = row->files,
                              .concurrency = row->concurrency,
                              .streams = row->streams,
                              .pipelining = row->pipelining,
                              .max_rate = row->max_rate};
    const double offsets_s[PF_MILESTONES] = {
        pf_timestamp_seconds_between(trace->first_issue, pf_trace_row_issued(row)),
        simulated->started_s, simulated->transfer_s, simulated->validation_s, simulated->ended_s};
    pf_label times[PF_MILESTONES] = {0};
    for (int phase = 0; phase < PF_MILESTONES; phase++)
        if (!isnan(offsets_s[phase]))
            times[phase] = pf_timestamp_label(trace->first_issue, offsets_s[phase]);
    write_standard_cells(stream, &texts, times, trace->extras);
    const char *other = row->other_cells;
    for (size_t i = 0; i < trace->other_columns->len; i++, other += strlen(other) + 1)
        write_other_cell(stream, other);
    fputc('\n', stream);
}

void pf_trace_write(FILE *stream, const pf_trace *trace, const pf_simulated_row *simulated)
{
    write_names(stream, trace->extras);
    for (size_t i = 0; i < trace->other_columns->len; i++)
        write_cell(stream, trace->other_columns->pdata[i]);
    fputc('\n', stream);
    for (size_t i = 0; i < trace->count; i++)
        write_simulated_row(stream, trace, &trace->rows[i], &simulated[i]);
}

void pf_trace_write_header(FILE *stream, pf_extras extras)
{
    write_names(stream, extras);
    fputc('\n', stream);
}

void pf_trace_write_row(FILE *stream, const pf_log_row *row, pf_extras extras)
{
    pf_label times[PF_MILESTONES] = {0};
    for (int phase = 0; phase < PF_MILESTONES; phase++)
        if (row->times[phase] != PF_NO_TIMESTAMP)
            times[phase] = pf_timestamp_label(row->times[phase], 0);
    write_standard_cells(stream, row, times, extras);
    fputc('\n', stream);
}
