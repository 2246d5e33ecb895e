/* The files of one storage element, to be drawn by a popularity that may fade. */
#ifndef PF_WORKLOAD_READS_FILE_POOL_H
#define PF_WORKLOAD_READS_FILE_POOL_H

#include "base/chance/distribution.h"
#include "catalog/catalog.h"

typedef struct pf_file_pool pf_file_pool;

typedef enum pf_weighing { PF_WEIGH_FILES, PF_WEIGH_CLASSES } pf_weighing;

typedef struct pf_pool_terms {
    pf_distribution popularity; /* of each file, rounded down */
    int weighing;
    double half_life_s;
} pf_pool_terms;

/* It learns of the files as they come. With NULL `terms`, all are alike. */
pf_file_pool *pf_file_pool_new(pf_catalog *catalog, pf_id rse, const pf_pool_terms *terms,
                               pf_random random);
void pf_file_pool_free(pf_file_pool *pool);

/* How many files have come to it. */
int64_t pf_file_pool_offered(const pf_file_pool *pool);
/* An available replica there, or PF_NONE. It steps past the files of its class that `avoids`, and
 * says in *is_avoided whether it had to take one all the same. */
pf_id pf_file_pool_draw(pf_file_pool *pool, bool (*avoids)(const void *context, pf_id file),
                        const void *context, bool *is_avoided);

#endif
