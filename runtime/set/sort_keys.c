/* Tuples of one shape get as many of their items side by side as will fit. Strings are read from
 * where they first differ, and masks from their first bit. Anything else is abridged. */
#include "runtime/set/sort_keys.h"

#include <assert.h>

#include "runtime/set/families.h"
#include "runtime/set/operands.h"
#include "runtime/set/wide.h"
#include "runtime/value/string.h"

enum {
    COLUMNS_MAX = 32,
    /* Members lie scattered in memory, so each is asked for this many steps before it is read. */
    LOOK_AHEAD = 8,
};

static void fetch_ahead(const Value *members, size_t at, size_t count)
{
    if (at + LOOK_AHEAD < count)
        member_prefetch(members[at + LOOK_AHEAD]);
}

/* How many bytes all the members begin with; 0 unless they are strings. */
static size_t shared_prefix(const Value *members, size_t count)
{
    if (setl_kind(members[0]) != KIND_STRING)
        return 0;
    StringView first, other;
    setl_string_view(members[0], &first);
    size_t shared = first.length;
    for (size_t i = 1; i < count && shared > 0; i++) {
        if (setl_kind(members[i]) != KIND_STRING)
            return 0;
        setl_string_view(members[i], &other);
        size_t same = 0;
        while (same < shared && same < other.length && first.bytes[same] == other.bytes[same])
            same++;
        shared = same;
    }
    return shared;
}

static uint64_t bytes_from(Value string, size_t offset)
{
    StringView view;
    setl_string_view(string, &view);
    uint64_t bytes = 0;
    size_t left = view.length - offset;
    memcpy(&bytes, view.bytes + offset, left < sizeof bytes ? left : sizeof bytes);
    return __builtin_bswap64(bytes);
}

/* Do they all line up with a wide mask whose bits rise with its members? */
static bool are_wide_in_order(const Value *members, size_t count)
{
    size_t first = 0;
    while (first + 1 < count && !setl_is_object(members[first]))
        first++;
    if (!is_set(members[first]) || !has_form(members[first], FORM_WIDE))
        return false;
    const WideMask *model = as_wide(members[first]);
    for (size_t i = 0; i < count; i++)
        if (!is_set(members[i]) || !lines_up_with(members[i], model))
            return false;
    return model->base != CHARACTER_BASE;
}

/* The size, and then the places of the first few members. */
static uint64_t abridge_wide(Value set)
{
    enum { PLACE_WIDTH = 9, COUNT_WIDTH = PLACE_WIDTH + 1 };
    int shift = 64 - COUNT_WIDTH;
    uint64_t number = count_of(set) << shift;
    for (int at = 0; at < WIDE_WORDS && shift > 0; at++)
        for (uint64_t word = lined_word(set, at); word && shift > 0; word &= word - 1)
            number |= (uint64_t)(at * 64 + __builtin_ctzll(word)) << (shift -= PLACE_WIDTH);
    return number;
}

static void abridge_all(uint64_t *numbers, const Value *members, size_t count)
{
    Family family = family_of(members, count);
    if (family.tag) {
        setl_masks_to_keys(memcpy(numbers, members, count * sizeof *members), count, family.shift);
        return;
    }
    if (are_wide_in_order(members, count)) {
        for (size_t i = 0; i < count; i++)
            numbers[i] = abridge_wide(members[i]);
        return;
    }
    size_t shared = shared_prefix(members, count);
    for (size_t i = 0; i < count; i++) {
        fetch_ahead(members, i, count);
        numbers[i] = shared ? bytes_from(members[i], shared) : setl_abridged(members[i]);
    }
}

/* What the items at one index of all the tuples are like, as unsigned numbers. */
typedef struct {
    unsigned lane;
    uint64_t first, low, high;
    uint64_t varying; /* the bits in which any differs from the first */
    int shift, width; /* of the part that goes into a sort key */
} Column;

static uint64_t as_unsigned(Value word)
{
    return word ^ member_bias(word);
}

/* Gives how many of the first `count` columns still have all their items in one lane. */
static size_t survey_tuple(Column *columns, size_t count, const Value *items)
{
    for (size_t i = 0; i < count; i++) {
        Column *column = &columns[i];
        if (member_lane(items[i]) != column->lane || column->lane == LANE_NONE)
            return i;
        uint64_t n = as_unsigned(items[i]);
        column->low = n < column->low ? n : column->low;
        column->high = n > column->high ? n : column->high;
        column->varying |= n ^ column->first;
    }
    return count;
}

/* Gives the number of leading columns that are of use: none unless all are tuples of one length. */
static size_t survey(Column *columns, const Value *members, size_t count)
{
    if (setl_kind(members[0]) != KIND_TUPLE)
        return 0;
    TupleView tuple;
    setl_tuple_view(members[0], &tuple);
    size_t length = tuple.length, usable = length < COLUMNS_MAX ? length : COLUMNS_MAX;
    for (size_t i = 0; i < usable; i++) {
        uint64_t n = as_unsigned(tuple.items[i]);
        columns[i] = (Column){.lane = member_lane(tuple.items[i]), .first = n, .low = n, .high = n};
    }
    for (size_t i = 0; i < count && usable > 0; i++) {
        fetch_ahead(members, i, count);
        if (setl_kind(members[i]) != KIND_TUPLE || setl_tuple_length(members[i]) != length)
            return 0;
        setl_tuple_view(members[i], &tuple);
        usable = survey_tuple(columns, usable, tuple.items);
    }
    return usable;
}

/* Shares out a word among the columns, and gives how many have a part. The last may be cut short.
 */
static size_t lay_out(Column *columns, size_t count)
{
    size_t used = 0;
    for (int left = 63; used < count && left > 0; left -= columns[used++].width) {
        Column *column = &columns[used];
        column->shift = column->varying ? __builtin_ctzll(column->varying) : 0;
        int needed = bit_length((column->high - column->low) >> column->shift);
        column->width = needed < left ? needed : left;
        column->shift += needed - column->width;
    }
    return used;
}

static uint64_t join_columns(const Column *columns, size_t count, Value member)
{
    uint64_t number = 0;
    for (size_t i = 0; i < count; i++)
        number = number << columns[i].width |
                 (as_unsigned(setl_tuple_item(member, i)) - columns[i].low) >> columns[i].shift;
    return number;
}

static void add_indexes(uint64_t *numbers, size_t count, int index_bits)
{
    assert(index_bits > 0 && index_bits <= 32);
    uint64_t low = UINT64_MAX, high = 0;
    for (size_t i = 0; i < count; i++) {
        low = numbers[i] < low ? numbers[i] : low;
        high = numbers[i] > high ? numbers[i] : high;
    }
    int excess = bit_length(high - low) + index_bits - 64;
    for (size_t i = 0; i < count; i++)
        numbers[i] = (numbers[i] - low) >> (excess > 0 ? excess : 0) << index_bits | i;
}

void setl_write_sort_keys(uint64_t *keys, const Value *members, size_t count, int index_bits)
{
    Column columns[COLUMNS_MAX];
    size_t used = lay_out(columns, survey(columns, members, count));
    if (!used)
        abridge_all(keys, members, count);
    for (size_t i = 0; used && i < count; i++) {
        fetch_ahead(members, i, count);
        keys[i] = join_columns(columns, used, members[i]);
    }
    add_indexes(keys, count, index_bits);
}
