#include "network/cap_tree.h"

#include "base/chance/random.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

static bool before(const pf_cap_node *a, const pf_cap_node *b)
{
    return a->cap < b->cap || (a->cap == b->cap && a->id < b->id);
}

/* Sums are rebuilt and never subtracted from, so rounding does not pile up. */
static pf_cap_node *recount(pf_cap_node *node)
{
    const pf_cap_node *left = node->left;
    const pf_cap_node *right = node->right;
    node->sum = (left ? left->sum : 0) + node->cap + (right ? right->sum : 0);
    node->count = (left ? left->count : 0) + 1 + (right ? right->count : 0);
    return node;
}

static void split(pf_cap_node *tree, const pf_cap_node *at, pf_cap_node **lower,
                  pf_cap_node **upper)
{
    if (!tree) {
        *lower = *upper = NULL;
        return;
    }
    if (before(tree, at)) {
        *lower = tree;
        split(tree->right, at, &tree->right, upper);
    } else {
        *upper = tree;
        split(tree->left, at, lower, &tree->left);
    }
    recount(tree);
}

static pf_cap_node *join(pf_cap_node *lower, pf_cap_node *upper)
{
    if (!lower || !upper)
        return lower ? lower : upper;
    if (lower->priority > upper->priority) {
        lower->right = join(lower->right, upper);
        return recount(lower);
    }
    upper->left = join(lower, upper->left);
    return recount(upper);
}

void pf_cap_tree_insert(pf_cap_node **tree, pf_cap_node *node)
{
    pf_cap_node *root = *tree;
    node->priority = (uint32_t)pf_random_mix(node->id);
    if (root && root->priority > node->priority) {
        pf_cap_tree_insert(before(node, root) ? &root->left : &root->right, node);
        recount(root);
    } else {
        split(root, node, &node->left, &node->right);
        *tree = recount(node);
    }
}

void pf_cap_tree_remove(pf_cap_node **tree, const pf_cap_node *node)
{
    pf_cap_node *root = *tree;
    if (root == node) {
        *tree = join(root->left, root->right);
    } else {
        pf_cap_tree_remove(before(node, root) ? &root->left : &root->right, node);
        recount(root);
    }
}

pf_cap_total pf_cap_tree_up_to(const pf_cap_node *tree, double limit)
{
    pf_cap_total total = {0, 0};
    while (tree) {
        if (tree->cap > limit) {
            tree = tree->left;
            continue;
        }
        total.sum += (tree->left ? tree->left->sum : 0) + tree->cap;
        total.count += (tree->left ? tree->left->count : 0) + 1;
        tree = tree->right;
    }
    return total;
}

pf_cap_range pf_cap_tree_range(const pf_cap_node *tree)
{
    pf_cap_range range = {INFINITY, 0, tree ? tree->count : 0};
    for (const pf_cap_node *node = tree; node; node = node->left)
        range.least = node->cap;
    for (const pf_cap_node *node = tree; node; node = node->right)
        range.greatest = node->cap;
    return range;
}

void pf_cap_tree_visit(pf_cap_node *tree, double above, double limit,
                       void (*visit)(pf_cap_node *node, void *context), void *context)
{
    if (!tree)
        return;
    if (tree->cap > above)
        pf_cap_tree_visit(tree->left, above, limit, visit, context);
    if (tree->cap > above && tree->cap <= limit)
        visit(tree, context);
    if (tree->cap <= limit)
        pf_cap_tree_visit(tree->right, above, limit, visit, context);
}
