/* Tables: growing, shrinking, copying, and the choice between hashed and direct. */
#include "runtime/set/table.h"

#include "runtime/core/fault.h"
#include "runtime/core/memory.h"
#include "runtime/set/density.h"
#include "runtime/set/direct_keys.h"
#include "runtime/value/widening.h"

enum {
    /* With this many slots for each key, its bits lead to the values sooner than a scan. */
    SPARSE_RATIO = 12,
    /* A table shrinks when it has this many times the slots that its keys need. */
    SHRINK_RATIO = 8,
    /* From this size a table grows fourfold while it fits the cache: most of what a table that is
     * filled once costs is rebuilding. */
    LEAP_FROM_SIZE = 128,
};

/* Neither sort of table holds more than 13/16 of this, so its keys are within the limit of a set,
 * and its order can count as many stale ones again. */
#define LARGEST_SIZE (UINT32_C(1) << 31)

static size_t capacity_of(size_t size)
{
    return size < GROUP_SLOTS ? size : size / GROUP_SLOTS * GROUP_KEYS;
}

/* Small tables of one size may share a salt: the worst order cannot cost them much. */
static uint64_t salt_for(size_t size)
{
    static uint64_t large_tables;
    return setl_hash_word(size < BEYOND_CACHE_SIZE ? size : size + ++large_tables) << 2 | 2;
}

static ALWAYS_INLINE void init_hashed(Table *table, size_t size, unsigned width)
{
    if (size <= GROUP_SLOTS) {
        table_init_group(table, capacity_of(size), width);
        return;
    }
    if (size > LARGEST_SIZE)
        setl_fault("the set would be too large: a hash table has at most %zu members or keys",
                   capacity_of(LARGEST_SIZE));
    Value *slots = setl_block_new(size * width * sizeof(Value) + tag_bytes(size));
    table_start(table, slots, size, 64 - __builtin_ctzll(size), width);
    table->tags = memset(slots + size * width, SLOT_EMPTY, size);
    table->salt = salt_for(size);
    table->room = (uint32_t)capacity_of(size);
}

static size_t size_for(size_t count)
{
    size_t size = SMALLEST_SIZE;
    while (capacity_of(size) < count)
        size *= 2;
    return size;
}

void setl_table_init(Table *table, size_t count, unsigned width)
{
    init_hashed(table, size_for(count), width);
}

static size_t grown_size(const Table *table)
{
    size_t size = size_for((size_t)table->used + table->used / 2 + 1);
    bool leaps = size > table->size && size > LEAP_FROM_SIZE && size < BEYOND_CACHE_SIZE;
    return leaps ? 2 * size : size;
}

void setl_table_init_grown(Table *table, const Table *old)
{
    init_hashed(table, grown_size(old), old->width);
}

void setl_table_init_slots(Table *table, Value first_key, size_t size, unsigned shift)
{
    Value *slots = setl_block_new(direct_bytes(size));
    table_start(table, slots, size, shift, MAP_WIDTH);
    table->tags = NULL;
    table->first_key = first_key;
    setl_words_fill(slots, size, SETL_OM);
    slots[size] = 0;
    if (size > 64)
        memset(slots + size, 0, direct_bit_words(size) * sizeof(Value));
}

void setl_table_init_for(Table *table, Value key)
{
    KeyField keys = setl_direct_keys_around(key);
    if (keys.span)
        setl_table_init_direct(table, keys);
    else
        init_hashed(table, SMALLEST_SIZE, MAP_WIDTH);
}

void setl_table_free(const Table *table)
{
    if (!table->tags && table->loan)
        setl_repay_slots(table);
    setl_block_free(table->slots, table_bytes(table));
}

/* Calls `count` with every key and value that may be an Object. */
static ALWAYS_INLINE void count_entries(const Table *table, void (*count)(const Value *, size_t))
{
    if (!table->tags) {
        bool is_sparse = table->used < table->size / SPARSE_RATIO;
        if (is_sparse || setl_words_have_untagged(table->slots, table->size))
            for (Cursor at = {0}; table_next(table, &at);)
                count(at.place, 1);
    } else if (table->width == MAP_WIDTH && table->size <= GROUP_SLOTS && !table->has_object_keys) {
        const Value *values = table->slots + 1;
        for (unsigned filled = (uint16_t)~group_free(table->tags); filled; filled &= filled - 1)
            count(values + (size_t)__builtin_ctz(filled) * MAP_WIDTH, 1);
    } else if (table->width == MAP_WIDTH) {
        for (Cursor at = {0}; table_next(table, &at);)
            count(at.place - 1, MAP_WIDTH);
    } else if (table->has_object_keys) {
        for (Cursor at = {0}; table_next(table, &at);)
            count(at.place, SET_WIDTH);
    }
}

static void copy_whole(Table *copy, const Table *table)
{
    enum { LARGEST_BY_VECTORS = 1 << 10 };
    size_t bytes = table_bytes(table);
    Value *slots = setl_block_new(bytes);
    bool may_have_objects = true;
    if (table->tags || table->size > LARGEST_BY_VECTORS) {
        memcpy(slots, table->slots, bytes);
    } else {
        may_have_objects = setl_words_copy_noting_untagged(slots, table->slots, table->size);
        for (size_t i = table->size; i < bytes / sizeof *slots; i++)
            slots[i] = table->slots[i];
    }
    if (may_have_objects)
        count_entries(table, members_retain);
    *copy = *table;
    copy->slots = slots;
    if (table->tags)
        copy->tags = (uint8_t *)(slots + (size_t)table->size * table->width);
    else
        setl_borrow_slots(copy);
}

static void copy_as_hashed(Table *copy, const Table *direct)
{
    setl_table_init(copy, direct->used + 1, MAP_WIDTH);
    for (Cursor at = {0}; table_next(direct, &at);)
        *table_claim(copy, at.key, at.key, MAP_WIDTH) = setl_retain(*at.place);
}

static void copy_keys(Table *copy, const Table *table)
{
    *copy = *table;
    copy->width = SET_WIDTH;
    copy->slots = setl_block_new(table_bytes(copy));
    for (size_t i = 0; i < table->size; i++)
        copy->slots[i] = table->slots[i * MAP_WIDTH];
    copy->tags = memcpy(copy->slots + table->size, table->tags, tag_bytes(table->size));
    count_entries(copy, members_retain);
}

void setl_table_copy(Table *copy, const Table *table, unsigned width)
{
    if (setl_copy_would_overdraw(table))
        copy_as_hashed(copy, table);
    else if (width == table->width)
        copy_whole(copy, table);
    else
        copy_keys(copy, table);
}

void setl_table_copy_group(Table *copy, const Table *table)
{
    size_t size = table->room || table->size == GROUP_SLOTS ? table->size : 2 * table->size;
    init_hashed(copy, size, MAP_WIDTH);
    memcpy(copy->tags, table->tags, GROUP_SLOTS);
    copy->used = table->used;
    copy->room = size == table->size ? table->room : copy->room - table->used;
    Value *to = copy->slots;
    const Value *from = table->slots;
    for (unsigned filled = (uint16_t)~group_free(table->tags); filled; filled &= filled - 1) {
        size_t at = (size_t)__builtin_ctz(filled) * MAP_WIDTH;
        to[at] = from[at];
        to[at + 1] = setl_retain(from[at + 1]);
    }
}

void setl_table_move_slots(Table *direct)
{
    size_t bytes = table_bytes(direct);
    direct->slots = memcpy(setl_block_new(bytes), direct->slots, bytes);
}

void setl_table_release(const Table *table)
{
    count_entries(table, members_release);
}

void setl_table_clear(Table *table)
{
    count_entries(table, members_release);
    setl_table_free(table);
}

Value setl_table_last(const Table *table)
{
    Cursor at = {0};
    table_next(table, &at);
    Value last = at.key;
    while (table_next(table, &at))
        last = member_before(last, at.key) ? at.key : last;
    return setl_retain(last);
}

void setl_table_keys(const Table *table, Value *keys)
{
    const Table from = *table;
    for (Cursor at = {0}; table_next(&from, &at);)
        *keys++ = setl_retain(at.key);
}

static ALWAYS_INLINE void rehash_words(Table *fresh, const Table *old, unsigned width)
{
    Table filled = *fresh; /* which no store to a slot can change */
    for (Cursor at = {0}; table_next(old, &at);)
        *table_claim(&filled, at.key, at.key, width) = *at.place;
    fresh->used = filled.used;
    fresh->room = filled.room;
}

/* Objects lie scattered in memory, so a second cursor runs ahead and asks for them. */
static void rehash_objects(Table *fresh, const Table *old)
{
    enum { LOOK_AHEAD = 16 };
    Cursor ahead = {0};
    for (int i = 0; i < LOOK_AHEAD && table_next(old, &ahead); i++)
        member_prefetch(ahead.key);
    for (Cursor at = {0}; table_next(old, &at);) {
        if (table_next(old, &ahead))
            member_prefetch(ahead.key);
        *table_enter(fresh, at.key, key_digest(at.key), old->width) = *at.place;
    }
}

static void replace(Table *table, const Table *fresh)
{
    if (table_bytes(fresh) > table_bytes(table))
        setl_memory_outgrow(table->slots, table_bytes(table));
    setl_table_free(table);
    uint8_t forecast = table->forecast;
    bool was_sprawling = table->was_sprawling;
    table_start(table, fresh->slots, fresh->size, fresh->shift, fresh->width);
    table->forecast = forecast;
    table->was_sprawling = was_sprawling;
    table->has_object_keys = fresh->has_object_keys;
    table->tags = fresh->tags;
    table->salt = fresh->salt;
    table->used = fresh->used;
    table->room = fresh->room;
    if (!table->tags)
        setl_borrow_slots(table);
}

/* Moves the entries of `table` into the empty `fresh`, which then replaces it. */
static void move_into(Table *table, Table *fresh)
{
    const Table old = *table;
    fresh->has_object_keys = old.has_object_keys && fresh->tags;
    if (fresh->has_object_keys && old.tags)
        rehash_objects(fresh, &old);
    else if (!old.tags || !fresh->tags)
        for (Cursor at = {0}; table_next(&old, &at);)
            *table_enter(fresh, at.key, at.key, old.width) = *at.place;
    else if (old.width == SET_WIDTH)
        rehash_words(fresh, &old, SET_WIDTH);
    else
        rehash_words(fresh, &old, MAP_WIDTH);
    replace(table, fresh);
}

void setl_table_recode(Table *table, Table fresh, Recoder *recoder)
{
    const Table old = *table;
    for (Cursor at = {0}; table_next(&old, &at);) {
        Value key = key_recode(recoder, at.key);
        fresh.has_object_keys |= setl_is_object(key);
        *table_enter(&fresh, key, key_digest(key), MAP_WIDTH) = *at.place;
        setl_release(at.key);
    }
    replace(table, &fresh);
}

static void copy_bits(Table *fresh, size_t start, const Table *old, size_t first, size_t count)
{
    uint64_t *words = direct_bits(fresh) + start / 64;
    for (size_t done = 0, skipped = start % 64; done < count; done += 64 - skipped, skipped = 0)
        *words++ = direct_bits_from(old, first + done) << skipped;
}

/* For a direct table whose keys keep their spacing. */
static ALWAYS_INLINE void shift_into(Table *table, KeyField keys)
{
    size_t first = direct_first(table), count = direct_last(table) - first + 1;
    Table fresh;
    setl_table_init_direct(&fresh, keys);
    size_t start = table_direct_index(&fresh, direct_key(table, first));
    memcpy(fresh.slots + start, table->slots + first, count * sizeof(Value));
    copy_bits(&fresh, start, table, first, count);
    fresh.used = table->used;
    replace(table, &fresh);
}

/* Makes a map's table direct, with a slot for `key`, if the keys are dense enough. */
static bool rebuild_direct(Table *table, Value key, const KeyLayout *layout)
{
    KeyField keys = setl_direct_keys_with(table, key, layout);
    if (!keys.span)
        return false;
    if (!table->tags && keys.shift == table->shift) {
        shift_into(table, keys);
    } else {
        Table fresh;
        setl_table_init_direct(&fresh, keys);
        move_into(table, &fresh);
    }
    return true;
}

/* In one group a key may have any slot, and its tag does not depend on the size. */
static void widen_group(Table *table, Table *fresh)
{
    memcpy(fresh->slots, table->slots, (size_t)table->size * table->width * sizeof(Value));
    memcpy(fresh->tags, table->tags, GROUP_SLOTS);
    fresh->used = table->used;
    fresh->room -= table->used;
    fresh->has_object_keys = table->has_object_keys;
    replace(table, fresh);
}

static void rebuild_hashed(Table *table, size_t size)
{
    Table fresh;
    init_hashed(&fresh, size, table->width);
    if (table->tags && table->size < size && size <= GROUP_SLOTS) {
        widen_group(table, &fresh);
        return;
    }
    if (table->tags && table->size >= BEYOND_CACHE_SIZE && fresh.size >= table->size)
        fresh.salt = table->salt;
    move_into(table, &fresh);
}

void setl_table_fit(Table *table)
{
    if (!table->tags) {
        table->lacks_bits = true;
        for (size_t start = 0; start < table->size; start += CURSOR_SLOTS)
            direct_bits(table)[start / CURSOR_SLOTS] = table_filled_slots(table, start);
        table->lacks_bits = false;
    }
    if (table->tags ? table->size > 2 * size_for(table->used)
                    : table->size > setl_table_direct_limit(table->used, true))
        rebuild_hashed(table, size_for(table->used));
    else if (!table->tags)
        setl_borrow_slots(table);
}

Value *setl_table_add(Table *table, Value key, uint64_t digest, const KeyLayout *layout)
{
    if (!table_has_room(table, key) && !rebuild_direct(table, key, layout)) {
        if (!table->tags && table->used >= GROUP_SLOTS)
            setl_note_widening("direct map to hashed map");
        rebuild_hashed(table, grown_size(table));
    }
    table->has_object_keys |= setl_is_object(key);
    return table_enter(table, key, digest, table->width);
}

static void vacate(Table *table, size_t index)
{
    /* No search has ever passed a group that still has an empty slot. */
    uint8_t *group = table->tags + (index & -(size_t)GROUP_SLOTS);
    bool passed = !group_match(group, SLOT_EMPTY);
    setl_put_matched_byte(group, index % GROUP_SLOTS, passed ? SLOT_VACATED : SLOT_EMPTY);
    table->room += !passed;
}

void setl_table_remove(Table *table, Value *place)
{
    Value key = table_key_at(table, place);
    size_t needed = --table->used + (size_t)GROUP_SLOTS;
    size_t offset = (size_t)(place - table->slots);
    if (table->tags) {
        vacate(table, offset >> (table->width - 1));
    } else {
        *place = SETL_OM;
        direct_bits(table)[offset / 64] &= ~(UINT64_C(1) << offset % 64);
        needed *= DIRECT_SPREAD;
    }
    setl_release(key);
    if (UNLIKELY(table->size > needed * SHRINK_RATIO))
        rebuild_hashed(table, size_for(2 * (size_t)table->used));
}
