#include "runtime/set/tree.h"

#include "runtime/core/memory.h"
#include "runtime/set/member.h"

/* A new level takes a dozen times the additions that the last one did. */
enum { HEIGHT_MAX = 20, FIRST_FILL = ROW_WORDS * 3 / 4 };

/* The way to a member or to its place: the node and the index at each level, from the leaf up. */
typedef struct {
    Rows *nodes[HEIGHT_MAX];
    size_t at[HEIGHT_MAX];
} Way;

static Rows *node_new(void)
{
    Rows *node = setl_cell_new(setl_granules(sizeof *node));
    node->count = 0;
    return node;
}

static void node_free(Rows *node)
{
    setl_block_free(node, sizeof *node);
}

static Rows *child_of(const Rows *branch, size_t at)
{
    return (Rows *)(uintptr_t)branch->items[at];
}

static Rows *first_leaf(Rows *node, unsigned height)
{
    for (; height; height--)
        node = child_of(node, 0);
    return node;
}

/* Building */

typedef struct {
    const Value *next, *end;
    KeyOf *key_of;
} Supply;

static Rows *build(Supply *supply, unsigned height)
{
    enum { AHEAD = 8 };
    Rows *node = node_new();
    for (size_t at = 0; at < FIRST_FILL && supply->next < supply->end; node->count = ++at) {
        if (supply->end - supply->next > AHEAD)
            member_prefetch(supply->next[AHEAD]);
        node->keys[at] = at || !height ? supply->key_of(*supply->next) : 0;
        node->items[at] = height ? (uintptr_t)build(supply, height - 1) : *supply->next++;
    }
    return node;
}

Tree setl_tree_of(const Value *members, size_t count, KeyOf *key_of)
{
    unsigned height = 0;
    for (size_t room = FIRST_FILL; room < count; room *= FIRST_FILL)
        height++;
    Rows *root = build(&(Supply){members, members + count, key_of}, height);
    return (Tree){root, first_leaf(root, height), height};
}

/* Searching */

/* How many of a node's items begin with a member that is not after this one. Those before `low`
 * do, and the one there has its key. */
static OUT_OF_LINE size_t settle_tie(const Rows *node, unsigned height, size_t low, Value member)
{
    size_t high = low + 1;
    while (high < node->count && node->keys[high] == node->keys[low])
        high++;
    while (low < high) {
        size_t middle = (low + high) / 2;
        Value least =
            height ? first_leaf(child_of(node, middle), height - 1)->items[0] : node->items[middle];
        if (least != member && member_before(member, least))
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static ALWAYS_INLINE bool ties(const Rows *node, size_t at, uint64_t key)
{
    return at < node->count && node->keys[at] == key;
}

static ALWAYS_INLINE bool find(Tree tree, uint64_t key, Value member, Way *way)
{
    Rows *node = tree.root;
    for (unsigned height = tree.height; height; height--) {
        size_t at = setl_rows_count_below(node, key);
        if (UNLIKELY(ties(node, at, key)))
            at = settle_tie(node, height, at, member);
        way->nodes[height] = node;
        way->at[height] = at -= at > 0;
        node = child_of(node, at);
    }
    size_t at = setl_rows_count_below(node, key);
    way->nodes[0] = node;
    way->at[0] = at;
    if (!ties(node, at, key))
        return false;
    if (node->items[at] == member)
        return true;
    size_t end = settle_tie(node, 0, at, member);
    bool is_found = end > at && member_same(node->items[end - 1], member);
    way->at[0] = end - is_found;
    return is_found;
}

bool setl_tree_has(Tree tree, uint64_t key, Value member)
{
    Way way;
    return find(tree, key, member, &way);
}

/* Adding */

/* Gives a new node the later half of a full one. */
static Rows *split(Rows *node)
{
    enum { HALF = ROW_WORDS / 2 };
    Rows *later = node_new();
    memcpy(later->keys, node->keys + HALF, HALF * sizeof *node->keys);
    memcpy(later->items, node->items + HALF, HALF * sizeof *node->items);
    node->count = later->count = HALF;
    return later;
}

static void raise_root(Tree *tree, Way *way)
{
    Rows *root = node_new();
    setl_rows_insert(root, 0, 0, (uintptr_t)tree->root);
    way->nodes[++tree->height] = tree->root = root;
    way->at[tree->height] = 0;
}

/* Gives the half of a full node that has the place `at`, which it makes relative to that. The
 * branch above is split first if need be, so the tree is whole if memory runs out. */
static OUT_OF_LINE Rows *make_room(Tree *tree, Way *way, unsigned height, size_t *at)
{
    if (height == tree->height)
        raise_root(tree, way);
    Rows *node = way->nodes[height], *parent = way->nodes[height + 1];
    size_t place = way->at[height + 1] + 1;
    if (parent->count == ROW_WORDS)
        parent = make_room(tree, way, height + 1, &place);
    Rows *later = split(node);
    setl_rows_insert(parent, place, later->keys[0], (uintptr_t)later);
    if (height)
        later->keys[0] = 0;
    if (*at <= node->count)
        return node;
    *at -= node->count;
    return later;
}

bool setl_tree_add(Tree *tree, uint64_t key, Value member)
{
    Way way;
    if (find(*tree, key, member, &way))
        return false;
    Rows *leaf = way.nodes[0];
    if (UNLIKELY(leaf->count == ROW_WORDS))
        leaf = make_room(tree, &way, 0, way.at);
    setl_rows_insert(leaf, way.at[0], key, member);
    return true;
}

/* Removing */

/* For a leaf that is empty. */
static void drop_leaf(Tree *tree, const Way *way)
{
    unsigned height = 0;
    do {
        node_free(way->nodes[height++]);
        setl_rows_remove(way->nodes[height], way->at[height]);
    } while (!way->nodes[height]->count);
    way->nodes[height]->keys[0] = 0;
    for (; tree->height && tree->root->count == 1; tree->height--) {
        Rows *root = tree->root;
        tree->root = child_of(root, 0);
        node_free(root);
    }
    tree->first = first_leaf(tree->root, tree->height);
}

Value setl_tree_remove(Tree *tree, uint64_t key, Value member)
{
    Way way;
    if (!find(*tree, key, member, &way))
        return 0;
    Value held = way.nodes[0]->items[way.at[0]];
    setl_rows_remove(way.nodes[0], way.at[0]);
    if (!way.nodes[0]->count)
        drop_leaf(tree, &way);
    return held;
}

static OUT_OF_LINE void drop_first_leaf(Tree *tree)
{
    Way way;
    way.nodes[tree->height] = tree->root;
    for (unsigned height = tree->height; height; height--) {
        way.at[height] = 0;
        way.nodes[height - 1] = child_of(way.nodes[height], 0);
    }
    drop_leaf(tree, &way);
    for (size_t i = 0; i < tree->first->count; i++)
        member_prefetch(tree->first->items[i]);
}

Value setl_tree_remove_first(Tree *tree)
{
    Value held = tree->first->items[0];
    setl_rows_remove(tree->first, 0);
    if (UNLIKELY(!tree->first->count))
        drop_first_leaf(tree);
    return held;
}

/* Whole trees */

static bool each_leaf(const Rows *node, unsigned height, LeafVisit *visit, void *context)
{
    if (!height)
        return visit(node, context);
    for (size_t i = 0; i < node->count; i++)
        if (!each_leaf(child_of(node, i), height - 1, visit, context))
            return false;
    return true;
}

bool setl_tree_each_leaf(Tree tree, LeafVisit *visit, void *context)
{
    return each_leaf(tree.root, tree.height, visit, context);
}

static bool each_backwards(const Rows *node, unsigned height, MemberVisit *visit, void *context)
{
    for (size_t i = node->count; i-- > 0;)
        if (height ? !each_backwards(child_of(node, i), height - 1, visit, context)
                   : !visit(node->items[i], context))
            return false;
    return true;
}

bool setl_tree_each_backwards(const Tree *tree, MemberVisit *visit, void *context)
{
    return each_backwards(tree->root, tree->height, visit, context);
}

static void free_nodes(Rows *node, unsigned height)
{
    for (size_t i = 0; height && i < node->count; i++)
        free_nodes(child_of(node, i), height - 1);
    node_free(node);
}

void setl_tree_free(Tree tree)
{
    free_nodes(tree.root, tree.height);
}
