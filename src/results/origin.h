/* What a run was made of: the build, and every input. */
#ifndef PF_RESULTS_ORIGIN_H
#define PF_RESULTS_ORIGIN_H

#include "results/store.h"

typedef enum pf_input_role {
    PF_ROLE_SCENARIO,
    PF_ROLE_FILE,
    PF_ROLE_PLUGIN,
    PF_ROLE_DERIVED,
    PF_ROLES
} pf_input_role;

typedef struct pf_ingredient {
    pf_input_role role;
    char *path; /* absolute; NULL for the scenario and a derived platform */
    int64_t bytes;
    char *digest;    /* NULL if it is unknown */
    GBytes *content; /* NULL unless it is at hand */
} pf_ingredient;

/* Its texts are the columns of the table origins. All are NULL for a run that did not record them.
 */
typedef struct pf_run_origin {
    char *experiment;
    char *source_commit;
    char *program;
    GArray *inputs; /* pf_ingredient, whose fields it owns */
} pf_run_origin;

pf_run_origin *pf_run_origin_new(void);
void pf_run_origin_free(pf_run_origin *origin);

static inline const pf_ingredient *pf_run_origin_input(const pf_run_origin *origin, guint index)
{
    return &g_array_index(origin->inputs, pf_ingredient, index);
}

int pf_store_add_origin(pf_store *store, int64_t run, const pf_run_origin *origin, pf_error *err);
/* Without contents. NULL on failure. */
pf_run_origin *pf_store_origin(pf_store *store, int64_t run, pf_error *err);
/* Adds those contents that the store holds and that match their digests. */
int pf_store_fill_contents(pf_store *store, pf_run_origin *origin, pf_error *err);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_run_origin, pf_run_origin_free)

#endif
