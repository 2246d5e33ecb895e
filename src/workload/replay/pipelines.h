/* The files of a batch, dealt to its connections ahead of time. A pipelined command is sent on one
 * connection, and no other can take its file, so a few large files can leave most of them idle. */
#ifndef PF_WORKLOAD_REPLAY_PIPELINES_H
#define PF_WORKLOAD_REPLAY_PIPELINES_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct pf_pipelines {
    uint32_t undealt;
    uint32_t waiting[]; /* by connection: the files behind the one that it moves */
} pf_pipelines;

/* Each connection has one file moving, and in turn fills its pipeline. Free it with g_free. */
static inline pf_pipelines *pf_pipelines_new(uint32_t files, uint32_t connections, uint32_t depth)
{
    pf_pipelines *self = g_malloc(sizeof *self + connections * sizeof *self->waiting);
    self->undealt = files - connections;
    for (uint32_t i = 0; i < connections; i++) {
        self->waiting[i] = MIN(self->undealt, depth - 1);
        self->undealt -= self->waiting[i];
    }
    return self;
}

/* Its file has ended. Returns whether it has another. */
static inline bool pf_pipelines_advance(pf_pipelines *self, uint32_t connection)
{
    uint32_t *left = self->undealt ? &self->undealt : &self->waiting[connection];
    bool has_another = *left > 0;
    *left -= has_another;
    return has_another;
}

#endif
