/* The order in which a campaign asks for its files. An order is one file in orders/, and one
 * registry row. */
#ifndef PF_WORKLOAD_TAPE_RECALL_ORDER_H
#define PF_WORKLOAD_TAPE_RECALL_ORDER_H

#include "base/containers/id_queue.h"
#include "storage/tape/tape.h"

typedef struct pf_wanted {
    pf_id file;
    uint32_t serial; /* the file's, in case it goes and its id is given anew */
    pf_id cartridge;
    int64_t bytes;
} pf_wanted;

/* The unasked files of one cartridge that an order has seen. */
typedef struct pf_tape_group {
    pf_id_queue files; /* 1 + their index */
    double bytes;
    bool is_claimed;
} pf_tape_group;

typedef struct pf_campaign {
    const pf_tape *tape;
    GArray *wanted; /* one dataset after another, each shuffled */
    guint seen;     /* the files before this have been handed out, or are in a group */
    guint taken;
    pf_random random;
    GArray *groups; /* by cartridge */
    GArray *claims; /* by requestor: 1 + its cartridge, or PF_NONE */
} pf_campaign;

typedef struct pf_recall_order {
    pf_table table;
    /* How many ask side by side. If NULL, one. */
    int64_t (*requestors)(const pf_campaign *campaign, const void *options);
    /* Adds up to `most` pf_wanted to `list`. The first requestor gets none only when every file
     * that is left is another's. */
    void (*take)(pf_campaign *campaign, const void *options, guint requestor, guint most,
                 GArray *list);
} pf_recall_order;

/* recall_groups.c, for orders that go cartridge by cartridge. */

/* Looks ahead until `window` unasked files are in groups. */
void pf_campaign_look_ahead(pf_campaign *campaign, int64_t window);
/* Of the groups that nobody has claimed, up to `most` that are not empty, oldest first. */
GPtrArray *pf_campaign_oldest(const pf_campaign *campaign, guint most);
/* Lets go of the requestor's group if that is empty. Returns whether it still has one. */
bool pf_campaign_keep_claim(pf_campaign *campaign, guint requestor);
/* Takes from its group, or else from the oldest free one. */
void pf_campaign_take_grouped(pf_campaign *campaign, guint requestor, guint most, GArray *list);

/* `given`, or if that is 0 the library's drives. */
int64_t pf_campaign_tapes(const pf_campaign *campaign, int64_t given);

#endif
