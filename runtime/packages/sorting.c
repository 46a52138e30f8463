/* Ranks keys in the order of `<`, stably.
 *
 * An entry is a small integer whose low bits are a key's index. While the keys of a run are alike
 * in kind, a number that abridges each goes above the index, and the entries are sorted as words.
 * Those that tie are then ranked by what the number left out: its low bits, a string's next bytes
 * or a tuple's next item. Short or mixed runs are merged by comparing the keys themselves. */
#include <math.h>
#include <stdlib.h>

#include "runtime/core/memory.h"
#include "runtime/library/arguments.h"
#include "runtime/set/sort.h"
#include "runtime/set/sort_keys.h"
#include "runtime/value/big.h"
#include "runtime/value/compare.h"
#include "runtime/value/hooks.h"

enum { FEW_ENTRIES = 6, HANDFUL = 16, LOOK_AHEAD = 8, DEEPEST_PASS = 64, LEAST_CANDIDATES = 1024 };
enum { WHOLE_KEY = -1, ENTRY_BITS = 62, STRING_STEP = 7 };

#define SIGN_BIT (UINT64_C(1) << 63)

typedef struct {
    Value who;
    const Value *keys;
    bool descends;
    int index_bits;
    uint64_t *spare; /* a word for each entry of the longest run */
} Ranking;

/* The keys of a run are known to be level before this part of them. */
typedef struct {
    int item; /* or WHOLE_KEY */
    size_t byte;
    int passes;
} Focus;

typedef enum { MIXED, INTEGERS, NUMBERS, STRINGS, TUPLES, ENDED } Likeness;

static size_t index_of(const Ranking *ranking, Value entry)
{
    return (size_t)setl_small_value(entry) & (((size_t)1 << ranking->index_bits) - 1);
}

static Value key_of(const Ranking *ranking, Value entry)
{
    return ranking->keys[index_of(ranking, entry)];
}

/* Comparing */

#define SIGN_OF_DIFFERENCE(a, b) (((a) > (b)) - ((a) < (b)))

static int compare(const Ranking *ranking, Value a, Value b);

static int compare_tuples(const Ranking *ranking, Value a, Value b)
{
    size_t left = setl_tuple_length(a), right = setl_tuple_length(b);
    for (size_t i = 0; i < left && i < right; i++) {
        int order = compare(ranking, setl_tuple_item(a, i), setl_tuple_item(b, i));
        if (order)
            return order;
    }
    return SIGN_OF_DIFFERENCE(left, right);
}

static int compare(const Ranking *ranking, Value a, Value b)
{
    if (setl_is_small(a & b))
        return SIGN_OF_DIFFERENCE((int64_t)a, (int64_t)b);
    if (setl_is_short_string(a) && setl_is_short_string(b))
        return SIGN_OF_DIFFERENCE(a, b);
    Kind kind = setl_kind(a);
    if (kind == setl_kind(b) && kind == KIND_TUPLE)
        return compare_tuples(ranking, a, b);
    if (kind == setl_kind(b) && (kind == KIND_INTEGER || kind == KIND_STRING || kind == KIND_BITS))
        return setl_order(a, b);
    if (setl_is_number(a) && setl_is_number(b)) {
        double left = setl_number_value(a), right = setl_number_value(b);
        if (!isunordered(left, right))
            return SIGN_OF_DIFFERENCE(left, right);
    }
    if (!setl_same(a, b))
        setl_fault("%s cannot order %s and %s, since `<` does not", setl_string_to_c(ranking->who),
                   setl_brief(a), setl_brief(b));
    return 0;
}

static bool goes_before(const Ranking *ranking, Value entry, Value other)
{
    int order = compare(ranking, key_of(ranking, other), key_of(ranking, entry));
    return ranking->descends ? order < 0 : order > 0;
}

static void merge_run(const Ranking *ranking, Value *run, size_t count)
{
    if (count < 2)
        return;
    size_t half = count / 2;
    merge_run(ranking, run, half);
    merge_run(ranking, run + half, count - half);
    if (!goes_before(ranking, run[half], run[half - 1]))
        return;
    Value *front = memcpy(ranking->spare, run, half * sizeof *run);
    size_t left = 0, right = half, out = 0;
    while (left < half && right < count)
        run[out++] = goes_before(ranking, run[right], front[left]) ? run[right++] : front[left++];
    memcpy(run + out, front + left, (half - left) * sizeof *run);
}

/* Abridging */

/* The part of a key that is in focus, or 0 if the key is a shorter tuple. */
static Value part_of(Value key, Focus focus)
{
    if (focus.item == WHOLE_KEY)
        return key;
    return (size_t)focus.item < setl_tuple_length(key) ? setl_tuple_item(key, (size_t)focus.item)
                                                       : 0;
}

static Likeness likeness_of(Value part)
{
    if (!part)
        return ENDED;
    if (setl_is_small(part))
        return INTEGERS;
    Kind kind = setl_kind(part);
    if (kind == KIND_REAL)
        return isnan(setl_real_value(part)) ? MIXED : NUMBERS;
    return kind == KIND_STRING ? STRINGS : kind == KIND_TUPLE ? TUPLES : MIXED;
}

/* Copies the parts in focus to `spare`, and tells what they have in common. */
static Likeness gather_parts(const Ranking *ranking, const Value *run, size_t count, Focus focus)
{
    const int64_t exact_as_real = INT64_C(1) << 53;
    unsigned seen = 0;
    bool has_wide_integer = false;
    for (size_t i = 0; i < count; i++) {
        if (i + LOOK_AHEAD < count && setl_is_object(key_of(ranking, run[i + LOOK_AHEAD])))
            __builtin_prefetch(setl_object(key_of(ranking, run[i + LOOK_AHEAD])));
        Value part = ranking->spare[i] = part_of(key_of(ranking, run[i]), focus);
        seen |= 1U << likeness_of(part);
        has_wide_integer |= setl_is_small(part) && llabs(setl_small_value(part)) > exact_as_real;
    }
    if (seen == (1U << INTEGERS | 1U << NUMBERS) && !has_wide_integer)
        return NUMBERS;
    return seen & (seen - 1) ? MIXED : (Likeness)__builtin_ctz(seen);
}

static uint64_t abridge_number(Value part)
{
    double number = setl_number_value(part) + 0.0; /* so that the two zeros are one */
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits & SIGN_BIT ? ~bits : bits | SIGN_BIT;
}

/* Seven bytes, and then how many are left, where eight stands for more. */
static uint64_t abridge_string(Value part, size_t byte)
{
    if (!setl_is_object(part))
        return (part & ~UINT64_C(0xff)) | setl_string_length(part);
    StringView text;
    setl_string_view(part, &text);
    size_t left = text.length - byte;
    uint64_t bytes = 0;
    if (left > STRING_STEP)
        memcpy(&bytes, text.bytes + byte, sizeof bytes);
    else
        memcpy(&bytes, text.bytes + byte, left);
    return (__builtin_bswap64(bytes) & ~UINT64_C(0xff)) |
           (left > STRING_STEP ? STRING_STEP + 1 : left);
}

/* Sorts the run by the numbers of its parts, and says whether all their bits took part. */
static bool sort_by_parts(const Ranking *ranking, Value *run, size_t count, Likeness likeness,
                          size_t byte)
{
    uint64_t *numbers = ranking->spare, low = UINT64_MAX, high = 0, varying = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t number = likeness == INTEGERS  ? numbers[i] ^ SIGN_BIT
                          : likeness == NUMBERS ? abridge_number(numbers[i])
                                                : abridge_string(numbers[i], byte);
        numbers[i] = number = ranking->descends ? ~number : number;
        low = number < low ? number : low;
        high = number > high ? number : high;
        varying |= number ^ numbers[0];
    }
    int idle = varying ? __builtin_ctzll(varying) : 0;
    int excess = bit_length(high - low) + ranking->index_bits - ENTRY_BITS;
    int shift = excess > idle ? excess : idle;
    for (size_t i = 0; i < count; i++)
        run[i] = setl_small((int64_t)((numbers[i] - low) >> shift << ranking->index_bits |
                                      index_of(ranking, run[i])));
    setl_members_sort(run, count);
    return excess <= idle;
}

static void rank_run(const Ranking *ranking, Value *run, size_t count, Focus focus);

/* For keys whose numbers were equal in every bit. */
static void rank_further(const Ranking *ranking, Value *run, size_t count, Focus focus)
{
    Value part = part_of(key_of(ranking, run[0]), focus);
    if (setl_holds_string(part) && setl_string_length(part) > focus.byte + STRING_STEP)
        rank_run(ranking, run, count, (Focus){focus.item, focus.byte + STRING_STEP, focus.passes});
    else if (focus.item != WHOLE_KEY)
        rank_run(ranking, run, count, (Focus){focus.item + 1, 0, focus.passes});
}

/* Entries whose keys are level must be in the order of their indices, and stay so. */
static void rank_run(const Ranking *ranking, Value *run, size_t count, Focus focus)
{
    bool is_for_merging = count <= FEW_ENTRIES || ++focus.passes > DEEPEST_PASS;
    Likeness likeness = is_for_merging ? MIXED : gather_parts(ranking, run, count, focus);
    if (likeness == ENDED)
        return;
    if (likeness == TUPLES && focus.item == WHOLE_KEY) {
        rank_run(ranking, run, count, (Focus){0, 0, focus.passes});
        return;
    }
    if (likeness == MIXED || likeness == TUPLES) {
        merge_run(ranking, run, count);
        return;
    }
    bool is_exact = sort_by_parts(ranking, run, count, likeness, focus.byte);
    for (size_t start = 0, end = 1; start < count; start = end++) {
        while (end < count && (run[start] ^ run[end]) >> 1 >> ranking->index_bits == 0)
            end++;
        if (end - start > 1)
            (is_exact ? rank_further : rank_run)(ranking, run + start, end - start, focus);
    }
}

/* Leaves the first `wanted` in order. Whenever `entries` fills up it is cut back to those, and the
 * last of them then keeps most later keys out. */
static void rank_best(const Ranking *ranking, Value *entries, size_t room, size_t count,
                      size_t wanted)
{
    const Focus whole = {.item = WHOLE_KEY};
    size_t held = 0;
    Value bar = 0;
    for (size_t i = 0; i < count; i++) {
        if (held == room) {
            rank_run(ranking, entries, held, whole);
            held = wanted;
            bar = entries[wanted - 1];
        }
        Value entry = setl_small((int64_t)i);
        if (!bar || goes_before(ranking, entry, bar))
            entries[held++] = entry;
    }
    rank_run(ranking, entries, held, whole);
}

/* A handful of small integers, or of short strings, go by their words. The place of each is the
 * count of those that go before it, which takes no branch that depends on them. Gives 0 for any
 * other keys. */
static Value ranking_of_handful(Value keys, size_t count, size_t wanted, bool descends)
{
    uint64_t numbers[HANDFUL];
    bool is_text = setl_is_short_string(setl_tuple_item(keys, 0));
    for (size_t i = 0; i < count; i++) {
        Value key = setl_tuple_item(keys, i);
        if (is_text ? !setl_is_short_string(key) : !setl_is_small(key))
            return 0;
        numbers[i] = (is_text ? key : key ^ SIGN_BIT) ^ -(uint64_t)descends;
    }
    Tuple *indices = (Tuple *)setl_object(setl_tuple_new_in(LAYOUT_INT32, count));
    uint8_t places[HANDFUL] = {0};
    for (size_t i = 1; i < count; i++) {
        size_t later = 0;
        for (size_t j = 0; j < i; j++) {
            later += numbers[i] < numbers[j];
            places[j] += numbers[i] < numbers[j];
        }
        places[i] = (uint8_t)(i - later);
    }
    for (size_t i = 0; i < count; i++)
        ((int32_t *)indices->items)[places[i]] = (int32_t)i + 1;
    indices->length = (uint32_t)wanted;
    return setl_from_object(indices);
}

static void refuse_om_keys(Value who, const TupleView *keys, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (i >= keys->length || keys->items[i] == SETL_OM)
            setl_fault("%s cannot order item %zu, whose key is om", setl_string_to_c(who), i + 1);
}

Value setl_ranking(Value who, Value keys, Value key_count, Value wanted_count, Value descends)
{
    size_t count = (size_t)setl_small_value(key_count);
    size_t wanted = (size_t)setl_small_value(wanted_count);
    Value handful =
        count <= HANDFUL ? ranking_of_handful(keys, count, wanted, descends == SETL_TRUE) : 0;
    if (handful)
        return handful;
    TupleView view;
    setl_tuple_view(keys, &view);
    refuse_om_keys(who, &view, count);
    if (!wanted)
        return setl_tuple_new(0);

    size_t room = 2 * wanted + LEAST_CANDIDATES < count ? 2 * wanted + LEAST_CANDIDATES : count;
    size_t bytes = 2 * room * sizeof(Value);
    Value *entries = setl_bytes_new(bytes);
    Ranking ranking = {who, view.items, descends == SETL_TRUE, bit_length(count), entries + room};
    rank_best(&ranking, entries, room, count, wanted);
    Value indices = setl_tuple_new_in(LAYOUT_INT32, wanted);
    for (size_t i = 0; i < wanted; i++)
        indices =
            setl_tuple_append(indices, setl_small((int64_t)index_of(&ranking, entries[i]) + 1));
    setl_bytes_free(entries, bytes);
    return indices;
}
