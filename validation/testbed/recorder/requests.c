#include "requests.h"

#include "fail.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

#define HEADER "type,dataset,source,destination,size,t_submit"
enum { TYPE, DATASET, SOURCE, DESTINATION, SIZE, T_SUBMIT, STREAMS };
enum { MOST_STREAMS = 15 }; /* xrdcp's limit */

static bool parse(tb_request *request, const char *row, bool has_streams)
{
    g_auto(GStrv) cells = g_strsplit(row, ",", -1);
    if (g_strv_length(cells) != (unsigned)STREAMS + has_streams ||
        !g_str_equal(cells[TYPE], "transfer"))
        return false;
    char *end;
    *request = (tb_request){.row = row,
                            .source = g_intern_string(cells[SOURCE]),
                            .destination = g_intern_string(cells[DESTINATION]),
                            .streams = 1,
                            .submit_s = g_ascii_strtod(cells[T_SUBMIT], &end)};
    return *cells[T_SUBMIT] && !*end && isfinite(request->submit_s) &&
           g_ascii_string_to_unsigned(cells[SIZE], 10, 0, G_MAXINT64, &request->size_bytes, NULL) &&
           (!has_streams || g_ascii_string_to_unsigned(cells[STREAMS], 10, 1, MOST_STREAMS,
                                                       &request->streams, NULL));
}

tb_requests tb_requests_read(const char *path)
{
    g_autofree char *text = NULL;
    GError *error = NULL;
    if (!g_file_get_contents(path, &text, NULL, &error))
        tb_fail("%s", error->message);
    tb_requests log = {.lines = g_strsplit(g_strchomp(text), "\n", -1)};
    bool has_streams = !g_strcmp0(log.lines[0], HEADER ",streams");
    if (!has_streams && g_strcmp0(log.lines[0], HEADER))
        tb_fail("%s:1: the header must be " HEADER ", which streams may follow.", path);
    log.count = g_strv_length(log.lines) - 1;
    log.requests = g_new0(tb_request, log.count);
    for (unsigned i = 0; i < log.count; i++) {
        if (!parse(&log.requests[i], log.lines[i + 1], has_streams))
            tb_fail("%s:%u: expected a transfer, with its size in bytes, its time in seconds and "
                    "at most %d streams.",
                    path, i + 2, MOST_STREAMS);
        if (log.requests[i].submit_s < (i ? log.requests[i - 1].submit_s : 0))
            tb_fail("%s:%u: time goes back. Sort the rows by t_submit, from 0.", path, i + 2);
    }
    return log;
}

void tb_requests_print_measured(const tb_requests *log)
{
    printf("%s,t_start,t_end\n", log->lines[0]);
    for (unsigned i = 0; i < log->count; i++)
        printf("%s,%.3f,%.3f\n", log->requests[i].row, log->requests[i].start_s,
               log->requests[i].end_s);
}

void tb_requests_clear(tb_requests *log)
{
    g_strfreev(log->lines);
    g_free(log->requests);
}
