/* Other programs' set-ups, as scenarios and platforms. An importer is one row in importers.c. */
#ifndef PF_FORMATS_IMPORTER_H
#define PF_FORMATS_IMPORTER_H

#include "formats/draft.h"

typedef struct pf_importer {
    const char *name;

    /* From a look at its content, if it is a file. `text` is NULL for a folder. */
    bool (*recognises)(const char *path, const char *text);
    int (*convert)(pf_draft *draft, const char *path, pf_error *err);
} pf_importer;

extern const pf_importer pf_gacs_importer, pf_optorsim_importer, pf_optorsim_grid_importer;

/* `changes` is an object of parameters that win over the file's, or NULL. */
int pf_import_optorsim(pf_draft *draft, const char *path, const cJSON *changes, pf_error *err);

/* `format` is an importer's name, or NULL to recognise it. */
int pf_import(pf_draft *draft, const char *path, const char *format, pf_error *err);

#endif
