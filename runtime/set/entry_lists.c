#include "runtime/set/entry_lists.h"

#include "runtime/arch/pair_loops.h"
#include "runtime/set/key_decoder.h"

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

/* A direct table has whole rows, so its first and last slots have the least and greatest leaves. */
bool setl_codes_are_packed(const Keyed *keyed)
{
    const KeyLayout *layout = keyed->layout;
    const Table *table = &keyed->table;
    size_t width = layout->shape.leaf_count;
    if (table->tags || !layout->signature || layout->region.leaves || width > 3 ||
        layout->shape.node_count != width + 1)
        return false;
    Value least[3], most[3];
    setl_code_leaves(layout, table->first_key, least);
    setl_code_leaves(layout, direct_key(table, table->size - 1), most);
    return setl_tuple_pack(least, width) && setl_tuple_pack(most, width);
}

void setl_decode_entries(const KeyLayout *layout, MapEntry *entries, size_t count)
{
    Decoder decoder = {layout, .codes_rise = true};
    for (MapEntry *entry = entries; entry < entries + count; entry++)
        entry->key = decode_next(&decoder, entry->key);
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
