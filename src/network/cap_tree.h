/* The rate caps of a set of flows, in order, with running sums: a treap. It answers "what do the
 * flows capped below this rate add up to" in logarithmic time, which GLib's trees cannot. */
#ifndef PF_NETWORK_CAP_TREE_H
#define PF_NETWORK_CAP_TREE_H

#include <stdint.h>

/* Embedded in the flow. Set `cap` and a unique `id` before inserting. A tree is its root, or NULL.
 */
typedef struct pf_cap_node {
    double cap;
    uint64_t id;
    double sum; /* over the subtree */
    uint32_t count;
    uint32_t priority;
    struct pf_cap_node *left;
    struct pf_cap_node *right;
} pf_cap_node;

typedef struct pf_cap_total {
    double sum;
    uint32_t count;
} pf_cap_total;

typedef struct pf_cap_range {
    double least; /* infinite in an empty tree */
    double greatest;
    uint32_t count;
} pf_cap_range;

void pf_cap_tree_insert(pf_cap_node **tree, pf_cap_node *node);
void pf_cap_tree_remove(pf_cap_node **tree, const pf_cap_node *node);
pf_cap_total pf_cap_tree_up_to(const pf_cap_node *tree, double limit);
pf_cap_range pf_cap_tree_range(const pf_cap_node *tree);
/* Visits the nodes with above < cap <= limit. The visitor must leave the tree as it is. */
void pf_cap_tree_visit(pf_cap_node *tree, double above, double limit,
                       void (*visit)(pf_cap_node *node, void *context), void *context);

#endif
