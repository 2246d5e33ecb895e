/* Which file lies where on which cartridge. */
#ifndef PF_FORMATS_TABLES_LAYOUT_H
#define PF_FORMATS_TABLES_LAYOUT_H

#include "base/containers/names.h"
#include "base/error.h"

typedef struct pf_layout_file {
    const char *name; /* NULL for a generated one */
    int64_t bytes;
    int64_t offset;
    pf_id cartridge; /* both from 1; ids of `cartridges` and `datasets` where those have names */
    pf_id dataset;   /* PF_NONE if its row names none */
} pf_layout_file;

typedef struct pf_layout {
    GArray *files;
    pf_names *cartridges;
    pf_names *datasets;
    pf_names *file_names;
} pf_layout;

pf_layout *pf_layout_new(void);
void pf_layout_free(pf_layout *layout);
/* Adds the rows of a CSV with file, size and cartridge, and perhaps position, offset and dataset.
 */
int pf_layout_read(pf_layout *layout, const char *path, int64_t cartridge_bytes, pf_error *err);

#endif
