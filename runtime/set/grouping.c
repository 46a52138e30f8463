/* The keys choose the table, which never grows. Then the values are sorted by key, by counting, and
 * each image is made at once from its run. Keys that come in order need no sorting. */
#include "runtime/set/grouping.h"

#include "runtime/builtins.h"
#include "runtime/set/adjacency.h"
#include "runtime/set/density.h"
#include "runtime/set/from_members.h"
#include "runtime/set/key_survey.h"
#include "runtime/set/keyed_algebra.h"
#include "runtime/set/map.h"
#include "runtime/set/packed_keys.h"
#include "runtime/set/small_maps.h"
#include "runtime/set/wide_layout.h"

/* Gives the offset of each pair's place in place of its key. Every place holds om. */
static void locate_directly(Table *table, KeyField keys, MapEntry *pairs, size_t count)
{
    setl_table_init_direct(table, keys);
    for (size_t i = 0; i < count; i++)
        pairs[i].key = (pairs[i].key - keys.low) >> keys.shift;
}

static void locate_by_hash(Table *table, MapEntry *pairs, size_t count)
{
    setl_table_init(table, count, MAP_WIDTH);
    for (size_t i = 0; i < count; i++) {
        Value key = pairs[i].key;
        uint64_t digest = key_digest(key);
        Value *place = table_find(table, key, digest, MAP_WIDTH);
        if (place) {
            setl_release(key);
        } else {
            table->has_object_keys |= setl_is_object(key);
            *(place = table_claim(table, key, digest, MAP_WIDTH)) = SETL_OM;
        }
        pairs[i].key = (Value)(place - table->slots);
    }
}

static KeyField field_of(const KeyLayout *layout, const MapEntry *pairs, size_t count)
{
    if (layout)
        return snug_codes(layout);
    WordSurvey survey = word_survey(pairs[0].key);
    WordSurvey other = survey; /* so that two chains of comparisons run side by side */
    for (size_t i = 0; i < count / 2 + count % 2; i++) {
        word_survey_add(&survey, pairs[i].key);
        word_survey_add(&other, pairs[count - 1 - i].key);
    }
    word_survey_add(&survey, other.least ^ member_bias(other.first));
    word_survey_add(&survey, other.most ^ member_bias(other.first));
    survey.differences |= other.differences;
    return setl_field_for(&survey);
}

/* Filling and scanning the slots of a very sparse table take longer than hashing its keys. That
 * matters only in a program that makes many, so the first are allowed them. */
static uint64_t sparse_slots_left = UINT64_C(1) << 20;

static uint64_t thrifty_limit(size_t count)
{
    enum { SPREAD = 24, ALLOWANCE = 128 };
    return SPREAD * count + ALLOWANCE;
}

static void locate_keys(Keyed *keyed, MapEntry *pairs, size_t count, size_t pair_count)
{
    uint64_t limit = setl_table_direct_limit(pair_count, false),
             thrifty = thrifty_limit(pair_count);
    limit = limit > thrifty && limit > sparse_slots_left ? thrifty : limit;
    *keyed = (Keyed){.layout = setl_code_packed_keys(&pairs->key, count, MAP_WIDTH, limit)};
    KeyField keys = field_of(keyed->layout, pairs, count);
    if (keys.span && keys.span <= limit)
        locate_directly(&keyed->table, keys, pairs, count);
    else
        locate_by_hash(&keyed->table, pairs, count);
    if (keys.span > thrifty && keys.span <= limit)
        sparse_slots_left -= keys.span;
}

/* False, with every place as it was, if a key has two values. Pairs that are repeated may be gone.
 */
static bool place_values(Value *slots, MapEntry *pairs, size_t *count)
{
    size_t placed = 0, end = *count;
    while (placed < end) {
        MapEntry pair = pairs[placed];
        if (LIKELY(slots[pair.key] == SETL_OM)) {
            slots[pair.key] = pair.value;
            placed++;
        } else if (setl_same(slots[pair.key], pair.value)) {
            setl_release(pair.value);
            pairs[placed] = pairs[--end];
        } else {
            break;
        }
    }
    *count = end;
    for (size_t i = 0; placed < end && i < placed; i++)
        slots[pairs[i].key] = SETL_OM;
    return placed == end;
}

/* Each of the groups has the offset of a place for its key, and for its value where its run of
 * `values` ends. */
static void place_images(Set *map, const MapEntry *groups, size_t count, Value *values,
                         unsigned uses)
{
    size_t total = 0;
    Value *slots = map->keyed.table.slots;
    uint64_t spread = words_spread(values, groups[count - 1].value, setl_small(0));
    bool are_integers = !(spread & 1);
    /* Wide masks gain only where all images can be such. */
    uses = (spread / 2 < WIDE_BITS ? uses & USED_AS_BITS : 0) | USED_IN_ORDER;
    for (size_t i = 0, start = 0; i < count; start = groups[i++].value) {
        size_t length = groups[i].value - start;
        Value image = are_integers ? setl_set_from_integers(values + start, length, uses)
                                   : setl_set_from_members(values + start, length, uses);
        total += count_of(slots[groups[i].key] = image);
    }
    map->head.object.flags = FORM_MULTIMAP;
    map->head.count = (uint32_t)total;
    map->keyed.table.used = (uint32_t)count;
}

/* Writes the values of located pairs in runs, and a group for each. Gives how many groups. No loop
 * stores to an address that an earlier count decides, since loads would then have to wait. */
static size_t group_by_counting(Value *slots, MapEntry *pairs, size_t count, MapEntry *groups,
                                Value *values)
{
    enum { RANK_SHIFT = 32 };
    size_t used = 0;
    for (size_t i = 0; i < count; i++)
        pairs[i].key |= (slots[pairs[i].key]++ - SETL_OM) << RANK_SHIFT;
    for (size_t i = 0; i < count; i++)
        used += !((groups[used].key = pairs[i].key) >> RANK_SHIFT);
    for (size_t i = 0, start = 0; i < used; start = groups[i++].value) {
        groups[i].value = start + slots[groups[i].key] - SETL_OM;
        slots[groups[i].key] = start;
    }
    for (size_t i = 0; i < count; i++)
        values[slots[(uint32_t)pairs[i].key] + (pairs[i].key >> RANK_SHIFT)] = pairs[i].value;
    return used;
}

/* Likewise for pairs whose keys are words that never fall, but each group has its key. Gives 0 for
 * any others. */
static size_t group_in_order(const MapEntry *pairs, size_t count, MapEntry *groups, Value *values)
{
    uint64_t bias = member_bias(pairs[0].key);
    Value last = pairs[0].key;
    size_t at = 0;
    for (size_t i = 0; i < count; i++) {
        Value key = pairs[i].key;
        if ((key ^ bias) < (last ^ bias) || setl_is_object(key))
            return 0;
        at += key != last;
        groups[at] = (MapEntry){last = key, i + 1};
        values[i] = pairs[i].value;
    }
    return at + 1;
}

/* Until its keys have been located, the map has no table. */
static void make_images(Set *map, MapEntry *pairs, size_t count, unsigned uses, bool is_located)
{
    size_t bytes = count * (sizeof(MapEntry) + sizeof(Value));
    MapEntry *groups = setl_block_new(bytes);
    Value *values = &groups[count].key;
    size_t used = is_located ? 0 : group_in_order(pairs, count, groups, values);
    if (!is_located)
        locate_keys(&map->keyed, used ? groups : pairs, used ? used : count, count);
    if (!used)
        used = group_by_counting(map->keyed.table.slots, pairs, count, groups, values);
    place_images(map, groups, used, values, uses);
    setl_block_free(groups, bytes);
}

static Value add_each(const MapEntry *pairs, size_t count, unsigned uses)
{
    Value map = SETL_EMPTY_SET;
    for (size_t i = 0; i < count; i++) {
        bool starts_plain = i == 0 && !(uses & USED_FOR_IMAGES);
        map = (starts_plain ? setl_map_set_value : setl_map_add)(map, pairs[i].key, pairs[i].value);
        setl_release(pairs[i].key);
    }
    return map;
}

/* Keys that are tuples in Objects find their layout only as a map grows. */
Value setl_relation_of(MapEntry *pairs, size_t count, unsigned uses)
{
    if (setl_is_object_of(pairs[0].key, KIND_TUPLE))
        return add_each(pairs, count, uses);
    bool may_be_plain = !(uses & USED_FOR_IMAGES);
    Value made = may_be_plain ? setl_small_map_of(pairs, count) : 0;
    if (made || (made = setl_adjacency_of(pairs, count, uses)))
        return made;
    Set *map = set_new(FORM_MAP);
    Table *table = &map->keyed.table;
    if (may_be_plain)
        locate_keys(&map->keyed, pairs, count, count);
    if (may_be_plain && place_values(table->slots, pairs, &count))
        map->head.count = table->used = (uint32_t)count;
    else
        make_images(map, pairs, count, uses, may_be_plain);
    setl_table_fit(table);
    return setl_from_object(map);
}

/* A large map is mostly waited for. So a key's slot is asked for ahead, and later what is in it. */
static ALWAYS_INLINE void fetch_ahead(const Set *map, const MapEntry *pairs, size_t left)
{
    enum { AHEAD = 8, LINE_BYTES = 64 };
    const Table *table = &map->keyed.table;
    if (left <= 2 * AHEAD || map->keyed.layout)
        return;
    Value later = pairs[2 * AHEAD].key;
    if (table->tags) {
        Probe probe = probe_start(table, key_digest(later));
        __builtin_prefetch(table->tags + probe.group);
        __builtin_prefetch(table->slots + (probe.group + probe.preferred) * MAP_WIDTH);
        return;
    }
    if (table_has_room(table, later))
        __builtin_prefetch(table->slots + table_direct_index(table, later));
    size_t sooner = table_direct_index(table, pairs[AHEAD].key);
    if (sooner < table->size && form_of(map) == FORM_MULTIMAP) {
        uintptr_t image =
            setl_is_object(table->slots[sooner]) ? table->slots[sooner] : (uintptr_t)map;
        __builtin_prefetch((const void *)image);
        __builtin_prefetch((const void *)(image + LINE_BYTES - 1));
    }
}

/* Gives a new key of a plain map its slot, if it has one and nothing else need be kept up. */
static ALWAYS_INLINE bool enter_directly(Set *map, MapEntry pair)
{
    Table *table = &map->keyed.table;
    if (form_of(map) != FORM_MAP || table->tags || map->keyed.layout || map->keyed.order ||
        map_has_pairs(map) || is_shared(setl_from_object(map)) ||
        !table_has_room(table, pair.key) || table_find_direct(table, pair.key))
        return false;
    *table_enter(table, pair.key, pair.key, MAP_WIDTH) = pair.value;
    map->head.count++;
    map->hash = 0;
    return true;
}

Value setl_relation_with(Value set, const MapEntry *pairs, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!setl_is_object(set) || !is_map(as_set(set))) {
            set = setl_set_with(set, setl_pair(pairs[i].key, pairs[i].value));
            continue;
        }
        fetch_ahead(as_set(set), pairs + i, count - i);
        if (!enter_directly(as_set(set), pairs[i]))
            set = setl_map_add(set, pairs[i].key, pairs[i].value);
        setl_release(pairs[i].key);
    }
    return set;
}

static Value of_lone_values(MapEntry *images, size_t count, unsigned uses)
{
    for (size_t i = 0; i < count; i++) {
        Value image = images[i].value;
        images[i].value = setl_retain(setl_set_member(image, 0));
        setl_release(image);
    }
    return setl_relation_of(images, count, uses);
}

static Value unite_each(const MapEntry *images, size_t count)
{
    Value map = SETL_EMPTY_SET;
    for (size_t i = 0; i < count; i++) {
        map = setl_set_with_image(map, images[i].key, images[i].value);
        setl_release(images[i].key);
    }
    return map;
}

/* If no key comes twice, the table is that of the plain map from each to its image. */
Value setl_relation_of_images(MapEntry *images, size_t count, unsigned uses)
{
    images[count - 1].value = setl_settle(images[count - 1].value);
    size_t total = count_of(images[0].value);
    bool keys_rise = setl_is_small(images[0].key);
    for (size_t i = 1; i < count; i++) {
        total += count_of(images[i].value);
        keys_rise &=
            setl_is_small(images[i].key) && (int64_t)images[i - 1].key < (int64_t)images[i].key;
    }
    if (total == count)
        return of_lone_values(images, count, uses);
    if (!keys_rise || total > SET_COUNT_MAX)
        return unite_each(images, count);
    Set *map = as_set(setl_relation_of(images, count, USED_FOR_VALUES));
    map->head.object.flags = FORM_MULTIMAP;
    map->head.count = (uint32_t)total;
    return setl_from_object(map);
}
