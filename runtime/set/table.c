/* Tables: growing, shrinking, copying, and the choice between hashed and direct. */
#include "runtime/set/table.h"

#include "runtime/core/fault.h"
#include "runtime/core/memory.h"
#include "runtime/set/density.h"
#include "runtime/set/key_survey.h"
#include "runtime/value/string.h"
#include "runtime/value/tuple_hash.h"
#include "runtime/value/widening.h"

enum {
    SMALLEST_SIZE = 4,
    SMALLEST_DIRECT_SIZE = 8,
    /* A direct table that has filled its first size grows by at least this, if the fund allows. */
    FIRST_LEAP = 48,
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
    if (size <= GROUP_SLOTS)
        return 0;
    return setl_hash_word(size < BEYOND_CACHE_SIZE ? size : size + ++large_tables) << 2 | 2;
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

static Table unfilled_direct(KeyField keys)
{
    return (Table){
        .slots = setl_block_new(keys.span * sizeof(Value)),
        .first_key = keys.low,
        .size = (uint32_t)keys.span,
        .shift = (uint8_t)keys.shift,
        .width = MAP_WIDTH,
    };
}

void setl_table_init_direct(Table *table, KeyField keys)
{
    *table = unfilled_direct(keys);
    setl_words_fill(table->slots, keys.span, SETL_OM);
}

void setl_table_init_for(Table *table, Value key)
{
    if (!setl_is_small(key) && key != setl_character((unsigned char)(key >> 56))) {
        init_hashed(table, SMALLEST_SIZE, MAP_WIDTH);
        return;
    }
    KeyField keys = {key, 1, setl_is_small(key) ? 1 : 56};
    /* Neighbours may come on either side, but small ranges mostly start at a round number. */
    uint64_t below = (key >> keys.shift) % SMALLEST_DIRECT_SIZE;
    setl_table_init_direct(table, setl_field_extend(keys, below, SMALLEST_DIRECT_SIZE - 1 - below));
}

static void free_slots(const Table *table)
{
    setl_repay_slots(table);
    setl_block_free(table->slots, block_bytes(table));
}

/* Calls `count` with every key and value that may be an Object. */
static ALWAYS_INLINE void count_entries(const Table *table, void (*count)(const Value *, size_t))
{
    if (!table->tags) {
        size_t skipped = setl_words_tagged(table->slots, table->size);
        if (table->size - skipped < CURSOR_SLOTS || table->used >= table->size - table->size / 16)
            count(table->slots + skipped, table->size - skipped);
        else /* which slots are empty is hard to predict */
            for (Cursor at = {.next = skipped}; table_next(table, &at);)
                count(at.place, 1);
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
    size_t bytes = block_bytes(table);
    Value *slots = memcpy(setl_block_new(bytes), table->slots, bytes);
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
    copy->slots = setl_block_new(block_bytes(copy));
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

void setl_table_clear(Table *table)
{
    count_entries(table, members_release);
    free_slots(table);
}

/* The slots of a direct table from its first key to its last, of which it has some. */
typedef struct {
    size_t first, last;
} SlotsInUse;

static SlotsInUse slots_in_use(const Table *table)
{
    SlotsInUse used = {0, table->size - 1};
    while (table->slots[used.first] == SETL_OM)
        used.first++;
    while (table->slots[used.last] == SETL_OM)
        used.last--;
    return used;
}

/* Adds the keys to the survey, but may stop once they span more than `limit`. */
static KeyField field_of_keys(const Table *table, WordSurvey survey, uint64_t limit)
{
    enum { FIRST_LOOK = 16 };
    if (!table->tags) {
        SlotsInUse used = slots_in_use(table);
        word_survey_add(&survey, table_key_at(table, table->slots + used.first));
        word_survey_add(&survey, table_key_at(table, table->slots + used.last));
        survey.differences |= UINT64_C(1) << table->shift;
        return setl_field_for(&survey);
    }
    size_t seen = 0;
    for (Cursor at = {0}; table_next(table, &at);) {
        word_survey_add(&survey, at.key);
        if (++seen == FIRST_LOOK && setl_field_for(&survey).span - 1 >= limit)
            break;
    }
    return setl_field_for(&survey);
}

bool setl_table_bounds(const Table *table, int64_t *low, int64_t *high)
{
    Cursor first = {0};
    if (!table_next(table, &first) || !setl_is_small(first.key))
        return false;
    KeyField keys = field_of_keys(table, word_survey(first.key), UINT64_MAX);
    *low = setl_small_value(keys.low);
    *high = (int64_t)((uint64_t)*low + keys.span - 1);
    return keys.span > 0;
}

void setl_table_keys(const Table *table, Value *keys)
{
    const Table from = *table;
    for (Cursor at = {0}; table_next(&from, &at);)
        *keys++ = setl_retain(at.key);
}

static ALWAYS_INLINE bool is_same_string(Value found, Value wanted)
{
    if (found == wanted)
        return true;
    const StringHead *a = (const StringHead *)setl_object(found),
                     *b = (const StringHead *)setl_object(wanted);
    return setl_is_object_of(found, KIND_STRING) && a->length == b->length &&
           same_text(a->bytes, b->bytes, b->length);
}

/* Keys that hash alike are mostly the same word for word. */
static ALWAYS_INLINE bool is_same_tuple(Value found, Value wanted)
{
    const Tuple *a = (const Tuple *)setl_object(found), *b = (const Tuple *)setl_object(wanted);
    if (!setl_is_object_of(found, KIND_TUPLE) || a->length != b->length)
        return member_same(found, wanted);
    if (setl_layout_of(a) != LAYOUT_WORDS || setl_layout_of(b) != LAYOUT_WORDS)
        return setl_same(found, wanted);
    Value differences = 0;
    for (size_t i = 0; i < a->length; i++)
        differences |= a->items[i] ^ b->items[i];
    return !differences || setl_same(found, wanted);
}

static ALWAYS_INLINE bool is_same_object(Value found, Value wanted)
{
    switch (setl_object(wanted)->kind) {
    case KIND_STRING:
        return is_same_string(found, wanted);
    case KIND_TUPLE:
        return is_same_tuple(found, wanted);
    default:
        return member_same(found, wanted);
    }
}

Value *setl_table_find_object(const Table *table, Value key, uint64_t digest)
{
    return table->tags ? table_search(table, key, digest, table->width, is_same_object) : NULL;
}

static OUT_OF_LINE Value *look_up_string(const Table *table, Value key)
{
    const StringHead *text = (const StringHead *)setl_object(key);
    return table_search(table, key, hash_bytes(text->bytes, text->length, text->length),
                        table->width, is_same_string);
}

/* Two names, or a name and a number, mostly take too many bits for a code. They have no other
 * spelling, and no other layout holds them. */
static ALWAYS_INLINE bool is_named_pair(const Tuple *pair)
{
    if (pair->object.kind != KIND_TUPLE || pair->length != 2 ||
        setl_layout_of(pair) != LAYOUT_WORDS)
        return false;
    Value first = pair->items[0], second = pair->items[1];
    return setl_is_short_string(first) ? setl_is_short_string(second) || setl_is_small(second)
                                       : setl_is_small(first) && setl_is_short_string(second);
}

static ALWAYS_INLINE bool is_same_named_pair(Value found, Value wanted)
{
    const Tuple *a = (const Tuple *)setl_object(found), *b = (const Tuple *)setl_object(wanted);
    return setl_is_object_of(found, KIND_TUPLE) && a->length == 2 &&
           setl_layout_of(a) == LAYOUT_WORDS && a->items[0] == b->items[0] &&
           a->items[1] == b->items[1];
}

static OUT_OF_LINE Value *look_up_named_pair(const Table *table, Value key)
{
    uint64_t digest = hash_items((const Tuple *)setl_object(key), 2, LAYOUT_WORDS, true);
    return table_search(table, key, digest, table->width, is_same_named_pair);
}

static OUT_OF_LINE Value *look_up_any(const Table *table, Value key)
{
    key = member_packed(key);
    if (!table->tags)
        return setl_is_object(key) ? NULL : table_find_direct(table, key);
    return table_find(table, key, key_digest(key), table->width);
}

Value *setl_table_look_up(const Table *table, Value key)
{
    if (!table->tags)
        return look_up_any(table, key);
    if (setl_object(key)->kind == KIND_STRING)
        return look_up_string(table, key);
    return is_named_pair((const Tuple *)setl_object(key)) ? look_up_named_pair(table, key)
                                                          : look_up_any(table, key);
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

static void replace(Table *table, Table fresh)
{
    if (block_bytes(&fresh) > block_bytes(table))
        setl_memory_outgrow(table->slots, block_bytes(table));
    free_slots(table);
    fresh.forecast = table->forecast;
    *table = fresh;
    if (!table->tags)
        setl_borrow_slots(table);
}

/* Moves the entries of `table` into the empty `fresh`, which then replaces it. */
static void move_into(Table *table, Table fresh)
{
    const Table old = *table;
    fresh.has_object_keys = old.has_object_keys && fresh.tags;
    if (fresh.has_object_keys && old.tags)
        rehash_objects(&fresh, &old);
    else if (!old.tags || !fresh.tags)
        for (Cursor at = {0}; table_next(&old, &at);)
            *table_enter(&fresh, at.key, at.key, old.width) = *at.place;
    else if (old.width == SET_WIDTH)
        rehash_words(&fresh, &old, SET_WIDTH);
    else
        rehash_words(&fresh, &old, MAP_WIDTH);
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
    replace(table, fresh);
}

/* For a direct table whose keys keep their spacing. */
static void shift_into(Table *table, KeyField keys)
{
    SlotsInUse used = slots_in_use(table);
    Table fresh = unfilled_direct(keys);
    size_t start = table_direct_index(&fresh, table_key_at(table, table->slots + used.first));
    size_t count = used.last - used.first + 1;
    setl_words_fill(fresh.slots, start, SETL_OM);
    memcpy(fresh.slots + start, table->slots + used.first, count * sizeof(Value));
    setl_words_fill(fresh.slots + start + count, fresh.size - start - count, SETL_OM);
    fresh.used = table->used;
    replace(table, fresh);
}

/* The rows that have any of these codes. Some of those may be no key's, but not all. */
static KeyField whole_rows(KeyField codes, const KeyDigit *first)
{
    int64_t row = (int64_t)first->weight, all = row * (int64_t)first->field.span;
    int64_t low = setl_small_value(codes.low), high = low + (int64_t)(codes.span - 1);
    low = low < 0 ? 0 : low - low % row;
    high = high < all ? high - high % row + row : all;
    return (KeyField){setl_small(low), (uint64_t)(high - low), 1};
}

/* Keys that begin with a mask tend to run through all the subsets of some members, and no further.
 * Gives how many of those lie beyond `keys`, or UINT64_MAX for other keys. */
static uint64_t subsets_beyond(KeyField keys, const KeyLayout *layout)
{
    KeyField first = layout ? layout->digits[0].field : keys;
    if (!setl_is_mask(first.low))
        return UINT64_MAX;
    uint64_t row = layout ? layout->digits[0].weight : 1;
    uint64_t last = (layout ? (uint64_t)setl_small_value(keys.low) : 0) + keys.span - 1;
    uint64_t bits = (first.low >> first.shift) + last / row, beyond;
    uint64_t all = UINT64_MAX >> __builtin_clzll(bits | 1);
    return __builtin_mul_overflow(all - bits, row, &beyond) ? UINT64_MAX : beyond;
}

/* A few names are hardly ever dense. */
static bool is_like_a_record(const Table *table, Value key)
{
    return table->tags && table->size < GROUP_SLOTS && setl_is_short_string(key) &&
           key != setl_character((unsigned char)(key >> 56));
}

/* Makes a map's table direct, with a slot for `key`, if the keys are dense enough. */
static bool rebuild_direct(Table *table, Value key, const KeyLayout *layout)
{
    WordSurvey survey = word_survey(key);
    if (table->width != MAP_WIDTH || is_like_a_record(table, key) || !table->used ||
        !setl_field_for(&survey).span)
        return false;
    uint64_t limit = setl_table_direct_limit(table->used, !table->tags);
    KeyField keys = field_of_keys(table, survey, limit);
    if (!keys.span || (layout ? whole_rows(keys, layout->digits) : keys).span > limit)
        return false;
    /* Most of the slack goes where the keys are heading, and some on the other side. */
    bool is_modest = table->tags || keys.span > BEYOND_CACHE_SIZE;
    uint64_t behind = keys.span / 8, ahead = keys.span / (is_modest ? 2 : 1) - behind + 2;
    if (table->used >= SMALLEST_DIRECT_SIZE - 1 && keys.span + FIRST_LEAP <= limit / 4 &&
        ahead < FIRST_LEAP)
        ahead = FIRST_LEAP;
    if (keys.span > HUGE_SPAN) {
        behind /= 4;
        ahead /= 2;
    }
    if (key != keys.low && subsets_beyond(keys, layout) <= keys.span)
        ahead = subsets_beyond(keys, layout);
    keys = key == keys.low ? setl_field_extend(keys, ahead, behind)
                           : setl_field_extend(keys, behind, ahead);
    if (layout)
        keys = whole_rows(keys, layout->digits);
    if (!table->tags && keys.shift == table->shift) {
        shift_into(table, keys);
    } else {
        Table fresh;
        setl_table_init_direct(&fresh, keys);
        move_into(table, fresh);
    }
    return true;
}

/* In one group a key may have any slot, and its tag does not depend on the size. */
static void widen_group(Table *table, Table fresh)
{
    memcpy(fresh.slots, table->slots, (size_t)table->size * table->width * sizeof(Value));
    memcpy(fresh.tags, table->tags, GROUP_SLOTS);
    fresh.used = table->used;
    fresh.room -= table->used;
    fresh.has_object_keys = table->has_object_keys;
    replace(table, fresh);
}

static void rebuild_hashed(Table *table, size_t size)
{
    Table fresh;
    init_hashed(&fresh, size, table->width);
    if (table->tags && table->size < size && size <= GROUP_SLOTS) {
        widen_group(table, fresh);
        return;
    }
    if (table->tags && table->size >= BEYOND_CACHE_SIZE && fresh.size >= table->size)
        fresh.salt = table->salt;
    move_into(table, fresh);
}

void setl_table_fit(Table *table)
{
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
        *place = SETL_OM;
        needed *= DIRECT_SPREAD;
    }
    setl_release(key);
    if (UNLIKELY(table->size > needed * SHRINK_RATIO))
        rebuild_hashed(table, size_for(2 * (size_t)table->used));
}
