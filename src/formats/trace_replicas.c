#include "formats/trace.h"

#include "base/text.h"
#include "formats/csv.h"

int pf_trace_read_replicas(pf_trace *trace, const char *path, pf_error *err)
{
    static const char *const columns[] = {"file", "location", NULL};
    g_autoptr(pf_csv) csv = NULL;
    if (pf_csv_open(&csv, path, columns, err) < 0)
        return -1;
    int file = pf_csv_column(csv, columns[0]);
    int location = pf_csv_column(csv, columns[1]);
    if (file < 0 || location < 0)
        return pf_fail(err, "%s:%u: there is no column \"%s\"; add it, or rename yours", path,
                       pf_csv_header(csv)->line, columns[file >= 0]);
    trace->replicas_path = g_string_chunk_insert(trace->texts, path);
    size_t before = err->count;
    for (pf_csv_row row; pf_csv_next(csv, &row, err) > 0;) {
        if (!*row.cells[file] || !*row.cells[location] ||
            pf_has_control_character(row.cells[location])) {
            pf_fail(err, "%s:%u: a replica needs a file and the name of its location; fill in both",
                    path, row.line);
            continue;
        }
        const pf_trace_replica replica = {g_string_chunk_insert(trace->texts, row.cells[file]),
                                          pf_names_add(trace->endpoints, row.cells[location]),
                                          row.line};
        g_array_append_val(trace->replicas, replica);
    }
    return pf_error_since(err, before);
}
