/* Tables: growing, shrinking, copying, and the choice between hashed and direct. */
#include "runtime/set/table.h"

#include "runtime/core/fault.h"
#include "runtime/core/memory.h"

enum {
    SMALLEST_SIZE = 4,
    SMALLEST_DIRECT_SIZE = 8,
    /* A table becomes direct at this many slots a key, and stays so up to twice as many. */
    DIRECT_SPREAD = 8,
    DIRECT_ALLOWANCE = 32,
    /* A table shrinks when it has this many times the slots that its keys need. */
    SHRINK_RATIO = 8,
    LEAP_FROM_SIZE = 128,
    LEAP = 16,
    /* From this size a table keeps its salt, so that a rebuild writes memory in order. */
    BEYOND_CACHE_SIZE = 1 << 15,
};

/* Neither sort of table holds more than 13/16 of this, so its keys are within the limit of a set,
 * and its order can count as many stale ones again. */
#define LARGEST_SIZE (UINT32_C(1) << 31)
#define LARGEST_SPAN ((uint64_t)LARGEST_SIZE / 8 * 3)

/* By width: the logarithm of the size that the last large table to die needed, or 0. */
static uint8_t last_size_log[MAP_WIDTH + 1];

static size_t capacity_of(size_t size)
{
    return size < GROUP_SLOTS ? size : size / 16 * 13;
}

static size_t tag_bytes(size_t size)
{
    return size < GROUP_SLOTS ? GROUP_SLOTS : size;
}

static size_t block_bytes(const Table *table)
{
    size_t words = table->size * sizeof(Value);
    return table->tags ? words * table->width + tag_bytes(table->size) : words;
}

/* Small tables of one size may share a salt: the worst order cannot cost them much. */
static uint64_t salt_for(size_t size)
{
    static uint64_t large_tables;
    return setl_hash_word(size < BEYOND_CACHE_SIZE ? size : size + ++large_tables);
}

static void init_hashed(Table *table, size_t size, unsigned width)
{
    if (size > LARGEST_SIZE)
        setl_fault("the set would be too large: a hash table has at most %zu members or keys",
                   capacity_of(LARGEST_SIZE));
    Value *slots = setl_block_new(size * width * sizeof(Value) + tag_bytes(size));
    *table = (Table){
        .slots = slots,
        .tags = memset(slots + size * width, SLOT_EMPTY, tag_bytes(size)),
        .salt = salt_for(size),
        .size = (uint32_t)size,
        .room = (uint32_t)capacity_of(size),
        /* Less than a group fills from its first slot, so as to stay within its size. */
        .shift = (uint8_t)(size < GROUP_SLOTS ? 63 : 64 - __builtin_ctzll(size)),
        .width = (uint8_t)width,
    };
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

static void init_direct(Table *table, int64_t first, size_t size)
{
    Value *slots = setl_block_new(size * sizeof(Value));
    *table = (Table){
        .slots = memset(slots, 0, size * sizeof(Value)),
        .first_key = setl_small(first),
        .size = (uint32_t)size,
        .width = MAP_WIDTH,
    };
}

void setl_table_init_direct(Table *table, Value key)
{
    init_direct(table, setl_small_value(key) & -SMALLEST_DIRECT_SIZE, SMALLEST_DIRECT_SIZE);
}

static bool may_hold_objects(const Table *table)
{
    return table->has_object_keys || table->width == MAP_WIDTH;
}

void setl_table_copy(Table *copy, const Table *table, unsigned width)
{
    Table fresh = *table;
    fresh.width = (uint8_t)width;
    fresh.slots = setl_block_new(block_bytes(&fresh));
    if (table->tags)
        fresh.tags =
            memcpy(fresh.slots + (size_t)fresh.size * width, table->tags, tag_bytes(table->size));
    if (width == table->width)
        memcpy(fresh.slots, table->slots, fresh.size * sizeof(Value) * (table->tags ? width : 1));
    else
        for (size_t i = 0; i < table->size; i++)
            fresh.slots[i] = table->slots[i * MAP_WIDTH];
    for (Cursor at = {0}; may_hold_objects(&fresh) && table_next(&fresh, &at);) {
        setl_retain(at.key);
        if (width == MAP_WIDTH)
            setl_retain(*at.place);
    }
    *copy = fresh;
}

void setl_table_clear(Table *table)
{
    const Table old = *table;
    if (old.tags && old.used >= LEAP_FROM_SIZE)
        last_size_log[old.width] = (uint8_t)__builtin_ctzll(size_for(old.used));
    for (Cursor at = {0}; may_hold_objects(&old) && table_next(&old, &at);) {
        setl_release(at.key);
        if (old.width == MAP_WIDTH)
            setl_release(*at.place);
    }
    setl_block_free(old.slots, block_bytes(&old));
}

bool setl_table_bounds(const Table *table, int64_t *low, int64_t *high)
{
    int64_t least = INT64_MAX, most = INT64_MIN;
    for (Cursor at = {0}; table_next(table, &at);) {
        if (!setl_is_small(at.key))
            return false;
        int64_t n = setl_small_value(at.key);
        least = n < least ? n : least;
        most = n > most ? n : most;
    }
    *low = least;
    *high = most;
    return table->used > 0;
}

void setl_table_keys(const Table *table, Value *keys)
{
    const Table from = *table;
    for (Cursor at = {0}; table_next(&from, &at);)
        *keys++ = setl_retain(at.key);
}

Value *setl_table_find_object(const Table *table, Value key, uint64_t digest)
{
    return table->tags ? table_search(table, key, digest, table->width, false) : NULL;
}

static ALWAYS_INLINE void rehash_words(Table *fresh, const Table *old, unsigned width)
{
    for (Cursor at = {0}; table_next(old, &at);)
        *table_claim(fresh, at.key, at.key, width) = *at.place;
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

/* Moves the entries of `table` into the empty `fresh`, which then replaces it. */
static void move_into(Table *table, Table fresh)
{
    const Table old = *table;
    fresh.has_object_keys = old.has_object_keys;
    if (old.has_object_keys && old.tags)
        rehash_objects(&fresh, &old);
    else if (!old.tags || !fresh.tags)
        for (Cursor at = {0}; table_next(&old, &at);)
            *table_enter(&fresh, at.key, at.key, old.width) = *at.place;
    else if (old.width == SET_WIDTH)
        rehash_words(&fresh, &old, SET_WIDTH);
    else
        rehash_words(&fresh, &old, MAP_WIDTH);
    if (fresh.size > old.size)
        setl_memory_outgrow(old.slots, block_bytes(&old));
    setl_block_free(old.slots, block_bytes(&old));
    *table = fresh;
}

/* Makes a map's table direct, with a slot for `key`, if the keys are dense enough. */
static bool rebuild_direct(Table *table, Value key)
{
    int64_t low, high, n = setl_small_value(key);
    if (table->width != MAP_WIDTH || !setl_is_small(key) || !setl_table_bounds(table, &low, &high))
        return false;
    uint64_t span = (uint64_t)((n > high ? n : high) - (n < low ? n : low)) + 1;
    uint64_t spread = table->tags ? DIRECT_SPREAD : 2 * DIRECT_SPREAD;
    if (span > spread * table->used + DIRECT_ALLOWANCE || span > LARGEST_SPAN)
        return false;
    /* Most of the slack goes where the keys are heading, and some on the other side. */
    uint64_t behind = span / 8, ahead = span - behind + 2;
    int64_t first = n < low ? n - (int64_t)ahead : low - (int64_t)behind;
    Table fresh;
    init_direct(&fresh, first, behind + span + ahead);
    move_into(table, fresh);
    return true;
}

/* A loop often builds much the same table each time round. So one table that grows takes over the
 * size of the last that died, and gets there in long leaps. */
static size_t grown_size(Table *table)
{
    size_t size = size_for((size_t)table->used + table->used / 2 + 1);
    if (size < LEAP_FROM_SIZE)
        return size;
    if (!table->expected_log) {
        table->expected_log = last_size_log[table->width];
        last_size_log[table->width] = 0;
    }
    size_t expected = (size_t)1 << table->expected_log;
    while (expected >= size * LEAP)
        expected /= LEAP;
    return expected < size ? size : expected;
}

static void rebuild_hashed(Table *table, size_t size)
{
    Table fresh;
    init_hashed(&fresh, size, table->width);
    fresh.expected_log = table->expected_log;
    if (table->tags && table->size >= BEYOND_CACHE_SIZE && fresh.size >= table->size)
        fresh.salt = table->salt;
    move_into(table, fresh);
}

Value *setl_table_add(Table *table, Value key, uint64_t digest)
{
    if (!table_has_room(table, key) && !rebuild_direct(table, key))
        rebuild_hashed(table, grown_size(table));
    table->has_object_keys |= setl_is_object(key);
    return table_enter(table, key, digest, table->width);
}

static void vacate(Table *table, size_t index)
{
    /* No search has ever passed a group that still has an empty slot. */
    bool passed = !group_match(table->tags + (index & -(size_t)GROUP_SLOTS), SLOT_EMPTY);
    table->tags[index] = passed ? SLOT_VACATED : SLOT_EMPTY;
    table->room += !passed;
}

void setl_table_remove(Table *table, Value *place)
{
    Value key = table_key_at(table, place);
    size_t needed = --table->used + (size_t)GROUP_SLOTS;
    if (table->tags) {
        vacate(table, (size_t)(place - table->slots) >> (table->width - 1));
    } else {
        *place = 0;
        needed *= DIRECT_SPREAD;
    }
    setl_release(key);
    if (UNLIKELY(table->size > needed * SHRINK_RATIO)) {
        table->expected_log = 0;
        rebuild_hashed(table, size_for(2 * (size_t)table->used));
    }
}
