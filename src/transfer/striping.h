/* Reads and writes the files of a striped store. All parts move at once, as transfers between the
 * client and their holders that take no slots. */
#ifndef PF_TRANSFER_STRIPING_H
#define PF_TRANSFER_STRIPING_H

#include "storage/striped/striped.h"
#include "transfer/grid.h"

typedef struct pf_striping {
    pf_striped striped;
    const pf_grid *grid;
    bool follows_blocks;
    size_t window; /* transfers of one part at a time */
    pf_actor *actor;
    GQueue works;
    pf_heap ends;
    uint64_t ended;
} pf_striping;

/* An access that is under way. */
typedef struct pf_striped_work pf_striped_work;

pf_striping *pf_striping_new(const pf_grid *grid, const pf_striped_terms *terms);
/* Leaves the catalogue as it is. */
void pf_striping_free(pf_striping *striping);

/* `client` hears of the whole as of one transfer with that `tag`, once every part has ended, and
 * never from within. The result lasts until then. `activity` may be NULL. */
pf_striped_work *pf_striping_start(pf_striping *striping, const pf_striped_access *access,
                                   pf_client *client, uint64_t tag, const char *activity);
void pf_striping_cancel(pf_striped_work *work);

#endif
