/* OptorSim 2.1's files, as they are read. Private to this folder. */
#ifndef PF_BASELINES_OPTORSIM_IMPORT_SETUP_H
#define PF_BASELINES_OPTORSIM_IMPORT_SETUP_H

#include "formats/draft.h"

/* rows.c */

/* A line that is neither empty nor a comment. */
typedef struct pf_text_row {
    char *where; /* "file:line" */
    char **fields;
    guint count;
} pf_text_row;

/* Fields end at any run of `separators`. */
GPtrArray *pf_text_rows_split(const char *text, const char *name, const char *separators);
/* The same for a file, which the draft then counts among its inputs. NULL on failure. */
GPtrArray *pf_text_rows_read(pf_draft *draft, const char *path, const char *separators,
                             pf_error *err);
/* Fails unless it has `count` fields, which `what` describes. */
int pf_text_row_require(const pf_text_row *row, guint count, const char *what, pf_error *err);
bool pf_java_number(double *out, const char *text);
/* The field as a number from 0 to `most`; NAN on failure. */
double pf_text_row_number(const pf_text_row *row, guint field, double most, pf_error *err);

/* grid.c */

typedef struct pf_optor_site {
    double workers;
    double power;   /* of each, in kSI2000 */
    GArray *stores; /* double: sizes in MB */
} pf_optor_site;

typedef struct pf_optor_grid {
    guint count;
    pf_optor_site *sites;
    double *megabits;          /* a second, from each site to each; 0 where there is no link */
    bool prefers_faster_links; /* among routes that tie; otherwise, lower-numbered sites */
} pf_optor_grid;

/* NULL on failure. */
pf_optor_grid *pf_optor_grid_read(pf_draft *draft, const char *path, pf_error *err);
void pf_optor_grid_free(pf_optor_grid *grid);
/* The site that the text numbers, or -1. */
int pf_optor_site_number(const pf_optor_grid *grid, const char *text, const char *where,
                         pf_error *err);

pf_label pf_optor_site_name(guint site);
pf_label pf_optor_store_name(guint site, guint store);
pf_label pf_optor_link_name(guint one, guint other);

/* platform.c. The caller frees the XML. */
char *pf_optor_platform(const pf_optor_grid *grid);

/* jobs.c. Adds "files" to the first workload, and "kinds" to the second. */
int pf_optor_read_jobs(pf_draft *draft, const char *path, const pf_optor_grid *grid, cJSON *files,
                       cJSON *jobs, pf_error *err);

/* background.c */

typedef struct pf_optor_background {
    const char *matrix;
    const char *folder;
    const char *fallback; /* the file that "-" stands for */
    double hour;          /* at the start */
} pf_optor_background;

int pf_optor_read_background(pf_draft *draft, const pf_optor_background *files,
                             const pf_optor_grid *grid, pf_error *err);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_optor_grid, pf_optor_grid_free)

#endif
