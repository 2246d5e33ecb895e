/* Deletes unlocked replicas whose tombstone is past: all of them on a greedy element, enough to
 * reach min_free on another, and otherwise only those with the epoch tombstone. */
#ifndef PF_RUCIO_REAPER_H
#define PF_RUCIO_REAPER_H

#include "rucio/config.h"
#include "transfer/grid.h"

typedef struct pf_reaper pf_reaper;

/* `section` holds a pf_reaper_config. */
pf_reaper *pf_reaper_new(const pf_grid *grid, const pf_section *section);
void pf_reaper_free(pf_reaper *reaper);
void pf_reaper_report(const pf_reaper *reaper, pf_metrics *metrics, pf_error *err);
/* Whether it ever had something to delete, or saw it coming. */
bool pf_reaper_has_had_work(const pf_reaper *reaper);

/* One pass, which needs no engine: appends up to `batch` replicas, now BEING_DELETED, and stops
 * once their bytes exceed `need_bytes`. */
void pf_reaper_choose(pf_catalog *catalog, pf_rse *rse, int64_t need_bytes, int64_t batch,
                      GArray *victims);

#endif
