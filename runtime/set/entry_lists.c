#include "runtime/set/entry_lists.h"

#include "runtime/arch/pair_loops.h"

static void copy_hashed_entries(const Table *table, Cursor *at, Value *entries, size_t count)
{
    const Value *slots = table->slots;
    uint64_t waiting = at->waiting;
    size_t next = at->next;
    for (Value *end = entries + 2 * count; entries < end; waiting &= waiting - 1, entries += 2) {
        for (; !waiting; next += CURSOR_SLOTS)
            waiting = table_filled_slots(table, next);
        size_t index = next - CURSOR_SLOTS + (unsigned)__builtin_ctzll(waiting);
        memcpy(entries, slots + index * MAP_WIDTH, sizeof(MapEntry));
    }
    at->waiting = waiting;
    at->next = next;
}

/* A stretch of slots at a time, with the least work for each. */
static void copy_direct_entries(const Table *table, Cursor *at, Value *entries, size_t count)
{
    unsigned shift = table->shift;
    for (Value *end = entries + 2 * count; entries < end;) {
        for (; !at->waiting; at->next += CURSOR_SLOTS)
            at->waiting = table_filled_slots(table, at->next);
        size_t start = at->next - CURSOR_SLOTS;
        const Value *slots = table->slots + start, first = table->first_key + (start << shift);
        uint64_t waiting = at->waiting;
        for (; waiting && entries < end; waiting &= waiting - 1, entries += 2) {
            size_t index = (unsigned)__builtin_ctzll(waiting);
            entries[0] = first + (index << shift);
            entries[1] = slots[index];
        }
        at->waiting = waiting;
    }
}

void setl_copy_entries(const Table *table, Cursor *at, Value *entries, size_t count)
{
    (table->tags ? copy_hashed_entries : copy_direct_entries)(table, at, entries, count);
}

static void sort_by_insertion(MapEntry *sorted, const MapEntry *entries, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        size_t at = i;
        for (; at && member_before(entries[i].key, sorted[at - 1].key); at--)
            sorted[at] = sorted[at - 1];
        sorted[at] = entries[i];
    }
}

/* Counting the keys before each mispredicts no branch, as a sort would. */
void setl_copy_entries_in_order(const Table *table, MapEntry *sorted)
{
    MapEntry entries[FEW_ENTRIES];
    int64_t keys[FEW_ENTRIES + RANK_STEP];
    uint64_t ranks[FEW_ENTRIES + RANK_STEP];
    size_t count = 0;
    unsigned lanes = 0, common_lane = ~0U;
    for (Cursor at = {0}; table_next(table, &at); count++) {
        entries[count] = (MapEntry){at.key, *at.place};
        keys[count] = (int64_t)(at.key ^ member_bias(~at.key));
        lanes |= member_lane(at.key);
        common_lane &= member_lane(at.key);
    }
    if (lanes != common_lane || lanes == LANE_NONE) {
        sort_by_insertion(sorted, entries, count);
        return;
    }
    setl_words_rank(keys, count, ranks);
    for (size_t i = 0; i < count; i++) {
        sorted[ranks[i]].key = entries[i].key;
        sorted[ranks[i]].value = entries[i].value;
    }
}

/* A direct table has whole rows, so its first and last slots have the least and greatest leaves. */
bool setl_codes_are_packed(const Keyed *keyed)
{
    const KeyLayout *layout = keyed->layout;
    const Table *table = &keyed->table;
    size_t width = layout->shape.leaf_count;
    if (table->tags || !layout->signature || layout->shape.is_of_sets || layout->region.leaves ||
        width > 3 || layout->shape.node_count != width + 1)
        return false;
    Value least[3], most[3];
    setl_code_leaves(layout, table->first_key, least);
    setl_code_leaves(layout, direct_key(table, table->size - 1), most);
    return setl_tuple_pack(least, width) && setl_tuple_pack(most, width);
}

/* The digits of a slot's number are how far its key's items are from the first slot's. Rounding the
 * reciprocal down and the number up gives the exact quotient, since both have at most 32 bits. */
static ALWAYS_INLINE void decode_packed(const Keyed *keyed, MapEntry *entries, size_t count,
                                        size_t width)
{
    const KeyDigit *digits = keyed->layout->digits;
    unsigned bits = width == 2 ? PAIR_ITEM_BITS : TRIPLE_ITEM_BITS;
    Value first_code = keyed->table.first_key, first = setl_key_decode(keyed->layout, first_code);
    for (MapEntry *entry = entries; entry < entries + count; entry++) {
        uint64_t rest = (entry->key - first_code) / 2, distance = 0;
#pragma GCC unroll 2
        for (size_t i = 0; i + 1 < width; i++) {
            uint64_t digit = (uint64_t)((__uint128_t)(rest + 1) * digits[i].reciprocal >> 64);
            rest -= digit * digits[i].weight;
            distance = (distance + digit) << bits;
        }
        entry->key = first + ((distance + rest) << (64 - width * bits));
    }
}

void setl_decode_entries(const Keyed *keyed, MapEntry *entries, size_t count)
{
    if (keyed->layout->shape.leaf_count == 2)
        decode_packed(keyed, entries, count, 2);
    else
        decode_packed(keyed, entries, count, 3);
}

size_t setl_copy_images(const Table *images, Cursor *cursor, MapEntry *entries, size_t room)
{
    const Table table = *images;
    size_t filled = 0;
    Cursor at = *cursor;
    for (Cursor next = at; table_next(&table, &next); at = next) {
        Value image = *next.place;
        if (setl_is_mask(image) && filled + mask_count(image) <= room) {
            for (uint64_t bits = mask_bits(image); bits; bits &= bits - 1)
                entries[filled++] = (MapEntry){next.key, mask_member(image, bits)};
            continue;
        }
        if (!setl_is_object_of(image, KIND_SET) || filled + count_of(image) > room)
            break;
        const SetHead *head = &as_set(image)->head;
        if (UNLIKELY(head->ordered < head->count))
            setl_set_member(image, head->count - 1);
        if (UNLIKELY(head->ordered < head->count))
            break;
        setl_pairs_write(&entries[filled].key, next.key, head->members, head->count);
        filled += head->count;
    }
    *cursor = at;
    return filled;
}
