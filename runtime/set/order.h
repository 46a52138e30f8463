/* The canonical order of a table's keys, worked out only as far as it is asked for.
 *
 * Keys stand in a sorted run, or else are pending: added since, and kept as a heap once anyone
 * asks. A removed key stays where it is until it surfaces, but for the first few after all were
 * read. So an update costs a constant, the first few keys of a changing table a logarithm each, and
 * all of them one sort of those pending. An order holds a count on each entry. A table has none
 * until asked, and loses one that has fallen far behind. */
#ifndef SETL_SET_ORDER_H
#define SETL_SET_ORDER_H

#include "runtime/set/table.h"

/* Whoever reads one part in this many is taken to want the whole. */
enum { WHOLE_FRACTION = 32 };

/* A pair of a map, by the places of its key and value in their orders. */
typedef struct {
    uint32_t key, value;
} Position;

typedef struct {
    Value *run;
    uint32_t length;
    uint32_t ready; /* the run begins with this many of the least keys, and no others */
    Value *block;   /* holds the run, which creeps up as its first keys are removed */
    Value *pending;
    uint64_t *initials; /* NULL, or one for each key of the heap; see initials.h */
    uint32_t block_size;
    uint32_t pending_size;
    uint32_t pending_count;
    uint32_t heaped;          /* the pending keys that form a heap */
    unsigned lane;            /* that all the keys share, or LANE_NONE */
    unsigned prompt_removals; /* how many more may leave the run at once, wherever they are */
    Position listed;          /* where the pairs in a map's ordered prefix end */
} Order;

/* An order that takes over `block`, in which `run` holds all the keys, sorted. */
Order *setl_order_adopt(Value *block, size_t block_size, Value *run, size_t length);

void setl_order_free(Order *order);

/* Makes the key at `index` ready in `order`, or in a new order if that is NULL. */
MUST_USE Order *setl_order_reach(Order *order, const Table *table, size_t index);

/* Each is called just before the table changes, if it has an order, and may discard that. */
void setl_order_add(Order **order, const Table *table, Value key);
void setl_order_remove(Order **order, const Table *table, Value key);

/* The key at `index`, borrowed. */
static inline Value order_key(Order **order, const Table *table, size_t index)
{
    if (!*order || index >= (*order)->ready)
        *order = setl_order_reach(*order, table, index);
    return (*order)->run[index];
}

#endif
