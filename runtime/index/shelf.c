#include "runtime/index/shelf.h"

#include "runtime/core/memory.h"
#include "runtime/index/buckets.h"

/* Ranks are dense if they span at most this many integers for each member. */
enum { DENSE_SPAN = 4 };

static void *cleared_bytes(size_t bytes)
{
    return memset(setl_bytes_new(bytes), 0, bytes);
}

void setl_shelf_open(Shelf *shelf, size_t capacity)
{
    *shelf = (Shelf){cleared_bytes(capacity * sizeof(Value)), .capacity = capacity};
}

/* Gives the number of members. */
static size_t choose_slots(Shelf *shelf)
{
    int64_t least = INT64_MAX, most = INT64_MIN;
    size_t count = 0;
    bool are_integers = true;
    for (size_t i = 0; i < shelf->capacity; i++) {
        Value rank = shelf->filed[i];
        if (!rank)
            continue;
        count++;
        are_integers &= setl_is_small(rank);
        least = setl_small_value(rank) < least ? setl_small_value(rank) : least;
        most = setl_small_value(rank) > most ? setl_small_value(rank) : most;
    }
    if (!count)
        return 0;
    bool is_dense = are_integers && (size_t)(most - least) < DENSE_SPAN * count;
    shelf->least = least;
    shelf->slot_count = is_dense ? (size_t)(most - least) + 1 : count / 2 + 1;
    shelf->ranks = is_dense ? NULL : setl_bytes_new(count * sizeof(Value));
    return count;
}

/* There are two more entries than slots. Each slot's start is put one late, where placing its
 * members turns it into the start of the next. */
static void count_slots(Shelf *shelf)
{
    uint32_t *starts = shelf->starts = cleared_bytes((shelf->slot_count + 2) * sizeof *starts);
    for (size_t i = 0; i < shelf->capacity; i++)
        if (shelf->filed[i])
            starts[shelf_slot_number(shelf, shelf->filed[i]) + 2]++;
    for (size_t i = 2; i < shelf->slot_count + 2; i++)
        starts[i] += starts[i - 1];
}

static void place_members(Shelf *shelf, size_t count, IdAt *id_at, void *context)
{
    size_t bytes = count * sizeof(Value);
    shelf->ids = shelf->has_objects ? setl_block_new(bytes) : setl_bytes_new(bytes);
    for (size_t i = 0; i < shelf->capacity; i++) {
        Value rank = shelf->filed[i];
        if (!rank)
            continue;
        size_t at = shelf->starts[shelf_slot_number(shelf, rank) + 1]++;
        shelf->ids[at] = setl_retain(id_at(context, i));
        if (shelf->ranks)
            shelf->ranks[at] = rank;
    }
}

void setl_shelf_settle(Shelf *shelf, IdAt *id_at, void *context)
{
    size_t count = choose_slots(shelf);
    if (count) {
        count_slots(shelf);
        place_members(shelf, count, id_at, context);
    }
    setl_bytes_free(shelf->filed, shelf->capacity * sizeof(Value));
    shelf->filed = NULL;
}

static Value rank_in(const Shelf *shelf, size_t number, ShelfSlot slot, size_t i)
{
    return slot.ranks ? slot.ranks[i] : setl_small(shelf->least + (int64_t)number);
}

void setl_shelf_each(const Shelf *shelf, ShelfVisit *visit, void *context)
{
    for (size_t number = 0; number < shelf->slot_count; number++) {
        ShelfSlot slot = shelf_slot_at(shelf, number);
        for (size_t i = 0; i < slot.count; i++)
            visit(context, rank_in(shelf, number, slot, i), slot.ids[i]);
    }
}

void setl_shelf_hand_over(Shelf *shelf, Value rank, Value *buckets)
{
    size_t number = shelf_slot_number(shelf, rank);
    ShelfSlot slot = shelf_slot_at(shelf, number);
    for (size_t i = 0; i < slot.count; i++) {
        setl_buckets_add(buckets, rank_in(shelf, number, slot, i), slot.ids[i]);
        setl_release(slot.ids[i]);
        slot.ids[i] = 0;
    }
}

void setl_shelf_clear(Shelf *shelf)
{
    if (shelf->ids) {
        size_t count = shelf->starts[shelf->slot_count];
        for (size_t i = 0; shelf->has_objects && i < count; i++)
            if (shelf->ids[i])
                setl_release(shelf->ids[i]);
        (shelf->has_objects ? setl_block_free : setl_bytes_free)(shelf->ids, count * sizeof(Value));
        if (shelf->ranks)
            setl_bytes_free(shelf->ranks, count * sizeof(Value));
        setl_bytes_free(shelf->starts, (shelf->slot_count + 2) * sizeof *shelf->starts);
    }
    *shelf = (Shelf){0};
}
