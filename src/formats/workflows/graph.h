/* A workflow: tasks, the files that they read and write, and what each waits for. */
#ifndef PF_FORMATS_WORKFLOWS_GRAPH_H
#define PF_FORMATS_WORKFLOWS_GRAPH_H

#include "base/containers/names.h"
#include "base/error.h"

typedef struct pf_file_use {
    pf_id file;
    double bytes; /* NAN for the whole file, until the graph is finished */
} pf_file_use;

typedef struct pf_task {
    const char *name;
    const char *stage; /* its name up to the first "_" */
    const char *where;
    double runtime_s;
    uint32_t cores;
    GArray *parents, *children; /* pf_id */
    GArray *reads, *writes;     /* pf_file_use */
} pf_task;

typedef struct pf_task_file {
    const char *name;
    double bytes;
    pf_id writer; /* the first; PF_NONE for an input of the workflow */
    pf_id reader; /* likewise */
    uint32_t writers, readers;
} pf_task_file;

/* Ids count from 1. */
typedef struct pf_graph {
    GArray *tasks, *files;
    pf_names *task_names, *file_names;
    GArray *machines;   /* uint32_t: the cores of each that it ran on */
    const char *system; /* the workflow system and its version, or "" */
    GStringChunk *texts;
    /* Set when it is finished: */
    double bytes, work_s, critical_path_s;
    const char *application; /* the first of its stages, by the alphabet */
} pf_graph;

pf_graph *pf_graph_new(void);
void pf_graph_free(pf_graph *graph);

static inline pf_task *pf_task_at(const pf_graph *graph, pf_id task)
{
    return &g_array_index(graph->tasks, pf_task, task - 1);
}

static inline pf_task_file *pf_task_file_at(const pf_graph *graph, pf_id file)
{
    return &g_array_index(graph->files, pf_task_file, file - 1);
}

/* Each finds the name, which is not empty, or adds it. */
pf_id pf_graph_task(pf_graph *graph, const char *name, const char *where);
/* A file has the largest size that it is given. */
pf_id pf_graph_file(pf_graph *graph, const char *name, double bytes);
void pf_graph_use(pf_graph *graph, pf_id task, bool is_write, pf_file_use use);
void pf_graph_depend(pf_graph *graph, pf_id task, pf_id parent);
/* Makes each task wait for the only writer of a file that it reads, unless it comes before that
 * writer. Sets the totals, and names a cycle. */
int pf_graph_finish(pf_graph *graph, pf_error *err);

typedef struct pf_graph_reading {
    double size_unit;   /* in bytes, of the sizes of WfFormat before 1.4 */
    double *makespan_s; /* gets the measured one, or NAN; if NULL, that is not read */
} pf_graph_reading;

/* WfFormat or an I/O trace, by its content. NULL on failure. */
pf_graph *pf_graph_read(const char *path, pf_graph_reading how, pf_error *err);
void pf_wfformat_read(pf_graph *graph, const char *path, pf_graph_reading how, pf_error *err);
void pf_io_trace_read(pf_graph *graph, const char *path, pf_error *err);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_graph, pf_graph_free)

#endif
