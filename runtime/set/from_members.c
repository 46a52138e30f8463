#include "runtime/set/from_members.h"

#include "runtime/arch/bit_loops.h"
#include "runtime/arch/run_loops.h"
#include "runtime/arch/sort_loops.h"
#include "runtime/set/families.h"
#include "runtime/set/fitted.h"
#include "runtime/set/grids.h"
#include "runtime/set/packed_keys.h"
#include "runtime/set/set_keys.h"
#include "runtime/set/sort.h"
#include "runtime/set/wide.h"

/* A table is made again if fewer than one of its members in so many is distinct. */
enum { REPEATS_MAX = 4 };

/* Up to so many words are sorted sooner than hashed, if they will be searched and if not. */
enum { SORTED_FOR_SEARCH = 32, SORTED_FOR_ANY_USE = 512 };

enum { SORTED_IN_REGISTERS = 4 };

/* Fewer tuples do not repay a layout. */
enum { FLAT_MIN = 160 };

static Value add_each(const Value *members, size_t count)
{
    Value set = SETL_EMPTY_SET;
    for (size_t i = 0; i < count; i++)
        set = setl_set_with(set, members[i]);
    return set;
}

/* Arrays and tables */

/* For sorted members. Gives how many are left. */
static size_t drop_repeats(Value *members, size_t count, bool are_words)
{
    size_t distinct = 1;
    Value last = members[0];
    for (size_t i = 1; i < count; i++) {
        Value member = members[distinct] = members[i];
        if (!are_words && member_same(member, last)) {
            setl_release(member);
            continue;
        }
        distinct += member != last;
        last = member;
    }
    return distinct;
}

/* For members that rise. */
static Value array_as_given(const Value *members, size_t count, bool are_words)
{
    Set *array = setl_array_new(count);
    memcpy(array->head.members, members, count * sizeof *members);
    return are_words ? setl_array_finish_words(array, count) : setl_array_finish(array, count);
}

static Value array_of(Value *members, size_t count, bool are_words)
{
    setl_members_sort(members, count);
    return array_as_given(members, drop_repeats(members, count, are_words), are_words);
}

/* Moves the distinct members to the front. */
static void enter_distinct(Table *table, Value *members, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        Value member = members[i];
        uint64_t digest = key_digest(member);
        if (table_find(table, member, digest, SET_WIDTH)) {
            setl_release(member);
            continue;
        }
        members[table->used] = member;
        table->has_object_keys |= setl_is_object(member);
        table_claim(table, member, digest, SET_WIDTH);
    }
}

static Value table_of(Value *members, size_t count, unsigned uses)
{
    Table table;
    setl_table_init(&table, count, SET_WIDTH);
    enter_distinct(&table, members, count);
    size_t distinct = table.used;
    if (distinct * REPEATS_MAX < count || distinct <= FITTED_MAX) {
        members_retain(members, distinct);
        setl_table_clear(&table);
        return setl_set_from_members(members, distinct, uses);
    }
    Set *set = set_new(FORM_HASHED);
    set->keyed = (Keyed){.table = table};
    set->head.count = (uint32_t)distinct;
    return setl_from_object(set);
}

static ALWAYS_INLINE bool always_rises(const Value *members, size_t count, bool are_words)
{
    uint64_t bias = member_bias(members[0]);
    for (size_t i = 1; i < count; i++)
        if (are_words ? (members[i - 1] ^ bias) >= (members[i] ^ bias)
                      : !member_before(members[i - 1], members[i]))
            return false;
    return true;
}

/* The words of a few formers, each of which came in order; or 0 if they are not so. */
static Value array_of_runs(Value *members, size_t count)
{
    enum { RUNS_MAX = 4 };
    size_t ends[RUNS_MAX], runs = 0;
    uint64_t bias = member_bias(members[0]);
    for (size_t i = 1; i < count; i++) {
        if (LIKELY((members[i - 1] ^ bias) < (members[i] ^ bias)))
            continue;
        ends[runs++] = i;
        if (runs == RUNS_MAX)
            return 0;
    }
    ends[runs++] = count;
    Set *array = setl_array_new(count);
    Value *merged = array->head.members;
    size_t distinct = ends[0];
    for (size_t i = 1; i < runs; i++) {
        if (i > 1)
            memcpy(members, merged, distinct * sizeof *members);
        WordRun next = {members + ends[i - 1], ends[i] - ends[i - 1]};
        distinct = setl_runs_unite((WordRun){members, distinct}, next, bias, merged);
    }
    if (runs == 1)
        memcpy(merged, members, count * sizeof *members);
    return setl_array_finish_words(array, distinct);
}

static ALWAYS_INLINE void exchange(uint64_t *words, size_t low, size_t high)
{
    uint64_t a = words[low], b = words[high];
    words[low] = a < b ? a : b;
    words[high] = a < b ? b : a;
}

/* Up to four words are sorted in registers, some of them twice over. So no branch depends on the
 * words, or on how many there are. */
static ALWAYS_INLINE size_t sort_distinct(const Value *members, size_t count, Value *out)
{
    uint64_t bias = member_bias(members[0]), sorted[SORTED_IN_REGISTERS];
    if (count > SORTED_IN_REGISTERS)
        return setl_words_sort_distinct(members, count, bias, out);
#pragma GCC unroll 4
    for (size_t i = 0; i < SORTED_IN_REGISTERS; i++)
        sorted[i] = members[i * count / SORTED_IN_REGISTERS] ^ bias;
    exchange(sorted, 0, 1);
    exchange(sorted, 2, 3);
    exchange(sorted, 0, 2);
    exchange(sorted, 1, 3);
    exchange(sorted, 1, 2);
    size_t last = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < SORTED_IN_REGISTERS; i++) {
        last += i > 0 && sorted[i] != sorted[i - 1];
        out[last] = sorted[i] ^ bias;
    }
    return last + 1;
}

/* For up to SORTED_AT_ONCE words that fit no mask. `array` is empty, and has room for them. */
static ALWAYS_INLINE Value fill_sorted(Set *array, const Value *members, size_t count)
{
    array->head.object.flags = FORM_WORDS;
    array->head.ordered = array->head.count =
        (uint32_t)sort_distinct(members, count, array->head.members);
    return setl_from_object(array);
}

static Value few_words_of(Value *members, size_t count)
{
    if (count <= OWN_MEMBERS)
        return fill_sorted(setl_array_new(count), members, count);
    count = setl_words_sort_distinct(members, count, member_bias(members[0]), members);
    return array_as_given(members, count, true);
}

/* For up to SORTED_AT_ONCE masks that have exact keys. */
static Value few_masks_of(Value *masks, size_t count, Family family)
{
    Set *array = setl_array_new(count);
    setl_masks_to_keys(masks, count, family.shift);
    count = setl_words_sort_distinct(masks, count, 0, array->head.members);
    setl_keys_to_masks(array->head.members, count, family.shift, family.tag);
    array->head.ordered = array->head.count = (uint32_t)count;
    return setl_from_object(array);
}

/* One comparison tells both where a member goes and whether it is there already. */
static Value few_objects_of(const Value *members, size_t count)
{
    Set *array = setl_array_new(count);
    Value *sorted = array->head.members;
    size_t distinct = 0;
    for (size_t i = 0; i < count; i++) {
        size_t at = distinct;
        int order = 1;
        while (at && (order = member_order(members[i], sorted[at - 1])) < 0)
            at--;
        if (!order) {
            setl_release(members[i]);
            continue;
        }
#pragma GCC unroll 8
        for (size_t to = OWN_MEMBERS - 1; to > 0; to--)
            sorted[to] = sorted[to - (to > at)];
        sorted[at] = members[i];
        distinct++;
    }
    return setl_array_finish(array, distinct);
}

/* Integers must not fit a mask. */
static Value array_or_table_of(Value *members, size_t count, unsigned uses, bool are_words)
{
    if (is_character(members[0]) || symbol_bit(members[0]))
        return add_each(members, count);
    if (are_words && count <= (uses & USED_FOR_SEARCH ? SORTED_FOR_SEARCH : SORTED_AT_ONCE))
        return few_words_of(members, count);
    if (count <= OWN_MEMBERS)
        return few_objects_of(members, count);
    Value set = are_words ? array_of_runs(members, count) : 0;
    if (set)
        return set;
    if (!are_words && always_rises(members, count, false))
        return array_as_given(members, count, false);
    size_t most_sorted = are_words && !(uses & USED_FOR_SEARCH) ? SORTED_FOR_ANY_USE : FITTED_MAX;
    return count <= most_sorted || uses & USED_IN_ORDER ? array_of(members, count, are_words)
                                                        : table_of(members, count, uses);
}

/* Integers */

static Value bitset_of(const Value *members, size_t count, int64_t low, int64_t high)
{
    Set *set = setl_bitset_new(low >> 6, (size_t)((high >> 6) - (low >> 6)) + 1);
    Bitset bits = set->bits;
    setl_bits_mark_halves(setl_small(bits.base * 64), members, count, bits.words, bits.size);
    set->head.count = (uint32_t)setl_bits_common(bits.words, bits.words, bits.size, SIZE_MAX);
    return setl_bitset_settle(set);
}

/* For integers in 0..63. */
static Value of_one_word(const Value *members, size_t count)
{
    uint64_t word = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        word |= UINT64_C(1) << setl_small_value(members[i]);
    return word >> MASK_WIDTH ? setl_wide_of(count, members) : word << MASK_BIAS | TAG_MASK;
}

static OUT_OF_LINE Value of_many_integers(Value *members, size_t count, unsigned uses)
{
    WordBounds bounds = setl_words_bounds(members, count);
    int64_t low = setl_small_value((Value)bounds.low), high = setl_small_value((Value)bounds.high);
    if (count <= FITTED_MAX && (low < MASK_LOWEST || high >= MASK_WIDTH))
        return fill_sorted(fitted_new(count, count), members, count);
    if (count <= FITTED_MAX)
        return add_each(members, count);
    return setl_bitset_suits(low, high, count) ? bitset_of(members, count, low, high)
                                               : array_or_table_of(members, count, uses, true);
}

/* `spread` has the bits of all the integers, doubled. */
static ALWAYS_INLINE Value of_integers(Value *members, size_t count, unsigned uses, uint64_t spread)
{
    if (spread / 2 < 64)
        return of_one_word(members, count);
    size_t most_fitted = uses & USED_AS_BITS ? 0 : uses & USED_IN_ORDER ? FITTED_MAX : OWN_MEMBERS;
    if (spread / 2 < WIDE_BITS && count > most_fitted)
        return setl_wide_of(count, members);
    return count <= FITTED_MAX && (int64_t)spread >= 0
               ? fill_sorted(fitted_new(count, count), members, count)
               : of_many_integers(members, count, uses);
}

/* They differ, and one is too large for a mask. */
static ALWAYS_INLINE bool are_a_couple(Value a, Value b)
{
    return a != b && (int64_t)(a | b) >= (int64_t)setl_small(64);
}

static ALWAYS_INLINE Value couple_of(Value a, Value b)
{
    Set *set = fitted_new(2, 2);
    set->own[0] = a < b ? a : b;
    set->own[1] = a < b ? b : a;
    return setl_from_object(set);
}

static OUT_OF_LINE Value of_any_integers(Value *members, size_t count, unsigned uses)
{
    return of_integers(members, count, uses, words_spread(members, count, setl_small(0)));
}

Value setl_set_from_integers(Value *members, size_t count, size_t uses)
{
    if (count == 2 && !(uses & USED_AS_BITS) && are_a_couple(members[0], members[1]))
        return couple_of(members[0], members[1]);
    return of_any_integers(members, count, (unsigned)uses);
}

/* Others */

static Value flat_of(Value *members, size_t count)
{
    KeyLayout *layout = setl_code_packed_keys(members, count, 1, setl_flat_snug_limit(count));
    if (!layout)
        return 0;
    Value flat =
        setl_flat_new(layout, bitset_of(members, count, layout->first_code, layout->last_code));
    setl_key_layout_release(layout);
    return flat;
}

static Value grid_of(Value *members, size_t count)
{
    GridSurvey survey = {0};
    grid_survey_add(&survey, members[count - 1]);
    for (size_t i = setl_grid_for(&survey, count) ? 0 : count; i < count; i++)
        grid_survey_add(&survey, members[i]);
    KeyLayout *grid = setl_grid_for(&survey, count);
    if (!grid)
        return 0;
    for (size_t i = 0; i < count; i++)
        members[i] = code_of_pair(grid, members[i]);
    return setl_flat_new(grid, bitset_of(members, count, grid->first_code, grid->last_code));
}

static Value of_words(Value *members, size_t count, unsigned uses)
{
    if (setl_is_small(members[0]))
        return setl_set_from_integers(members, count, uses);
    Value set = setl_board_of(count, members);
    if (!set && count > (uses & USED_FOR_SEARCH ? SORTED_FOR_SEARCH : 2 * SORTED_AT_ONCE) &&
        !(uses & USED_IN_ORDER && always_rises(members, count, true)))
        set = grid_of(members, count);
    if (!set && count >= FLAT_MIN && uses & USED_FOR_SEARCH && !always_rises(members, count, true))
        set = flat_of(members, count);
    return set ? set : array_or_table_of(members, count, uses, true);
}

/* Tuples and sets that are Objects find their layout, or become a map, only as a set grows. */
static OUT_OF_LINE Value of_any(Value *members, size_t count, unsigned uses)
{
    if (members_share_lane(members, count))
        return of_words(members, count, uses);
    Family family = count <= (uses & USED_FOR_SEARCH ? SORTED_FOR_SEARCH : SORTED_AT_ONCE)
                        ? family_of(members, count)
                        : (Family){0};
    if (family.has_exact_keys)
        return few_masks_of(members, count, family);
    bool has_tuples = false;
    for (size_t i = 0; i < count; i++) {
        members[i] = member_take(members[i]);
        has_tuples |= setl_is_object_of(members[i], KIND_TUPLE);
    }
    if (has_tuples ||
        (count >= FLAT_MIN && uses & USED_FOR_SEARCH && is_set_key(members[count - 1])))
        return add_each(members, count);
    return members_share_lane(members, count) ? of_words(members, count, uses)
                                              : array_or_table_of(members, count, uses, false);
}

static ALWAYS_INLINE bool are_few_triples(const Value *members, size_t count)
{
    if ((uint8_t)members[0] != TAG_TRIPLE || count > SORTED_IN_REGISTERS)
        return false;
    Value differing = 0;
#pragma GCC unroll 4
    for (size_t i = 1; i < SORTED_IN_REGISTERS; i++)
        differing |= members[i * count / SORTED_IN_REGISTERS] ^ members[0];
    return !(uint8_t)differing;
}

/* Triples are no bits of any sort, so there is no form to choose for a few. */
Value setl_set_from_members(Value *members, size_t count, unsigned uses)
{
    return are_few_triples(members, count) ? fill_sorted(setl_array_new(count), members, count)
                                           : of_any(members, count, uses);
}

/* Counting the pairs before each mispredicts no branch, as inserting them would. */
Value setl_set_of_few_pairs(const Value *items, size_t count)
{
    uint64_t first_bits = lane_bits(items[0]), second_bits = lane_bits(items[1]), strange = 0;
    if (!first_bits || !second_bits || setl_is_small(items[0] & items[1]))
        return 0;
    __uint128_t numbers[OWN_MEMBERS];
    for (size_t i = 0; i < count; i++) {
        Value first = items[2 * i], second = items[2 * i + 1];
        strange |= ((first ^ items[0]) & first_bits) | ((second ^ items[1]) & second_bits);
        numbers[i] =
            (__uint128_t)(first ^ member_bias(first)) << 64 | (second ^ member_bias(second));
    }
    uint8_t ranks[OWN_MEMBERS];
    unsigned taken = 0;
    for (size_t i = 0; i < count; i++) {
        unsigned rank = 0;
        for (size_t j = 0; j < count; j++)
            rank += numbers[j] < numbers[i];
        ranks[i] = (uint8_t)rank;
        taken |= 1U << rank;
    }
    if (strange || taken + 1 != 1U << count)
        return 0;
    Set *array = setl_array_new(count);
    for (size_t i = 0; i < count; i++)
        array->head.members[ranks[i]] = setl_pair(items[2 * i], items[2 * i + 1]);
    array->head.ordered = array->head.count = (uint32_t)count;
    return setl_from_object(array);
}
