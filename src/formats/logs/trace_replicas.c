#include "formats/logs/trace.h"

#include "formats/listings/replica_list.h"

static bool add_replica(void *context, const pf_listed_replica *listed)
{
    pf_trace *trace = context;
    const pf_trace_replica replica = {g_string_chunk_insert(trace->texts, listed->file),
                                      pf_names_add(trace->endpoints, listed->location),
                                      listed->line};
    g_array_append_val(trace->replicas, replica);
    return true;
}

int pf_trace_read_replicas(pf_trace *trace, const char *path, pf_error *err)
{
    trace->replicas_path = g_string_chunk_insert(trace->texts, path);
    return pf_replica_list_read(path, false, add_replica, trace, NULL, err);
}
