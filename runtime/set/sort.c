/* Sorting. Words of one lane are dealt into buckets by their leading bits. Anything else is first
 * sorted in the same way by a number that abridges it, and those that tie are then merged. */
#include "runtime/set/sort.h"

#include "runtime/set/member.h"
#include "runtime/set/set.h"
#include "runtime/value/integer.h"
#include "runtime/value/memory.h"
#include "runtime/value/string.h"

enum {
    FEW_WORDS = 20,
    FEW_VALUES = 6,
    BUCKET_BITS_MAX = 11,
    KIND_WIDTH = 4,
    LENGTH_WIDTH = 4,
    ABRIDGED_BITS_MIN = 32
};

static int bit_length(uint64_t n)
{
    return 64 - __builtin_clzll(n);
}

static void insert_words(uint64_t *words, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        uint64_t word = words[i];
        size_t at = i;
        for (; at > 0 && words[at - 1] > word; at--)
            words[at] = words[at - 1];
        words[at] = word;
    }
}

/* Leaves every word within FEW_WORDS of its place. The buckets divide only the range in use, so
 * bits that all words share cost nothing. */
static void deal_words(uint64_t *words, uint64_t *spare, size_t count)
{
    uint64_t low = words[0], high = words[0];
    for (size_t i = 1; i < count; i++) {
        low = words[i] < low ? words[i] : low;
        high = words[i] > high ? words[i] : high;
    }
    if (low == high)
        return;
    int bits = bit_length(count) < BUCKET_BITS_MAX ? bit_length(count) : BUCKET_BITS_MAX;
    int shift = bit_length(high - low) > bits ? bit_length(high - low) - bits : 0;
    size_t buckets = ((high - low) >> shift) + 1;

    uint32_t ends[(1 << BUCKET_BITS_MAX) + 1];
    memset(ends, 0, (buckets + 1) * sizeof *ends);
    for (size_t i = 0; i < count; i++)
        ends[((words[i] - low) >> shift) + 1]++;
    for (size_t b = 1; b < buckets; b++)
        ends[b] += ends[b - 1];
    for (size_t i = 0; i < count; i++)
        spare[ends[(words[i] - low) >> shift]++] = words[i];
    memcpy(words, spare, count * sizeof *words);

    for (size_t b = 0, start = 0; b < buckets; start = ends[b++])
        if (ends[b] - start > FEW_WORDS)
            deal_words(words + start, spare, ends[b] - start);
}

static void sort_numbers(uint64_t *numbers, size_t count)
{
    if (count > FEW_WORDS) {
        uint64_t *spare = setl_bytes_new(count * sizeof *spare);
        deal_words(numbers, spare, count);
        setl_bytes_free(spare, count * sizeof *spare);
    }
    insert_words(numbers, count);
}

static void sort_words(Value *words, size_t count)
{
    uint64_t bias = member_bias(words[0]);
    for (size_t i = 0; i < count; i++)
        words[i] ^= bias;
    sort_numbers(words, count);
    for (size_t i = 0; i < count; i++)
        words[i] ^= bias;
}

static void insert_values(Value *values, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        Value value = values[i];
        size_t at = i;
        for (; at > 0 && member_before(value, values[at - 1]); at--)
            values[at] = values[at - 1];
        values[at] = value;
    }
}

/* `spare` has room for half the values. */
static void merge_values(Value *values, Value *spare, size_t count)
{
    if (count <= FEW_VALUES) {
        insert_values(values, count);
        return;
    }
    size_t half = count / 2;
    merge_values(values, spare, half);
    merge_values(values + half, spare, count - half);
    memcpy(spare, values, half * sizeof *spare);
    size_t left = 0, right = half, out = 0;
    while (left < half && right < count)
        values[out++] = member_before(values[right], spare[left]) ? values[right++] : spare[left++];
    memcpy(values + out, spare + left, (half - left) * sizeof *spare);
}

/* Each of these gives a number of `bits` bits that never falls as values rise in order. */

static uint64_t abridge(Value v, int bits);

static uint64_t abridge_integer(Value integer, int bits)
{
    int64_t half = INT64_C(1) << (bits - 1);
    int64_t n = setl_is_small(integer)           ? setl_small_value(integer)
                : setl_number_value(integer) < 0 ? -half
                                                 : half;
    return (uint64_t)(half + (n < -half ? -half : n < half ? n : half - 1));
}

static uint64_t abridge_real(Value real, int bits)
{
    double number = setl_unsigned_nan(setl_real_value(real));
    uint64_t word;
    memcpy(&word, &number, sizeof word);
    return (word >> 63 ? ~word : word | UINT64_C(1) << 63) >> (64 - bits);
}

static uint64_t abridge_string(Value string, int bits)
{
    uint64_t front = string & ~UINT64_C(0xff);
    if (setl_is_object(string)) {
        memcpy(&front, ((const StringHead *)setl_object(string))->bytes, sizeof front);
        front = __builtin_bswap64(front);
    }
    return front >> (64 - bits);
}

static uint64_t abridge_tuple(Value v, int bits)
{
    TupleView tuple;
    setl_tuple_view(v, &tuple);
    uint64_t longest = (1 << LENGTH_WIDTH) - 1;
    bits -= LENGTH_WIDTH;
    if (tuple.length == 0 || tuple.length >= longest)
        return tuple.length ? longest << bits : 0;
    return tuple.length << bits | abridge(tuple.items[0], bits);
}

static uint64_t abridge(Value v, int bits)
{
    Kind kind = setl_kind(v);
    bits -= KIND_WIDTH;
    uint64_t front = (uint64_t)kind << bits;
    switch (bits < ABRIDGED_BITS_MIN ? KIND_OM : kind) {
    case KIND_INTEGER:
        return front | abridge_integer(v, bits);
    case KIND_REAL:
        return front | abridge_real(v, bits);
    case KIND_STRING:
        return front | abridge_string(v, bits);
    case KIND_TUPLE:
        return front | abridge_tuple(v, bits);
    case KIND_SET:
        return front | setl_set_count(v);
    default:
        return front;
    }
}

/* Gives each member a ticket: its abridgement above `index_bits` bits that say where it is. */
static void write_tickets(uint64_t *tickets, const Value *members, size_t count, int index_bits)
{
    uint64_t low = UINT64_MAX, high = 0;
    for (size_t i = 0; i < count; i++) {
        tickets[i] = abridge(members[i], 64);
        low = tickets[i] < low ? tickets[i] : low;
        high = tickets[i] > high ? tickets[i] : high;
    }
    int excess = bit_length((high - low) | 1) + index_bits - 64;
    for (size_t i = 0; i < count; i++)
        tickets[i] = (tickets[i] - low) >> (excess > 0 ? excess : 0) << index_bits | i;
}

static void sort_values(Value *members, size_t count)
{
    size_t bytes = count * sizeof(Value);
    int index_bits = bit_length(count);
    uint64_t *tickets = setl_bytes_new(bytes);
    write_tickets(tickets, members, count, index_bits);
    sort_numbers(tickets, count);

    Value *spare = memcpy(setl_block_new(bytes), members, bytes);
    for (size_t i = 0; i < count; i++)
        members[i] = spare[tickets[i] & ((UINT64_C(1) << index_bits) - 1)];
    for (size_t start = 0, end = 1; start < count; start = end++) {
        while (end < count && (tickets[start] ^ tickets[end]) >> index_bits == 0)
            end++;
        merge_values(members + start, spare, end - start);
    }
    setl_block_free(spare, bytes);
    setl_bytes_free(tickets, bytes);
}

static bool is_sorted(const Value *members, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (member_before(members[i], members[i - 1]))
            return false;
    return true;
}

void setl_members_sort(Value *members, size_t count)
{
    if (is_sorted(members, count))
        return;
    if (members_share_lane(members, count))
        sort_words(members, count);
    else if (count <= FEW_VALUES)
        insert_values(members, count);
    else
        sort_values(members, count);
}
