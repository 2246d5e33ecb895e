#include "formats/workflows/graph.h"

#include "formats/io/input.h"

#include <math.h>
#include <string.h>

enum { MOST_NAMED_IN_CYCLE = 8 };

static void clear_task(void *memory)
{
    pf_task *task = memory;
    g_array_unref(task->parents);
    g_array_unref(task->children);
    g_array_unref(task->reads);
    g_array_unref(task->writes);
}

pf_graph *pf_graph_new(void)
{
    pf_graph *graph = g_new(pf_graph, 1);
    *graph = (pf_graph){.tasks = g_array_new(FALSE, FALSE, sizeof(pf_task)),
                        .files = g_array_new(FALSE, FALSE, sizeof(pf_task_file)),
                        .task_names = pf_names_new(),
                        .file_names = pf_names_new(),
                        .machines = g_array_new(FALSE, FALSE, sizeof(uint32_t)),
                        .system = "",
                        .texts = g_string_chunk_new(4096)};
    g_array_set_clear_func(graph->tasks, clear_task);
    return graph;
}

void pf_graph_free(pf_graph *graph)
{
    if (!graph)
        return;
    g_array_unref(graph->tasks);
    g_array_unref(graph->files);
    g_array_unref(graph->machines);
    pf_names_free(graph->task_names);
    pf_names_free(graph->file_names);
    g_string_chunk_free(graph->texts);
    g_free(graph);
}

pf_id pf_graph_task(pf_graph *graph, const char *name, const char *where)
{
    pf_id id = pf_names_add(graph->task_names, name);
    if (id <= graph->tasks->len)
        return id;
    g_autofree char *stage = g_strndup(name, strcspn(name + 1, "_") + 1);
    const pf_task task = {.name = pf_names_text(graph->task_names, id),
                          .stage = g_string_chunk_insert_const(graph->texts, stage),
                          .where = g_string_chunk_insert(graph->texts, where),
                          .cores = 1,
                          .parents = pf_ids_new(),
                          .children = pf_ids_new(),
                          .reads = g_array_new(FALSE, FALSE, sizeof(pf_file_use)),
                          .writes = g_array_new(FALSE, FALSE, sizeof(pf_file_use))};
    g_array_append_val(graph->tasks, task);
    return id;
}

pf_id pf_graph_file(pf_graph *graph, const char *name, double bytes)
{
    pf_id id = pf_names_add(graph->file_names, name);
    if (id > graph->files->len)
        g_array_append_vals(graph->files,
                            &(pf_task_file){.name = pf_names_text(graph->file_names, id)}, 1);
    pf_task_file_at(graph, id)->bytes = fmax(pf_task_file_at(graph, id)->bytes, round(bytes));
    return id;
}

void pf_graph_use(pf_graph *graph, pf_id task, bool is_write, pf_file_use use)
{
    pf_task_file *file = pf_task_file_at(graph, use.file);
    g_array_append_val(is_write ? pf_task_at(graph, task)->writes : pf_task_at(graph, task)->reads,
                       use);
    if (is_write && !file->writers++)
        file->writer = task;
    if (!is_write && !file->readers++)
        file->reader = task;
}

void pf_graph_depend(pf_graph *graph, pf_id task, pf_id parent)
{
    pf_ids_add(pf_task_at(graph, task)->parents, parent);
}

static void complete_uses(const pf_graph *graph, GArray *uses)
{
    for (guint i = 0; i < uses->len; i++) {
        pf_file_use *use = &g_array_index(uses, pf_file_use, i);
        use->bytes = isnan(use->bytes) ? pf_task_file_at(graph, use->file)->bytes : use->bytes;
    }
}

/* PF_NONE unless one other task alone writes the file. */
static pf_id writer_for(const pf_graph *graph, pf_id task, guint read)
{
    const pf_task_file *file = pf_task_file_at(
        graph, g_array_index(pf_task_at(graph, task)->reads, pf_file_use, read).file);
    return file->writers == 1 && file->writer != task ? file->writer : PF_NONE;
}

/* Whether `task` waits for `earlier`, at any remove. Only the first parents of each count, if
 * `counts` says how many. */
static bool waits_for(const pf_graph *graph, pf_id task, pf_id earlier, const guint *counts)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    g_autoptr(GArray) queue = pf_ids_new();
    pf_ids_add(queue, task);
    for (guint i = 0; i < queue->len; i++) {
        const GArray *parents = pf_task_at(graph, PF_ID_AT(queue, i))->parents;
        for (guint j = 0; j < (counts ? counts[PF_ID_AT(queue, i)] : parents->len); j++) {
            if (PF_ID_AT(parents, j) == earlier)
                return true;
            if (g_hash_table_add(seen, GUINT_TO_POINTER(PF_ID_AT(parents, j))))
                pf_ids_add(queue, PF_ID_AT(parents, j));
        }
    }
    return false;
}

static bool reads(const pf_task *task, pf_id file)
{
    for (guint i = 0; i < task->reads->len; i++)
        if (g_array_index(task->reads, pf_file_use, i).file == file)
            return true;
    return false;
}

/* A task that comes before a file's writer reads what was there at the start. Only declared parents
 * can show that, unless the writer reads the file too. Adds such files to `inputs`. */
static void wait_unless_earlier(pf_graph *graph, const guint *declared, bool are_updated,
                                GArray *inputs)
{
    for (pf_id id = 1; id <= graph->tasks->len; id++) {
        const GArray *uses = pf_task_at(graph, id)->reads;
        for (guint i = 0; i < uses->len; i++) {
            pf_id writer = writer_for(graph, id, i),
                  file = g_array_index(uses, pf_file_use, i).file;
            if (!writer || reads(pf_task_at(graph, writer), file) != are_updated ||
                waits_for(graph, id, writer, declared))
                continue;
            if (waits_for(graph, writer, id, are_updated ? NULL : declared))
                pf_ids_add(inputs, file);
            else
                pf_graph_depend(graph, id, writer);
        }
    }
}

/* Each parent once. */
static void link_children(pf_graph *graph, pf_id id)
{
    GArray *parents = pf_task_at(graph, id)->parents;
    guint kept = 0;
    for (guint i = 0; i < parents->len; i++) {
        GArray *siblings = pf_task_at(graph, PF_ID_AT(parents, i))->children;
        if (siblings->len && PF_ID_AT(siblings, siblings->len - 1) == id)
            continue;
        pf_ids_add(siblings, id);
        PF_ID_AT(parents, kept++) = PF_ID_AT(parents, i);
    }
    g_array_set_size(parents, kept);
}

static void link_tasks(pf_graph *graph)
{
    for (pf_id id = 1; id <= graph->tasks->len; id++)
        g_array_set_size(pf_task_at(graph, id)->children, 0);
    for (pf_id id = 1; id <= graph->tasks->len; id++)
        link_children(graph, id);
}

static pf_id blocked_parent(const pf_graph *graph, pf_id task, const guint *unmet)
{
    const pf_id *parent = &PF_ID_AT(pf_task_at(graph, task)->parents, 0);
    while (!unmet[*parent])
        parent++;
    return *parent;
}

static int name_cycle(const pf_graph *graph, const guint *unmet, pf_error *err)
{
    g_autofree bool *seen = g_new0(bool, graph->tasks->len + 1);
    pf_id first = 1;
    while (!unmet[first])
        first++;
    for (; !seen[first]; first = blocked_parent(graph, first, unmet))
        seen[first] = true;
    g_autoptr(GString) chain = g_string_new(NULL);
    pf_id at = blocked_parent(graph, first, unmet);
    for (int i = 0; at != first && i < MOST_NAMED_IN_CYCLE; i++) {
        g_string_append_printf(chain, "\"%s\", which waits for ", pf_task_at(graph, at)->name);
        at = blocked_parent(graph, at, unmet);
    }
    const pf_task *task = pf_task_at(graph, first);
    return pf_fail(err,
                   "%s: there is a cycle: the task \"%s\" waits for %s%s\"%s\"; take out one "
                   "of these parents or files",
                   task->where, task->name, chain->str, at == first ? "" : "more, and so for ",
                   task->name);
}

static int walk(pf_graph *graph, pf_error *err)
{
    g_autofree guint *unmet = g_new0(guint, graph->tasks->len + 1);
    g_autofree double *starts_s = g_new0(double, graph->tasks->len + 1);
    g_autoptr(GArray) order = pf_ids_new();
    for (pf_id id = 1; id <= graph->tasks->len; id++)
        if (!(unmet[id] = pf_task_at(graph, id)->parents->len))
            pf_ids_add(order, id);
    for (guint i = 0; i < order->len; i++) {
        const pf_task *task = pf_task_at(graph, PF_ID_AT(order, i));
        double end_s = starts_s[PF_ID_AT(order, i)] + task->runtime_s;
        graph->critical_path_s = fmax(graph->critical_path_s, end_s);
        for (guint j = 0; j < task->children->len; j++) {
            pf_id child = PF_ID_AT(task->children, j);
            starts_s[child] = fmax(starts_s[child], end_s);
            if (!--unmet[child])
                pf_ids_add(order, child);
        }
    }
    return order->len == graph->tasks->len ? 0 : name_cycle(graph, unmet, err);
}

/* The slower way, for where waiting for every writer makes a cycle. */
static int allow_for_overwriting(pf_graph *graph, const guint *declared, pf_error *err)
{
    g_autoptr(GArray) inputs = pf_ids_new();
    for (pf_id id = 1; id <= graph->tasks->len; id++)
        g_array_set_size(pf_task_at(graph, id)->parents, declared[id]);
    wait_unless_earlier(graph, declared, false, inputs);
    wait_unless_earlier(graph, declared, true, inputs);
    for (guint i = 0; i < inputs->len; i++)
        pf_task_file_at(graph, PF_ID_AT(inputs, i))->writer = PF_NONE;
    link_tasks(graph);
    graph->critical_path_s = 0;
    return walk(graph, err);
}

int pf_graph_finish(pf_graph *graph, pf_error *err)
{
    g_autofree guint *declared = g_new0(guint, graph->tasks->len + 1);
    link_tasks(graph);
    for (pf_id id = 1; id <= graph->tasks->len; id++) {
        pf_task *task = pf_task_at(graph, id);
        complete_uses(graph, task->reads);
        complete_uses(graph, task->writes);
        declared[id] = task->parents->len;
        for (guint i = 0; i < task->reads->len; i++)
            if (writer_for(graph, id, i))
                pf_graph_depend(graph, id, writer_for(graph, id, i));
        graph->work_s += task->runtime_s;
        if (!graph->application || strcmp(task->stage, graph->application) < 0)
            graph->application = task->stage;
    }
    for (pf_id id = 1; id <= graph->files->len; id++)
        graph->bytes += pf_task_file_at(graph, id)->bytes;
    link_tasks(graph);
    g_auto(pf_error) cycle = {0};
    return walk(graph, &cycle) == 0 ? 0 : allow_for_overwriting(graph, declared, err);
}

pf_graph *pf_graph_read(const char *path, pf_graph_reading how, pf_error *err)
{
    size_t before = err->count;
    pf_content content = PF_CONTENT_TABLE;
    if (how.makespan_s)
        *how.makespan_s = NAN;
    if (pf_input_recognise(&content, path, err) < 0)
        return NULL;
    g_autoptr(pf_graph) graph = pf_graph_new();
    if (content == PF_CONTENT_JSON)
        pf_wfformat_read(graph, path, how, err);
    else
        pf_io_trace_read(graph, path, err);
    if (pf_error_since(err, before) == 0 && !graph->tasks->len)
        pf_fail(err, "%s: has no tasks; give a workflow in WfFormat, or an I/O trace", path);
    return pf_error_since(err, before) < 0 || pf_graph_finish(graph, err) < 0
               ? NULL
               : g_steal_pointer(&graph);
}
