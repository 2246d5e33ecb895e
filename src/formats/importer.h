/* Other programs' set-ups, as scenarios and platforms. */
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
    pf_table table;
    pf_file_kind kind;
    bool is_vague; /* it is asked only about what the others do not recognise */

    /* One of these tells it by the opening of its content. `head` is NULL for a folder. */
    const char *keys; /* of JSON, as "one|other" */
    bool (*recognises)(const char *path, const char *head);
    /* It has one of these, unless petaflow reads the file as it is. The second is for listings, of
     * which several make one grid. */
    int (*convert)(pf_draft *draft, const char *path, pf_error *err);
    int (*survey)(pf_inventory *inventory, const char *path, pf_log_account *account,
                  pf_error *err);
} pf_importer;

/* Its variants are the importers. The first that recognises a file has it. */
extern const pf_table pf_importer_table;
extern const pf_importer pf_simgrid_importer;

/* What a file is, by its content. A pipe is kept for the reader that follows. */
int pf_file_kind_of(pf_file_kind *out, const pf_registry *registry, const char *path,
                    pf_error *err);
/* Sets *out to NULL for a log of transfers, which is whatever nothing else recognises. `format`
 * may be NULL. */
int pf_importer_for(const pf_importer **out, const pf_registry *registry, const char *path,
                    const char *format, pf_error *err);
/* `paths` ends with NULL, and holds no log. Listings give a scenario too, unless `output` ends in
 * .xml. */
int pf_import(pf_draft *draft, const pf_registry *registry, const char *const *paths,
              const char *format, const char *output, pf_error *err);

#endif
