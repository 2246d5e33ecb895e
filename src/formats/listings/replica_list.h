/* Where files lie: a dump from Rucio, or a table of file and location. */
#ifndef PF_FORMATS_LISTINGS_REPLICA_LIST_H
#define PF_FORMATS_LISTINGS_REPLICA_LIST_H

#include "base/error.h"
#include "formats/logs/account.h"

/* Its texts are good until the visit ends. */
typedef struct pf_listed_replica {
    const char *file; /* "scope:name", where there is a scope */
    const char *scope, *dataset, *location;
    int64_t bytes;
    unsigned line;
} pf_listed_replica;

/* Returns whether to go on. */
typedef bool pf_replica_visit(void *context, const pf_listed_replica *replica);

/* Streams the available replicas. Without `needs_sizes`, the list may have none. Sets *account,
 * unless that is NULL, which spares it the dates. */
int pf_replica_list_read(const char *path, bool needs_sizes, pf_replica_visit *visit, void *context,
                         pf_log_account *account, pf_error *err);
/* Whether it has a size and a location for each file, and no source or destination. */
bool pf_replica_list_is_at(const char *path);

#endif
