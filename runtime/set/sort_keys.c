/* Tuples of one shape get as many of their items side by side as will fit, sets among them. Strings
 * are read from where they first differ, and masks from their first bit. Anything else is abridged.
 */
#include "runtime/set/sort_keys.h"

#include <assert.h>

#include "runtime/set/families.h"
#include "runtime/set/operands.h"
#include "runtime/set/set_columns.h"
#include "runtime/value/string.h"

enum {
    COLUMNS_MAX = 32,
    SET_COLUMNS_MAX = 4,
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

/* False unless all are sets whose bits line up. */
static bool number_sets(uint64_t *numbers, const Value *members, size_t count)
{
    SetColumn column = set_column_new();
    for (size_t i = 0; i < count; i++) {
        fetch_ahead(members, i, count);
        if (!setl_set_column_add(&column, members[i]))
            return false;
    }
    setl_set_column_finish(&column);
    for (size_t i = 0; i < count; i++)
        numbers[i] = setl_set_column_number(&column, members[i]);
    return true;
}

static void abridge_all(uint64_t *numbers, const Value *members, size_t count)
{
    Family family = family_of(members, count);
    if (family.tag) {
        setl_masks_to_keys(memcpy(numbers, members, count * sizeof *members), count, family.shift);
        return;
    }
    if (number_sets(numbers, members, count))
        return;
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
    SetColumn *sets;  /* NULL unless the items are sets */
} Column;

static uint64_t as_unsigned(Value word)
{
    return word ^ member_bias(word);
}

/* Gives how many of the first `count` columns still have all their items alike. */
static size_t survey_tuple(Column *columns, size_t count, const Value *items)
{
    for (size_t i = 0; i < count; i++) {
        Column *column = &columns[i];
        if (column->sets) {
            if (!setl_set_column_add(column->sets, items[i]))
                return i;
            continue;
        }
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
static size_t survey(Column *columns, SetColumn *sets, const Value *members, size_t count)
{
    if (setl_kind(members[0]) != KIND_TUPLE)
        return 0;
    TupleView tuple;
    setl_tuple_view(members[0], &tuple);
    size_t length = tuple.length, usable = length < COLUMNS_MAX ? length : COLUMNS_MAX;
    for (size_t i = 0, set_count = 0; i < usable; i++) {
        uint64_t n = as_unsigned(tuple.items[i]);
        columns[i] = (Column){.lane = member_lane(tuple.items[i]), .first = n, .low = n, .high = n};
        if (is_set(tuple.items[i]) && set_count < SET_COLUMNS_MAX)
            *(columns[i].sets = &sets[set_count++]) = set_column_new();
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
        if (column->sets)
            *column = (Column){.high = setl_set_column_finish(column->sets), .sets = column->sets};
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
    for (size_t i = 0; i < count; i++) {
        Value item = setl_tuple_item(member, i);
        uint64_t n = columns[i].sets ? setl_set_column_number(columns[i].sets, item)
                                     : as_unsigned(item) - columns[i].low;
        number = number << columns[i].width | n >> columns[i].shift;
    }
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
    SetColumn sets[SET_COLUMNS_MAX];
    size_t used = lay_out(columns, survey(columns, sets, members, count));
    if (!used)
        abridge_all(keys, members, count);
    for (size_t i = 0; used && i < count; i++) {
        fetch_ahead(members, i, count);
        keys[i] = join_columns(columns, used, members[i]);
    }
    add_indexes(keys, count, index_bits);
}
