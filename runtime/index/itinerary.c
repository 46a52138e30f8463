#include "runtime/index/itinerary.h"

#include "runtime/core/memory.h"
#include "runtime/set/member.h"
#include "runtime/set/sort.h"
#include "runtime/value/tuple.h"

enum {
    MEMBERS_A_RISE = 256, /* listing so many costs about what the misses of one answer do */
    BATCH = 16,           /* keys */
    MOST_FETCHED = 16,    /* members of one slot */
    MOST_SKIPPED = 3,     /* keys in a row that are not asked for */
};

void setl_itinerary_clear(Itinerary *itinerary)
{
    if (itinerary->ranks)
        setl_bytes_free(itinerary->ranks, itinerary->capacity * sizeof(Value));
    *itinerary = (Itinerary){.is_abandoned = true};
}

/* Counts the ranks, and writes them unless `ranks` is NULL. Some may come twice. */
static size_t list_ranks(const Shelf *shelf, Value *ranks)
{
    size_t count = 0;
    Value previous = 0, before = 0;
    for (const Value *rank = shelf->ranks; rank < shelf->ranks + shelf->count; rank++) {
        if (ranks)
            ranks[count] = *rank;
        count += *rank != previous && *rank != before;
        before = *rank == previous ? before : previous;
        previous = *rank;
    }
    return count;
}

/* At the memory limit an allocation may drop the index, so there must be room to spare. */
static void draw_up(Itinerary *itinerary, const Shelf *shelf, Value from)
{
    size_t listed = list_ranks(shelf, NULL), count = 0, next = 0;
    if (!setl_memory_can_spare(2 * listed * sizeof(Value))) {
        setl_itinerary_clear(itinerary);
        return;
    }
    Value *ranks = setl_bytes_new((listed + 1) * sizeof *ranks);
    list_ranks(shelf, ranks);
    setl_members_sort(ranks, listed);
    for (size_t i = 0; i < listed; i++) {
        if (!count || ranks[i] != ranks[count - 1])
            ranks[count++] = ranks[i];
        next = ranks[i] == from ? count : next;
    }
    *itinerary = (Itinerary){ranks, count, listed + 1, next, .fetched = next};
}

/* Gives the number of the ids. */
static size_t gather_ids(const Shelf *shelf, const Value *ranks, size_t count, Value *ids)
{
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(&shelf->starts[shelf_slot_number(shelf, ranks[i])]);
    for (size_t i = 0; i < count; i++) {
        size_t start = shelf->starts[shelf_slot_number(shelf, ranks[i])];
        __builtin_prefetch(&shelf->ids[start]);
        __builtin_prefetch(&shelf->ranks[start]);
    }
    size_t gathered = 0;
    for (size_t i = 0; i < count; i++) {
        ShelfSlot slot = shelf_slot(shelf, ranks[i]);
        for (size_t at = 0; slot.ranks && at < slot.count && at < MOST_FETCHED; at++) {
            ids[gathered] = slot.ids[at];
            gathered += slot.ranks[at] == ranks[i];
        }
    }
    return gathered;
}

static void fetch(const Shelf *shelf, const Value *ranks, size_t count, Value tuple, int64_t origin)
{
    Value ids[BATCH * MOST_FETCHED];
    size_t gathered = gather_ids(shelf, ranks, count, ids);
    const Tuple *source = tuple ? (const Tuple *)setl_object(tuple) : NULL;
    Layout layout = source ? setl_layout_of(source) : LAYOUT_WORDS;
    for (size_t i = 0; source && i < gathered; i++) {
        ids[i] = (Value)(setl_small_value(ids[i]) - origin - 1);
        __builtin_prefetch((const char *)source->items + ids[i] * setl_layout_bytes(layout));
    }
    for (size_t i = 0; layout == LAYOUT_WORDS && i < gathered; i++)
        member_prefetch(source ? source->items[ids[i]] : ids[i]);
    __asm__ volatile(""); /* or gcc drops the call, as having no effect */
}

static bool move_past(Itinerary *itinerary, Value rank)
{
    if (itinerary->next == itinerary->count)
        itinerary->next = itinerary->fetched = 0;
    for (int skipped = 0; skipped <= MOST_SKIPPED && itinerary->next < itinerary->count; skipped++)
        if (itinerary->ranks[itinerary->next++] == rank)
            return true;
    return false;
}

void setl_itinerary_visit(Itinerary *itinerary, const Shelf *shelf, Value rank, Value tuple,
                          int64_t origin)
{
    if (rank == itinerary->latest)
        return;
    if (!itinerary->ranks) {
        bool rises = itinerary->latest && setl_order(itinerary->latest, rank) < 0;
        itinerary->rises = rises ? itinerary->rises + 1 : 0;
        if (itinerary->rises * MEMBERS_A_RISE > shelf->count)
            draw_up(itinerary, shelf, rank);
    } else if (!move_past(itinerary, rank)) {
        setl_itinerary_clear(itinerary);
    } else if (itinerary->next >= itinerary->fetched) {
        size_t left = itinerary->count - itinerary->next, count = left < BATCH ? left : BATCH;
        fetch(shelf, itinerary->ranks + itinerary->next, count, tuple, origin);
        itinerary->fetched = itinerary->next + count;
    }
    itinerary->latest = rank;
}
