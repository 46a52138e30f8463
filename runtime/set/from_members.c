#include "runtime/set/from_members.h"

#include "runtime/set/fitted.h"
#include "runtime/set/packed_keys.h"
#include "runtime/set/sort.h"
#include "runtime/set/wide.h"

/* A table is made again if fewer than one of its members in so many is distinct. */
enum { REPEATS_MAX = 4 };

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

/* Of two runs of words that rise. Gives how many are distinct. */
static size_t merge_runs(Value *out, const Value *a, const Value *a_end, const Value *b,
                         const Value *b_end)
{
    uint64_t bias = member_bias(*a);
    Value *next = out;
    while (a < a_end && b < b_end) {
        uint64_t x = *a ^ bias, y = *b ^ bias;
        *next++ = (x < y ? x : y) ^ bias;
        a += x <= y;
        b += y <= x;
    }
    const Value *rest = a < a_end ? a : b;
    size_t left = (size_t)(a_end - a) + (size_t)(b_end - b);
    memcpy(next, rest, left * sizeof *rest);
    return (size_t)(next - out) + left;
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
        distinct = merge_runs(merged, members, members + distinct, members + ends[i - 1],
                              members + ends[i]);
    }
    if (runs == 1)
        memcpy(merged, members, count * sizeof *members);
    return setl_array_finish_words(array, distinct);
}

/* Integers must not fit a mask, unless they are few. */
static Value array_or_table_of(Value *members, size_t count, unsigned uses, bool are_words)
{
    if (is_character(members[0]) || symbol_bit(members[0]))
        return add_each(members, count);
    Value set = are_words ? array_of_runs(members, count) : 0;
    if (set)
        return set;
    if (!are_words && always_rises(members, count, false))
        return array_as_given(members, count, false);
    return count <= FITTED_MAX || uses & USED_IN_ORDER ? array_of(members, count, are_words)
                                                       : table_of(members, count, uses);
}

/* Integers */

static size_t mark_all(uint64_t *words, int64_t first, size_t size, const Value *members,
                       size_t count)
{
    for (size_t i = 0; i < count; i++) {
        int64_t n = setl_small_value(members[i]);
        words[(n >> 6) - first] |= UINT64_C(1) << (n & 63);
    }
    size_t distinct = 0;
    for (size_t at = 0; at < size; at++)
        distinct += (size_t)__builtin_popcountll(words[at]);
    return distinct;
}

static Value bitset_of(const Value *members, size_t count, int64_t low, int64_t high)
{
    Set *set = setl_bitset_new(low >> 6, (size_t)((high >> 6) - (low >> 6)) + 1);
    set->head.count = (uint32_t)mark_all(set->bits.words, low >> 6, set->bits.size, members, count);
    return setl_bitset_settle(set);
}

/* `high` is a member, and in no mask unless `low` is negative. */
static Value bits_of(const Value *members, size_t count, int64_t low, int64_t high)
{
    if (low < 0 || high >= WIDE_BITS)
        return bitset_of(members, count, low, high);
    WideMask *wide = wide_new(0);
    memset(wide->words, 0, sizeof wide->words);
    wide->head.count = (uint32_t)mark_all(wide->words, 0, WIDE_WORDS, members, count);
    return setl_from_object(wide);
}

static ALWAYS_INLINE Value mask_of(const Value *members, size_t count)
{
    Value mask = SETL_EMPTY_SET;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        mask |= UINT64_C(1) << (setl_small_value(members[i]) + MASK_BIAS);
    return mask;
}

/* Fills `width` slots, with some members twice if need be, and sorts them by a fixed
 * run of exchanges. So no branch depends on the members, or on how many there are. */
static ALWAYS_INLINE void sort_few(Value *sorted, size_t width, const Value *members, size_t count)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < width; i++) {
        int64_t carried = (int64_t)members[i * count / width];
#pragma GCC unroll 8
        for (size_t at = 0; at < i; at++) {
            int64_t word = (int64_t)sorted[at];
            sorted[at] = (Value)(word < carried ? word : carried);
            carried = word < carried ? carried : word;
        }
        sorted[i] = (Value)carried;
    }
}

static ALWAYS_INLINE Value of_few_integers(const Value *members, size_t count, unsigned uses,
                                           size_t width)
{
    Value sorted[OWN_MEMBERS];
    sort_few(sorted, width, members, count);
    int64_t low = setl_small_value(sorted[0]), high = setl_small_value(sorted[width - 1]);
    if (high < MASK_WIDTH && low >= MASK_LOWEST)
        return low >= 0 ? mask_of(sorted, width) : add_each(members, count);
    if (uses & USED_AS_BITS && low >= 0 && high < WIDE_BITS)
        return bits_of(members, count, low, high);
    Set *set = fitted_new(count, count);
    Value *next = set->head.members;
#pragma GCC unroll 8
    for (size_t i = 0; i < width; i++) {
        next += i > 0 && sorted[i] != sorted[i - 1];
        *next = sorted[i];
    }
    set->head.ordered = set->head.count = (uint32_t)(next - set->head.members) + 1;
    return setl_from_object(set);
}

static Value fitted_of(Value *members, size_t count)
{
    setl_members_sort(members, count);
    count = drop_repeats(members, count, true);
    Set *set = fitted_new(count, count);
    memcpy(set->head.members, members, count * sizeof *members);
    return setl_from_object(set);
}

static OUT_OF_LINE Value of_many_integers(Value *members, size_t count, unsigned uses)
{
    int64_t low = INT64_MAX, high = INT64_MIN;
    for (size_t i = 0; i < count; i++) {
        int64_t n = setl_small_value(members[i]);
        low = n < low ? n : low;
        high = n > high ? n : high;
    }
    if (low >= 0 && high < MASK_WIDTH)
        return mask_of(members, count);
    if (count <= FITTED_MAX && high >= WIDE_BITS)
        return fitted_of(members, count);
    return setl_bitset_suits(low, high, count) ? bits_of(members, count, low, high)
                                               : array_or_table_of(members, count, uses, true);
}

static OUT_OF_LINE Value of_several_integers(Value *members, size_t count, unsigned uses)
{
    return count <= OWN_MEMBERS ? of_few_integers(members, count, uses, OWN_MEMBERS)
                                : of_many_integers(members, count, uses);
}

Value setl_set_from_integers(Value *members, size_t count, size_t uses)
{
    return count <= OWN_MEMBERS / 2 ? of_few_integers(members, count, uses, OWN_MEMBERS / 2)
                                    : of_several_integers(members, count, uses);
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

static Value of_words(Value *members, size_t count, unsigned uses)
{
    if (setl_is_small(members[0]))
        return setl_set_from_integers(members, count, uses);
    Value set = setl_board_of(count, members);
    if (!set && count >= FLAT_MIN && uses & USED_FOR_SEARCH && !always_rises(members, count, true))
        set = flat_of(members, count);
    return set ? set : array_or_table_of(members, count, uses, true);
}

/* Tuples that are Objects find their layout, or become a map, only as a set grows. */
Value setl_set_from_members(Value *members, size_t count, unsigned uses)
{
    if (members_share_lane(members, count))
        return of_words(members, count, uses);
    bool has_tuples = false;
    for (size_t i = 0; i < count; i++) {
        members[i] = member_take(members[i]);
        has_tuples |= setl_is_object_of(members[i], KIND_TUPLE);
    }
    if (has_tuples)
        return add_each(members, count);
    return members_share_lane(members, count) ? of_words(members, count, uses)
                                              : array_or_table_of(members, count, uses, false);
}
