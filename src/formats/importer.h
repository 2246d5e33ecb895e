/* Other programs' set-ups, as scenarios and platforms. An importer is one row in importers.c. */
#ifndef PF_FORMATS_IMPORTER_H
#define PF_FORMATS_IMPORTER_H

#include "formats/listings/inventory.h"

typedef enum pf_file_kind {
    PF_FILE_IMPORT,
    PF_FILE_LOG,
    PF_FILE_SCENARIO,
    PF_FILE_PLATFORM,
    PF_FILE_MODEL,
    PF_FILE_CALIBRATION,
    PF_FILE_WORKFLOW,
    PF_FILE_PRICES,
    PF_FILE_LAYOUT,
    PF_FILE_MOUNTS,
    PF_FILE_LOADS,
    PF_FILE_MEASUREMENTS
} pf_file_kind;

typedef struct pf_importer {
    const char *name;
    pf_file_kind kind;

    /* From the opening of its content. `head` is NULL for a folder. */
    bool (*recognises)(const char *path, const char *head);
    /* It has one of these, unless petaflow reads the file as it is. The second is for listings, of
     * which several make one grid. */
    int (*convert)(pf_draft *draft, const char *path, pf_error *err);
    int (*survey)(pf_inventory *inventory, const char *path, pf_log_account *account,
                  pf_error *err);
} pf_importer;

extern const pf_importer pf_gacs_importer, pf_optorsim_importer, pf_optorsim_grid_importer,
    pf_graphml_importer, pf_simgrid_importer, pf_dump_importer, pf_listing_importer;

/* `changes` is an object of parameters that win over the file's, or NULL. */
int pf_import_optorsim(pf_draft *draft, const char *path, const cJSON *changes, pf_error *err);

/* What a file is, by its content. A pipe is kept for the reader that follows. */
int pf_file_kind_of(pf_file_kind *out, const char *path, pf_error *err);
/* Sets *out to NULL for a log of transfers, which is whatever nothing else recognises. `format`
 * may be NULL. */
int pf_importer_for(const pf_importer **out, const char *path, const char *format, pf_error *err);
/* `paths` ends with NULL, and holds no log. Listings give a scenario too, unless `output` ends in
 * .xml. */
int pf_import(pf_draft *draft, const char *const *paths, const char *format, const char *output,
              pf_error *err);

#endif
