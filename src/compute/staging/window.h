/* The files in a carousel's window on its site's disk, from their request to their deletion.
 *
 *   room ─▶ COMING ──arrives──▶ PRESENT ──last job lets go──▶ LINGERING ─▶ deleted
 *                                                                 └─▶ COOLING ─┘
 */
#ifndef PF_COMPUTE_STAGING_WINDOW_H
#define PF_COMPUTE_STAGING_WINDOW_H

#include "base/containers/spares.h"
#include "compute/job.h"
#include "compute/site_cache.h"

typedef struct pf_window_terms {
    pf_setting cold;
    double max_cold_bytes;
    double linger_s;
    double linger_rate;
} pf_window_terms;

typedef struct pf_window {
    pf_site *site;
    const pf_window_terms *terms;
    pf_catalog *catalog;
    pf_rse *hot;
    pf_site_cache *cold; /* keeps the files that leave, to spare the tape; or NULL */
    pf_actor *actor;
    GHashTable *entries; /* by file */
    pf_spares spares;
    int64_t own_files;
    pf_id_queue settled; /* files whose copy has arrived or failed */
    pf_heap deletions;
    pf_id_queue undeletable; /* files that wait for the disk to allow it again */
} pf_window;

/* It wakes `actor` to have it advanced. Clear it after a failure too. */
void pf_window_open(pf_window *window, pf_site *site, const pf_window_terms *terms, pf_actor *actor,
                    pf_error *err);
void pf_window_clear(pf_window *window);
/* Takes in the copies that have ended, and deletes the files that are due. */
void pf_window_advance(pf_window *window, double now_s);

bool pf_window_lacks(const pf_window *window, pf_id file);
bool pf_window_is_leaving(const pf_window *window, pf_id file);
/* Takes the space of a file that it lacks, and asks for a copy. */
void pf_window_bring(pf_window *window, pf_id file);
/* It lacks none of the job's inputs. The job is queued when they have all arrived. */
void pf_window_hold(pf_window *window, pf_job *job);
void pf_window_release(pf_window *window, pf_job *job);

#endif
