/* Rucio's attribute archive_timeout: a request to such a tape element is done only when its file
 * has left the buffer for tape, and fails if that takes longer. */
#ifndef PF_RUCIO_CONVEYOR_ARCHIVING_H
#define PF_RUCIO_CONVEYOR_ARCHIVING_H

#include "transfer/grid.h"

typedef struct pf_archiving pf_archiving;

typedef void (*pf_archived)(void *context, pf_id request, bool is_on_tape);

pf_archiving *pf_archiving_new(const pf_grid *grid, pf_archived ended, void *context);
void pf_archiving_free(pf_archiving *archiving);
/* The request's file has arrived. False if it need not wait. */
bool pf_archiving_take(pf_archiving *archiving, pf_id request);
void pf_archiving_report(const pf_archiving *archiving, pf_error *err);

#endif
