/* How long a site would now take to fetch a file, if each link gave it an equal share. */
#ifndef PF_COMPUTE_ACCESS_COST_H
#define PF_COMPUTE_ACCESS_COST_H

#include "compute/site.h"
#include "transfer/sources/chooser.h"

/* On the host of its workers, or in its own element. */
bool pf_site_is_near(const pf_site *site, pf_id replica);
/* 0 if it is near, and infinite if it cannot be read. */
double pf_replica_cost_s(const pf_site *site, pf_id replica);
/* The sum, over the files of these replicas, of the cheapest copy's cost. */
double pf_inputs_cost_s(const pf_site *site, const pf_id *inputs, size_t count);
/* The replica that a job copies or reads on access: a near one, or else the chooser's best. PF_NONE
 * if none can be read. */
pf_id pf_site_choose_source(const pf_site *site, pf_chooser *chooser, pf_id file);

#endif
