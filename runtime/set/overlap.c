/* Questions about how two sets overlap, answered without building a set. */
#include "runtime/builtins.h"
#include "runtime/set/few_words.h"
#include "runtime/set/keyed_algebra.h"
#include "runtime/set/numbering.h"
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

static void release_lined_up(LinedUp numbered)
{
    setl_release(numbered.a);
    setl_release(numbered.b);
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

/* Most that are not included show it soon, so ever longer beginnings of the part are tried. */
static bool run_includes(WordRun whole, WordRun part)
{
    enum { FIRST_FEW = 8 };
    uint64_t bias = member_bias(part.words[0]);
    for (size_t count = FIRST_FEW;; count *= FIRST_FEW) {
        WordRun some = part_of_run(part, 0, count);
        if (setl_runs_count_common(some, whole, bias, SIZE_MAX) < some.count)
            return false;
        if (some.count == part.count)
            return true;
    }
}

/* One member of the whole that comes too late settles it. */
static bool array_includes(const SetHead *whole, const SetHead *part)
{
    size_t found = 0;
    for (size_t at = 0; found < part->count && at - found <= whole->count - part->count; at++) {
        int order = member_order(whole->members[at], part->members[found]);
        if (order > 0)
            return false;
        found += order == 0;
    }
    return found == part->count;
}

static ALWAYS_INLINE bool is_subset(Value part, Value whole, bool may_number)
{
    if (numbers_line_up(part, whole))
        return numbered_includes(whole, part);
    if (setl_is_mask(part) && setl_is_mask(whole))
        return !(mask_window(part) & ~mask_window(whole));
    if (part == whole || part == SETL_EMPTY_SET)
        return true;
    /* Every part of a mask is a mask. */
    if (!setl_is_object(whole))
        return !setl_is_object(part) && combine_masks(DIFFERENCE, part, whole) == SETL_EMPTY_SET;
    if (is_handful_of_integers(part))
        return setl_handful_common(part, whole) == count_of(part);
    if (lined_up(whole, part))
        return common_wide(part, whole) == count_of(part);
    if (count_of(part) > count_of(whole))
        return false;
    if (codes_line_up(part, whole))
        return setl_set_is_part(as_set(part)->flat.codes, as_set(whole)->flat.codes);
    if (has_bits(part) && has_bits(whole))
        return bits_include(whole, part);
    LinedUp numbered = may_number ? numbered_operands(part, whole, false) : (LinedUp){0};
    if (numbered.a) {
        bool is_included = numbered_includes(numbered.b, numbered.a);
        release_lined_up(numbered);
        return is_included;
    }
    if (images_line_up(part, whole))
        return setl_map_includes(whole, part);
    if (merges(part, whole))
        return share_lane(as_set(part), as_set(whole))
                   ? run_includes(run_of(as_set(whole)), run_of(as_set(part)))
                   : array_includes(&as_set(whole)->head, &as_set(part)->head);
    return setl_set_each(part, is_member, &whole);
}

bool setl_set_is_subset(Value part, Value whole)
{
    return is_subset(part, whole, true);
}

bool setl_set_is_part(Value part, Value whole)
{
    return is_subset(part, whole, false);
}

/* Common members. Each count may stop once it reaches `enough`. */

static ALWAYS_INLINE size_t common_bits(Value a, Value b, size_t enough)
{
    BitView left, right;
    view_bits(a, &left);
    view_bits(b, &right);
    int64_t first = left.first > right.first ? left.first : right.first;
    int64_t end = left.end < right.end ? left.end : right.end;
    return first < end ? setl_bits_common(left.words + (first - left.first),
                                          right.words + (first - right.first),
                                          (size_t)(end - first), enough)
                       : 0;
}

static size_t common_listed(WordRun words, Value other, size_t enough)
{
    size_t count = 0, step = enough == 1 ? OWN_MEMBERS : FOUND_AT_ONCE;
    for (size_t at = 0; at < words.count && count < enough; at += step)
        count +=
            (size_t)__builtin_popcountll(setl_words_found(part_of_run(words, at, step), other));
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
    if (codes_line_up(a, b))
        return common_members(as_set(a)->flat.codes, as_set(b)->flat.codes, enough);
    if (has_bits(a) && has_bits(b))
        return common_bits(a, b, enough);
    bool walks_a = count_of(a) <= count_of(b);
    Value walked = walks_a ? a : b;
    Tally tally = {.other = walks_a ? b : a, .enough = enough};
    if (images_line_up(a, b))
        return setl_maps_common(walked, tally.other, enough);
    if (setl_set_lists_words(walked))
        return common_listed(run_of(as_set(walked)), tally.other, enough);
    setl_set_each(walked, tally_member, &tally);
    return tally.count;
}

static ALWAYS_INLINE size_t common_count(Value a, Value b, size_t enough)
{
    if (!setl_is_object(a) && !setl_is_object(b) && mask_tag(a) == mask_tag(b))
        return mask_count(a & b);
    if (a == b)
        return count_of(a);
    if (lined_up(a, b))
        return common_wide(a, b);
    if (has_form(a, FORM_BITSET) && has_form(b, FORM_BITSET))
        return common_bits(a, b, enough);
    if (is_handful_of_integers(a))
        return setl_handful_common(a, b);
    if (is_handful_of_integers(b))
        return setl_handful_common(b, a);
    if (numbers_line_up(a, b))
        return setl_numbered_common(a, b);
    bool may_number = a != SETL_EMPTY_SET && b != SETL_EMPTY_SET;
    LinedUp numbered = may_number ? numbered_operands(a, b, false) : (LinedUp){0};
    if (numbered.a) {
        size_t count = setl_numbered_common(numbered.a, numbered.b);
        release_lined_up(numbered);
        return count;
    }
    if (merges(a, b) && share_lane(as_set(a), as_set(b)))
        return setl_runs_count_common(run_of(as_set(a)), run_of(as_set(b)),
                                      member_bias(as_set(a)->head.members[0]), enough);
    return common_members(a, b, enough);
}

static ALWAYS_INLINE void check_sets(const char *operation, Value a, Value b)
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
