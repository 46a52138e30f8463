/* Union, intersection, the two differences, and inclusion.
 *
 * Masks and bitsets combine a word at a time, and sorted arrays of like size by merging. Otherwise
 * the smaller operand is walked, and the larger is searched or updated. */
#include "runtime/set/bit_loops.h"
#include "runtime/set/form.h"

/* Merging beats searching until one operand is this many times the size of the other. */
enum { WORD_MERGE_RATIO = 12, MERGE_RATIO = 4 };

/* Whether an operation that is free to choose had better update `b` than `a`. */
static bool prefers_second(Value a, Value b)
{
    size_t a_count = count_of(a), b_count = count_of(b);
    if (is_shared(a) != is_shared(b) && a_count < 2 * b_count && b_count < 2 * a_count)
        return is_shared(a);
    return b_count > a_count;
}

/* Bits */

/* The words of a bitset or integer mask, valid while this struct stays where it is. */
typedef struct {
    const uint64_t *words;
    int64_t first, end; /* word numbers, as a Bitset's base is */
    uint64_t window[2];
} BitView;

static bool has_bits(Value set)
{
    return setl_is_mask(set) || has_form(set, FORM_BITSET);
}

static void view_bits(Value set, BitView *view)
{
    if (setl_is_object(set)) {
        const Bitset *bits = &as_set(set)->bits;
        view->words = bits->words + bits->skip;
        view->first = bits->base + bits->skip;
        view->end = bits->base + bits->size;
    } else {
        Window window = mask_window(set);
        *view = (BitView){view->window, -1, 1, {(uint64_t)window, (uint64_t)(window >> 64)}};
    }
}

/* Leaves out the empty words at both ends of a set that is not empty. */
static void trim_view(BitView *view)
{
    for (; !view->words[0]; view->words++)
        view->first++;
    while (!view->words[view->end - view->first - 1])
        view->end--;
}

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

static bool bits_include(Value whole, Value part)
{
    const Bitset *bits = &as_set(whole)->bits;
    BitView view;
    view_bits(part, &view);
    trim_view(&view);
    if (view.first < bits->base || view.end > bits->base + bits->size)
        return false;
    const uint64_t *words = bits->words + (view.first - bits->base);
    for (int64_t i = 0; i < view.end - view.first; i++)
        if (view.words[i] & ~words[i])
            return false;
    return true;
}

/* Merging */

static bool merges(Value a, Value b)
{
    if (!setl_is_object(a | b) || !is_array(as_set(a)) || !is_array(as_set(b)))
        return false;
    size_t a_count = as_set(a)->head.count, b_count = as_set(b)->head.count;
    size_t ratio = has_form(a, FORM_WORDS) ? WORD_MERGE_RATIO : MERGE_RATIO;
    return a_count <= b_count * ratio && b_count <= a_count * ratio;
}

static bool share_lane(const Set *a, const Set *b)
{
    return form_of(a) == FORM_WORDS && form_of(b) == FORM_WORDS &&
           member_lane(a->head.members[0]) == member_lane(b->head.members[0]);
}

/* Writes what is kept, not yet retained, and returns how much. `out` needs one slot to spare. */
static ALWAYS_INLINE size_t merge_members(Keep keep, const Set *a, const Set *b, Value *out,
                                          bool by_word)
{
    const Value *left = a->head.members, *right = b->head.members;
    size_t left_count = a->head.count, right_count = b->head.count, i = 0, j = 0, count = 0;
    uint64_t bias = member_bias(left[0]);
    while (i < left_count && j < right_count) {
        Value x = left[i], y = right[j];
        int order = by_word ? 0 : member_order(x, y);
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

static bool is_member(Value member, void *set)
{
    return setl_set_has(*(Value *)set, member);
}

/* Consumes both. */
static Value update_by_each(Value set, Value other, Visit *update)
{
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

/* The members of `set` that are in `other`, or those that are not. Consumes both. */
static Value filter(Value set, Value other, bool wanted)
{
    Filter filter = {other, wanted, SETL_EMPTY_SET};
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

/* The combination of two masks, or 0 if it is not a mask or needs a walk. */
static ALWAYS_INLINE Value combine_masks(Keep keep, Value a, Value b)
{
    if (mask_tag(a) == mask_tag(b))
        return mask_from_bits(mask_tag(a), COMBINE_BITS(keep, mask_bits(a), mask_bits(b)));
    if (setl_is_mask(a) && setl_is_mask(b))
        return mask_from_window(COMBINE_BITS(keep, mask_window(a), mask_window(b)));
    return 0;
}

/* Consumes both. Its time is bounded by the operand that a walk would take, since bitsets are
 * dense. */
static Value combine_bitsets(Keep keep, Value a, Value b)
{
    bool swaps = keep == INTERSECTION ? count_of(b) < count_of(a)
                                      : keep != DIFFERENCE && prefers_second(a, b);
    Value target = swaps ? b : a, other = swaps ? a : b;
    if (!setl_is_object(target))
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
    if (has_bits(a) && has_bits(b))
        return combine_bitsets(keep, a, b);
    if (!merges(a, b))
        return combine_by_walking(keep, a, b);
    Value result = merge(keep, as_set(a), as_set(b));
    setl_release(a);
    setl_release(b);
    return result;
}

Value setl_set_union(Value a, Value b)
{
    return combine(UNION, a, b);
}

Value setl_set_intersection(Value a, Value b)
{
    return combine(INTERSECTION, a, b);
}

Value setl_set_difference(Value a, Value b)
{
    return combine(DIFFERENCE, a, b);
}

Value setl_set_symmetric_difference(Value a, Value b)
{
    return combine(SYMMETRIC_DIFFERENCE, a, b);
}

static bool array_includes(const Set *whole, const Set *part)
{
    const Value *candidate = whole->head.members, *end = candidate + whole->head.count;
    for (size_t i = 0; i < part->head.count; i++, candidate++) {
        Value member = part->head.members[i];
        while (candidate < end && *candidate != member && member_before(*candidate, member))
            candidate++;
        if (candidate == end || !member_same(*candidate, member))
            return false;
    }
    return true;
}

bool setl_set_is_subset(Value part, Value whole)
{
    if (part == whole || part == SETL_EMPTY_SET)
        return true;
    /* Every part of a mask is a mask. */
    if (!setl_is_object(whole))
        return !setl_is_object(part) && combine_masks(DIFFERENCE, part, whole) == SETL_EMPTY_SET;
    if (count_of(part) > count_of(whole))
        return false;
    if (has_bits(part) && has_bits(whole))
        return bits_include(whole, part);
    if (merges(part, whole) && share_lane(as_set(part), as_set(whole)))
        return array_includes(as_set(whole), as_set(part));
    return setl_set_each(part, is_member, &whole);
}
