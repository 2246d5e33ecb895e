/* The daemons that keep rules true: injector, evaluator, repairer and cleaner, with the abacus
 * that counts usage and the undertaker that deletes expired collections. */
#ifndef PF_RUCIO_JUDGE_JUDGE_H
#define PF_RUCIO_JUDGE_JUDGE_H

#include "rucio/conveyor/routing.h"

typedef struct pf_judge pf_judge;

pf_judge *pf_judge_new(const pf_rota *rota, const pf_rucio_config *config,
                       const pf_routing *routing);
void pf_judge_free(pf_judge *judge);
/* Something is planned for that time that may help a stuck rule: an outage ends, say. */
void pf_judge_expect(pf_judge *judge, double time_s);

/* Single items of their work, which need no engine. Each returns false if none is due. */
bool pf_cleaner_take_rule(pf_catalog *catalog);
/* Up to five collections, as one call of Rucio's. None is taken twice at one time. */
bool pf_undertaker_take_chunk(pf_catalog *catalog);

#endif
