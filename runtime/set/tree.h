/* A B+ tree of members in canonical order. Each stands beside a key, which never falls as members
 * rise, so members are compared only where keys tie.
 *
 * A node is Rows. The items of a leaf are members, which the tree holds but leaves to its user to
 * count. Those of a branch are nodes, each beside a key that is at least all the keys under the
 * nodes before it, and at most all under itself and the rest. The first has the key 0.
 * Members mostly leave from the front, so nodes are not merged: one goes when it is empty. */
#ifndef SETL_SET_TREE_H
#define SETL_SET_TREE_H

#include "runtime/arch/row_loops.h"
#include "runtime/value/value.h"

typedef struct {
    Rows *root;
    Rows *first;     /* leaf */
    unsigned height; /* of branches */
} Tree;

/* Of some members in order, and their keys. */
typedef uint64_t KeyOf(Value member);
Tree setl_tree_of(const Value *members, size_t count, KeyOf *key_of);

bool setl_tree_has(Tree tree, uint64_t key, Value member);

/* False if it has the member already. */
bool setl_tree_add(Tree *tree, uint64_t key, Value member);

/* Each needs a tree of two members or more. They give the member that was held, or else 0. */
Value setl_tree_remove(Tree *tree, uint64_t key, Value member);
Value setl_tree_remove_first(Tree *tree);

/* Visits the leaves in order. False if the visit stopped the walk. */
typedef bool LeafVisit(const Rows *leaf, void *context);
bool setl_tree_each_leaf(Tree tree, LeafVisit *visit, void *context);

/* Likewise for the members, from the last. */
typedef bool MemberVisit(Value member, void *context);
bool setl_tree_each_backwards(const Tree *tree, MemberVisit *visit, void *context);

void setl_tree_free(Tree tree);

#endif
