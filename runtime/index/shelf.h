/* The members that an index starts with, by rank: one array that a counting sort has put in the
 * order of slots. It is far quicker to make than a set for each rank, but cannot be updated. So a
 * slot is moved to the index's buckets when any of its ranks is about to change. */
#ifndef SETL_INDEX_SHELF_H
#define SETL_INDEX_SHELF_H

#include "runtime/value/compare.h"

typedef struct __attribute__((packed)) {
    Value rank;
    uint32_t ordinal; /* of the member, which may be filed under several ranks */
} Filed;

typedef struct {
    Filed *filed; /* until it is settled */
    size_t count, capacity;
    bool has_objects;

    uint32_t *starts; /* of each slot, and then the end */
    Value *ids;   /* owned, in canonical order within a slot; one that was moved begins with 0 */
    Value *ranks; /* beside those; NULL if the ranks are dense, and each has its own slot */
    size_t slot_count;
    int64_t least; /* of dense ranks */
} Shelf;

typedef struct {
    Value *ids;
    const Value *ranks;
    size_t count;
} ShelfSlot;

/* Borrowed. */
typedef Value IdAt(void *context, size_t ordinal);
typedef void ShelfVisit(void *context, Value rank, Value id);

/* On trial. Makes room for at least the members that are still `expected`. */
void setl_shelf_grow(Shelf *shelf, size_t expected);
void setl_shelf_settle(Shelf *shelf, IdAt *id_at, void *context);
void setl_shelf_clear(Shelf *shelf);
void setl_shelf_each(const Shelf *shelf, ShelfVisit *visit, void *context);

/* Moves the slot of this rank. */
void setl_shelf_hand_over(Shelf *shelf, Value rank, Value *buckets);

static inline void shelf_file(Shelf *shelf, size_t ordinal, Value rank, Value id)
{
    shelf->filed[shelf->count++] = (Filed){rank, (uint32_t)ordinal};
    shelf->has_objects |= setl_is_object(id);
}

/* Beyond the slots, if there is none for it. */
static inline size_t shelf_slot_number(const Shelf *shelf, Value rank)
{
    if (shelf->ranks)
        return (setl_hash_word(rank) >> 32) * shelf->slot_count >> 32;
    return setl_is_small(rank) ? (size_t)(setl_small_value(rank) - shelf->least) : SIZE_MAX;
}

static inline ShelfSlot shelf_slot_at(const Shelf *shelf, size_t number)
{
    if (number >= shelf->slot_count)
        return (ShelfSlot){0};
    size_t start = shelf->starts[number], end = shelf->starts[number + 1];
    return (ShelfSlot){shelf->ids + start, shelf->ranks ? shelf->ranks + start : NULL,
                       start < end && shelf->ids[start] ? end - start : 0};
}

static inline ShelfSlot shelf_slot(const Shelf *shelf, Value rank)
{
    return shelf_slot_at(shelf, shelf_slot_number(shelf, rank));
}

#endif
