/* The table under large sets and under maps: keys, each with one word of value if it is a map's.
 *
 * A hashed table is open addressing over groups of 16 slots. Each slot has a tag, one byte of its
 * key's hash, and one vector comparison finds the candidates in a group. A search ends at the first
 * group with an empty slot.
 * A map whose keys are dense in a field (key_layout.h) has a direct table instead: a plain array of
 * values, and after that a bit for each slot that has one. Generated code searches both sorts.
 *
 * A table owns its keys, and its user the values. A "place" is the last word of a slot. */
#ifndef SETL_SET_TABLE_H
#define SETL_SET_TABLE_H

#include "runtime/arch/byte_match.h"
#include "runtime/arch/word_loops.h"
#include "runtime/core/memory.h"
#include "runtime/set/key_layout.h"
#include "runtime/set/member.h"

enum { GROUP_SLOTS = MATCHED_BYTES, SLOT_EMPTY = 0, SLOT_VACATED = 1, SLOT_FIRST_TAG = 2 };
/* The slots of a map that share a cache line. */
enum { LINE_SLOTS = 4 };
/* Where a tag lies in a hash. */
enum { TAG_SHIFT = 24 };

enum { SET_WIDTH = 1, MAP_WIDTH = 2 };

/* The keys that a whole group has room for, and the slots of the least table. */
enum { GROUP_KEYS = 13, SMALLEST_SIZE = 4 };
/* With its one word of bits, a direct table of so many slots fits a cell. */
enum { CELL_SLOTS = FREE_LIST_MAX * GRANULE_BYTES / sizeof(Value) - 1 };

typedef struct {
    Value *slots;
    uint8_t *tags; /* NULL in a direct table, whose free slots hold om */
    union {
        /* So that one table's order is not the worst order for filling another. It is even, so no
         * integer has a direct slot in a hashed table, and is 0 just if there is one group. */
        uint64_t salt;
        Value first_key;
    };
    uint32_t size; /* slots; a table of one group may have fewer than GROUP_SLOTS */
    uint32_t used;
    union {
        uint32_t room; /* empty slots that may be filled before a rebuild */
        uint32_t loan; /* the slots of a direct table beyond what its keys had earned */
    };
    uint8_t shift;            /* from a hash, or a distance from the first key, to a slot */
    uint8_t walks;            /* since it last changed, or a map forgot its pairs */
    uint8_t forecast;         /* 0, or the number of the one that a map started by */
    uint8_t width : 2;        /* words in a hashed slot */
    bool has_object_keys : 1; /* or once had */
    bool lacks_bits : 1;      /* generated code keeps none up for codes, which are seldom walked */
    bool was_searched : 1;    /* a set's, by a loop that did not sort it */
    bool was_sprawling : 1;   /* a map's, when it was direct; it then borrows no slots again */
    bool was_surveyed : 1;    /* a map's, for a layout that would spare it sorting */
} Table;

/* A hashed table with room for `count` keys. */
void setl_table_init(Table *table, size_t count, unsigned width);

/* An empty one of the size that `old` would grow to. */
void setl_table_init_grown(Table *table, const Table *old);

/* An empty direct table with a slot for each word of the field, which is passed in registers. */
void setl_table_init_slots(Table *table, Value first_key, size_t size, unsigned shift);

static inline void setl_table_init_direct(Table *table, KeyField keys)
{
    setl_table_init_slots(table, keys.low, keys.span, (unsigned)keys.shift);
}

/* An empty table for a map that is about to be given this key. */
void setl_table_init_for(Table *table, Value key);

/* Moves a map's entries into the empty `fresh`, which has room for them and then replaces it. */
void setl_table_recode(Table *table, Table fresh, Recoder *recoder);

/* For one that was made at once and now has its entries, perhaps with far fewer keys than it had
 * room for. A direct one gets its bits here. */
void setl_table_fit(Table *table);

/* Retains the keys, and the values if they are copied too. A direct table stays MAP_WIDTH. */
void setl_table_copy(Table *copy, const Table *table, unsigned width);

/* Likewise for a map's table of one group, whose keys are words. A copy is made to be changed, so
 * it has room for another key if a group can have. */
void setl_table_copy_group(Table *copy, const Table *table);

/* Moves a direct table's slots, and leaves the old ones as they are to the collector. */
void setl_table_move_slots(Table *direct);

/* Releases the keys and the values. */
void setl_table_clear(Table *table);

/* Likewise, but leaves the slots to be freed. */
void setl_table_release(const Table *table);

/* Releases neither. */
void setl_table_free(const Table *table);

/* Consumes `key`, which must be absent. A map must then store a value in the place. If the keys are
 * codes, a direct table has whole rows of their layout: all the codes for some first digits. */
Value *setl_table_add(Table *table, Value key, uint64_t digest, const KeyLayout *layout);

/* Releases the key, but not the value. Other places may move. */
void setl_table_remove(Table *table, Value *place);

/* False unless there are keys and all are small integers. */
bool setl_table_bounds(const Table *table, int64_t *low, int64_t *high);

/* The last key in canonical order, owned, of a table that has some. */
Value setl_table_last(const Table *table);

/* Writes the keys, retained. */
void setl_table_keys(const Table *table, Value *keys);

Value *setl_table_find_object(const Table *table, Value key, uint64_t digest);

/* Likewise for any Object, which it packs or hashes itself. */
Value *setl_table_look_up(const Table *table, Value key);

/* What a table hashes in place of the key. Callers keep it between a search and an addition. */
static inline uint64_t key_digest(Value key)
{
    return setl_is_object(key) ? setl_digest(key) : key;
}

/* A bit for each slot of the group that has this tag. */
static inline unsigned group_match(const uint8_t *group, unsigned tag)
{
    return setl_match_bytes(group, tag);
}

static inline unsigned group_free(const uint8_t *group)
{
    return group_match(group, SLOT_EMPTY) | group_match(group, SLOT_VACATED);
}

/* The groups where a key may be, in turn. */
typedef struct {
    size_t group; /* its first slot */
    size_t stride;
    unsigned preferred; /* where in a group the key goes if it can */
    unsigned tag;
} Probe;

static inline Probe probe_start(const Table *table, uint64_t digest)
{
    uint64_t hash = setl_hash_word(digest + table->salt);
    unsigned tag = (uint8_t)(hash >> TAG_SHIFT);
    size_t slot = hash >> table->shift;
    return (Probe){.group = slot & -(size_t)GROUP_SLOTS,
                   .preferred = slot & (GROUP_SLOTS - LINE_SLOTS),
                   .tag = tag < SLOT_FIRST_TAG ? SLOT_FIRST_TAG : tag};
}

static inline void probe_next(const Table *table, Probe *probe)
{
    probe->stride += GROUP_SLOTS;
    probe->group = (probe->group + probe->stride) & (table->size - 1);
}

/* Whether a key in a table is the one that is wanted. */
typedef bool KeyTest(Value found, Value wanted);

static ALWAYS_INLINE bool is_same_word(Value found, Value wanted)
{
    return found == wanted;
}

static ALWAYS_INLINE Value *table_search(const Table *table, Value key, uint64_t digest,
                                         unsigned width, KeyTest *is_wanted)
{
    Probe probe = probe_start(table, digest);
    /* In a large table the tags and the slot both miss the cache: wait for the two at once. */
    __builtin_prefetch(table->slots + (probe.group + probe.preferred) * width);
    for (;; probe_next(table, &probe)) {
        const uint8_t *group = table->tags + probe.group;
        for (unsigned hits = group_match(group, probe.tag); hits; hits &= hits - 1) {
            Value *slot = table->slots + (probe.group + (unsigned)__builtin_ctz(hits)) * width;
            if (LIKELY(is_wanted(*slot, key)))
                return slot + width - 1;
        }
        if (LIKELY(group_match(group, SLOT_EMPTY)))
            return NULL;
    }
}

/* Gives a free slot its key, and leaves the room to the caller. */
static ALWAYS_INLINE Value *table_occupy(Table *table, Probe probe, unsigned within, Value key,
                                         unsigned width)
{
    Value *slot = table->slots + (probe.group + within) * width;
    table->used++;
    setl_put_matched_byte(table->tags + probe.group, within, probe.tag);
    *slot = key;
    return slot + width - 1;
}

/* Claims a slot of a hashed table that has room. A lone group is filled in turn, since a search for
 * a free slot would have each addition wait for the one before. */
static ALWAYS_INLINE Value *table_claim(Table *table, Value key, uint64_t digest, unsigned width)
{
    Probe probe = probe_start(table, digest);
    if (table->size <= GROUP_SLOTS && LIKELY(table->tags[table->used] == SLOT_EMPTY)) {
        table->room--;
        return table_occupy(table, (Probe){.tag = probe.tag}, table->used, key, width);
    }
    unsigned vacant;
    while (UNLIKELY(!(vacant = group_free(table->tags + probe.group))))
        probe_next(table, &probe);
    unsigned onward = vacant >> probe.preferred << probe.preferred;
    unsigned within = (unsigned)__builtin_ctz(onward ? onward : vacant);
    table->room -= table->tags[probe.group + within] == SLOT_EMPTY;
    return table_occupy(table, probe, within, key, width);
}

static inline uint64_t table_direct_index(const Table *table, Value key)
{
    return key_digit(key, table->first_key, table->shift);
}

static inline Value direct_key(const Table *table, size_t index)
{
    return table->first_key + ((uint64_t)index << table->shift);
}

static inline uint64_t *direct_bits(const Table *table)
{
    return table->slots + table->size;
}

static inline size_t direct_bit_words(size_t size)
{
    return (size + 63) / 64;
}

static inline size_t direct_bytes(size_t size)
{
    return (size + direct_bit_words(size)) * sizeof(Value);
}

static inline size_t tag_bytes(size_t size)
{
    return size < GROUP_SLOTS ? GROUP_SLOTS : size;
}

static inline size_t table_bytes(const Table *table)
{
    return table->tags ? table->size * sizeof(Value) * table->width + tag_bytes(table->size)
                       : direct_bytes(table->size);
}

/* Field by field, as is all that copies a table which was just made. A wider load would stall. */
static ALWAYS_INLINE void table_start(Table *table, Value *slots, size_t size, unsigned shift,
                                      unsigned width)
{
    table->slots = slots;
    table->size = (uint32_t)size;
    table->used = table->room = 0;
    table->shift = (uint8_t)shift;
    table->walks = table->forecast = 0;
    table->width = (uint8_t)width;
    table->has_object_keys = table->lacks_bits = table->was_searched = false;
    table->was_sprawling = table->was_surveyed = false;
}

/* As setl_table_init, for up to GROUP_KEYS. Less than a group fills from its first slot, so as to
 * stay within its size. */
static ALWAYS_INLINE void table_init_group(Table *table, size_t count, unsigned width)
{
    size_t size = SMALLEST_SIZE << ((count > SMALLEST_SIZE) + (count > 2 * SMALLEST_SIZE));
    Value *slots = setl_cell_new(setl_granules(size * width * sizeof(Value) + GROUP_SLOTS));
    table_start(table, slots, size, size < GROUP_SLOTS ? 63 : 64 - __builtin_ctz(GROUP_SLOTS),
                width);
    table->tags = memset(slots + size * width, SLOT_EMPTY, GROUP_SLOTS);
    table->salt = 0;
    table->room = size < GROUP_SLOTS ? (uint32_t)size : GROUP_KEYS;
}

/* As setl_table_init_direct, for up to CELL_SLOTS. */
static ALWAYS_INLINE void table_init_few_slots(Table *table, KeyField keys)
{
    Value *slots = setl_cell_new(setl_granules(direct_bytes(keys.span)));
    table_start(table, slots, keys.span, (unsigned)keys.shift, MAP_WIDTH);
    table->tags = NULL;
    table->first_key = keys.low;
    setl_words_fill(slots, keys.span, SETL_OM);
    slots[keys.span] = 0;
}

static inline bool table_has_room(const Table *table, Value key)
{
    return table->tags ? table->room > 0 : table_direct_index(table, key) < table->size;
}

/* As setl_table_add, where the table has room for the key. */
static ALWAYS_INLINE Value *table_enter(Table *table, Value key, uint64_t digest, unsigned width)
{
    if (table->tags)
        return table_claim(table, key, digest, width);
    size_t index = table_direct_index(table, key);
    table->used++;
    direct_bits(table)[index / 64] |= UINT64_C(1) << index % 64;
    return &table->slots[index];
}

/* Likewise for a word, in a map's table that is empty. */
static ALWAYS_INLINE Value *table_enter_first(Table *table, Value key)
{
    if (!table->tags)
        return table_enter(table, key, key, MAP_WIDTH);
    Probe probe = probe_start(table, key);
    table->room--;
    return table_occupy(table, probe, table->size > GROUP_SLOTS ? probe.preferred : 0, key,
                        MAP_WIDTH);
}

/* Gives `blank` the slots of a map's table, with none of its entries. */
static ALWAYS_INLINE void table_empty_into(Table *blank, const Table *table)
{
    size_t size = table->size;
    table_start(blank, table->slots, size, table->shift, MAP_WIDTH);
    blank->forecast = table->forecast;
    blank->tags = table->tags;
    blank->salt = table->salt;
    blank->room = table->tags ? table->room + table->used : table->loan;
    if (table->tags) {
        for (size_t group = 0; group < size; group += GROUP_SLOTS)
            memset(blank->tags + group, SLOT_EMPTY, GROUP_SLOTS);
        return;
    }
    for (size_t at = 0; at < direct_bit_words(size); at++)
        direct_bits(blank)[at] = 0;
    setl_words_fill(blank->slots, size, SETL_OM);
}

static ALWAYS_INLINE Value *table_find_direct(const Table *table, Value key)
{
    uint64_t index = table_direct_index(table, key);
    return index < table->size && table->slots[index] != SETL_OM ? &table->slots[index] : NULL;
}

/* The place of a key that is not an Object, or NULL. */
static ALWAYS_INLINE Value *table_find_word(const Table *table, Value key, unsigned width)
{
    return width == SET_WIDTH || table->tags ? table_search(table, key, key, width, is_same_word)
                                             : table_find_direct(table, key);
}

static ALWAYS_INLINE Value *table_find(const Table *table, Value key, uint64_t digest,
                                       unsigned width)
{
    return setl_is_object(key) ? setl_table_find_object(table, key, digest)
                               : table_find_word(table, key, width);
}

static inline Value table_key_at(const Table *table, const Value *place)
{
    return table->tags ? place[1 - table->width]
                       : direct_key(table, (size_t)(place - table->slots));
}

enum { CURSOR_SLOTS = 64 };

/* Visits a table's slots: `for (Cursor at = {0}; table_next(table, &at);)`. */
typedef struct {
    Value key;
    Value *place;
    size_t next;
    uint64_t waiting; /* a bit for each of the CURSOR_SLOTS slots before `next` */
} Cursor;

/* A bit for each of the CURSOR_SLOTS slots from `start`, a multiple of that, that has a key. */
static ALWAYS_INLINE uint64_t table_filled_slots(const Table *table, size_t start)
{
    if (!table->tags && !table->lacks_bits)
        return direct_bits(table)[start / CURSOR_SLOTS];
    size_t count = table->size - start < CURSOR_SLOTS ? table->size - start : CURSOR_SLOTS;
    if (!table->tags)
        return setl_words_other_than(table->slots + start, count, SETL_OM);
    uint64_t filled = 0;
    for (size_t i = 0; i < count; i += GROUP_SLOTS)
        filled |= (uint64_t)(uint16_t)~group_free(table->tags + start + i) << i;
    return filled;
}

/* Likewise from any slot of a direct table. */
static inline uint64_t direct_bits_from(const Table *table, size_t start)
{
    size_t skipped = start % CURSOR_SLOTS, next = start - skipped + CURSOR_SLOTS;
    __uint128_t later = next < table->size ? table_filled_slots(table, next) : 0;
    return (uint64_t)((later << CURSOR_SLOTS | table_filled_slots(table, start - skipped)) >>
                      skipped);
}

/* The first and the last slot in use, of a direct table that has keys. */
static inline size_t direct_first(const Table *table)
{
    uint64_t filled;
    size_t start = 0;
    while (!(filled = table_filled_slots(table, start)))
        start += CURSOR_SLOTS;
    return start + (unsigned)__builtin_ctzll(filled);
}

static inline size_t direct_last(const Table *table)
{
    uint64_t filled;
    size_t start = (table->size - 1) & -(size_t)CURSOR_SLOTS;
    while (!(filled = table_filled_slots(table, start)))
        start -= CURSOR_SLOTS;
    return start + CURSOR_SLOTS - 1 - (unsigned)__builtin_clzll(filled);
}

static ALWAYS_INLINE bool table_next(const Table *table, Cursor *at)
{
    for (; !at->waiting; at->next += CURSOR_SLOTS) {
        if (at->next >= table->size)
            return false;
        at->waiting = table_filled_slots(table, at->next);
    }
    size_t index = at->next - CURSOR_SLOTS + (unsigned)__builtin_ctzll(at->waiting);
    at->waiting &= at->waiting - 1;
    if (!table->tags) {
        at->key = direct_key(table, index);
        at->place = table->slots + index;
        return true;
    }
    at->key = table->slots[index * table->width];
    at->place = table->slots + (index + 1) * table->width - 1;
    return true;
}

#endif
