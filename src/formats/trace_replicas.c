#include "formats/trace.h"

#include "base/text.h"
#include "formats/csv.h"

int pf_trace_read_replicas(pf_trace *trace, const char *path, pf_error *err)
{
    static const char *const columns[] = {"file", "location", NULL};
    g_autoptr(pf_csv) csv = NULL;
    int found[2];
    if (pf_csv_open(&csv, path, columns, err) < 0 ||
        pf_csv_find_columns(csv, columns, 2, found, err) < 0)
        return -1;
    int file = found[0];
    int location = found[1];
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
