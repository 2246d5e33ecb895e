/* WfFormat 1.0 to 1.5. The versions differ in their keys' names, and
 * 1.5 keeps what a task is apart from how it ran; so each key is tried under all its names. */
#include "formats/workflows/graph.h"

#include "base/values/units.h"
#include "formats/io/json.h"
#include "formats/io/json_cursor.h"

#include <math.h>

#define MOST_CORES 1e6
#define MOST_FILE_BYTES 1e16

typedef struct reading {
    pf_graph *graph;
    double size_unit;
    bool is_split; /* as from version 1.5 */
} reading;

static pf_json_cursor either(pf_json_cursor object, const char *key, const char *older_key)
{
    return pf_json_key(object,
                       cJSON_GetObjectItemCaseSensitive(object.node, key) ? key : older_key);
}

/* NULL, after a fault, if there is none. */
static const char *name_at(pf_json_cursor at)
{
    const char *name = pf_json_string(at, NULL);
    if (name && !*name)
        pf_json_fail(at, "this name is empty; give one");
    return name && *name ? name : NULL;
}

static pf_id find(const pf_names *names, pf_json_cursor at, const char *what)
{
    const char *name = name_at(at);
    pf_id id = name ? pf_names_find(names, name) : PF_NONE;
    if (name && !id)
        pf_json_fail(at, "the workflow has no %s \"%s\"; add it, or correct the name", what, name);
    return id;
}

static pf_id read_file(const reading *self, pf_json_cursor file)
{
    const char *name = name_at(pf_json_need(file, self->is_split ? "id" : "name"));
    bool is_old = !self->is_split && !cJSON_HasObjectItem(file.node, "sizeInBytes");
    double unit = is_old ? self->size_unit : 1;
    double size = pf_json_number(pf_json_need(file, is_old ? "size" : "sizeInBytes"), 0,
                                 MOST_FILE_BYTES / unit, 0);
    return name ? pf_graph_file(self->graph, name, size * unit) : PF_NONE;
}

static void read_uses(const reading *self, pf_json_cursor item, pf_id task)
{
    for (int is_write = 0; is_write < 2; is_write++) {
        PF_EACH_JSON (name, pf_json_key(item, is_write ? "outputFiles" : "inputFiles"), true) {
            pf_id file = find(self->graph->file_names, name, "file");
            if (file)
                pf_graph_use(self->graph, task, is_write, (pf_file_use){file, NAN});
        }
    }
    PF_EACH_JSON (entry, pf_json_key(item, "files"), true) {
        pf_id file = read_file(self, entry);
        const char *link = pf_json_string(pf_json_need(entry, "link"), "input");
        if (!g_str_equal(link, "input") && !g_str_equal(link, "output"))
            pf_json_fail(entry, "the link \"%s\" is unknown; give input or output", link);
        else if (file)
            pf_graph_use(self->graph, task, *link == 'o', (pf_file_use){file, NAN});
    }
}

static void read_relatives(const reading *self, pf_json_cursor item, pf_id task)
{
    PF_EACH_JSON (name, pf_json_key(item, "parents"), true) {
        pf_id parent = find(self->graph->task_names, name, "parent task");
        if (parent)
            pf_graph_depend(self->graph, task, parent);
    }
    PF_EACH_JSON (name, pf_json_key(item, "children"), true) {
        pf_id child = find(self->graph->task_names, name, "child task");
        if (child)
            pf_graph_depend(self->graph, child, task);
    }
}

static void read_run(pf_task *task, pf_json_cursor item)
{
    task->runtime_s =
        pf_json_number(either(item, "runtimeInSeconds", "runtime"), 0, PF_MAX_SECONDS, NAN);
    task->cores = (uint32_t)fmax(
        ceil(pf_json_number(either(item, "coreCount", "cores"), 0, MOST_CORES, 1)), 1);
}

static void declare_tasks(const reading *self, pf_json_cursor tasks)
{
    PF_EACH_JSON (item, tasks, true) {
        const char *name = name_at(pf_json_need(item, self->is_split ? "id" : "name"));
        if (name && pf_names_find(self->graph->task_names, name))
            pf_json_fail(item, "the task \"%s\" is listed twice; rename one", name);
        else if (name)
            read_run(pf_task_at(self->graph,
                                pf_graph_task(self->graph, name,
                                              pf_document_origin(item.document, item.node))),
                     item);
    }
}

static void read_setting(pf_graph *graph, pf_json_cursor root, pf_json_cursor execution)
{
    PF_EACH_JSON (machine, pf_json_key(execution, "machines"), true) {
        uint32_t cores = (uint32_t)pf_json_number(
            either(pf_json_key(machine, "cpu"), "coreCount", "count"), 0, MOST_CORES, 0);
        if (cores)
            g_array_append_val(graph->machines, cores);
    }
    pf_json_cursor system = either(root, "runtimeSystem", "wms");
    const char *version = cJSON_GetStringValue(pf_json_key(system, "version").node);
    g_autofree char *label =
        g_strconcat(pf_json_string(pf_json_key(system, "name"), ""), " ", version, NULL);
    graph->system = g_string_chunk_insert(graph->texts, g_strstrip(label));
}

void pf_wfformat_read(pf_graph *graph, const char *path, pf_graph_reading how, pf_error *err)
{
    size_t before = err->count;
    g_autoptr(pf_document) document = NULL;
    if (pf_json_read(&document, path, err) < 0)
        return;
    pf_json_cursor root = pf_json_root(document, err);
    pf_json_cursor workflow = pf_json_need(root, "workflow");
    const reading self = {graph, how.size_unit,
                          cJSON_HasObjectItem(workflow.node, "specification")};
    pf_json_cursor specification =
        self.is_split ? pf_json_key(workflow, "specification") : workflow;
    pf_json_cursor execution = self.is_split ? pf_json_need(workflow, "execution") : workflow;
    pf_json_cursor tasks = either(specification, "tasks", "jobs");
    if (self.is_split)
        PF_EACH_JSON (file, pf_json_key(specification, "files"), true)
            read_file(&self, file);
    declare_tasks(&self, tasks);
    if (pf_error_since(err, before) < 0)
        return;
    pf_id task = 0;
    PF_EACH_JSON (item, tasks, true) {
        read_uses(&self, item, ++task);
        read_relatives(&self, item, task);
    }
    PF_EACH_JSON (item, pf_json_key(execution, "tasks"), true)
        if (self.is_split && (task = find(graph->task_names, pf_json_need(item, "id"), "task")))
            read_run(pf_task_at(graph, task), item);
    for (task = 1; task <= graph->tasks->len; task++)
        if (isnan(pf_task_at(graph, task)->runtime_s))
            pf_fail(err, "%s: the task \"%s\" has no runtime; add runtimeInSeconds",
                    pf_task_at(graph, task)->where, pf_task_at(graph, task)->name);
    read_setting(graph, root, execution);
    if (how.makespan_s)
        *how.makespan_s = pf_json_number(either(execution, "makespanInSeconds", "makespan"), 0,
                                         PF_MAX_SECONDS, NAN);
    /* The keys that are there tell the version. */
    pf_json_key(root, "schemaVersion");
    if (pf_error_since(err, before) == 0)
        pf_json_note_unused(document->root, path, err);
}
