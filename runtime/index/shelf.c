#include "runtime/index/shelf.h"

#include "runtime/core/memory.h"
#include "runtime/index/buckets.h"
#include "runtime/index/index.h"

/* Ranks are dense if they span at most this many integers for each member. */
enum { DENSE_SPAN = 4 };

static void *cleared_bytes(size_t bytes)
{
    return memset(setl_bytes_new(bytes), 0, bytes);
}

static void free_filed(Shelf *shelf)
{
    if (shelf->filed)
        setl_bytes_free(shelf->filed, shelf->capacity * sizeof(Filed));
    shelf->filed = NULL;
}

void setl_shelf_grow(Shelf *shelf, size_t expected)
{
    size_t capacity = shelf->count + (expected > shelf->count ? expected : shelf->count);
    if (capacity > UINT32_MAX || !setl_memory_can_spare(capacity * sizeof(Filed)))
        setl_index_give_up();
    Filed *filed = setl_bytes_new(capacity * sizeof *filed);
    if (shelf->count)
        memcpy(filed, shelf->filed, shelf->count * sizeof *filed);
    free_filed(shelf);
    shelf->filed = filed;
    shelf->capacity = capacity;
}

static void choose_slots(Shelf *shelf)
{
    int64_t least = INT64_MAX, most = INT64_MIN;
    size_t count = shelf->count;
    bool are_integers = true;
    for (size_t i = 0; i < count; i++) {
        Value rank = shelf->filed[i].rank;
        are_integers &= setl_is_small(rank);
        least = setl_small_value(rank) < least ? setl_small_value(rank) : least;
        most = setl_small_value(rank) > most ? setl_small_value(rank) : most;
    }
    bool is_dense = are_integers && (size_t)(most - least) < DENSE_SPAN * count;
    shelf->least = least;
    shelf->slot_count = is_dense ? (size_t)(most - least) + 1 : count / 2 + 1;
    shelf->ranks = is_dense ? NULL : setl_bytes_new(count * sizeof(Value));
}

/* There are two more entries than slots. Each slot's start is put one late, where placing its
 * members turns it into the start of the next. */
static void count_slots(Shelf *shelf)
{
    uint32_t *starts = shelf->starts = cleared_bytes((shelf->slot_count + 2) * sizeof *starts);
    for (size_t i = 0; i < shelf->count; i++)
        starts[shelf_slot_number(shelf, shelf->filed[i].rank) + 2]++;
    for (size_t i = 2; i < shelf->slot_count + 2; i++)
        starts[i] += starts[i - 1];
}

static void place_members(Shelf *shelf, IdAt *id_at, void *context)
{
    size_t bytes = shelf->count * sizeof(Value);
    shelf->ids = shelf->has_objects ? setl_block_new(bytes) : setl_bytes_new(bytes);
    for (size_t i = 0; i < shelf->count; i++) {
        Value rank = shelf->filed[i].rank;
        size_t at = shelf->starts[shelf_slot_number(shelf, rank) + 1]++;
        shelf->ids[at] = setl_retain(id_at(context, shelf->filed[i].ordinal));
        if (shelf->ranks)
            shelf->ranks[at] = rank;
    }
}

void setl_shelf_settle(Shelf *shelf, IdAt *id_at, void *context)
{
    choose_slots(shelf);
    count_slots(shelf);
    place_members(shelf, id_at, context);
    free_filed(shelf);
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
        size_t count = shelf->count;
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
