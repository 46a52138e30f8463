/* Union, intersection and the two differences.
 *
 * Masks and bitsets combine a word at a time, and sorted arrays of like size by merging. Otherwise
 * the smaller operand is walked, and the larger is searched or updated. */
#include "runtime/set/algebra.h"

#include "runtime/set/keyed_algebra.h"

#include "runtime/builtins.h"
#include "runtime/set/few_words.h"
#include "runtime/set/flat.h"
#include "runtime/set/numbering.h"
#include "runtime/set/sort.h"
#include "runtime/value/watch.h"

/* Whether an operation that is free to choose had better update `b` than `a`. */
static bool prefers_second(Value a, Value b)
{
    size_t a_count = count_of(a), b_count = count_of(b);
    if (is_shared(a) != is_shared(b) && a_count < 2 * b_count && b_count < 2 * a_count)
        return is_shared(a);
    return b_count > a_count;
}

/* Bits */

static size_t kept_count(Keep keep, size_t left, size_t right, size_t common)
{
    return (keep & KEEP_LEFT_ONLY ? left - common : 0) +
           (keep & KEEP_RIGHT_ONLY ? right - common : 0) + (keep & KEEP_COMMON ? common : 0);
}

/* Combines `other`, which is borrowed, into a bitset. False if the result would be too sparse. */
static bool combine_bits(Keep keep, Set *set, Value other)
{
    BitView view;
    view_bits(other, &view);
    if (keep & KEEP_RIGHT_ONLY)
        trim_view(&view);
    size_t count = set->head.count, other_count = count_of(other), common = 0;
    if (keep & KEEP_RIGHT_ONLY && !setl_bitset_cover(set, view.first, view.end - 1,
                                                     count > other_count ? count : other_count))
        return false;
    Bitset *bits = &set->bits;
    int64_t first = view.first > bits->base ? view.first : bits->base;
    int64_t end = view.end < bits->base + bits->size ? view.end : bits->base + bits->size;
    if (first < end) {
        size_t start = (size_t)(first - bits->base), stop = (size_t)(end - bits->base);
        common = setl_bits_combine(keep, bits->words + start, view.words + (first - view.first),
                                   stop - start);
        bits->skip = start < bits->skip ? (uint32_t)start : bits->skip;
        for (size_t i = bits->skip; keep == INTERSECTION && i < start; i++)
            bits->words[i] = 0;
        for (size_t i = stop; keep == INTERSECTION && i < bits->size; i++)
            bits->words[i] = 0;
    }
    /* With no words in common an intersection is empty, whatever bits are left. */
    set->head.count = (uint32_t)kept_count(keep, count, other_count, common);
    set->head.ordered = 0;
    return true;
}

/* Borrows both, which line up. */
static ALWAYS_INLINE Value combine_wide(Keep keep, Value a, Value b, int32_t base)
{
    WideMask *wide = wide_new(base);
    uint32_t count = 0;
#pragma GCC unroll 8
    for (int i = 0; i < WIDE_WORDS; i++) {
        uint64_t word = wide->words[i] = COMBINE_BITS(keep, lined_word(a, i), lined_word(b, i));
        count += (uint32_t)__builtin_popcountll(word);
    }
    wide->head.count = count;
    Value mask = keep != UNION && count <= (base == BOARD_BASE ? 0 : MASK_WIDTH)
                     ? setl_wide_narrowed(wide->words, base)
                     : 0;
    if (!mask)
        return setl_from_object(wide);
    setl_object_free(&wide->head.object);
    return mask;
}

static uint64_t view_word(const BitView *view, int64_t number)
{
    bool is_inside = (uint64_t)(number - view->first) < (uint64_t)(view->end - view->first);
    return is_inside ? view->words[number - view->first] : 0;
}

/* Borrows both, and gives 0 unless the result is short enough that copying costs nothing. */
static ALWAYS_INLINE Value combine_short_bits(Keep keep, Value a, Value b)
{
    BitView left, right;
    view_bits(a, &left);
    view_bits(b, &right);
    int64_t first = left.first, end = left.end;
    if (keep != DIFFERENCE) {
        first = (right.first < first) == (keep != INTERSECTION) ? right.first : first;
        end = (right.end > end) == (keep != INTERSECTION) ? right.end : end;
    }
    if (first >= end)
        return SETL_EMPTY_SET;
    if (end - first > SHORT_BITSET_WORDS)
        return 0;
    uint64_t words[SHORT_BITSET_WORDS];
    uint32_t count = 0;
    for (int64_t i = 0; i < end - first; i++) {
        words[i] = COMBINE_BITS(keep, view_word(&left, first + i), view_word(&right, first + i));
        count += (uint32_t)__builtin_popcountll(words[i]);
    }
    Value narrow = setl_wide_from_words(words, first, (size_t)(end - first), count);
    if (narrow)
        return narrow;
    Set *set = setl_bitset_new(first, (size_t)(end - first));
    memcpy(set->bits.words, words, (size_t)(end - first) * sizeof *words);
    set->head.count = count;
    return setl_bitset_settle(set);
}

/* Merging */

/* Writes what is kept, not yet retained, and returns how much. `out` needs one slot to spare. */
static ALWAYS_INLINE size_t merge_members(Keep keep, const Set *a, const Set *b, Value *out,
                                          bool by_word)
{
    const Value *left = a->head.members, *right = b->head.members;
    size_t left_count = a->head.count, right_count = b->head.count, i = 0, j = 0, count = 0;
    uint64_t bias = member_bias(left[0]);
    if (by_word && keep != SYMMETRIC_DIFFERENCE)
        return (keep == UNION          ? setl_runs_unite
                : keep == INTERSECTION ? setl_runs_common
                                       : setl_runs_apart)(run_of(a), run_of(b), bias, out);
    while (i < left_count && j < right_count) {
        Value x = left[i], y = right[j];
        int order = by_word                ? 0
                    : are_like_masks(x, y) ? mask_before(y, x) - mask_before(x, y)
                                           : member_order(x, y);
        bool before = by_word ? (x ^ bias) < (y ^ bias) : order < 0;
        bool after = by_word ? (x ^ bias) > (y ^ bias) : order > 0;
        out[count] = keep & KEEP_RIGHT_ONLY && after ? y : x;
        count += keep == UNION ? 1 : kept_count(keep, !after, !before, before == after);
        i += !after;
        j += !before;
    }
    for (; keep & KEEP_LEFT_ONLY && i < left_count; i++)
        out[count++] = left[i];
    for (; keep & KEEP_RIGHT_ONLY && j < right_count; j++)
        out[count++] = right[j];
    return count;
}

static ALWAYS_INLINE Value merge(Keep keep, const Set *a, const Set *b)
{
    Set *result = setl_array_new(a->head.count + (keep & KEEP_RIGHT_ONLY ? b->head.count : 0));
    Value *out = result->head.members;
    if (share_lane(a, b))
        return setl_array_finish_words(result, merge_members(keep, a, b, out, true));
    size_t count = merge_members(keep, a, b, out, false);
    members_retain(out, count);
    return setl_array_finish(result, count);
}

/* Walking one operand */

static bool add_member(Value member, void *set)
{
    *(Value *)set = setl_set_with(*(Value *)set, setl_retain(member));
    return true;
}

static bool remove_member(Value member, void *set)
{
    *(Value *)set = setl_set_less(*(Value *)set, member);
    return true;
}

static bool toggle_member(Value member, void *set)
{
    return setl_set_has(*(Value *)set, member) ? remove_member(member, set)
                                               : add_member(member, set);
}

/* Consumes both. */
static Value update_by_each(Value set, Value other, Visit *update)
{
    if (update != toggle_member && setl_set_lists_words(other))
        set = (update == add_member ? setl_set_with_words
                                    : setl_set_less_words)(set, run_of(as_set(other)));
    else
        setl_set_each(other, update, &set);
    setl_release(other);
    return set;
}

typedef struct {
    Value other;
    bool wanted;
    Value result;
} Filter;

static bool filter_member(Value member, void *context)
{
    Filter *filter = context;
    if (setl_set_has(filter->other, member) == filter->wanted)
        add_member(member, &filter->result);
    return true;
}

/* A few pairs that have met a set that is no board are likely to meet more, and stay an array. */
static Value filter_words(Value listed, Value other, bool wanted)
{
    Set *result = setl_array_new(count_of(listed));
    size_t count = setl_words_sieve(run_of(as_set(listed)), other, wanted, result->head.members);
    if (!count || result->head.members != result->own || !setl_is_packed_tuple(result->own[0]) ||
        is_board(other))
        return setl_array_finish_words(result, count);
    result->head.object.flags = FORM_WORDS;
    result->head.ordered = result->head.count = (uint32_t)count;
    return setl_from_object(result);
}

typedef struct {
    Value other;
    bool wanted;
    Value *next;
} Gathering;

static bool gather_member(Value member, void *context)
{
    Gathering *gathering = context;
    if (setl_set_has(gathering->other, member) == gathering->wanted)
        *gathering->next++ = setl_retain(member);
    return true;
}

/* The members are distinct already, so none is searched for, and no table has to grow. */
static Value filter_table(Value table, Value other, bool wanted)
{
    Set *array = setl_array_new(count_of(table));
    Value *members = array->head.members;
    Gathering gathering = {other, wanted, members};
    setl_set_each(table, gather_member, &gathering);
    size_t count = (size_t)(gathering.next - members);
    if (count > 0 && members_share_lane(members, count))
        return setl_array_finish_unsorted(array, count);
    if (count <= OWN_MEMBERS || (count <= MASK_WIDTH && mask_letter_bit(members[0]))) {
        setl_members_sort(members, count);
        return setl_array_finish(array, count);
    }
    Set *result = set_new(FORM_HASHED);
    setl_hashed_init(result, members, count);
    result->head.count = (uint32_t)count;
    setl_set_destroy(setl_from_object(array));
    return setl_from_object(result);
}

/* The members of `set` that are in `other`, or those that are not. Consumes both. */
static Value filter(Value set, Value other, bool wanted)
{
    Filter filter = {other, wanted, SETL_EMPTY_SET};
    if (setl_set_lists_words(set))
        filter.result = filter_words(set, other, wanted);
    else if (has_form(set, FORM_HASHED))
        filter.result = filter_table(set, other, wanted);
    else
        setl_set_each(set, filter_member, &filter);
    setl_release(set);
    setl_release(other);
    return filter.result;
}

static Value combine_by_walking(Keep keep, Value a, Value b)
{
    if (keep == INTERSECTION)
        return count_of(a) <= count_of(b) ? filter(a, b, true) : filter(b, a, true);
    if (keep == DIFFERENCE)
        return count_of(a) <= count_of(b) ? filter(a, b, false)
                                          : update_by_each(a, b, remove_member);
    Visit *update = keep == UNION ? add_member : toggle_member;
    return prefers_second(a, b) ? update_by_each(b, a, update) : update_by_each(a, b, update);
}

/* Choosing */

/* Consumes both. Its time is bounded by the operand that a walk would take, since bitsets are
 * dense. */
static Value combine_bitsets(Keep keep, Value a, Value b)
{
    bool swaps = keep == INTERSECTION ? count_of(b) < count_of(a)
                                      : keep != DIFFERENCE && prefers_second(a, b);
    Value target = swaps ? b : a, other = swaps ? a : b;
    if (!has_form(target, FORM_BITSET))
        return combine_by_walking(keep, a, b);
    Set *set = set_for_update(target);
    if (!combine_bits(keep, set, other))
        return combine_by_walking(keep, setl_from_object(set), other);
    setl_release(other);
    return keep == UNION ? setl_from_object(set) : setl_bitset_settle(set);
}

/* Keeps or releases `set`, as the result of an operation whose other operand adds nothing. */
static Value keep_if(bool is_kept, Value set)
{
    if (is_kept)
        return set;
    setl_release(set);
    return SETL_EMPTY_SET;
}

static OUT_OF_LINE void check_result(Keep keep, Value a, Value b)
{
    size_t common = (size_t)setl_small_value(setl_common_count(a, b));
    setl_set_check_count(kept_count(keep, count_of(a), count_of(b), common));
}

static ALWAYS_INLINE Value combine(Keep keep, Value a, Value b)
{
    if (b == SETL_EMPTY_SET)
        return keep_if(keep & KEEP_LEFT_ONLY, a);
    if (a == SETL_EMPTY_SET)
        return keep_if(keep & KEEP_RIGHT_ONLY, b);
    if (a == b) {
        setl_release(b);
        return keep_if(keep & KEEP_COMMON, a);
    }
    if (!setl_is_object(a) && !setl_is_object(b)) {
        Value mask = combine_masks(keep, a, b);
        return mask ? mask : combine_by_walking(keep, a, b);
    }
    const WideMask *wide = lined_up(a, b);
    if (!wide && keep & KEEP_RIGHT_ONLY && UNLIKELY(count_of(a) + count_of(b) > SET_COUNT_MAX))
        check_result(keep, a, b);
    Value result;
    LinedUp numbered;
    if (wide) {
        result = combine_wide(keep, a, b, wide->base);
    } else if (has_bits(a) && has_bits(b)) {
        result = combine_short_bits(keep, a, b);
        if (!result)
            return combine_bitsets(keep, a, b);
    } else if ((numbered = numbered_operands(a, b, true)).a) {
        setl_release(a);
        setl_release(b);
        return setl_numbered_combine(keep, numbered.a, numbered.b);
    } else if (merges(a, b)) {
        result = merge(keep, as_set(a), as_set(b));
    } else {
        result = combine_keyed(keep, a, b);
        return result ? result : combine_by_walking(keep, a, b);
    }
    setl_release(a);
    setl_release(b);
    return result;
}

static OUT_OF_LINE Value unite(Value a, Value b)
{
    if (UNLIKELY(has_form(a, FORM_PILE) || is_flat_pile(a)))
        return setl_set_gather_all(a, b);
    return setl_is_watched(a) ? setl_watched_union(a, b) : combine(UNION, a, b);
}

static OUT_OF_LINE Value intersect(Value a, Value b)
{
    return combine(INTERSECTION, a, b);
}

static OUT_OF_LINE Value subtract(Value a, Value b)
{
    return setl_is_watched(a) ? setl_watched_difference(a, b) : combine(DIFFERENCE, a, b);
}

/* The least work is told apart before a frame is made for the rest. A short array that is watched
 * is copied, and so loses an index that it no longer needs. */
static ALWAYS_INLINE Value combine_few_or(Value (*in_general)(Value, Value), Keep keep, Value a,
                                          Value b)
{
    if (keep != INTERSECTION && b == SETL_EMPTY_SET)
        return a;
    if (numbers_line_up(a, b) && a != b && !setl_watch_count)
        return setl_numbered_combine(keep, a, b);
    if (!has_form(a, FORM_WORDS) || !has_form(b, FORM_WORDS) || a == b)
        return keep == UNION && a == SETL_EMPTY_SET ? b : in_general(a, b);
    bool is_a_few = keep == DIFFERENCE || count_of(a) < count_of(b);
    Value few = is_a_few ? a : b, array = is_a_few ? b : a;
    if (!is_few_beside(few, array))
        return in_general(a, b);
    return keep == UNION ? setl_array_with_few(array, few)
                         : setl_few_sifted(few, array, keep == INTERSECTION);
}

Value setl_set_union(Value a, Value b)
{
    return combine_few_or(unite, UNION, a, b);
}

Value setl_set_intersection(Value a, Value b)
{
    return combine_few_or(intersect, INTERSECTION, a, b);
}

Value setl_set_difference(Value a, Value b)
{
    return combine_few_or(subtract, DIFFERENCE, a, b);
}

Value setl_set_symmetric_difference(Value a, Value b)
{
    return combine(SYMMETRIC_DIFFERENCE, a, b);
}
