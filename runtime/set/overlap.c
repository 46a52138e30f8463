/* Questions about how two sets overlap, answered without building a set. */
#include "runtime/builtins.h"
#include "runtime/set/algebra.h"
#include "runtime/set/operands.h"

/* Of two sets that line up. */
static ALWAYS_INLINE size_t common_wide(Value a, Value b)
{
    size_t count = 0;
#pragma GCC unroll 8
    for (int i = 0; i < WIDE_WORDS; i++)
        count += (size_t)__builtin_popcountll(lined_word(a, i) & lined_word(b, i));
    return count;
}

/* Inclusion */

static bool bits_include(Value whole, Value part)
{
    BitView outer, inner;
    view_bits(whole, &outer);
    view_bits(part, &inner);
    trim_view(&inner);
    if (inner.first < outer.first || inner.end > outer.end)
        return false;
    const uint64_t *words = outer.words + (inner.first - outer.first);
    for (int64_t i = 0; i < inner.end - inner.first; i++)
        if (inner.words[i] & ~words[i])
            return false;
    return true;
}

static bool is_member(Value member, void *set)
{
    return setl_set_has(*(Value *)set, member);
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
    if (setl_is_mask(part) && setl_is_mask(whole))
        return !(mask_window(part) & ~mask_window(whole));
    if (part == whole || part == SETL_EMPTY_SET)
        return true;
    /* Every part of a mask is a mask. */
    if (!setl_is_object(whole))
        return !setl_is_object(part) && combine_masks(DIFFERENCE, part, whole) == SETL_EMPTY_SET;
    if (lined_up(whole, part))
        return common_wide(part, whole) == count_of(part);
    if (count_of(part) > count_of(whole))
        return false;
    if (has_bits(part) && has_bits(whole))
        return bits_include(whole, part);
    if (merges(part, whole) && share_lane(as_set(part), as_set(whole)))
        return array_includes(as_set(whole), as_set(part));
    return setl_set_each(part, is_member, &whole);
}

/* Common members. Each count may stop once it reaches `enough`. */

static size_t common_bits(Value a, Value b, size_t enough)
{
    BitView left, right;
    view_bits(a, &left);
    view_bits(b, &right);
    int64_t end = left.end < right.end ? left.end : right.end;
    size_t count = 0;
    for (int64_t i = left.first > right.first ? left.first : right.first; i < end && count < enough;
         i++)
        count +=
            (size_t)__builtin_popcountll(left.words[i - left.first] & right.words[i - right.first]);
    return count;
}

static size_t common_words(const Set *a, const Set *b, size_t enough)
{
    const Value *left = a->head.members, *right = b->head.members;
    uint64_t bias = member_bias(left[0]);
    size_t i = 0, j = 0, count = 0;
    while (i < a->head.count && j < b->head.count && count < enough) {
        uint64_t x = left[i] ^ bias, y = right[j] ^ bias;
        count += x == y;
        i += x <= y;
        j += y <= x;
    }
    return count;
}

typedef struct {
    Value other;
    size_t count, enough;
} Tally;

static bool tally_member(Value member, void *context)
{
    Tally *tally = context;
    tally->count += setl_set_has(tally->other, member);
    return tally->count < tally->enough;
}

static OUT_OF_LINE size_t common_members(Value a, Value b, size_t enough)
{
    if (a == b)
        return count_of(a);
    if (has_bits(a) && has_bits(b))
        return common_bits(a, b, enough);
    if (merges(a, b) && share_lane(as_set(a), as_set(b)))
        return common_words(as_set(a), as_set(b), enough);
    bool walks_a = count_of(a) <= count_of(b);
    Tally tally = {.other = walks_a ? b : a, .enough = enough};
    setl_set_each(walks_a ? a : b, tally_member, &tally);
    return tally.count;
}

static ALWAYS_INLINE size_t common_count(Value a, Value b, size_t enough)
{
    if (!setl_is_object(a) && !setl_is_object(b) && mask_tag(a) == mask_tag(b))
        return mask_count(a & b);
    if (lined_up(a, b))
        return common_wide(a, b);
    return common_members(a, b, enough);
}

static void check_sets(const char *operation, Value a, Value b)
{
    if (!is_set(a) || !is_set(b))
        setl_fault_operands(operation, a, b);
}

Value setl_common_count(Value a, Value b)
{
    check_sets("*", a, b);
    return setl_small((int64_t)common_count(a, b, SIZE_MAX));
}

Value setl_difference_count(Value a, Value b)
{
    check_sets("-", a, b);
    return setl_small((int64_t)(count_of(a) - common_count(a, b, SIZE_MAX)));
}

Value setl_union_count(Value a, Value b)
{
    check_sets("+", a, b);
    size_t count = count_of(a) + count_of(b) - common_count(a, b, SIZE_MAX);
    setl_set_check_count(count);
    return setl_small((int64_t)count);
}

Value setl_disjoint(Value a, Value b)
{
    check_sets("*", a, b);
    return setl_boolean(common_count(a, b, 1) == 0);
}

Value setl_no_difference(Value a, Value b)
{
    check_sets("-", a, b);
    return setl_boolean(setl_set_is_subset(a, b));
}
