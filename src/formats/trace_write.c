#include "formats/trace.h"

#include "formats/csv.h"

#include <math.h>
#include <string.h>

static void write_header(FILE *stream, const pf_trace *trace)
{
    for (size_t i = 0; pf_trace_columns[i]; i++)
        if (pf_trace_columns[i + 1] || trace->has_max_rate)
            fprintf(stream, "%s%s", i ? "," : "", pf_trace_columns[i]);
    for (size_t i = 0; i < trace->other_columns->len; i++) {
        fputc(',', stream);
        pf_csv_write_text(stream, trace->other_columns->pdata[i]);
    }
    fputc('\n', stream);
}

static void write_cell(FILE *stream, const char *text)
{
    fputc(',', stream);
    pf_csv_write_text(stream, text);
}

static void write_time(FILE *stream, pf_timestamp origin, double offset_s)
{
    write_cell(stream, isnan(offset_s) ? "" : pf_timestamp_label(origin, offset_s).text);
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

static void write_row(FILE *stream, const pf_trace *trace, const pf_trace_row *row,
                      const pf_simulated_row *simulated)
{
    fputs(pf_trace_types[row->type], stream);
    write_cell(stream, row->file);
    write_cell(stream, pf_names_text(trace->labels, row->dataset));
    write_cell(stream, pf_names_text(trace->endpoints, simulated->source));
    write_cell(stream, pf_names_text(trace->endpoints, row->destination));
    fprintf(stream, ",%" G_GINT64_FORMAT, row->bytes);
    write_cell(stream, pf_names_text(trace->labels, row->protocol));
    write_cell(stream, pf_names_text(trace->operations, row->operation));
    write_time(stream, trace->first_issue,
               pf_timestamp_seconds_between(trace->first_issue, pf_trace_row_issued(row)));
    write_time(stream, trace->first_issue, simulated->started_s);
    write_time(stream, trace->first_issue, simulated->transfer_s);
    write_time(stream, trace->first_issue, simulated->validation_s);
    write_time(stream, trace->first_issue, simulated->ended_s);
    if (trace->has_max_rate)
        write_cell(stream, isinf(row->max_rate) ? "" : pf_number_label(row->max_rate).text);
    const char *other = row->other_cells;
    for (size_t i = 0; i < trace->other_columns->len; i++, other += strlen(other) + 1)
        write_other_cell(stream, other);
    fputc('\n', stream);
}

void pf_trace_write(FILE *stream, const pf_trace *trace, const pf_simulated_row *simulated)
{
    write_header(stream, trace);
    for (size_t i = 0; i < trace->count; i++)
        write_row(stream, trace, &trace->rows[i], &simulated[i]);
}
